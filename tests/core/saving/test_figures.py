import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from csi_core import CsiError, compare, read_ratings, sweep
from csi_core.comparing.sweep_plot import sweep_plot
from csi_core.comparing.sweeps import run_sweep
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import Settings
from csi_core.saving.figures import curves_plot, figure_bytes
from csi_core.workflow.sweeps import sweep_options
from tests.helpers import ratings_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def comparison():
    return compare(ratings_frame(), length=5, seeds=[0, 1])


def texts(svg):
    return [each.text for each in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def renamed(comparison, label):
    return replace(comparison, results=(replace(comparison.results[0], label=label),))


def test_the_curves_pass_through_the_tables_figures(comparison):
    [panel], table = curves_plot(comparison).panels, comparison.table()
    for line, (_, row) in zip(panel.lines, table.iterrows(), strict=True):
        [at] = (line.steps == line.marked[0]).nonzero()[0]
        assert (line.x[at], line.y[at]) == pytest.approx((row["recall"], row["precision"]))


def test_a_figure_is_a_column_wide_and_reads_in_black_and_white(comparison, tmp_path):
    for ending in ("svg", "pdf", "png"):
        comparison.export(tmp_path / f"a.{ending}")
    svg, pdf = (tmp_path / "a.svg").read_text(), (tmp_path / "a.pdf").read_bytes()
    assert {"GRM", "CF", "NBI", "IC-NBI", "CSI", "Recall", "Precision"} < set(texts(svg))
    assert "L = 5" in svg
    assert len(set(re.findall("stroke-dasharray: (.*?);", svg))) == 4  # and one solid line
    assert b"/MediaBox [ 0 0 244.8 " in pdf
    assert (b"/FontFile2" in pdf, b"/Type3" in pdf) == (True, False)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_a_name_stays_text_or_the_figure_is_refused(comparison):
    name = r"_a $\b$ <i>&"
    assert name in texts(figure_bytes(curves_plot(renamed(comparison, name)), ".svg"))
    unassigned = curves_plot(renamed(comparison, "x\U000e0fff"))
    assert "x\U000e0fff" in texts(figure_bytes(unassigned, ".svg"))
    with pytest.raises(CsiError, match="No installed font has"):
        figure_bytes(unassigned, ".pdf")


def test_the_ablation_names_the_points_that_equal_nbi_and_csi(comparison):
    settings = comparison.settings
    experiment = Experiment(read_ratings(ratings_frame()), settings.selection)
    found = run_sweep(experiment, replace(settings, methods=("hybrid:mix=0.3",)), "mix")
    [[line]] = (panel.lines for panel in sweep_plot(found, ["recall"]).panels)
    named = {line.named[x]: y for x, y in zip(line.x, line.y, strict=True) if x in line.named}
    recall = comparison.table()["recall"]
    assert named == pytest.approx({"NBI": recall["nbi"], "CSI": recall["csi"]})
    assert line.ringed == [0.3]


def test_a_sweep_has_a_panel_for_each_metric(csi, ratings_file, tmp_path):
    asked = {"methods": "hybrid", "length": 5, "seeds": [0], "metrics": ["ndcg", "hamming"]}
    sweep(ratings_file, "mix", export=tmp_path / "a.svg", **asked)
    line = "--parameter mix --method hybrid --length 5 --seeds 0 --metrics ndcg hamming"
    assert csi("sweep", ratings_file, *line.split(), "--export", tmp_path / "b.svg")[0] == 0
    svg = (tmp_path / "a.svg").read_text()
    assert svg == (tmp_path / "b.svg").read_text()
    assert {"NDCG", "Hamming distance", "NBI", "CSI", "Hybrid"} < set(texts(svg))
    assert "--metrics was not used" in csi("sweep", ratings_file, *line.split())[2]


def test_the_sweeps_on_offer_are_those_of_the_methods_compared():
    ratings = read_ratings(ratings_frame())
    found = compare(ratings, methods=["grm", "ease:l2=33"], length=5, seeds=[0])
    ablation, l2, threshold = sweep_options(found, Settings(), ratings)
    assert (ablation.title, ablation.settings.methods) == (
        "From NBI to CSI and beyond",
        ("hybrid",),
    )
    assert (l2.title, l2.settings.methods) == ("Learnt item weights: caution (l2)", ("ease:l2=33",))
    assert 33 in l2.values
    assert threshold.values == (1, 2, 3, 4, 5)
