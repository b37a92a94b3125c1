import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from csi_core.external_lists import split_folder

TERMINATED = """
import signal, sys
from pathlib import Path
from csi_core.external_lists.split_folder import replace_split

def files():
    yield "train-0.csv", b"user,item"
    signal.raise_signal(signal.SIGTERM)

replace_split(Path(sys.argv[1]), files(), [])
"""


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def interrupt(monkeypatch, owner, name, when):
    real, calls = getattr(owner, name), []

    def once(*arguments):
        calls.append(when(*arguments))
        if calls[-1] and sum(calls) == 2:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(owner, name, once)


@pytest.mark.parametrize("stopped_while", ["writing", "swapping"])
def test_a_stopped_split_leaves_one_whole_split(
    csi, ratings_file, tmp_path, monkeypatch, stopped_while
):
    folder, later = tmp_path / "split", ["--seeds", "0-1", "--test-fraction", "0.3"]
    csi("split", ratings_file, "--seeds", "0-2", "--to", folder)
    csi("split", ratings_file, *later, "--to", tmp_path / "later")
    expected = contents(folder if stopped_while == "writing" else tmp_path / "later")
    if stopped_while == "writing":
        interrupt(monkeypatch, split_folder, "write_atomically", lambda *_: True)
    else:
        interrupt(monkeypatch, os, "replace", lambda _, target: target.parent == folder)
    assert csi("split", ratings_file, *later, "--to", folder)[0] == 130
    assert contents(folder) == expected


def test_other_seeds_of_an_earlier_split_go_and_other_files_stay(csi, ratings_file, tmp_path):
    folder = tmp_path / "split"
    csi("split", ratings_file, "--seeds", "0-1", "--to", folder)
    (folder / "train-7.csv").write_text("notes of my own\n")
    status, _, errors = csi("split", ratings_file, "--seeds", "0", "--to", folder)
    assert (status, sorted(contents(folder))) == (0, ["test-0.csv", "train-0.csv", "train-7.csv"])
    assert "Removed test-1.csv and train-1.csv" in errors


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")
def test_a_terminated_split_leaves_nothing_behind(tmp_path):
    command = sys.executable, "-c", TERMINATED, tmp_path
    ended = subprocess.run(command, cwd=Path(__file__).parents[3], check=False)
    assert (ended.returncode, list(tmp_path.iterdir())) == (-signal.SIGTERM, [])
