"""A finished search is shown again whenever the visitor returns to its settings."""

import threading

import pytest

from csi_core.search.searching import Searcher
from dashboard.controls import sidebar
from dashboard.session import url
from tests.dashboard.pages import RATINGS, click, go, labelled, start, upload, visitor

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
