"""The tasks that end in a comparison: comparing, searching, rerunning and judging lists."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from csi_core.comparing import advising
from csi_core.compute.progress import Estimate, Progress
from csi_core.engine.cluster import connect
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import Settings
from csi_core.external_lists.cells import ListsFile
from csi_core.external_lists.judging import Judge
from csi_core.results.findings import Findings, named
from csi_core.saving.comparison_file import changed_data_warning, corrections, runnable_settings
from csi_core.search.efforts import DEFAULT_EFFORT, EFFORTS
from csi_core.search.searching import Searcher, Watch
from csi_core.workflow.task import Task

# What a way in needs in order to ask for these tasks.
__all__ = ["DEFAULT_EFFORT", "EFFORTS", "Experiment", "ListsFile", "Watch", "connect"]


class Rerun(NamedTuple):
    found: Findings
    notes: list[str]  # why the numbers may differ from those that were saved


def comparing(
    experiment: Experiment, settings: Settings, lists: Sequence[ListsFile] = ()
) -> Task[Findings]:
    judge = cache(lambda: Judge(experiment, settings, lists))

    def estimate() -> Estimate:
        return advising.needs(experiment, judge().settings).then(judge().estimate())

    def run(progress: Progress) -> Findings:
        return judge().join(advising.compared(experiment, judge().settings, progress), progress)

    return Task("Comparing the methods", estimate, run)


def searching(
    experiment: Experiment,
    settings: Settings,
    effort: str = DEFAULT_EFFORT,
    methods: Sequence[str] = (),
    lists: Sequence[ListsFile] = (),
    watch: Watch = lambda standings: None,
    stop_asked: Callable[[], bool] = lambda: False,
) -> Task[Findings]:
    """`settings.tune` is the goal. `methods` narrows the search; without it, all that fit."""
    judge = cache(lambda: Judge(experiment, settings, lists))
    searcher = cache(lambda: Searcher(experiment, judge().settings, effort, methods))

    def estimate() -> Estimate:
        return Estimate(searcher().seconds, searcher().memory).then(judge().estimate())

    def run(progress: Progress) -> Findings:
        return judge().join(searcher().run(progress, watch, stop_asked), progress)

    return Task("Finding the best", estimate, run)


def rerunning(
    experiment: Experiment,
    saved: Findings,
    lists: Sequence[ListsFile] = (),
    settings: Settings | None = None,
) -> Task[Rerun]:
    """With the saved settings, unless a page's controls have changed them to `settings`."""
    own = [method.key for method in experiment.own_methods]
    task = comparing(experiment, settings or runnable_settings(saved, own), lists)

    def run(progress: Progress) -> Rerun:
        found = task.run(progress)
        notes = [*changed_data_warning(saved, found.data), *corrections(saved, found)]
        return Rerun(named(found, saved.data.title), notes)

    return Task(task.doing, task.estimate, run)


def judging(experiment: Experiment, found: Findings, lists: Sequence[ListsFile]) -> Task[Findings]:
    """Add lists to a comparison that was made before they came."""
    judge = cache(lambda: Judge(experiment, found.settings, lists))

    def run(progress: Progress) -> Findings:
        return judge().join(judge().on_its_seeds(found, progress), progress)

    return Task("Judging your lists", lambda: judge().estimate(), run)
