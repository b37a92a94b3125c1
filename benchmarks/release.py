"""The release that the search is set against. It needs a clone with its history."""

import compileall
import io
import subprocess
import sys
import tarfile
from functools import cache
from pathlib import Path

from benchmarks.rows import HERE
from benchmarks.timing import Command

RELEASE = "62b3f67"
KEPT = HERE.parent / "build" / RELEASE  # its files, its compiled kernels and its answers


@cache
def released() -> Path:
    if not (KEPT / "data").exists():
        command = ["git", "archive", RELEASE, "csi_core", "data"]
        archive = subprocess.check_output(command, cwd=HERE.parent)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(KEPT, filter="data")
        compileall.compile_dir(KEPT / "csi_core", quiet=1)
    return KEPT


def best(root: Path, *arguments: object) -> Command:
    """Python takes `csi_core` from the folder that it is started in."""
    start = ["env", "-C", root, sys.executable, "-m", "csi_core", "best", *arguments]
    return [*start, "--length", 10, "--format", "json", "--quiet"]
