"""A finished run is never lost to its output, and users' text cannot drive a terminal."""

import errno
import json
import os
import re
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

import pytest

import csi_core
from csi_core import CsiError
from csi_core.cli.outputs import print_tables
from csi_core.saving.atomic_files import write_atomically

SHORT = "--method", "grm", "--seeds", "0"
ESCAPES = "\x1b]0;x\x07", "\x9b2J", "\x7f\u202ez"


def process(*arguments, **streams):
    command = [sys.executable, "-m", "csi_core", *map(str, arguments)]
    folder = Path(csi_core.__file__).parents[1]
    return subprocess.run(command, cwd=folder, text=True, **{"stderr": subprocess.PIPE} | streams)


@pytest.mark.parametrize(
    "command",
    [
        ("compare", *SHORT),
        ("sweep", "--parameter", "length", *SHORT),
        ("recommend", "--user", "u1"),
        ("paper", "--seeds", "0"),
    ],
    ids=lambda command: command[0],
)
def test_a_file_that_fails_costs_only_itself(csi, ratings_file, tmp_path, monkeypatch, command):
    replace, (name, *flags) = os.replace, command

    def full_disk(source, target):
        if Path(target).stem == "fails":
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(source, target)

    expected = csi(name, ratings_file, *flags)[1]
    monkeypatch.setattr(os, "replace", full_disk)
    flags += ["--save" if name == "compare" else "--export", tmp_path / "fails.csv"]
    status, out, said = csi(name, ratings_file, *flags, "--export", tmp_path / "kept.csv")
    assert (status, out) == (2, expected)
    assert "fails.csv: No space left on device. The other files were written." in said
    assert {path.name for path in tmp_path.iterdir()} == {"ratings.csv", "kept.csv"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_standard_output_gives_a_message_and_the_files(ratings_file, tmp_path):
    saved = tmp_path / "run.json"
    for arguments in ["--help"], ["compare", ratings_file, *SHORT, "--quiet", "--save", saved]:
        with open("/dev/full", "w") as full:
            ended = process(*arguments, stdout=full)
        assert ended.returncode == 2
        said = [line for line in ended.stderr.splitlines() if not line.startswith("warning:")]
        assert said == ["csi: Cannot write to standard output: No space left on device."]
    assert csi_core.load(saved).table().index.tolist() == ["grm"]


def test_a_reader_that_has_left_costs_no_file(ratings_file, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = "compare", ratings_file, *SHORT, "--save", tmp_path / "run.json"
    with open(writer, "w") as pipe:
        assert process(*arguments, stdout=pipe, stderr=pipe).returncode == 0
    assert (tmp_path / "run.json").exists()


@pytest.fixture
def escapes_file(tmp_path):
    path = tmp_path / "a\x1b[2J.json"
    rows = [
        {"user": f"u{u}{ESCAPES[u % 3]}", "item": f"i{i}{ESCAPES[i % 3]}"}
        for u in range(9)
        for i in range(u, u + 4)
    ]
    path.write_text(json.dumps(rows))
    return path


@pytest.mark.parametrize("form", ["table", "csv", "json", "latex"])
def test_control_characters_do_not_reach_a_terminal(csi, escapes_file, monkeypatch, form):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    compare = "compare", *SHORT, "--quiet"
    commands = [("recommend",), compare, (*compare, "--table", "per_user")]
    for name, *flags in commands + [("inspect",)] * (form in ("table", "json")):
        status, out, said = csi(name, escapes_file, *flags, "--format", form)
        assert status == 0
        assert not re.findall("[\x1b\x07\x9b\x7f\u202e]", out + said)


@pytest.mark.parametrize("form", ["table", "csv"])
def test_a_terminal_gets_the_first_rows_of_an_export(
    csi, ratings_file, tmp_path, monkeypatch, form
):
    command, export = ("recommend", ratings_file, "--format", form), tmp_path / "all.csv"
    piped = csi(*command, "--export", export)[1].splitlines()
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    *rows, count = csi(*command, "--export", export)[1].splitlines()
    assert len(piped) == len(export.read_text().splitlines()) == len(csi(*command)[1].splitlines())
    assert [row.split() for row in rows] == [row.split() for row in piped[:21]]
    assert count.startswith(f"The first 20 of {len(piped) - 1} rows")


def test_tables_print_as_the_json_of_their_records(capsys):
    named = {"a": {"x": ['é"{', None], "y": [0.5, True]}, "b": {"x": []}}
    print_tables(named, Namespace(format="json", export=[]))
    records = {"a": [{"x": 'é"{', "y": 0.5}, {"x": None, "y": True}], "b": []}
    assert capsys.readouterr().out == json.dumps(records, indent=1) + "\n"


def test_a_program_gets_the_exact_ids(csi, escapes_file):
    assert f"u0{ESCAPES[0]}," in csi("recommend", escapes_file, "--format", "csv")[1]


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666])
def test_overwriting_keeps_permissions(tmp_path, mode):
    path, link = tmp_path / "run.json", tmp_path / "link.json"
    path.touch()
    path.chmod(mode)
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", mode)


def test_a_new_file_gets_the_usual_permissions(tmp_path):
    (tmp_path / "usual").touch()
    write_atomically(tmp_path / "new", b"")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_a_name_that_is_too_long_gets_a_message(tmp_path):
    with pytest.raises(CsiError, match="too long"):
        write_atomically(tmp_path / ("x" * 300), b"")


@pytest.mark.parametrize("flag", ["--save", "--export"])
def test_a_write_protected_file_is_refused_before_the_run(csi, tmp_path, flag):
    path = tmp_path / "kept.csv"
    path.write_text("mine")
    path.chmod(0o444)
    said = f"csi: Cannot write {path}: it is write-protected.\n"
    assert csi("compare", tmp_path / "not even read.csv", flag, path) == (2, "", said)
    with pytest.raises(CsiError, match="write-protected"):
        write_atomically(path, b"new")
    assert path.read_text() == "mine"


def test_a_tilde_is_the_home_folder_for_every_file(csi, ratings_file, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    made = csi_core.compare("~/ratings.csv", methods="grm", seeds=[0], length=5)
    made.save("~/x.json")
    made.export("~/x.csv")
    assert csi_core.load("~/x.json").table().equals(made.table())
    assert csi("open", "~/x.json", "--export=~/y.csv")[0] == 0
    assert (tmp_path / "y.csv").read_bytes() == (tmp_path / "x.csv").read_bytes()
    for read, written in ("~/ratings.csv", ratings_file), (ratings_file, "~/ratings.csv"):
        assert "already an input" in csi("compare", read, "--export", written)[2]


@pytest.mark.parametrize("terminal", [True, False])
def test_a_terminal_shows_each_doubt_once(csi, ratings_file, tmp_path, monkeypatch, terminal):
    for stream in sys.stdout, sys.stderr:
        monkeypatch.setattr(stream, "isatty", lambda: terminal)
    ratings_file.write_text("\n".join(ratings_file.read_text().splitlines()[:60]) + "\nu1,i9,??,1")
    saved = tmp_path / "run.json"
    for command in ("compare", ratings_file, *SHORT, "--quiet", "--save", saved), ("open", saved):
        _, out, said = (" ".join(str(text).split()) for text in csi(*command))
        doubts = csi_core.load(saved).doubts
        assert doubts
        assert "Caution:" in out
        for doubt in doubts:  # apart, each stream is whole by itself
            counts = sorted(text.count(doubt) for text in (out, said))
            assert counts == ([0, 1] if terminal else [1, 1])
