"""The Compare page: the verdict, its evidence and the search."""

import shlex
from pathlib import Path

import pytest

from csi_core import best, compare, read_ratings
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.saving.text_report import comparison_text
from dashboard.main import PAGES
from tests.dashboard.pages import (
    RATINGS,
    TINY,
    assert_says,
    assert_sound,
    click,
    command,
    go,
    said,
    start,
    upload,
    visitor,
)


def test_it_opens_on_a_finished_comparison():
    app = start()
    expected = compare(seeds=range(4), fill="popular")
    assert_says(app, expected)
    assert ("Precision and recall" in said(app.subheader), list(app.code)) == (True, [])
    assert [label.rstrip(" ↑↓") for _, label in app.dataframe[0].value.columns] == [
        *("Method", "Recall", "Ranking score", "Precision", "AUC"),
        *("Intra-similarity", "Hamming distance", "Popularity"),
    ]
    assert "fewer seeds" in said(app.caption)
    assert app.dataframe[0].value.iloc[:, 1].tolist() == expected.table()["recall"].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("content", [RATINGS, TINY], ids=["ordinary", "tiny"])
@pytest.mark.parametrize(
    ("tab", "picker"),
    [
        ("Across seeds", "seeds_metric"),
        ("Is the difference real?", "pairs_metric"),
    ],
)
def test_the_closer_look_with_every_measure(content, tab, picker):
    app = upload(start(), content)
    app.session_state["closer_look"] = tab
    for index in range(len(app.run().selectbox(picker).options)):
        app.session_state["closer_look"] = tab
        assert_sound(app.selectbox(picker).select_index(index).run())


def test_tabs_with_nothing_to_show_are_left_out():
    app = upload(start(length="5", split="next"), RATINGS)
    assert [tab.label for tab in app.tabs] == ["Is the difference real?"]


def test_a_failed_run_keeps_the_results_and_marks_them(mine):
    before = visitor(mine).comparison
    app = mine.number_input("threshold").set_value(6).run()
    assert "No rating reaches 6" in said(app.error)
    assert "--threshold" not in said(app.error)
    assert "out of date" in said(app.warning)
    assert visitor(app).comparison is before
    assert_sound(app.number_input("threshold").set_value(4).run())
    assert (visitor(app).comparison.data.name, visitor(app).comparison.data.threshold) == (
        "mine.csv",
        4,
    )


def test_only_what_is_new_is_scored(mine, monkeypatch):
    trials, carry_out = [], Experiment.carry_out

    def counting(experiment, work, progress):
        trials.extend(trial for task in work.tasks for trial in task.trials)
        return carry_out(experiment, work, progress)

    monkeypatch.setattr(Experiment, "carry_out", counting)
    mine.number_input("length").set_value(100).run()
    go(go(mine, "trade_offs"), "compare")
    assert (visitor(mine).comparison.settings.length, trials) == (100, [])
    mine.multiselect("methods").select("ease").run()
    assert [trial.choice.method.key for trial in trials] == ["ease"] * 10
    mine.text_input("seeds").set_value("0-10").run()
    assert [trial.plan.seed for trial in trials[10:]] == [10] * 6


def test_the_offered_command_repeats_the_run(csi, tmp_path, monkeypatch):
    app = start(threshold="4", method="hybrid:mix=0.3", min_item_likes="2", tune="auc", length="5")
    upload(app, RATINGS, "-my file.csv")
    monkeypatch.chdir(tmp_path)
    Path("-my file.csv").write_bytes(RATINGS)
    _, *arguments = shlex.split(command(app))
    assert csi(*arguments)[1] == f"{comparison_text(visitor(app).comparison)}\n"


def test_find_the_best_becomes_the_comparison_of_every_page(mine):
    assert "Newer methods may beat these five from 2014" in said(mine.markdown)
    assert "Finding the best should take" in said(mine.info)
    mine.text_input("seeds").set_value("3").run()
    click(mine.radio("effort").set_value("quick").run(), "Find the best")
    expected = best(read_ratings(RATINGS, name="mine.csv"), length=5, seeds=[3], effort="quick")
    assert_says(mine, expected)
    assert "Newer methods" not in said(mine.markdown)
    assert "csi best mine.csv" in command(mine)
    for page in PAGES:
        assert_sound(go(mine, page))
        assert visitor(mine).comparison.search == expected.search
    assert visitor(upload(mine, RATINGS, "other.csv")).settings.methods == PAPER_METHODS


def test_the_demo_says_where_the_papers_method_stands_after_a_search():
    app = start(sample_users="40", seeds="0", length="5")
    assert "these five from 2014" in said(app.markdown)
    click(app.radio("effort").set_value("quick").run(), "Find the best")
    found = {result.name: result.mean("recall") for result in visitor(app).comparison.results}
    ahead = sum(share > found["csi"] + 1e-9 for share in found.values())
    assert f"number {ahead + 1} of {len(found)}." in said(app.markdown)


def test_a_failed_comparison_is_not_followed_by_the_offer_of_a_search(mine):
    app = mine.number_input("threshold").set_value(6).run()
    assert len(app.error) == 1
    assert "Find the best" not in [button.label for button in app.button]
