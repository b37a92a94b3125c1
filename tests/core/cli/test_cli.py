import csv
import io
import json
import signal
import subprocess
import sys

import pytest

from csi_core import compare
from csi_core.evaluation.metrics import METRICS
from tests.helpers import likes_frame


def test_compare_as_json_keeps_the_order_of_the_methods(csi, ratings_file):
    flags = "--method nbi --method ic-nbi:beta=-1 --method grm --length 5 --seeds 3 4"
    status, out, _ = csi("compare", ratings_file, *flags.split(), "--format", "json")
    document = json.loads(out)
    expected = compare(ratings_file, methods="ic-nbi:beta=-1", length=5, seeds=[3, 4])
    assert status == 0
    assert document["data"] == {"users": 60, "items": 40, "links": expected.data.links}
    assert [result["method"] for result in document["results"]] == ["nbi", "ic-nbi", "grm"]
    for key in METRICS:
        figures = document["results"][1]["metrics"][key]
        assert [figures["mean"], figures["std"]] == expected.table()[[key, f"{key}_std"]].iloc[
            0
        ].tolist()


def test_one_seed_has_no_spread(csi, ratings_file):
    document = json.loads(csi("compare", ratings_file, "--seeds", 0, "--format", "json")[1])
    assert document["results"][0]["metrics"]["auc"]["std"] is None


@pytest.mark.parametrize(
    ("arguments", "rows", "column"),
    [
        ("compare --seeds 0", 5, "precision"),
        ("compare --seeds 0 --table per_user", 300, "user"),
        ("compare --seeds 0 --table differences", 90, "p_holm"),
        ("compare --seeds 0 1 --tune auc --table per_seed", 10, "beta"),
        ("sweep --parameter beta --values -1 0 --seeds 0", 2, "value"),
        ("recommend --length 2", 120, "user"),
        ("recommend --user u1", 10, "title"),
        ("recommend --like i0 --like i2 --length 3 --explain", 6, "contribution"),
    ],
)
def test_every_format_of_every_table(csi, ratings_file, tmp_path, arguments, rows, column):
    command, *flags = arguments.split()
    exported = tmp_path / "out.csv"
    _, out, _ = csi(command, ratings_file, *flags, "--format", "csv", "--export", exported)
    records = list(csv.DictReader(io.StringIO(out)))
    assert (len(records), exported.read_text()) == (rows, out)
    assert column in records[0]
    assert column in csi(command, ratings_file, *flags)[1]
    assert json.loads(csi(command, ratings_file, *flags, "--format", "json")[1])
    assert csi(command, ratings_file, *flags, "--format", "latex")[1].startswith(r"\begin{tabular}")


def test_inspect_reports_skipped_lines(csi, tmp_path):
    path = tmp_path / "r.csv"
    path.write_text(
        "user,item,rating\n"
        + "".join(f"u{n},i{n % 3},{n % 5 + 1}\n" for n in range(20))
        + "u1,i9,??\n"
    )
    document = json.loads(csi("inspect", path, "--format", "json")[1])
    rows, *rest = document["tally"].values()
    assert (rows, sum(rest), document["threshold"]) == (21, 21, 3)
    assert document["data"] == {"users": 12, "items": 3, "links": 12}
    assert "1 row skipped (line 22)" in csi("inspect", path)[1]
    assert "line 22" in csi("compare", path)[2]


def test_the_expected_inspections(csi, shared):
    for case in json.loads((shared / "inputs/expected.json").read_text()):
        status, out, error = csi(
            "inspect", shared / case["file"], *case["args"], "--format", "json"
        )
        if case.get("refused"):
            assert (status, out, error.count("\n")) == (2, "", 1), case
        else:
            assert json.loads(out)["data"] == case["data"], case


def test_save_open_and_rerun(csi, ratings_file, tmp_path):
    saved = tmp_path / "saved.json"
    _, first, _ = csi("compare", ratings_file, "--rating-column", "none", "--save", saved)
    assert csi("open", saved)[1] == first
    assert "needs its data: give ratings.csv" in csi("rerun", saved)[2]
    assert "`csi open`" in csi("compare", saved)[2]
    _, again, error = csi("rerun", saved, ratings_file)
    assert again == first
    assert "fingerprint" not in error
    ratings_file.write_text(ratings_file.read_text().replace("u1,", "u100,"))
    assert "fingerprint" in csi("rerun", saved, ratings_file)[2]


def test_ids_cannot_drive_the_terminal(csi, tmp_path):
    likes_frame({"a": "x \x1b[2Jy", "b": "x z"}).to_csv(tmp_path / "r.csv", index=False)
    assert r"\x1b[2Jy" in csi("recommend", tmp_path / "r.csv")[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "COMMAND"),
        ("compare absent.csv", "absent.csv"),
        ("compare ratings.csv --length x", "--length"),
        ("compare ratings.csv --method svd", "no method 'svd'"),
        ("compare ratings.csv --save nowhere/a.json", "no folder"),
        ("compare ratings.csv --export ratings.csv", "already an input"),
        ("compare ratings.csv --split time --last-n 2", "--last-n"),
        ("inspect ratings.csv --threshold 6", "from 1 to 5"),
        ("inspect --separator tab", "need a FILE"),
        ("recommend ratings.csv --explain", "--user or --like"),
        ("recommend ratings.csv --method csi --method ease", "one --method"),
        ("compare ratings.csv --seeds 0-2 2", "twice"),
        ("open ratings.csv", "not a saved comparison"),
        ("paper --dataset rym", "own FILE"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(csi, ratings_file, monkeypatch, arguments, cause):
    monkeypatch.chdir(ratings_file.parent)
    status, out, error = csi(*arguments.split())
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert cause in error


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_a_long_run_and_writes_nothing(tmp_path):
    seeds = map(str, range(300))
    command = [
        sys.executable,
        "-m",
        "csi_core",
        "compare",
        "--save",
        tmp_path / "a.json",
        "--seeds",
    ]
    with subprocess.Popen(
        [*command, *seeds],
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts its background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline().startswith("This should take about")
        while "%" not in process.stderr.read(1):
            assert process.poll() is None
        process.send_signal(signal.SIGINT)
        error = process.stderr.read()
    assert process.returncode == 130
    assert error.endswith("csi: stopped.\n")
    assert not list(tmp_path.iterdir())
