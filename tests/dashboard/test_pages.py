"""What holds on every page, and the pages that have no file of their own."""

from dataclasses import replace

import pytest
from streamlit.runtime.scriptrunner import get_script_run_ctx

from csi_core import compare
from tests.dashboard.pages import (
    RATINGS,
    TINY,
    assert_sound,
    click,
    go,
    said,
    start,
    tour,
    upload,
    visitor,
)
from tests.helpers import markup_frame, ratings_frame


def test_on_the_demo_data():
    for app in tour(start()):
        assert_sound(app)


@pytest.mark.parametrize(
    "content",
    [
        TINY,
        markup_frame().to_csv(index=False).encode(),
        b"user,item\n" + b"".join(b"a,%d\n" % n for n in range(9)),
    ],
    ids=["tiny", "markup", "one user"],
)
def test_on_a_tiny_file(content):
    for app in tour(upload(start(), content)):
        assert_sound(app)
        assert visitor(app).comparison.data.name == "mine.csv"


def test_a_refused_file_keeps_the_data_and_the_results(mine):
    before = visitor(mine).comparison
    for app in tour(upload(mine, b"<!DOCTYPE html><html></html>", "page.csv")):
        assert (len(app.error), list(app.exception)) == (1, [])
        assert "web page" in said(app.error)
        assert (visitor(app).comparison, visitor(app).is_current) == (before, True)
    assert_sound(click(mine, "Dismiss"))


def test_an_unforeseen_error_shows_no_traceback(mine, monkeypatch, caplog):
    monkeypatch.setattr("dashboard.charts.bars.leaderboard", lambda _: 1 / 0)
    assert not mine.run().exception
    assert said(mine.error).startswith("Something went wrong")
    assert "ZeroDivisionError" in caplog.text


def test_a_page_that_a_newer_one_has_overtaken_reports_no_failure(mine, monkeypatch, caplog):
    def overtaken(comparison):
        get_script_run_ctx().script_requests.request_stop()
        raise RuntimeError("dictionary changed size during iteration")

    monkeypatch.setattr("dashboard.charts.bars.leaderboard", overtaken)
    assert (list(mine.run().error), list(mine.subheader) != []) == ([], True)
    assert "A page failed" not in caplog.text


def test_tuning_is_offered_only_as_the_search_and_a_link_that_tunes_still_does(mine):
    assert "tune" not in [menu.key for menu in mine.selectbox]
    app = upload(start(tune="recall", method="ic-nbi", length="5", seeds="0,1"), RATINGS)
    expected = compare(
        ratings_frame(), methods="ic-nbi", tune="recall", length=5, seeds=[0, 1], fill="popular"
    )
    by_seed = ", ".join(f"{beta:g}" for beta in expected.per_seed()["beta"])
    assert f"by seed: {by_seed}." in said(app.caption)
    assert visitor(app.selectbox("tune").set_value(None).run()).comparison.results[0].tuned == ()


def test_the_search_has_a_goal_of_its_own():
    app = upload(start(length="5", seeds="0"), RATINGS)
    app.radio("effort").set_value("quick")
    app.selectbox("goal").select("ndcg").run()
    assert visitor(app).comparison.settings.tune is None
    assert visitor(click(app, "Find the best")).comparison.search.goal == "ndcg"


def test_the_small_example_is_live():
    app = go(start(), "how_it_works")
    assert "cannot choose between o2 and o3" in said(app.info)
    assert "**Two-way match (CSI)** picks o3 (o2 0.105, o3 0.167)" in said(app.info)
    assert "(NBI)** picks o2" in said(app.toggle("u2 o3").set_value(False).run().info)
    for toggle in app.toggle:
        toggle.set_value(False)
    assert_sound(app.run())


def test_a_visitors_networks_are_bounded(mine):
    for minimum in range(1, 7):
        visitor(mine).experiment(replace(visitor(mine).settings.selection, min_item_likes=minimum))
    assert len(visitor(mine).experiments) == 3
