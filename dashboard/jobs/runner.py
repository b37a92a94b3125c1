"""Any work that may take a while: asking first, the queue, progress on every page, and Stop."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import streamlit as st

from csi_core.compute.costs import duration_text
from csi_core.compute.progress import LONG_RUN_SECONDS
from csi_core.errors import CsiError
from csi_core.notices import as_notice
from csi_core.workflow.task import Task
from dashboard.jobs import resources
from dashboard.markup import markdown, say
from dashboard.session import state
from dashboard.session.background import Run
from dashboard.session.state import Session

T = TypeVar("T")

ASK_FIRST_SECONDS = 30
PATIENCE_SECONDS = 2.0  # the page waits this long for a run, and is then drawn without it
_UNSEEN_SECONDS = 0.25  # a shorter run shows no bar
_REDRAW_SECONDS = 0.5


@dataclass(frozen=True)
class Job(Generic[T]):
    """When a task runs. Its `run` is called in a background thread, and so must use neither
    Streamlit nor the session; its `estimate` is called just before, by the page."""

    slot: str  # a visitor has one run in each
    key: Hashable  # all that the value depends on
    task: Task[T]
    button: str | None = None  # it starts only when this is pressed
    time_first: bool = False  # it never starts before the expected time has been shown
    soft_stop: bool = False  # see Run
    spare: bool = False
    live: Callable[[Any], object] | None = None  # draws `Run.so_far` under the bar
    when_stopped: str = ""


def result(session: Session, job: Job[T], *, asked: bool = False) -> T | None:
    """The job's value, or None after drawing why not: a button, progress or a failure.

    `asked` says that the visitor has already agreed to it, however long it takes.
    """
    offer, place = st.empty(), st.empty()
    run = current(session, job.slot, job.key)
    if run is None and not (job.button or job.time_first):
        session.discard(job.slot)  # it follows the controls, and they have moved on
    if run is None or run.halted:
        with offer.container():
            run = _offer(session, job, run, asked)
        if run is None:
            return None
        offer.empty()
    _wait_briefly(run, place)
    st.session_state["watched"][job.slot] = run.under_way and not job.button
    if run.under_way:
        with place.container():
            _watch(job.slot, job.live, elsewhere=False)
    elif run.finished:
        place.empty()
        return run.value
    else:
        st.rerun()  # to say why, and offer it again
    return None


def current(session: Session, slot: str, key: Hashable) -> Run | None:
    run = session.runs.get(slot)
    return run if run and run.key == key else None


def has_ended(
    session: Session, job: Job[T], use: Callable[[T], None], failed: Callable[[str], None]
) -> bool:
    """For a job that is given up if it fails, where `result` would offer it again."""
    if (run := current(session, job.slot, job.key)) and run.halted:
        failed(_ending(run))
    elif (value := result(session, job)) is not None:
        use(value)
    else:
        return False
    session.discard(job.slot)
    return True


def begin_page(session: Session) -> None:
    st.session_state["watched"] = {}
    st.session_state["awaited"] = {s for s, run in list(session.runs.items()) if run.under_way}


def is_catching_up() -> bool:
    """Whether this drawing of the page lacks something that follows its controls."""
    return any(st.session_state["watched"].values())


def show_the_others(session: Session) -> None:
    """The runs under way that this page has not shown, and the one that has just ended."""
    if ending := st.session_state.pop("ending", None):
        say(st.toast, ending)
    for slot, run in list(session.runs.items()):
        if slot in st.session_state["watched"]:
            continue
        if run.under_way:
            with st.container(border=True):
                _watch(slot, None, elsewhere=True)
        elif slot in st.session_state["awaited"]:  # it ended while the page was being drawn
            st.session_state["ending"] = _ending(run)
            st.rerun()


def _offer(session: Session, job: Job[T], halted: Run | None, asked: bool) -> Run | None:
    """Start the job if it is quick or the visitor says so."""
    memo = f"estimate of {job.slot}"

    def pressed(kind: Any = "primary") -> bool:
        label, icon = job.button or "Run", ":material/play_arrow:"
        return st.button(label, key=f"start {job.slot}", type=kind, icon=icon)

    unpriced = job.button and not (asked or job.time_first or session.recalled(memo, job.key))
    if halted:
        cause = ", because this tab was closed or offline" if halted.abandoned else ""
        why = halted.error or f"Stopped{cause}. {job.when_stopped}"
        say(st.error if halted.error else st.info, why)
        if not pressed():
            return None
        asked = halted.seconds > 0  # otherwise its time has never been told
    elif unpriced and not pressed("secondary"):
        return None
    try:
        told = session.recalled(memo, job.key)
        needs = session.remembered(memo, job.key, job.task.estimate)
        if not asked and (job.time_first or needs.seconds > ASK_FIRST_SECONDS):
            if halted:
                session.discard(job.slot)
            if halted or unpriced:
                st.rerun()  # the button that was pressed gives way to one with the time
            say(st.info, f"{job.task.doing} should take {duration_text(needs.seconds)}.")
            if not pressed():
                return None
        needs = job.task.estimate() if told else needs
        run = Run(job.key, job.task.doing, needs.seconds, needs.memory, job.soft_stop, job.spare)
        run.start(job.task.run, resources.gate(run.heavy))
    except CsiError as error:
        run = Run.failed(job.key, job.task.doing, as_notice(error))
    session.discard(job.slot)
    session.slots.pop(memo, None)
    session.runs[job.slot] = run
    return run


def _wait_briefly(run: Run, place: Any) -> None:
    """So that a quick run's value is part of this drawing of the page."""
    while not run.wait(_UNSEEN_SECONDS):
        waited = time.monotonic() - run.started
        if max(waited, run.seconds / 2) > PATIENCE_SECONDS:
            return
        place.progress(run.done, _status(run))


@st.fragment(run_every=_REDRAW_SECONDS)
def _watch(slot: str, live: Callable[[Any], object] | None, elsewhere: bool) -> None:
    run = state.current().runs.get(slot)
    if run is None or not run.under_way:
        if run and elsewhere:
            st.session_state["ending"] = _ending(run)
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.container().progress(run.done, _status(run))
        st.button("Stop", key=f"stop {slot}", icon=":material/stop:", on_click=_stop, args=[slot])
    if live and run.so_far is not None:
        live(run.so_far)


def _stop(slot: str) -> None:
    if run := state.current().runs.get(slot):
        run.stop()


def _ending(run: Run) -> str:
    return run.error or f"{run.doing} {'has finished' if run.finished else 'was stopped'}."


def _status(run: Run) -> str:
    if run.stop_asked:
        more = " Stopping."
    elif run.ahead:
        more = f" Waiting for the server. Runs ahead of yours: {run.ahead}."
    elif run.seconds >= LONG_RUN_SECONDS:
        more = f" This should take {duration_text(run.seconds)}."
    else:
        more = ""
    return markdown(f"{run.doing}…{more}")
