import gzip
import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pandas as pd
import psutil
import pytest

from csi_core.errors import ReadError
from csi_core.reading import guard, guarded, read_ratings, reading_bytes
from csi_core.reading.formats.columnar import rough_size
from tests.core.reading.expanding import FILES, TABLE
from tests.core.reading.files import ods, ods_cell, ods_row, xlsx

ROOT = Path(__file__).parents[3]
BINARY = [b"\0"]
# The hard cap is the test's own net, well above the peak that it asserts.
MEASURE = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (5 * 10**9, 5 * 10**9))
from csi_core.errors import ReadError
from csi_core.reading import read_ratings
try:
    print(len(read_ratings(sys.stdin.buffer.read())), "ratings")
except ReadError as error:
    print(error)
own = next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1]
print(1024 * (int(own) + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss))
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="measured through /proc")


def read_in_one_gigabyte(data):
    settings = {"CSI_MAX_MEMORY_GB": "1", "OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", MEASURE]
    done = subprocess.run(
        command, input=data, capture_output=True, cwd=ROOT, env=os.environ | settings
    )
    assert done.returncode == 0, done.stderr
    outcome, peak = done.stdout.decode().splitlines()
    assert int(peak) < 1.2e9
    return outcome


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize("name", FILES)
def test_a_small_file_cannot_exhaust_the_memory(name):
    data = FILES[name]()
    assert len(data) < 2**20
    outcome = read_in_one_gigabyte(data)
    assert "CSI_MAX_MEMORY_GB" in outcome or "so far from the rest" in outcome


@on_linux
def test_a_stray_cell_is_read_in_little_memory():
    gap = ods_row(ods_cell(), repeats=1048575 - len(TABLE))
    far = gap + ods_row(ods_cell(repeats=62), ods_cell("oops"))
    for data in (xlsx(TABLE, BK1048576="oops"), ods(TABLE, far)):
        assert read_in_one_gigabyte(data) == "120 ratings"


@pytest.mark.slow
@on_linux
def test_two_million_ratings_are_read_in_one_gigabyte():
    block = "".join(f"@{n // 50},{n % 997},{n % 5 + 1},{10**9 + n}\n" for n in range(20_000))
    text = "user,item,rating,time\n" + "".join(block.replace("@", f"{n}-") for n in range(100))
    assert read_in_one_gigabyte(text.encode()) == "2000000 ratings"


def test_only_small_plain_text_is_read_in_place(lines):
    assert guarded(os.getpid, [lines().encode()]) == os.getpid()
    assert guarded(os.getpid, [lines().encode(), gzip.compress(b"a,b")]) != os.getpid()


def test_results_and_refusals_come_back(lines):
    data = gzip.compress(lines().encode())
    here, there = read_ratings(data), guarded(partial(read_ratings, data), [data])
    assert (there.report, there.values.tolist()) == (here.report, here.values.tolist())
    with pytest.raises(ReadError, match="cut short"):
        guarded(partial(read_ratings, data[:-9]), [data])


def test_an_abort_costs_only_that_file():
    with pytest.raises(ReadError, match="parser stopped"):
        guarded(os.abort, BINARY)


@pytest.mark.parametrize("system_caps", [True, False])
def test_a_child_cannot_keep_more_than_the_limit(monkeypatch, system_caps):
    monkeypatch.setenv("CSI_MAX_MEMORY_GB", "0.2")
    if not system_caps:  # as on macOS and Windows
        start = guard.START.replace("serve()", "sys.platform = 'darwin'; serve()")
        monkeypatch.setattr(guard, "START", start)
    hoard = partial(exec, "import time; held = b'x' * 400_000_000; time.sleep(20)")
    with pytest.raises(ReadError, match=r"more than the 200\.0 MB"):
        guarded(hoard, BINARY)


def test_what_the_pulse_raises_ends_the_child():
    before, children = set(psutil.Process().children()), []

    def pulse():
        children.extend(set(psutil.Process().children()) - before)
        if len(children) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        guarded(partial(time.sleep, 600), BINARY, pulse)
    assert not children[0].is_running()


def test_the_main_script_runs_once_and_nothing_is_written(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import os, sys; sys.path.insert(0, {str(ROOT)!r})\n"
        "from csi_core.reading import guarded\n"
        "open('runs', 'a').write('x')\n"
        "print(guarded(os.getppid, [b'\\0']) > 0)\n"
    )
    places = dict.fromkeys(["TMPDIR", "TEMP"], str(tmp_path))
    done = subprocess.run(
        [sys.executable, script], capture_output=True, cwd=tmp_path, env=os.environ | places
    )
    assert done.stdout.strip() == b"True"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["runs", "script.py"]
    assert (tmp_path / "runs").read_text() == "x"


def test_a_file_near_the_limit_is_read_the_same(monkeypatch, triples, rows, lines):
    monkeypatch.setenv("CSI_MAX_MEMORY_GB", "0.3")
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(a) or start(*a, **k))
    text = "user,item,rating,remark\n" + lines("{u},{i},{r}," + "so so " * 60_000)
    assert triples(text) == rows
    assert len(started) == 1


@pytest.mark.parametrize(("rows", "columns"), [(3, 2), (70_000, 40)])
def test_a_parquet_file_is_sized_without_its_parser(rows, columns):
    size = rough_size(pd.DataFrame(0, range(rows), map(str, range(columns))).to_parquet())
    assert (size.rows, size.cells) == (rows, rows * columns)


def test_the_estimate_follows_what_a_file_holds(monkeypatch, lines):
    monkeypatch.setenv("CSI_MAX_MEMORY_GB", "1")
    assert reading_bytes(lines().encode()) < 0.15e9
    assert 0.3e9 < reading_bytes(b"1,2,3\n" * 2_000_000) < 1e9
    for name in ("gzip of 80 million rows", "JSON of empty lists", "Parquet of many rows"):
        assert reading_bytes(FILES[name]()) == 1e9
    for damaged in (b"", b"PAR1\0", b"\x1f\x8b", b"PK\x03\x04"):
        assert 0 < reading_bytes(damaged) < 0.15e9
