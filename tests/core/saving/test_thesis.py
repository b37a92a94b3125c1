"""The captioned table, the protocol paragraph and the references."""

import re
import shutil
import subprocess
import unicodedata
from dataclasses import replace

import pytest

from csi_core import CsiError, Method, compare, read_ratings
from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.methods import METHODS
from csi_core.methods.works import MOVIELENS
from csi_core.results.findings import Attempt, Outside, Search
from csi_core.results.overview import Overview
from csi_core.saving.citations import bibtex
from csi_core.saving.latex import escaped, latex_summary, latex_text, with_needs
from csi_core.saving.overview_exports import overview_latex
from csi_core.saving.protocol_text import protocol_text, references
from csi_core.saving.thesis_table import thesis_table
from tests.helpers import ratings_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
AWKWARD = "[x]_&%$#\\input{y}~^<|>", "*A long name of a method of one's own", "W" * 16


@pytest.fixture(scope="module")
def comparison():
    methods = ["grm", "csi", "hybrid:mix=0.5", "nbi"]
    return compare(ratings_frame(200), methods=methods, length=5, seeds=[0, 1])


@pytest.fixture(scope="module")
def crowded():
    content = ratings_frame().to_csv(index=False).encode()
    ratings = read_ratings(content, name="100% #1 {odd} $é$ \udcff" + "W_x" * 30 + ".csv")
    own = [Method(name, METHODS["grm"].fit) for name in AWKWARD]
    variants = [f"rp3beta:alpha=0.7551,beta=0.{n + 10}" for n in range(20)]
    return compare(ratings, methods=["hybrid", *own, *variants], length=5, tune="ndcg")


def cells_of(latex):
    """(method, metric's label) → cell."""
    cells = {}
    for line in (line for line in latex.splitlines() if " & " in line):
        name, *values = line.removesuffix(r" \\").split(" & ")
        if name.startswith("Method"):
            labels = [value.partition(" $")[0] for value in values]
        else:
            cells |= {(name, k): v for k, v in zip(labels, values, strict=True) if k}
    return cells


def test_the_table_has_the_means_and_marks_what_the_pairs_say(comparison):
    cells, means = cells_of(thesis_table(comparison)), comparison.table()
    marked = set()
    for key, metric in METRICS.items():
        best = max(means.index, key=lambda name: metric.merit(means.loc[name, key]))
        worse = set()
        if key in ACCURACY:
            pairs = comparison.differences(key).query("significant")
            worse = {
                n for p in zip(pairs["first"], pairs["second"], strict=True) if best in p for n in p
            } - {best}
        for name, label in zip(means.index, ["GRM", "CSI", "Hybrid", "NBI"], strict=True):
            cell = cells[label, metric.label]
            assert format(means.loc[name, key], metric.display) in cell
            assert ("dagger" in cell) == (name in worse)
            marked |= {name} & worse
        assert "mathbf" in cells[{"grm": "GRM", "nbi": "NBI"}.get(best, "CSI"), metric.label]
    assert "grm" in marked
    assert not marked & {"csi", "hybrid:mix=0.5"}  # these two are the same method


def test_many_methods_go_on_in_further_tables_and_none_is_lost(crowded):
    latex = thesis_table(crowded)
    assert len(cells_of(latex)) == 24 * len(METRICS)
    assert "RP3beta (20): alpha = 0.7551, beta = 0.29." in latex
    assert r"\input" not in latex
    labels = re.findall(r"\\label\{(.*)\}", latex)
    assert len(set(labels)) == len(labels) > 1


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("points", [10, 11, 12])
def test_it_compiles_and_fits_the_page(comparison, crowded, tmp_path, points):
    (tmp_path / "works.bib").write_text(bibtex(METHODS, MOVIELENS))
    (tmp_path / "a.tex").write_text(
        rf"\documentclass[{points}pt]{{article}}\begin{{document}}"
        rf"{thesis_table(comparison)}{thesis_table(crowded)}\clearpage"
        r"\nocite{*}\bibliographystyle{plain}\bibliography{works}\end{document}",
        encoding="utf-8",
    )
    for command in ["pdflatex", "-interaction=nonstopmode", "a"], ["bibtex", "a"]:
        ended = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
        assert not re.findall(r"Overfull.*|Float too large.*|Warning--.*", ended.stdout)
        assert ended.returncode == 0


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_tables_and_figures_compile_together_with_any_latin_accent(csi, ratings_file, tmp_path):
    def decomposed(text):
        return unicodedata.normalize("NFD", text)

    own = [Method(name, METHODS["grm"].fit) for name in ("Wałęsa", decomposed("Gęś é"))]
    name = decomposed("Zażółć_gęślą_jaźń_i_Dvořák")
    found = compare(ratings_file, methods=["csi", *own], length=5, seeds=[0, 1], name=name)
    found.export(tmp_path / "thesis.tex", "thesis")
    found.export(tmp_path / "curves.pdf")
    exports = [f"--export={tmp_path / name}" for name in ("paper.tex", "figure.pdf")]
    assert csi("paper", ratings_file, "--seeds", 0, 1, *exports)[0] == 0
    each = (escaped(chr(code)) for code in range(0xA0, 0x2100))
    letters = [letter for letter in each if with_needs(letter) == letter]
    assert len(letters) > 200
    (tmp_path / "a.tex").write_text(
        r"\documentclass{article}\usepackage{graphicx}\begin{document}\listoftables"
        rf"\input{{thesis}}\input{{paper}}{overview_latex(Overview([found]))}"
        rf"\includegraphics{{curves}}\par\includegraphics{{figure}}\par {' '.join(letters)}"
        r"\end{document}",
        encoding="utf-8",
    )
    for _ in ("writes the list of tables", "reads it"):
        command = ["pdflatex", "-interaction=nonstopmode", "a"]
        ended = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
        assert re.findall(r"(?m)^!.*|Float too large.*", ended.stdout) == []
        assert ended.returncode == 0


