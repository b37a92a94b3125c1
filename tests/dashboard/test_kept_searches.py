"""A finished search is shown again whenever the visitor returns to its settings."""

import threading

import pytest

from csi_core.results.findings import Attempt
from csi_core.results.naming import method_name
from csi_core.search.searching import Searcher
from dashboard.controls import find_the_best, sidebar
from dashboard.session import url
from tests.dashboard.pages import RATINGS, click, go, labelled, said, start, upload, visitor

START_AGAIN = "Start again from the paper's five methods"


def set_length(app, length):
    return labelled(app.number_input, "List length").set_value(length).run()


@pytest.fixture
def searched():
    app = start(sample_users="40", seeds="0", length="5")
    labelled(app.radio, "Effort").set_value("quick").run()
    found = visitor(click(app, "Find the best")).comparison
    assert found.search
    return app, found


@pytest.mark.slow
def test_by_a_control_on_any_page_and_by_its_link(searched):
    app, found = searched
    assert visitor(set_length(app, 6)).comparison.search is None
    assert visitor(set_length(go(app, "paper"), 5)).comparison is found
    assert (
        url.from_query(url.to_query(visitor(app).chosen.asked, found.settings))[0]["methods"]
        == found.settings.methods
    )

    click(set_length(go(app, "compare"), 6), "Find the best")
    assert visitor(app).comparison.search
    click(app, START_AGAIN)
    assert visitor(set_length(app, 5)).comparison is found  # the settings that it began with
    assert visitor(app).is_current


def test_starting_again_sets_it_aside_and_another_file_does_not_lose_the_demos(searched):
    app, found = searched
    assert visitor(click(app, START_AGAIN).run()).comparison.search is None
    assert visitor(click(app, "Show the last search")).comparison is found

    click(upload(app, RATINGS), "Find the best")
    assert [each.findings.data.name for each in visitor(app).found.searches] == [
        "mine.csv",
        found.data.name,
    ]
    upload(app, RATINGS, "other.csv")
    assert visitor(app).comparison.search is None
    assert [each.findings for each in visitor(app).found.searches] == [found]


@pytest.mark.slow
def test_another_question_and_back_shows_it_again(searched):
    app, found = searched
    labelled(go(app, "paper").selectbox, "What are the lists for?").set_value("next").run()
    assert visitor(app).settings.methods != found.settings.methods
    labelled(app.selectbox, "What are the lists for?").set_value("like").run()
    assert visitor(app).settings == found.settings
    assert visitor(app).is_current


def test_a_search_that_ends_while_another_page_is_drawn_is_taken_in(monkeypatch):
    app, may_run = start(sample_users="40", seeds="0", length="5"), threading.Event()
    run, show = Searcher.run, sidebar.show

    def show_and_let_it_end(session):
        show(session)
        may_run.set()
        assert all(each.wait(100) for each in list(session.runs.values()))

    monkeypatch.setattr(Searcher, "run", lambda *given: may_run.wait(100) and run(*given))
    monkeypatch.setattr("dashboard.jobs.runner.PATIENCE_SECONDS", 0)
    click(labelled(app.radio, "Effort").set_value("quick").run(), "Find the best")
    monkeypatch.setattr(sidebar, "show", show_and_let_it_end)
    assert visitor(go(app, "how_it_works")).comparison.search


def test_another_effort_offers_the_search_again(searched):
    app, found = searched
    assert "Find the best" not in [button.label for button in app.button]
    app.radio("effort").set_value("thorough").run()
    assert labelled(app.button, "Find the best")
    assert visitor(app).comparison is found


def test_a_stopped_search_keeps_the_seeds_says_so_and_can_be_finished(monkeypatch):
    app, run = start(sample_users="40", seeds="0-2", length="5"), Searcher.run
    with monkeypatch.context() as patch:
        patch.setattr(Searcher, "run", lambda *given: run(*given[:3], lambda: True))
        click(app.radio("effort").set_value("quick").run(), "Find the best")
    assert (visitor(app).settings.seeds, visitor(app).comparison.run_seeds) == ((0, 1, 2), (0,))
    for page in ("take_away", "compare"):
        assert "only the first of your 3 seeds" in said(go(app, page).warning)
    found = visitor(click(app, "Finish the search")).comparison
    assert (found.search.stopped, found.run_seeds) == (False, (0, 1, 2))
    assert "stopped" not in said(app.warning)


@pytest.mark.parametrize(("goal", "order"), [("recall", "BCA"), ("popularity", "ACB")])
def test_the_live_standings_are_in_the_order_of_their_figures(monkeypatch, goal, order):
    names, drawn = {"A": "cf", "B": "csi", "C": "grm"}, []
    monkeypatch.setattr(find_the_best, "bars", lambda _, shown, form: drawn.extend(shown) or "bars")
    figures = [Attempt("nbi", None), *map(Attempt, names.values(), (0.1, 0.3, 0.2))]
    find_the_best._standings(goal, figures)
    expected = [*(names[letter] for letter in order), "nbi"]
    assert [bar.name for bar in drawn] == list(map(method_name, expected))
