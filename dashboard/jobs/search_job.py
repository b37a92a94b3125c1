"""The search behind “Find the best”, and keeping what it has found."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

from csi_core.evaluation.settings import PAPER_METHODS, Settings
from csi_core.results.findings import Attempt
from csi_core.results.standings import DECIDING_METRIC
from csi_core.search.efforts import DEFAULT_EFFORT
from csi_core.search.searching import Searcher
from dashboard.jobs import comparison_job, runner
from dashboard.session.background import Run
from dashboard.session.state import FinishedSearch, Request, Session

SLOT = "search"
MOST_KEPT = 20


def offer(session: Session, live: Callable[[Sequence[Attempt]], object]) -> None:
    files = replace(session.files, titles=None)
    settings, effort = session.settings, _effort(session)
    aimed = replace(settings, tune=goal(session))
    searcher = cache(lambda: Searcher(comparison_job.ready_experiment(session), aimed, effort))

    def search(run: Run) -> FinishedSearch:
        found = searcher().run(run, partial(setattr, run, "so_far"), lambda: run.stop_asked)
        return FinishedSearch(files, settings, found)

    job = runner.Job(
        SLOT,
        _key(session),
        "Finding the best",
        search,
        searcher,
        button="Find the best",
        time_first=True,
        soft_stop=True,
        live=live,
    )
    runner.result(session, job)


def take_in(session: Session) -> bool:
    """On any page: keep a search that has finished, and show the one that belongs to the settings.
    Whether that changed the comparison."""
    run, uploads = session.runs.get(SLOT), {None, session.files.ratings, session.files.test}
    kept = [each for each in session.searches if {each.files.ratings, each.files.test} <= uploads]
    if run and run.finished:
        kept.insert(0, run.value)
        if run.key == _key(session):
            session.settings = run.value.findings.settings
        session.discard(SLOT)
    elif run and run.key != _key(session) and not (session.travelled and run.under_way):
        if not run.halted:
            session.notices.append("The search was ended, because a setting changed.")
        session.discard(SLOT)
    session.searches = tuple(_unless_set_aside(session, each) for each in kept[:MOST_KEPT])
    here = [each for each in session.searches if each.files == session.files]
    for each in here:
        if session.settings in (each.asked, each.findings.settings):
            return _show(session, each)
    return False


def set_aside(session: Session) -> Settings | None:
    """The settings that show a search made for this very question, whatever the methods."""
    for each in session.searches:
        found = each.findings.settings
        if each.files == session.files and _question(found) == _question(session.settings):
            return found
    return None


def _unless_set_aside(session: Session, search: FinishedSearch) -> FinishedSearch:
    """Whoever edits a search's methods back to those from before means to see those."""
    asked, now = search.asked, session.settings
    before = session.address.settings if session.address else now
    only_methods = before != now and _question(before) == _question(now)
    edited_back = asked and only_methods and now.methods == asked.methods and not session.travelled
    if edited_back and (now == asked or before == search.findings.settings):
        return replace(search, asked=None)
    return search


def _show(session: Session, search: FinishedSearch) -> bool:
    found = search.findings
    if session.opened and session.answered == session.request:
        return False
    changed = session.comparison is not found or session.settings != found.settings
    session.settings, session.found_methods = found.settings, found.settings.methods
    session.comparison, session.answered, session.opened = found, session.request, None
    session.discard(comparison_job.SLOT)
    return changed


def goal(session: Session) -> str:
    return str(session.choices.get("goal") or session.settings.tune or DECIDING_METRIC)


def _effort(session: Session) -> str:
    return str(session.choices.get("effort", DEFAULT_EFFORT))


def _key(session: Session) -> tuple[Request, str, str]:
    return Request(session.files, _question(session.settings)), _effort(session), goal(session)


def _question(settings: Settings) -> Settings:
    """The methods in the sidebar make no difference to a search."""
    return replace(settings, methods=PAPER_METHODS)
