"""The comparison, which follows the controls."""

from dataclasses import replace
from functools import cache, partial

import streamlit as st

from csi_core.comparing import advising
from csi_core.engine.experiment import Experiment
from csi_core.results.findings import Findings
from csi_core.saving.comparison_file import changed_data_warning, corrections, lacking
from csi_core.words import joined
from dashboard.jobs import resources, runner, study_jobs
from dashboard.markup import markdown, say
from dashboard.session.state import Session

SLOT = "comparison"
STALE = "The results below are out of date: they do not match the data or the controls."


def ready_experiment(session: Session) -> Experiment:
    """The visitor's experiment, connected to the cluster if the server has one."""
    experiment = session.experiment()
    experiment.use_client(resources.cluster_client())
    return experiment


def results(session: Session) -> Findings | None:
    """Bring the results up to date if that is quick or asked for; otherwise say why not."""
    with st.container():
        if session.opened and session.comparison and session.approved != session.request:
            _about_the_opened_file(session, session.comparison)
        elif not session.is_current:
            _catch_up(session)
        is_rerun = session.opened and session.approved == session.request
        if session.comparison and (is_rerun or session.answered != session.request):
            st.warning(STALE)
        return session.comparison and study_jobs.completed(session, session.comparison)


def for_the_data_in_use(session: Session) -> Findings | None:
    """For a page that acts on the results, and so can use none that are out of date. A saved
    comparison counts if it is about this data, with the controls as it set them."""
    saved = session.comparison
    if session.opened and saved and session.approved != session.request:
        data = session.experiment().data_summary(saved.settings)
        if session.answered == session.request and not changed_data_warning(saved, data):
            return saved
        _about_the_opened_file(session, saved)
    elif not session.is_current:
        _catch_up(session)
    current = session.comparison if session.is_current else None
    return current and study_jobs.completed(session, current)


def approve(session: Session) -> None:
    session.approved = session.request


def keep_up(session: Session) -> None:
    """On any page: take in a comparison that has finished, and stop one that is overtaken."""
    run = runner.current(session, SLOT, session.request)
    if run and run.finished:
        if session.opened and session.comparison:
            changed = changed_data_warning(session.comparison, run.value.data)
            session.notices += changed or corrections(session.comparison, run.value)
            session.notices += _left_out(session, session.comparison, "This run")
            if not changed and session.files.title is None:
                session.files = replace(session.files, title=session.comparison.data.title)
        session.comparison, session.answered, session.opened = run.value, session.request, None
    if run is None or run.finished:
        session.discard(SLOT)


def _about_the_opened_file(session: Session, saved: Findings) -> None:
    in_use = session.ratings.report.name
    needs = f"drop in {saved.data.name}"
    if saved.data.test_name:
        needs += f" and then add {saved.data.test_name} as the test file on the Data page"
    say(
        st.info,
        f"This is the saved comparison {session.opened}. To run it again, {needs}. "
        f"The Data and Recommendations pages are about {in_use}.",
    )
    say(st.warning, *_left_out(session, saved, "Running it again here"))
    if session.test or session.settings.split != "file":
        label = markdown(f"Run these settings on {in_use}")
        st.button(label, on_click=approve, args=[session])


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
    settings, experiment = session.settings, cache(partial(ready_experiment, session))
    job = runner.Job(
        SLOT,
        session.request,
        "Comparing the methods",
        lambda run: advising.compared(experiment(), settings, run),
        lambda: advising.needs(experiment(), settings),
        when_stopped="The finished seeds are kept for the next run.",
    )
    if runner.result(session, job, asked=session.approved == session.request):
        keep_up(session)
