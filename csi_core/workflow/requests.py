"""From files to results: the sequences that Python, the command line and the pages share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from csi_core.comparing.advising import compared
from csi_core.comparing.questions import usual_question
from csi_core.comparing.sweeps import Sweep, run_sweep
from csi_core.compute.progress import Progress, reporting
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.external_lists.cells import read_lists
from csi_core.external_lists.judging import Judge
from csi_core.likes.diagnosis import fitting_length, reading_warnings
from csi_core.likes.selection import Selection
from csi_core.methods import parse_methods
from csi_core.methods.base import Method
from csi_core.reading import read_ratings
from csi_core.reading.demo import demo_ratings
from csi_core.reading.ratings import Ratings
from csi_core.results.findings import Findings, checked_title, named
from csi_core.saving.comparison_file import (
    changed_data_warning,
    check_repeatable,
    corrections,
    runnable_settings,
)
from csi_core.search.searching import Searcher


def read_files(
    data: Any, test: Any, options: Mapping[str, Any], read: Callable[..., Ratings] = read_ratings
) -> tuple[Ratings, Ratings | None]:
    """The ratings, or the demo's for None, and a test file read the same way."""
    if data is None and options:
        raise CsiError("Reading options and --titles need a FILE.")
    if not isinstance(data, Ratings):
        data = demo_ratings() if data is None else read(data, **options)
    if test is None or isinstance(test, Ratings):
        return data, test
    return data, read(test, **data.report.options_for_test_file)


@dataclass(frozen=True)
class Workflow:
    """What a caller has, and how it hears of warnings. `given` are the settings that it named."""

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

    def __post_init__(self) -> None:
        checked_title("" if self.name is None else self.name)

    def experiment(self, selection: Selection) -> Experiment:
        ratings, test = read_files(self.data, self.test, self.options)
        self.warn(reading_warnings(ratings, test, selection))
        own, workers, client = self.own_methods, self.workers, self.client
        return Experiment(ratings, selection, test, own_methods=own, workers=workers, client=client)

    def compare(self, given: Mapping[str, Any]) -> Findings:
        return self._run(*self.prepared(Settings.from_given, given))

    def search(
        self,
        given: Mapping[str, Any],
        effort: str,
        announce: Callable[[Searcher], object] = lambda searcher: None,
        *watch: Any,
    ) -> Findings:
        experiment, settings = self.prepared(Settings.for_search, given)
        is_open = settings.split == "random" and "split" not in given
        if is_open and usual_question(experiment) == "next":
            settings = replace(settings, split="ahead")
        judge = self._judge(experiment, settings)
        searcher = Searcher(experiment, judge.settings, effort, given.get("methods", ()))
        announce(searcher)
        with reporting(self.progress) as report:
            found = judge.join(searcher.run(report, *watch), report)
        self.warn(found.refused.values())
        return named(found, self.name)

    def sweep(self, given: Mapping[str, Any], parameter: str, values: Any) -> Sweep:
        experiment, settings = self.prepared(
            Settings.from_given, {"length": Settings.length, **given}
        )
        with reporting(self.progress) as report:
            swept = run_sweep(experiment, settings, parameter, values, report)
        self.warn(swept.notes)
        return swept

    def rerun(self, saved: Findings) -> Findings:
        own, lists = [method.key for method in self.own_methods], [name for name, _ in self.lists]
        check_repeatable(saved, self.data is not None, own, lists)
        settings = runnable_settings(saved, own)
        experiment = replace(self, options=saved.data.read_options).experiment(settings.selection)
        self.warn(changed_data_warning(saved, experiment.data_summary(settings)))
        found = self._run(experiment, settings)
        self.warn(corrections(saved, found))
        return named(found, saved.data.title if self.name is None else None)

    def prepared(
        self, settle: Callable[[Mapping[str, Any], bool], Settings], given: Mapping[str, Any]
    ) -> tuple[Experiment, Settings]:
        settings = settle(given, self.test is not None)
        parse_methods(settings.methods, self.own_methods)  # a slip should not wait for a large file
        experiment = self.experiment(settings.selection)
        items = experiment.network.shape[1]
        if "length" not in given and settings.length >= items:  # every list would be the same
            settings = replace(settings, length=fitting_length(items))
        return experiment, settings

    def _run(self, experiment: Experiment, settings: Settings) -> Findings:
        judge = self._judge(experiment, settings)
        self.warn(experiment.plan(judge.settings).refused.values())
        with reporting(self.progress) as report:
            return named(
                judge.join(compared(experiment, judge.settings, report), report), self.name
            )

    def _judge(self, experiment: Experiment, settings: Settings) -> Judge:
        return Judge(experiment, settings, [read_lists(*each) for each in self.lists])
