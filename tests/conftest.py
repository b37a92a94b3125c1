import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of data sets that may not be redistributed."""
    folder = os.environ.get("CSI_TEST_DATA")
    if not folder:
        pytest.skip("CSI_TEST_DATA does not name the folder of external data sets")
    return Path(folder).resolve()
