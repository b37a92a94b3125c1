import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

from csi_core.cli import main
from tests.helpers import ratings_frame

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
    gc.collect()
    gc.freeze()  # or each full collection would search all that the test modules imported


@pytest.fixture(scope="session")
def shared():
    """The folder of data sets that may not be redistributed."""
    folder = os.environ.get("CSI_TEST_DATA")
    if not folder:
        pytest.skip("CSI_TEST_DATA does not name the folder of external data sets")
    return Path(folder).resolve()


@pytest.fixture
def ratings_file(tmp_path):
    path = tmp_path / "ratings.csv"
    ratings_frame().to_csv(path, index=False)
    return path


@pytest.fixture
def csi(capsys):
    """Run the command line in this process: (status, standard output, standard error)."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture(autouse=True)
def no_real_download(monkeypatch, tmp_path):
    monkeypatch.setenv("CSI_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("CSI_ML100K_URL", (tmp_path / "absent.zip").as_uri())
