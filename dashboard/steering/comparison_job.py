"""The comparison, which follows the controls."""

from dataclasses import replace
from functools import cache, partial

import streamlit as st

from csi_core.engine.experiment import Experiment
from csi_core.results.findings import Findings
from csi_core.saving.comparison_file import changed_data_warning, corrections, lacking
from csi_core.studies import advising
from csi_core.words import joined
from dashboard.markup import markdown, say
from dashboard.steering import jobs, resources, study_jobs
from dashboard.visitor.state import Session

SLOT = "comparison"
STALE = "The results below are out of date: they do not match the data or the controls."


def ready_experiment(visitor: Session) -> Experiment:
    """The visitor's experiment, connected to the cluster if the server has one."""
    experiment = visitor.experiment()
    experiment.use_client(resources.cluster_client())
    return experiment


def results(visitor: Session) -> Findings | None:
    """Bring the results up to date if that is quick or asked for; otherwise say why not."""
    with st.container():
        if visitor.opened and visitor.comparison and visitor.approved != visitor.request:
            _about_the_opened_file(visitor, visitor.comparison)
        elif not visitor.is_current:
            _catch_up(visitor)
        is_rerun = visitor.opened and visitor.approved == visitor.request
        if visitor.comparison and (is_rerun or visitor.answered != visitor.request):
            st.warning(STALE)
        return visitor.comparison and study_jobs.completed(visitor, visitor.comparison)


def for_the_data_in_use(visitor: Session) -> Findings | None:
    """For a page that acts on the results, and so can use none that are out of date. A saved
    comparison counts if it is about this data, with the controls as it set them."""
    saved = visitor.comparison
    if visitor.opened and saved and visitor.approved != visitor.request:
        data = visitor.experiment().data_summary(saved.settings)
        if visitor.answered == visitor.request and not changed_data_warning(saved, data):
            return saved
        _about_the_opened_file(visitor, saved)
    elif not visitor.is_current:
        _catch_up(visitor)
    current = visitor.comparison if visitor.is_current else None
    return current and study_jobs.completed(visitor, current)


def approve(visitor: Session) -> None:
    visitor.approved = visitor.request


def keep_up(visitor: Session) -> None:
    """On any page: take in a comparison that has finished, and stop one that is overtaken."""
    run = jobs.current(visitor, SLOT, visitor.request)
    if run and run.finished:
        if visitor.opened and visitor.comparison:
            changed = changed_data_warning(visitor.comparison, run.value.data)
            visitor.notices += changed or corrections(visitor.comparison, run.value)
            visitor.notices += _left_out(visitor, visitor.comparison, "This run")
            if not changed and visitor.files.title is None:
                visitor.files = replace(visitor.files, title=visitor.comparison.data.title)
        visitor.comparison, visitor.answered, visitor.opened = run.value, visitor.request, None
    if run is None or run.finished:
        visitor.discard(SLOT)


def _about_the_opened_file(visitor: Session, saved: Findings) -> None:
    in_use = visitor.ratings.report.name
    needs = f"drop in {saved.data.name}"
    if saved.data.test_name:
        needs += f" and then add {saved.data.test_name} as the test file on the Data page"
    say(
        st.info,
        f"This is the saved comparison {visitor.opened}. To run it again, {needs}. "
        f"The Data and Recommendations pages are about {in_use}.",
    )
    say(st.warning, *_left_out(visitor, saved, "Running it again here"))
    if visitor.test or visitor.settings.split != "file":
        label = markdown(f"Run these settings on {in_use}")
        st.button(label, on_click=approve, args=[visitor])


def _left_out(visitor: Session, saved: Findings, subject: str) -> list[str]:
    """What a saved comparison has and the pages cannot run."""
    missing = lacking(saved, (), [lists.name for lists in visitor.files.lists])
    if not missing:
        return []
    names = joined([f"the {'lists' if r.outside else 'method'} “{r.label}”" for r in missing])
    in_python = not all(result.outside for result in missing)
    return [
        f"{subject} leaves out {names}, so its verdict is about the other methods alone. Drop in "
        "the missing lists under More, on the page Your study"
        + (", or give the method to csi_core.rerun in Python." if in_python else ".")
    ]


def _catch_up(visitor: Session) -> None:
    settings, experiment = visitor.settings, cache(partial(ready_experiment, visitor))
    job = jobs.Job(
        SLOT,
        visitor.request,
        "Comparing the methods",
        lambda run: advising.compared(experiment(), settings, run),
        lambda: advising.needs(experiment(), settings),
        when_stopped="The finished seeds are kept for the next run.",
    )
    if jobs.result(visitor, job, asked=visitor.approved == visitor.request):
        keep_up(visitor)
