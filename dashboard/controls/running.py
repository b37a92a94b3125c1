"""Long work on a page: the queue, progress, stopping, and results that follow the controls."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from csi_core.compute.costs import duration_text
from csi_core.compute.progress import LONG_RUN_SECONDS, Progress
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.results.findings import Findings
from csi_core.saving.storage import changed_data_warning
from dashboard import markup
from dashboard.controls.widgets import say
from dashboard.visitor import state
from dashboard.visitor.gate import Ticket
from dashboard.visitor.state import Session

ASK_FIRST_SECONDS = 30
HEAVY_SECONDS = 0.5
STALE = "The results below are out of date: they do not match the data or the controls."


@contextmanager
def watched(
    doing: str, *, memory: float = 0, on_stop: Callable[[], None] | None = None
) -> Iterator[Progress]:
    """A progress function that waits its turn, draws a bar and offers Stop.

    Pressing Stop, like any other input, makes Streamlit raise from the next call that draws,
    and that stops the engine's threads.
    """
    place, gate, ticket = st.empty(), state.gate(), Ticket(memory)
    bar: Any = None

    def progress(done: float, expected_seconds: float) -> None:
        nonlocal bar
        if bar is None:
            row = place.container(horizontal=True, vertical_alignment="bottom")
            bar = row.container().empty()
            row.button("Stop", key=f"stop {doing}", icon=":material/stop:", on_click=on_stop)
        while expected_seconds >= HEAVY_SECONDS and (ahead := gate.runs_ahead(ticket)):
            bar.progress(0.0, f"Waiting for the server. Runs ahead of yours: {ahead}.")
            time.sleep(0.2)
        long = expected_seconds >= LONG_RUN_SECONDS
        time_needed = f" This should take {duration_text(expected_seconds)}." if long else ""
        bar.progress(min(max(float(done), 0.0), 1.0), f"{doing}…{time_needed}")

    try:
        yield progress
    finally:
        gate.leave(ticket)
    place.empty()


def ready_experiment(visitor: Session) -> Experiment:
    """The visitor's experiment, connected to the cluster if the server has one."""
    experiment = visitor.experiment()
    experiment.use_client(state.cluster_client())
    return experiment


def results(visitor: Session) -> Findings | None:
    """Bring the results up to date if that is quick or asked for; otherwise say why not."""
    with st.container():
        if visitor.opened and visitor.comparison and visitor.approved != visitor.request:
            _about_the_opened_file(visitor, visitor.comparison)
        elif not visitor.is_current:
            _catch_up(visitor)
    return visitor.comparison


def approve(visitor: Session) -> None:
    visitor.approved, visitor.halted = visitor.request, None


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
    if visitor.answered != visitor.request:
        st.warning(STALE)
    if visitor.test or visitor.settings.split != "file":
        label = markup.markdown(f"Run these settings on {in_use}")
        st.button(label, on_click=approve, args=[visitor])


def _catch_up(visitor: Session) -> None:
    request, status = visitor.request, st.empty()
    if visitor.halted is None or visitor.halted[0] != request:
        try:
            with status.container():
                seconds = _run_or_estimate(visitor)
        except CsiError as error:
            visitor.halted = request, str(error)
        else:
            if seconds is None:
                status.empty()
                return
            status.info(f"This comparison should take {duration_text(seconds)}.")
    if visitor.halted and visitor.halted[0] == request:
        if failure := visitor.halted[1]:
            say(status.error, failure)
        else:
            status.info("Stopped. The finished seeds are kept for the next run.")
    st.button("Run", type="primary", icon=":material/play_arrow:", on_click=approve, args=[visitor])
    if visitor.comparison:
        st.warning(STALE)


def _run_or_estimate(visitor: Session) -> float | None:
    """Run and return None, or return the seconds of a run that is too long to start unasked."""
    request = visitor.request
    experiment = ready_experiment(visitor)
    work = experiment.plan(request.settings)
    if work.seconds > ASK_FIRST_SECONDS and visitor.approved != request:
        return work.seconds

    def stop() -> None:
        visitor.halted = request, None

    with watched("Comparing the methods", memory=work.memory, on_stop=stop) as progress:
        if work.tasks and visitor.comparison:
            st.warning(STALE)
        comparison = experiment.run(request.settings, progress)
    if visitor.opened and visitor.comparison:
        visitor.notices += changed_data_warning(visitor.comparison, comparison.data)
    visitor.comparison, visitor.answered, visitor.opened = comparison, request, None
    return None
