import os
import subprocess
import sys
from pathlib import Path

import pytest

from csi_core.compute.compiling import compiled

SOURCE = "def double(x):\n    return 2 * x\n"
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)); "


@pytest.fixture
def run(tmp_path):
    """Call a kernel in a new process, and give the lines that Numba logs about its cache."""
    header = "from csi_core.compute.compiling import compiled\n@compiled\n"
    (tmp_path / "kernel.py").write_text(header + SOURCE)
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path / "compiled"),
        "NUMBA_DEBUG_CACHE": "1",
        "PYTHONPATH": str(Path(__file__).parents[3]),
    }

    def call(prelude=""):
        command = [sys.executable, "-B", "-c", f"import kernel; {prelude}print(kernel.double(21))"]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert (done.stdout.split()[-1], done.stderr) == ("42", "")
        return done.stdout

    return call


@pytest.mark.parametrize("part", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_made_again(run, tmp_path, part):
    run()
    [file] = (tmp_path / "compiled").rglob(part)
    file.write_bytes(file.read_bytes()[:40])
    assert "data saved" in run()
    assert "data loaded" in run()


def test_a_cached_kernel_is_loaded_without_the_compiler(run):
    probe = "import sys; kernel.double(1); print('compiler:', 'numba.np.linalg' in sys.modules); "
    assert "compiler: True" in run(probe)
    assert "compiler: False" in run(probe)


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_cache_that_cannot_be_written_is_done_without(run):
    assert "data saved" not in run(FULL_DISK)


def test_a_kernel_compiles_where_there_is_no_place_for_a_cache():
    without_a_file = {}
    exec(SOURCE, without_a_file)
    assert compiled(without_a_file["double"])(21) == 42
