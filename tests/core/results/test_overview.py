"""Several runs in one table."""

import json
import re
import shutil
import subprocess
from dataclasses import replace

import pandas as pd
import pytest

from csi_core import CsiError, Method, compare, load, table
from csi_core.methods import METHODS
from csi_core.results.findings import named
from csi_core.saving.protocol_text import protocol_text
from csi_core.saving.thesis_table import thesis_table
from tests.helpers import ratings_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def run(seed=0, **more):
    settings = {"methods": ["grm", "nbi", "csi"], "length": 5, "seeds": [0, 1]} | more
    return compare(ratings_frame(200, seed=seed), **settings)


@pytest.fixture(scope="module")
def two():
    return run(name="Films"), run(1, name="Books & more", lists={"shop": b"i0\ni1\n"})


def with_recall(comparison, *means):
    results = (
        replace(result, values={**result.values, "recall": (mean, mean)})
        for result, mean in zip(comparison.results, means, strict=True)
    )
    return replace(comparison, results=tuple(results))


def test_ranks_worked_out_on_paper(two):
    runs = with_recall(two[0], 0.1, 0.3, 0.2), with_recall(two[1], 0.1, 0.2, 0.2, 0.9)
    frame = table(runs).table()
    assert frame["average_rank"].tolist() == [3, (1 + 1.5) / 2, (2 + 1.5) / 2, pd.NA]
    assert frame["Films"].tolist() == [0.1, 0.3, 0.2, pd.NA]
    assert frame["Books & more_mark"]["shop"] == "best"
    lower_is_better = table(two, metric="popularity").table()
    assert lower_is_better["average_rank"].idxmax() == "grm"


def test_marks_are_each_runs_own_tests(two):
    marks, tests = table(two).table()["Books & more_mark"], two[1].differences("recall")
    [top] = marks.index[marks == "best"]
    beaten = tests[tests.significant & ((tests["first"] == top) | (tests["second"] == top))]
    assert top == two[1].table()["recall"].idxmax()
    assert set(marks.index[marks == "behind"]) == {*beaten["first"], *beaten["second"]} - {top}
    assert marks["shop"] == "behind"


def test_settings_tell_runs_apart_and_are_warned_of(two):
    with pytest.warns(UserWarning, match=r"protocols differ in List length \(5 / 8\), so"):
        frame = table([two[0], run(name="Films", length=8)]).table()
    assert list(frame)[::3][:2] == ["Films (List length 5)", "Films (List length 8)"]
    assert list(table([two[0], two[0]]).table())[3] == "Films (2)"


def test_parameters_chosen_for_each_data_set_share_a_row():
    runs = {"a": run(methods="hybrid:mix=0.1"), "b": run(1, methods="hybrid:mix=0.3")}
    assert list(table(runs).table().index) == ["hybrid"]
    assert "differ between the runs" in repr(table(runs))


def test_the_command_and_its_exports(csi, two, tmp_path):
    paths = [tmp_path / f"{name}.json" for name in "ab"]
    for comparison, path in zip(two, paths, strict=True):
        comparison.save(path)
    exports = [f"--export={tmp_path}/out{ending}" for ending in (".csv", ".xlsx", ".tex")]
    status, out, errors = csi("table", f"Mine={paths[0]}", paths[1], "--format=json", *exports)
    assert (status, json.loads(out)["runs"]) == (0, ["Mine", "Books & more"])
    assert "protocols differ" not in errors
    recall = two[0].table()["recall"].tolist()
    for frame in (
        pd.read_csv(tmp_path / "out.csv"),
        pd.read_excel(tmp_path / "out.xlsx", engine="openpyxl"),
    ):
        assert frame["Mine"].tolist()[:3] == pytest.approx(recall)
    latex, auc = (tmp_path / "out.tex").read_text(), two[0].table().loc["grm"]
    assert r"Mine & $\langle r\rangle$ & $P$ & $AUC$" in latex
    assert f"{auc['auc']:.4f}({auc['auc_std']:.4f})" in latex
    assert r"Books \& more" in latex
    assert "shop & -- & " in latex
    assert csi("table", paths[0], "--export", tmp_path / "a.txt")[0] == 2
    with pytest.raises(CsiError, match="no metric"):
        table(paths, metric="luck")


def test_a_name_goes_into_the_caption_the_label_and_the_paragraph(csi, ratings_file, tmp_path):
    csi("compare", ratings_file, "--seeds", 0, "--name", "Café 100%", "--save", tmp_path / "a.json")
    saved = load(tmp_path / "a.json")
    assert r"\label{tab:recommenders-cafe-100}" in thesis_table(saved)
    assert r"Café 100\%: 60 " in thesis_table(saved)
    assert protocol_text(saved).startswith("We used Café 100%.")
    assert re.search("csi compare ratings.csv .*--name", protocol_text(saved))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("points", [10, 12])
def test_it_compiles_and_fits_the_page(two, tmp_path, points):
    own = [Method(name, METHODS["grm"].fit) for name in ("[x]_&%$#\\input{y}", "W" * 30)]
    crowded = run(methods=[*own, *(f"rp3beta:beta=0.{n + 10}" for n in range(12))])
    odd = named(crowded, "100% {odd} " + "W_x" * 9)
    table([*two, odd, crowded, crowded]).export(tmp_path / "t.tex")
    # It may stand out into each margin by a tenth of the text's width.
    latex = (tmp_path / "t.tex").read_text().replace(r"\end{tabular}}", r"\end{tabular}}}")
    wider = r"\rlap{\hbox to 1.2\linewidth{\hfil"
    (tmp_path / "t.tex").write_text(latex.replace(r"\makebox[\linewidth]{", wider))
    document = (
        rf"\documentclass[{points}pt]{{article}}\begin{{document}}\input{{t}}\end{{document}}"
    )
    (tmp_path / "a.tex").write_text(document)
    command = ["pdflatex", "-interaction=nonstopmode", "a"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert not re.findall(r"Overfull.*|Float too large.*|multiply defined", ended.stdout)
    assert ended.returncode == 0
