"""From files to finished tasks, for the callers that wait: Python and the command line."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from csi_core.compute.progress import Estimate, Progress, reporting
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import Settings
from csi_core.external_lists.cells import ListsFile, read_lists
from csi_core.external_lists.own_sheets import fitted_to_sheets
from csi_core.likes.diagnosis import reading_warnings
from csi_core.likes.selection import Selection
from csi_core.methods import parse_methods
from csi_core.methods.base import Method
from csi_core.results.findings import Findings, checked_title, named
from csi_core.saving.comparison_file import (
    check_repeatable,
)
from csi_core.workflow.comparisons import Watch, comparing, rerunning, searching
from csi_core.workflow.defaults import DataTraits, Way, settings_for
from csi_core.workflow.reading import read_files
from csi_core.workflow.task import Task

T = TypeVar("T")


@dataclass(frozen=True)
class Workflow:
    """What a caller has, and how it hears of warnings. `asked` are the settings that it named."""

    data: Any
    warn: Callable[[Iterable[str]], object]
    test: Any = None
    options: Mapping[str, Any] = field(default_factory=dict)  # for reading
    own_methods: Sequence[Method] = ()
    progress: Progress | bool = False
    workers: int | None = None
    client: Any = None
    lists: Sequence[tuple[str, Any]] = ()  # made elsewhere: each name and source
    name: str | None = None  # of the data set
    saved: Findings | None = None  # the data is read as it was for this

    def __post_init__(self) -> None:
        checked_title("" if self.name is None else self.name)

    def experiment(self, selection: Selection) -> Experiment:
        ratings, test = read_files(self.data, self.test, self.options, self.saved)
        self.warn(reading_warnings(ratings, test, selection))
        own, workers, client = self.own_methods, self.workers, self.client
        return Experiment(ratings, selection, test, own_methods=own, workers=workers, client=client)

    def prepared(self, asked: Mapping[str, Any], way: Way) -> tuple[Experiment, Settings]:
        # A slip in what was asked should not wait for a large file.
        unread = settings_for(DataTraits(has_test_file=self.test is not None), asked, way)
        parse_methods(unread.methods, self.own_methods)
        experiment = self.experiment(unread.selection)
        traits = DataTraits.of(experiment.ratings, experiment.test, experiment.network)
        asked = fitted_to_sheets(asked, self._lists, experiment.network)
        return experiment, settings_for(traits, asked, way)

    def run(self, task: Task[T]) -> T:
        with reporting(self.progress) as report:
            return task.run(report)

    def compare(self, asked: Mapping[str, Any]) -> Findings:
        return self._found(comparing(*self.prepared(asked, "compare"), self._lists))

    def search(
        self,
        asked: Mapping[str, Any],
        effort: str,
        announce: Callable[[Estimate], object] = lambda needs: None,
        watch: Watch = lambda standings: None,
    ) -> Findings:
        experiment, settings = self.prepared(asked, "search")
        methods = asked.get("methods", ())
        task = searching(experiment, settings, effort, methods, self._lists, watch)
        announce(task.estimate())
        return self._found(task)

    def rerun(self, saved: Findings) -> Findings:
        own, lists = [method.key for method in self.own_methods], [name for name, _ in self.lists]
        check_repeatable(saved, self.data is not None, own, lists)
        selection = saved.repeat_settings.selection
        experiment = replace(self, options={}, saved=saved).experiment(selection)
        found, notes = self.run(rerunning(experiment, saved, self._lists))
        self.warn([*notes, *found.refused.values()])
        return named(found, self.name)

    def _found(self, task: Task[Findings]) -> Findings:
        found = self.run(task)
        self.warn(found.refused.values())
        return named(found, self.name)

    @cached_property
    def _lists(self) -> list[ListsFile]:
        return [read_lists(*each) for each in self.lists]