def test_other_scripts_name_the_package_that_they_need():
    first, second, *_ = latex_text({"item": ["Ёж", "Gęś"]}).splitlines()
    assert first.endswith(r"\usepackage{fontspec} and a font that has: Ёж")
    assert (first[0], second) == ("%", r"\begin{tabular}{l}")


def test_the_metrics_choose_the_columns(comparison, tmp_path):
    for table in ("thesis", None):
        comparison.export(tmp_path / "a.tex", table, metrics=["hamming", "ndcg,recall", "auc"])
        columns = dict.fromkeys(label for _, label in cells_of((tmp_path / "a.tex").read_text()))
        assert list(columns) == ["Hamming distance", "NDCG", "Recall", "AUC"]
    with pytest.raises(CsiError, match="no metric 'f1'"):
        comparison.export(tmp_path / "a.tex", metrics="f1")


def test_every_caption_gives_the_list_length(comparison, crowded):
    longer = replace(comparison, settings=replace(comparison.settings, length=7))
    for latex, length in (
        (thesis_table(crowded), "lists of 5"),
        (overview_latex(Overview([comparison, longer])), "lists of 5 and 7 respectively"),
    ):
        captions = re.findall(r"\\caption(?:\[.*?\])?\{(.*)", latex)
        assert len(captions) > 1
        assert all(length in caption for caption in captions)


@pytest.mark.parametrize(
    "write", [thesis_table, latex_summary, lambda found: overview_latex(Overview([found, found]))]
)
def test_doubted_lists_get_no_bold_mark_or_rank_and_the_table_says_why(comparison, write):
    def rows_of_the_lists(leak):
        grm, csi, _, nbi = comparison.results
        outside = Outside("a.csv", "", True, True, leak=leak)
        lists = replace(csi, name="mine", method="mine", label="mine", outside=outside)
        latex = write(replace(comparison, results=(grm, nbi, lists)))
        assert ("seem to come from another split" in latex) == bool(leak)
        return "\n".join(line for line in latex.splitlines() if line.startswith("mine &"))

    assert "bf{" in rows_of_the_lists(None)
    assert not re.search(r"bf\{|dagger|& \d\.\d\d \\", rows_of_the_lists("Too many hits."))


@pytest.mark.parametrize(
    ("settings", "phrases"),
    [
        (
            {"seeds": [3, 5], "threshold": 4, "test_fraction": 0.2},
            [
                "a rating of 4 or more",
                "a random 20%",
                "2 splits (seeds 3 and 5)",
                "broken at random",
            ],
        ),
        ({"split": "time"}, ["the latest 10%", "once on the same split", "ordered by popularity"]),
        ({"split_date": "2020-09-13T17:00"}, ["all likes from 2020-09-13T17:00:00 on"]),
        ({"last_n": 2}, ["the last 2 likes of each user"]),
        ({"sample_users": 30, "sample_seed": 7}, ["a sample of 30 users (seed 7)"]),
        ({"methods": "ease"}, ["EASE (Steck 2019; l2 = 500)", "No parameter was tuned"]),
        ({"methods": "ease", "tune": "ndcg"}, ["l2 tuned to", "for NDCG on a validation part"]),
    ],
)
def test_the_paragraph_states_the_protocol(settings, phrases):
    text = protocol_text(compare(ratings_frame(), **{"methods": "grm", "length": 7} | settings))
    paragraph = text.splitlines()[0]
    assert [phrase for phrase in [*phrases, "the top 7 "] if phrase not in paragraph] == []


def test_the_paragraph_owns_up_to_a_search(comparison):
    search = Search("ndcg", "quick", "csi", True, (Attempt("csi", 0.1), Attempt("nbi", 0.05)))
    text = protocol_text(replace(comparison, search=search))
    assert "A search (quick effort, stopped early) tried 2 settings" in text
    assert "of the first split, which include test likes of the other splits" in text
    assert "No parameter was tuned" not in text


def test_every_method_has_a_source_and_only_those_used_are_cited(comparison):
    assert all(method.sources for method in METHODS.values())
    assert re.findall(r"@\w+\{(\w+),", references(comparison)) == [
        "zhou2007bipartite",
        "zhu2014personalized",
        "zhou2010solving",
    ]


def test_from_the_command_line(csi, ratings_file, tmp_path):
    files = [tmp_path / f"a.{ending}" for ending in ("tex", "txt", "bib")]
    exports = [f"--export={path}" for path in files]
    out = csi("compare", ratings_file, "--table", "thesis", "--format", "latex", *exports)[1]
    assert out == files[0].read_text()
    for path, start in zip(files, [r"\begin{table}", "We used ratings.csv.", "% For"], strict=True):
        assert path.read_text().startswith(start)
    status, out, said = csi("recommend", ratings_file, exports[2])
    assert (status, out) == (2, "")
    assert "must end in .csv, .xlsx, .tex." in said
