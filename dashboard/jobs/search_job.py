"""The search behind “Find the best”, and keeping what it has found."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from csi_core.evaluation.settings import PAPER_METHODS, Settings
from csi_core.results.findings import Attempt
from csi_core.results.standings import DECIDING_METRIC
from csi_core.workflow.comparisons import DEFAULT_EFFORT, searching
from csi_core.workflow.task import Task
from dashboard.jobs import comparison_job, runner
from dashboard.session.state import FinishedSearch, Request, Session

SLOT = "search"
MOST_KEPT = 20


def offer(session: Session, button: str, live: Callable[[Sequence[Attempt]], object]) -> None:
    files, settings = replace(session.files, titles=None), session.settings
    runs: list[Any] = []  # its own, once it has started
    make = partial(
        searching,
        settings=replace(settings, tune=goal(session)),
        effort=effort(session),
        watch=lambda standings: setattr(runs[0], "so_far", standings),
        stop_asked=lambda: runs[0].stop_asked,
    )
    task = comparison_job.on_the_data(session, "Finding the best", make)

    def search(run: Any) -> FinishedSearch:
        runs.append(run)
        found = task.run(run)
        after = replace(settings, methods=found.settings.methods, tune=None)
        return FinishedSearch(files, settings, after, found)

    kept = Task(task.doing, task.estimate, search)
    job = runner.Job(SLOT, _key(session), kept, button, time_first=True, soft_stop=True, live=live)
    runner.result(session, job)


def take_in(session: Session) -> bool:
    """On any page: keep a search that has finished, and show the one that belongs to the settings.
    Whether that changed the comparison."""
    run, uploads = session.runs.get(SLOT), {None, session.files.ratings, session.files.test}
    kept = [s for s in session.found.searches if {s.files.ratings, s.files.test} <= uploads]
    if run and run.finished:
        kept.insert(0, run.value)
        if run.key == _key(session):
            _ask_for(session, run.value)
        session.discard(SLOT)
    elif run and run.key != _key(session) and not (session.chosen.travelled and run.under_way):
        if not run.halted:
            session.tell("The search was ended, because a setting changed.")
        session.discard(SLOT)
    session.record(searches=tuple(_unless_set_aside(session, each) for each in kept[:MOST_KEPT]))
    for each in session.found.searches:
        if each.files == session.files and session.settings in (each.before, each.after):
            return _show(session, each)
    return False


def set_aside(session: Session) -> tuple[str, ...] | None:
    """The methods that show a search made for this very question."""
    for each in session.found.searches:
        if each.files == session.files and _question(each.after) == _question(session.settings):
            return each.after.methods
    return None


def _unless_set_aside(session: Session, search: FinishedSearch) -> FinishedSearch:
    """Whoever edits a search's methods back to those from before means to see those."""
    asked, now = search.before, session.settings
    last = session.found.address.settings if session.found.address else now
    is_edit = last != now and _question(last) == _question(now) and not session.chosen.travelled
    if (
        is_edit
        and asked
        and now.methods == asked.methods
        and (now == asked or last == search.after)
    ):
        return replace(search, before=None)
    return search


def _ask_for(session: Session, search: FinishedSearch) -> None:
    session.set_control("goal", goal(session))  # it may have come from the tuning, which ends here
    asked = {name: value for name, value in session.chosen.asked.items() if name != "tune"}
    session.choose(asked=asked | {"methods": search.after.methods})


def _show(session: Session, search: FinishedSearch) -> bool:
    if session.found.opened and session.found.answered == session.request:
        return False
    changed = session.comparison is not search.findings or session.settings != search.after
    _ask_for(session, search)
    session.record(comparison=search.findings, answered=session.request, opened=None)
    session.discard(comparison_job.SLOT)
    return changed


def goal(session: Session) -> str:
    return str(session.control("goal") or session.settings.tune or DECIDING_METRIC)


def effort(session: Session) -> str:
    return str(session.control("effort", DEFAULT_EFFORT))


def _key(session: Session) -> tuple[Request, str, str]:
    return Request(session.files, _question(session.settings)), effort(session), goal(session)


def _question(settings: Settings) -> Settings:
    """The methods in the sidebar, and their tuning, make no difference to a search."""
    return replace(settings, methods=PAPER_METHODS, tune=None)
