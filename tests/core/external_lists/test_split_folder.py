import os

import pytest

from csi_core.external_lists import split_folder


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
