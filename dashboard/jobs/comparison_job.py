"""The comparison, which follows the controls."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

import streamlit as st

from csi_core.reading.demo import DEMO_NAME
from csi_core.results.findings import Findings, named
from csi_core.saving.comparison_file import changed_data_warning, lacking
from csi_core.words import joined
from csi_core.workflow.comparisons import Experiment, Rerun, comparing, rerunning
from csi_core.workflow.task import Task
from dashboard.jobs import resources, runner, study_jobs
from dashboard.markup import markdown, say
from dashboard.session.state import Session

T = TypeVar("T")

SLOT = "comparison"
STALE = "The results below are out of date: they do not match the data or the controls."


def on_the_data(session: Session, doing: str, make: Callable[[Experiment], Task[T]]) -> Task[T]:
    """For a task that the server's cluster may share. It is made when its estimate is asked for,
    so that data without likes, or a cluster that does not answer, is a failure of its run."""

    @cache
    def task() -> Task[T]:
        experiment = session.experiment()
        experiment.use_client(resources.cluster_client())
        return make(experiment)

    return Task(doing, lambda: task().estimate(), lambda progress: task().run(progress))


def results(session: Session) -> Findings | None:
    """Bring the results up to date if that is quick or asked for; otherwise say why not."""
    with st.container():
        if saved := _only_opened(session):
            _about_the_opened_file(session, saved)
        elif not session.is_current:
            _catch_up(session)
        is_rerun = session.found.opened and not saved
        if session.comparison and (is_rerun or session.found.answered != session.request):
            st.warning(STALE)
        return session.comparison and _completed(session, session.comparison)


def for_the_data_in_use(session: Session) -> Findings | None:
    """For a page that acts on the results, and so can use none that are out of date. A saved
    comparison counts if it is about this data, with the controls as it set them."""
    if saved := _only_opened(session):
        data = session.experiment().data_summary(saved.settings)
        if session.found.answered == session.request and not changed_data_warning(saved, data):
            return saved
        _about_the_opened_file(session, saved)
    elif not session.is_current:
        _catch_up(session)
    current = session.comparison if session.is_current else None
    return current and _completed(session, current)


def keep_up(session: Session) -> None:
    """On any page: take in a comparison that has finished, and stop one that is overtaken."""
    run, saved = runner.current(session, SLOT, session.request), session.comparison
    if run and run.finished:
        found = run.value
        if isinstance(found, Rerun) and saved:
            session.tell(*found.notes, *_left_out(session, saved, "This run"))
            found = named(found.found, "")  # the name stays only with the data that it was given to
            if session.files.title is None and not changed_data_warning(saved, found.data):
                session.choose(files=replace(session.files, title=saved.data.title))
        session.record(comparison=found, answered=session.request, opened=None)
    if run is None or run.finished:
        session.discard(SLOT)


def _only_opened(session: Session) -> Findings | None:
    """The saved comparison, until the visitor asks to run it again."""
    is_waiting = session.found.opened and session.chosen.approved != session.request
    return session.comparison if is_waiting else None


def _completed(session: Session, comparison: Findings) -> Findings:
    if session.is_current and comparison.search and comparison.search.stopped:
        seeds = len(session.experiment().split_plans(session.settings))
        st.warning(
            "The search was stopped before it had finished. These are its best methods so far"
            + (f", measured on only the first of your {seeds} seeds." if seeds > 1 else ".")
        )
    return study_jobs.completed(session, comparison)


def _about_the_opened_file(session: Session, saved: Findings) -> None:
    in_use = session.ratings.report.name
    needs = f"drop in {saved.data.name}"
    if saved.data.name == DEMO_NAME:
        needs = "press the button below" if session.is_demo else "go back to the demo data"
    elif saved.data.test_name:
        needs += f" and then add {saved.data.test_name} as the test file on the Data page"
    say(
        st.info,
        f"This is the saved comparison {session.found.opened}. To run it again, {needs}. "
        f"The Data and Recommendations pages are about {in_use}.",
    )
    say(st.warning, *_left_out(session, saved, "Running it again here"))
    if not session.lacks_test_file:
        label = markdown(f"Run these settings on {in_use}")
        st.button(label, on_click=lambda: session.choose(approved=session.request))


def _left_out(session: Session, saved: Findings, subject: str) -> list[str]:
    """What a saved comparison has and the pages cannot run."""
    missing = lacking(saved, (), [lists.name for lists in session.files.lists])
    if not missing:
        return []
    names = joined([f"the {'lists' if r.outside else 'method'} “{r.label}”" for r in missing])
    in_python = not all(result.outside for result in missing)
    return [
        f"{subject} leaves out {names}, so its verdict is about the other methods alone. Drop in "
        "the missing lists under More, on the page Your study"
        + (", or give the method to csi_core.rerun in Python." if in_python else ".")
    ]


def _catch_up(session: Session) -> None:
    settings, saved = session.settings, session.found.opened and session.comparison

    def make(data: Experiment) -> Task[Any]:
        return rerunning(data, saved, settings=settings) if saved else comparing(data, settings)

    task = on_the_data(session, "Comparing the methods", make)
    kept = "The finished seeds are kept for the next run."
    job = runner.Job(SLOT, session.request, task, when_stopped=kept)
    if runner.result(session, job, asked=session.chosen.approved == session.request):
        keep_up(session)
