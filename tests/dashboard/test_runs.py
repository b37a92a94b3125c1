"""Runs in the background, and what the pages make of them."""

import gc
import gzip
import threading
import weakref

import pytest
from streamlit.testing.v1 import AppTest

from csi_core import CsiError, compare
from csi_core.compute.progress import Estimate
from csi_core.saving import comparison_file
from csi_core.workflow.task import Task
from dashboard.jobs import resources, runner
from dashboard.main import PAGES
from dashboard.session.background import Gate, Run
from dashboard.session.store import store
from tests.dashboard.pages import RATINGS, click, go, said, start, tour, upload, visitor
from tests.helpers import ratings_frame


def until_stopped(run):
    run.so_far = "ahead: A"
    while not (run.stop_asked and run.soft_stop):
        run(0.5, 1)
        run.wait(0.01)
    return "the best so far"


def page_of_one_job():
    import streamlit as st

    from dashboard.jobs import runner
    from dashboard.session import state

    mine = st.session_state.setdefault("session", state.newcomer())
    runner.begin_page(mine)
    if job := st.session_state["job"]:
        st.text(runner.result(mine, job))
    runner.show_the_others(mine)


def showing(work, seconds=1, key="key", app=None, **more):
    app = app or AppTest.from_function(page_of_one_job, default_timeout=120)
    needs = more.pop("estimate", lambda: Estimate(seconds, 0))
    app.session_state["job"] = runner.Job("slot", key, Task("Working", needs, work), **more)
    return app.run()


def ended(app, slot="slot"):
    assert visitor(app).runs[slot].wait(60)
    return app.run()


def bars(app):
    return [bar.proto.text.replace("\\", "") for bar in app.get("progress")]


@pytest.fixture
def impatient(monkeypatch):
    return lambda: monkeypatch.setattr(runner, "PATIENCE_SECONDS", 0)


@pytest.fixture
def full_queue(monkeypatch):
    """Every run waits, until the function that this gives is called."""
    gate, ticket = Gate(1, 10**12), object()
    gate.runs_ahead(ticket)

    def fill():
        monkeypatch.setattr(resources, "gate", lambda heavy: gate)
        return lambda: gate.leave(ticket)

    yield fill
    gate.leave(ticket)


def test_a_quick_run_is_part_of_the_page_and_is_done_once():
    calls = []
    app = showing(lambda run: calls.append(1) or "value")
    assert (app.text[0].value, bars(app), len(app.button)) == ("value", [], 0)
    assert (app.run().text[0].value, calls) == ("value", [1])


def test_a_long_run_tells_its_time_before_it_starts_even_after_its_button():
    app = click(showing(lambda run: "value", seconds=120, button="Go"), "Go")
    assert (said(app.info), visitor(app).runs) == ("Working should take about 2 minutes.", {})
    assert click(app, "Go").text[0].value == "value"


def test_a_soft_stop_gives_the_best_so_far_and_standings_show_meanwhile(impatient):
    import streamlit as st

    impatient()
    app = showing(until_stopped, button="Go", time_first=True, soft_stop=True, live=st.caption)
    assert (said(app.info), visitor(app).runs) == ("Working should take about 5 seconds.", {})
    assert said(click(app, "Go").caption) == "ahead: A"
    assert ended(click(app, "Stop")).text[0].value == "the best so far"


def test_a_stopped_run_leaves_the_queue_and_waits_to_be_asked_again(impatient):
    impatient()
    app = ended(click(showing(until_stopped), "Stop"))
    assert (said(app.info), bars(app)) == ("Stopped.", [])
    assert click(showing(lambda run: "value", app=app), "Run").text[0].value == "value"


@pytest.mark.parametrize("button", [None, "Go"])
def test_other_settings_stop_a_run_unless_it_was_asked_for(impatient, button):
    impatient()
    app = showing(until_stopped, button=button)
    first = visitor(click(app, button) if button else app).runs["slot"]
    showing(lambda run: "value", key="other", app=app, button=button)
    assert (first.stop_asked, bars(app)) == ((False, ["Working…"]) if button else (True, []))
    first.cancel()


@pytest.mark.parametrize(
    ("error", "words"),
    [(CsiError("No likes."), "No likes."), (MemoryError(), "out of memory"), (KeyError(), "wrong")],
)
def test_a_failure_is_told_once_and_not_tried_again_unasked(error, words):
    calls = []

    def fail(run):
        calls.append(1)
        raise error

    app = showing(fail).run()
    assert words in said(app.error)
    assert (calls, list(app.exception)) == ([1], [])


def test_after_a_failed_estimate_a_long_run_still_tells_its_time():
    def unreachable():
        raise CsiError("No scheduler answers.")

    app = showing(lambda run: "value", estimate=unreachable)
    assert said(app.error) == "No scheduler answers."
    click(showing(lambda run: "value", seconds=120, app=app), "Run")
    assert (said(app.info), visitor(app).runs) == ("Working should take about 2 minutes.", {})


