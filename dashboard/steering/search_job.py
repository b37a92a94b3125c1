"""The search behind “Find the best”, and taking in its result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.results.findings import Attempt, Findings
from csi_core.studies.search.efforts import DEFAULT_EFFORT
from csi_core.studies.search.searching import Searcher
from dashboard.steering import comparison_job, jobs
from dashboard.visitor.background import Run
from dashboard.visitor.state import Request, Session

SLOT = "search"


def offer(visitor: Session, live: Callable[[Sequence[Attempt]], object]) -> None:
    settings, effort = visitor.settings, _effort(visitor)
    searcher = cache(lambda: Searcher(comparison_job.ready_experiment(visitor), settings, effort))

    def search(run: Run) -> Findings:
        return searcher().run(run, partial(setattr, run, "so_far"), lambda: run.stop_asked)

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
    """On any page: a search that has finished becomes the visitor's comparison."""
    run = visitor.runs.get(SLOT)
    if run and run.key != _key(visitor):  # its result would answer another question
        if not run.halted:
            visitor.notices.append("The search was ended, because a setting changed.")
        visitor.discard(SLOT)
        return False
    if not (run and run.finished):
        return False
    visitor.settings, visitor.found_methods = run.value.settings, run.value.settings.methods
    visitor.comparison, visitor.answered, visitor.opened = run.value, visitor.request, None
    visitor.discard(SLOT, comparison_job.SLOT)
    return True


def _effort(visitor: Session) -> str:
    return str(visitor.choices.get("effort", DEFAULT_EFFORT))


def _key(visitor: Session) -> tuple[Request, str]:
    """The methods in the sidebar make no difference to a search."""
    settings = replace(visitor.settings, methods=PAPER_METHODS)
    return Request(visitor.files, settings), _effort(visitor)
