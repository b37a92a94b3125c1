"""The search behind “Find the best”, and keeping what it has found."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

from csi_core.evaluation.settings import PAPER_METHODS, Settings
from csi_core.results.findings import Attempt
from csi_core.results.standings import DECIDING_METRIC
from csi_core.studies.search.efforts import DEFAULT_EFFORT
from csi_core.studies.search.searching import Searcher
from dashboard.steering import comparison_job, jobs
from dashboard.visitor.background import Run
from dashboard.visitor.state import FinishedSearch, Request, Session

SLOT = "search"
MOST_KEPT = 20


def offer(visitor: Session, live: Callable[[Sequence[Attempt]], object]) -> None:
    files = replace(visitor.files, titles=None)
    settings, effort = visitor.settings, _effort(visitor)
    aimed = replace(settings, tune=goal(visitor))
    searcher = cache(lambda: Searcher(comparison_job.ready_experiment(visitor), aimed, effort))

    def search(run: Run) -> FinishedSearch:
        found = searcher().run(run, partial(setattr, run, "so_far"), lambda: run.stop_asked)
        return FinishedSearch(files, settings, found)

    job = jobs.Job(
        SLOT,
        _key(visitor),
        "Finding the best",
        search,
        searcher,
        button="Find the best",
        time_first=True,
        soft_stop=True,
        live=live,
    )
    jobs.result(visitor, job)


def take_in(visitor: Session) -> bool:
    """On any page: keep a search that has finished, and show the one that belongs to the settings.
    Whether that changed the comparison."""
    run, uploads = visitor.runs.get(SLOT), {None, visitor.files.ratings, visitor.files.test}
    kept = [each for each in visitor.searches if {each.files.ratings, each.files.test} <= uploads]
    if run and run.finished:
        kept.insert(0, run.value)
        if run.key == _key(visitor):
            visitor.settings = run.value.findings.settings
        visitor.discard(SLOT)
    elif run and run.key != _key(visitor) and not (visitor.travelled and run.under_way):
        if not run.halted:
            visitor.notices.append("The search was ended, because a setting changed.")
        visitor.discard(SLOT)
    visitor.searches = tuple(_unless_set_aside(visitor, each) for each in kept[:MOST_KEPT])
    here = [each for each in visitor.searches if each.files == visitor.files]
    for each in here:
        if visitor.settings in (each.asked, each.findings.settings):
            return _show(visitor, each)
    return False


def set_aside(visitor: Session) -> Settings | None:
    """The settings that show a search made for this very question, whatever the methods."""
    for each in visitor.searches:
        found = each.findings.settings
        if each.files == visitor.files and _question(found) == _question(visitor.settings):
            return found
    return None


def _unless_set_aside(visitor: Session, search: FinishedSearch) -> FinishedSearch:
    """Whoever edits a search's methods back to those from before means to see those."""
    asked, now = search.asked, visitor.settings
    before = visitor.address.settings if visitor.address else now
    only_methods = before != now and _question(before) == _question(now)
    edited_back = asked and only_methods and now.methods == asked.methods and not visitor.travelled
    if edited_back and (now == asked or before == search.findings.settings):
        return replace(search, asked=None)
    return search


def _show(visitor: Session, search: FinishedSearch) -> bool:
    found = search.findings
    if visitor.opened and visitor.answered == visitor.request:
        return False
    changed = visitor.comparison is not found or visitor.settings != found.settings
    visitor.settings, visitor.found_methods = found.settings, found.settings.methods
    visitor.comparison, visitor.answered, visitor.opened = found, visitor.request, None
    visitor.discard(comparison_job.SLOT)
    return changed


def goal(visitor: Session) -> str:
    return str(visitor.choices.get("goal") or visitor.settings.tune or DECIDING_METRIC)


def _effort(visitor: Session) -> str:
    return str(visitor.choices.get("effort", DEFAULT_EFFORT))


def _key(visitor: Session) -> tuple[Request, str, str]:
    return Request(visitor.files, _question(visitor.settings)), _effort(visitor), goal(visitor)


def _question(settings: Settings) -> Settings:
    """The methods in the sidebar make no difference to a search."""
    return replace(settings, methods=PAPER_METHODS)