def test_runs_that_do_not_fit_in_memory_together_take_turns():
    gate, release = Gate(runs=2, memory=10), threading.Event()
    first, second, third = (Run(n, "Working", memory=6) for n in range(3))
    for run in (first, second, third):
        run.start(lambda run: (run(0.5, 1), release.wait(60)), gate)
        while run.under_way and not (run.done or run.ahead):
            run.wait(0.01)
    assert [run.ahead for run in (first, second, third)] == [0, 1, 2]
    third.stop()
    assert third.wait(60)
    release.set()
    assert second.wait(60)
    assert [run.finished for run in (first, second, third)] == [True, True, False]


@pytest.mark.parametrize(
    ("page", "button", "slot"),
    [
        ("trade_offs", "Sweep", "sweep"),
        ("paper", "Run the paper's experiment on the data in use", "paper"),
    ],
)
def test_each_kind_asks_declares_its_memory_queues_and_outlasts_its_page(
    page, button, slot, impatient, full_queue, monkeypatch
):
    app = go(upload(start(length="5"), RATINGS), page)
    impatient()
    make_room = full_queue()
    monkeypatch.setattr(runner, "ASK_FIRST_SECONDS", 0)
    assert "should take" in said(click(app, button).info)
    assert slot not in visitor(app).runs
    run = visitor(app.button(f"start {slot}").click().run()).runs[slot]
    assert run.memory > 0
    [bar] = bars(go(app, "data"))
    assert bar.endswith("Waiting for the server. Runs ahead of yours: 1.")
    make_room()
    assert not bars(ended(app, slot))
    assert run.finished
    assert visitor(go(app, page)).runs[slot] is run


def test_a_comparison_that_ends_behind_another_page_is_taken_in(impatient, full_queue):
    app = upload(start(length="5"), RATINGS)
    impatient()
    make_room = full_queue()
    assert "out of date" in said(app.number_input("threshold").set_value(4).run().warning)
    assert bars(go(app, "data"))
    make_room()
    assert visitor(ended(app, "comparison")).comparison.data.threshold == 4


def test_reading_queues_with_its_memory_and_can_be_stopped(impatient, full_queue):
    app = start()
    impatient()
    full_queue()
    rows = b"user,item\n" + b"a,b\n" * 5_000_000
    upload(app, gzip.compress(rows, 1), "small.csv.gz")
    assert visitor(app).runs["reading"].memory > 10 * len(rows)
    assert bars(app)[0].startswith("Reading small.csv.gz… Waiting for the server.")
    assert "the pages show MovieLens demo" in said(app.caption)
    run = visitor(app).runs["reading"]
    click(app, "Stop")
    assert run.wait(60)
    assert "Reading small.csv.gz was stopped." in said(app.run().error)


def test_a_saved_comparison_is_opened_under_the_memory_limit(monkeypatch):
    app = start(seeds="0", method="grm")
    monkeypatch.setenv("CSI_MAX_MEMORY_GB", "0.3")
    hollow = b'{"format": "csi-comparison", "results": [' + b"[]," * 10_000_000 + b"[]]}"
    assert "memory that is allowed" in said(upload(app, hollow, "saved.json").warning)
    assert visitor(app).uploaded == []


def test_a_file_too_large_to_keep_is_refused(monkeypatch):
    app = start()
    monkeypatch.setattr("dashboard.jobs.ratings_job.held_bytes", lambda *_: store().memory + 1)
    assert "CSI_KEEP_GB" in said(upload(app, RATINGS).error)
    assert visitor(app).is_demo


def test_nothing_that_streamlit_holds_keeps_forgotten_data_alive():
    """A closed tab's widgets and callbacks stay with Streamlit while the server is quiet."""
    small = {"length": "5", "seeds": "0", "method": ["grm", "csi"]}
    apps = [go(upload(start(**small), RATINGS), page) for page in PAGES]
    held = [
        weakref.ref(each)
        for mine in map(visitor, apps)
        for each in (mine.files.ratings, mine.ratings, mine.experiment(), mine.comparison)
    ]
    for app in apps:
        store().forget(visitor(app))
    gc.collect()
    assert [each() for each in held if each()] == []


def test_once_the_data_is_gone_no_page_shows_the_demo():
    app = upload(
        start(), comparison_file.to_bytes(compare(ratings_frame(), seeds=[0])), "saved.json"
    )
    visitor(app).empty()
    for page in tour(app):
        assert "no longer has saved.json" in said(page.warning)
        assert (len(page.dataframe), len(page.sidebar.children), len(page.title)) == (0, 0, 1)
    assert visitor(click(app, "Show the demo data instead")).found.lost is None
    assert app.sidebar.text[0].value == "MovieLens demo"


def test_a_lost_file_that_needs_a_correction_can_be_given_again():
    app = upload(start(), RATINGS)
    visitor(app).empty()
    go(upload(app.run(), RATINGS.replace(b",", b"~")), "data")
    [separator] = [field for field in app.text_input if field.label == "Separator"]
    assert visitor(separator.set_value("~").run()).ratings.report.name == "mine.csv"
    assert visitor(app).found.lost is None


def test_a_request_with_an_address_that_is_out_of_date_undoes_no_setting():
    app = upload(start(length="5"), RATINGS)
    app.query_params.pop("length")
    assert visitor(app.run()).settings.length == 5
