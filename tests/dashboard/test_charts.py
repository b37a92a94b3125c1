"""The charts and tables of a comparison, without a page."""

import re
from dataclasses import replace

import pytest

from csi_core import Method, compare
from csi_core.methods import METHODS
from csi_core.results import tables
from csi_core.results.findings import Outside
from dashboard.charts import comparison_charts, look, point_labels, result_tables
from dashboard.charts.bars import Bar, bars
from dashboard.charts.palette import OTHERS, Palette
from dashboard.charts.report import html_report
from tests.helpers import likes_frame, ratings_frame


@pytest.fixture(scope="module")
def comparison():
    hostile = Method("</script><b>$x$", METHODS["grm"].fit)
    return compare(ratings_frame(200), methods=[hostile, "csi"], length=5, seeds=[0, 1])


@pytest.fixture(scope="module")
def crowd():
    methods = ["nbi", "grm", "cf", "ic-nbi", "csi", "hybrid", "rp3beta", "item-cosine"]
    return compare(ratings_frame(200), methods=methods, length=5, seeds=[0, 1])


def test_the_curve_marks_the_chosen_length_and_can_swap_its_axes(comparison):
    row = comparison.table().loc["csi"]
    for paper_axes, expected in ((False, ["recall", "precision"]), (True, ["precision", "recall"])):
        *_, line, mark = comparison_charts.precision_recall(comparison, paper_axes).data
        assert (list(line.customdata), list(mark.customdata)) == (list(range(1, 41)), [5])
        assert [line.x[4], line.y[4]] == [*mark.x, *mark.y] == pytest.approx(row[expected].tolist())


def test_a_methods_name_stays_text(comparison):
    drawn = comparison_charts.precision_recall(comparison).data[-3]
    assert drawn.name == "&lt;/script&gt;&lt;b&gt;&#36;x&#36;"
    assert drawn.name in drawn.hovertemplate
    assert "<b>$x$" not in html_report(comparison)


@pytest.mark.parametrize("metric", ["recall", "ranking_score"])
def test_the_better_method_is_ahead_and_starred_in_either_direction(comparison, metric):
    assert result_tables.pairs(comparison, metric)["Ahead"] == ["Two-way match (CSI)"]
    assert [text[0] == "★" for text in result_tables.cell_texts(comparison, metric)] == [0, 1]


def test_the_table_sorts_by_the_mean_and_shows_the_spread(comparison):
    styler, row = result_tables.sortable(comparison, ["auc"]), comparison.table().loc["csi"]
    assert styler.data.iloc[1, 1] == row["auc"]
    assert f"★ {row['auc']:.4f} ± {row['auc_std']:.4f}" in styler.to_string()


def test_equal_means_keep_their_own_spreads(comparison):
    results = tuple(
        replace(result, values={**result.values, "auc": by_seed})
        for result, by_seed in zip(comparison.results, [(0.5, 0.5), (0.25, 0.75)], strict=True)
    )
    shown = result_tables.sortable(replace(comparison, results=results), ["auc"]).to_string()
    assert re.findall(r"0.5000 ± (\S+)", shown) == ["0.0000", "0.3536"]


def test_in_a_crowd_only_the_advice_and_the_landmarks_have_colour(crowd):
    palette = Palette(crowd)
    wanted = {palette.case.advice.method, "csi", "grm"}
    assert {r.name for r in crowd.results if palette.colour(r) != look.FAINT} == wanted
    curves = comparison_charts.precision_recall(crowd).data
    assert curves[-1].legendgroup == palette.case.advice.method  # drawn over all the others
    legend = [trace.legendgroup for trace in curves if trace.showlegend]
    assert sorted(legend) == sorted([*wanted, OTHERS])
    groups = comparison_charts.by_group(crowd, tables.by_user_activity(crowd), "recall", "").data
    assert {trace.legendgroup for trace in groups if trace.type == "bar"} == wanted
    assert len(groups) == len(crowd.results)


def test_lists_from_elsewhere_are_stressed_and_their_curve_stops(crowd):
    def guest(name):
        result = crowd.results[0]
        return replace(
            result,
            **dict.fromkeys(["name", "method", "label"], name),
            values={**result.values, "auc": (None, None)},
            recall_curve=result.recall_curve[:5],
            recall_spread=result.recall_spread[:5],
            outside=Outside("f.csv", "", True, True),
        )

    found = replace(crowd, results=(*crowd.results, guest("a"), guest("b")))
    curves = comparison_charts.precision_recall(found).data
    lines = [trace for trace in curves if trace.name in ("a", "b") and trace.mode == "lines"]
    assert [len(line.x) for line in lines] == [5, 5]
    assert len({line.line.color for line in lines} - {look.FAINT}) == 2
    assert "a" not in [t.name for t in comparison_charts.trade_off(found, "hamming", "auc").data]


def test_names_at_points_keep_clear_of_each_other_and_of_the_edge():
    close = [(0.5, 0.5), (0.52, 0.5)]
    assert point_labels.positions(close, ["Two-way match"] * 2) == ["top center", "bottom center"]
    assert point_labels.positions([(0.95, 0.5)], ["Two-way match"]) == ["top left"]
    assert point_labels.positions([(0.5, 0.5)], ["long " * 20]) == [None]


@pytest.mark.parametrize(
    ("shares", "figures"),
    [([0.37141, 0.37139, 0], ["37.1%", "37.1%", "0.0%"]), ([0.0012, 0.0004], ["0.12%", "0.04%"])],
)
def test_bars_have_figures_with_the_same_few_digits(shares, figures):
    drawn = bars("", [Bar("name", "red", share) for share in shares])
    assert re.findall(r">([\d.]+%)<", drawn) == figures


def test_it_says_why_most_popular_is_not_zero_on_how_personal():
    # The ranking is x, y, z. Person a has x and is offered y; b and c have others and get x.
    train = likes_frame({"a": "x", "b": "y", "c": "z", "d": "x y", "e": "x"})
    found = compare(train, test=likes_frame({"a": "y"}), methods="grm", length=1)
    # Lists y, x, x, z, y: of the ten pairs, two are the same.
    [why] = result_tables.why_popular_lists_differ(found)
    assert "leaves out what that person already has" in why
    assert "0.80" in why
