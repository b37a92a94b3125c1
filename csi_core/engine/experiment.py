"""Planning and running a comparison, and remembering what has been computed."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from csi_core.checks import whole_number
from csi_core.compute.costs import DataSize
from csi_core.compute.progress import Progress, silent
from csi_core.compute.workers import Workers
from csi_core.engine.budget import idle_warnings, misfit, refusal
from csi_core.engine.cluster import Cluster
from csi_core.engine.local import run_locally
from csi_core.engine.summary import summarise
from csi_core.engine.tasks import Goal, Task, Trial
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.outcomes import Outcome
from csi_core.evaluation.settings import PAPER_METHODS, Settings
from csi_core.likes.ahead import split_to_look_ahead, visit_warnings
from csi_core.likes.diagnosis import reading_warnings, thin_data_warnings
from csi_core.likes.network import build_network, fingerprint
from csi_core.likes.selection import Selection
from csi_core.likes.splits import SplitPlan, check_times_for_repeats, seed_matters
from csi_core.likes.threshold import terms_of, verb_of
from csi_core.machine import core_count, memory_limit
from csi_core.methods import METHODS, Choice, parse_methods
from csi_core.methods.base import Method
from csi_core.reading.ratings import Ratings
from csi_core.results.findings import DataSummary, Findings

_REMEMBERED_BYTES = 200 * 10**6


@dataclass(frozen=True)
class Work:
    """What a run needs, and which of it is new."""

    trials: dict[Choice, list[Trial]]
    refused: dict[str, str]  # method → why
    known: dict[Trial, Outcome]
    tasks: list[Task]
    seconds: float  # the expected wait

    @property
    def memory(self) -> float:
        return max((task.memory for task in self.tasks), default=0)


class Experiment:
    """One network and the outcomes computed on it, so that a later run adds only what is new.

    Lists are kept at least `min_depth` long, so any length up to that needs no scoring.
    """

    def __init__(
        self,
        ratings: Ratings,
        selection: Selection,
        test: Ratings | None = None,
        *,
        own_methods: Sequence[Method] = (),
        min_depth: int = 1,
        workers: int | None = None,
        client: Any = None,
    ) -> None:
        self.ratings, self.selection, self.test = ratings, selection, test
        self.network = build_network(ratings, selection, test)
        self.own_methods, self._min_depth = own_methods, min_depth
        self.workers = core_count() if workers is None else whole_number("Workers", workers, 1)
        self.client: Any = None
        self._cluster: Cluster | None = None
        self.use_client(client)
        self._outcomes: dict[Trial, Outcome] = {}
        self._lock = threading.Lock()
        self._summaries: dict[tuple[bool, bool], DataSummary] = {}
        self._ahead: dict[tuple[float, bool], str] = {}

    def use_client(self, client: Any) -> None:
        """Run on this Dask client from now on, or on local threads for None."""
        if client is not self.client:
            self._cluster = None if client is None else Cluster.for_network(client, self.network)
            self.client = client

    def retitle(self, ratings: Ratings) -> None:
        """Take the same ratings with other titles, which changes no outcome."""
        self.ratings = ratings
        self.network = replace(
            self.network, titles={**(self.test or ratings).titles, **ratings.titles}
        )

    def reselected(self, selection: Selection) -> "Experiment":
        """The same data and machinery with another threshold or other filters."""
        if selection == self.selection:
            return self
        return Experiment(
            self.ratings,
            selection,
            self.test,
            own_methods=self.own_methods,
            min_depth=self._min_depth,
            workers=self.workers,
            client=self.client,
        )

    @cached_property
    def shape(self) -> DataSize:
        return DataSize.of(self.network.rows(), memory_limit())

    def resolved(self, settings: Settings) -> Settings:
        """With what only the data can say: the split that looks ahead, and with repeats, the
        methods that stand in for the default ones."""
        settings.check_repeats(self.test is not None)
        if self.test is not None and settings.split != "file":
            raise CsiError(f"A test file cannot be combined with the {settings.split} split.")
        if settings.split == "ahead":
            asked = settings.test_fraction, settings.repeats
            if asked not in self._ahead:
                self._ahead[asked] = split_to_look_ahead(self.network, *asked)
            settings = replace(settings, split=self._ahead[asked], split_date=None)
        if settings.repeats:
            check_times_for_repeats(self.network)
            if settings.methods == PAPER_METHODS:
                settings = replace(settings, methods=self.fitting(settings))
        return settings

    def fitting(self, settings: Settings) -> tuple[str, ...]:
        """The built-in methods that suit the data and the question. A person's latest likes say
        something only about what follows them."""
        return tuple(
            key
            for key, method in METHODS.items()
            if not misfit(Choice(method), self.network, settings.repeats)
            and (settings.repeats or not method.needs_repeats)
            and (settings.splits_by_time or not (method.needs_dates and method.personal))
        )

    def runnable(
        self, specs: Sequence[str], depth: int, repeats: bool = False
    ) -> tuple[list[Choice], dict[str, str]]:
        """The methods that can run on this data, and the reason for each that cannot."""
        choices = parse_methods(specs, self.own_methods)
        reasons = {
            c.spec: misfit(c, self.network, repeats)
            or refusal(c, self.shape, depth, self.network.item_degrees)
            for c in choices
        }
        refused = {spec: reason for spec, reason in reasons.items() if reason}
        if len(refused) == len(choices):
            raise CsiError(refused[choices[0].spec])
        return [choice for choice in choices if choice.spec not in refused], refused

    def split_plans(self, settings: Settings) -> list[SplitPlan]:
        """Where the seed hides nothing else, only the first is run."""
        plans = self.resolved(settings).split_plans
        return plans if seed_matters(self.network, plans[0]) else plans[:1]

    def plan(self, settings: Settings, longest: int | None = None) -> Work:
        """`longest` is the longest list to be measured, if that is not the settings' length."""
        settings = self.resolved(settings)
        needed = min(longest or settings.length, self.shape.items)
        depth = min(max(needed, self._min_depth), self.shape.items)
        choices, refused = self.runnable(settings.methods, depth, settings.repeats)
        plans = self.split_plans(settings)
        trials = {choice: [_trial(plan, choice, settings) for plan in plans] for choice in choices}
        known, tasks = {}, []
        for on_one_split in zip(*trials.values(), strict=True):
            for trial in on_one_split:
                outcome = self._outcomes.get(trial)
                if outcome and outcome.reaches(needed, settings.length):
                    known[trial] = outcome
            if new := tuple(dict.fromkeys(t for t in on_one_split if t not in known)):
                tasks.append(Task(new, depth, self.shape, settings.length))
        cores = self.workers
        if self._cluster and tasks:
            cores = max(self._cluster.threads(), 1)
            if len(tasks) < cores:  # a cluster task has one thread, so make more of them
                tasks = [replace(task, trials=(t,)) for task in tasks for t in task.trials]
            cores = min(cores, len(tasks))
        return Work(trials, refused, known, tasks, sum(task.seconds for task in tasks) / cores)

    def run(self, settings: Settings, progress: Progress = silent) -> Findings:
        settings = self.resolved(settings)
        work = self.plan(settings)
        outcomes = self.carry_out(work, progress)
        data = self.data_summary(settings)
        return summarise(
            self.network, data, settings, outcomes, work.refused, self.doubts(settings)
        )

    def doubts(self, settings: Settings) -> list[str]:
        # An unused threshold is a slip of the caller's, which is told at once, not a doubt.
        reading = reading_warnings(self.ratings, self.test, Selection())
        thin = thin_data_warnings(self.network, settings.length, self.selection)
        visits = visit_warnings(self.network, settings.split_plans[0])
        choices = parse_methods(settings.methods, self.own_methods)
        told = map(terms_of(self.ratings), thin)
        return [*reading, *told, *visits, *idle_warnings(choices, self.network, settings.repeats)]

    def carry_out(self, work: Work, progress: Progress) -> dict[Choice, list[Outcome]]:
        outcomes = dict(work.known)

        def keep(task: Task, results: list[Outcome]) -> None:
            new = dict(zip(task.trials, results, strict=True))
            outcomes.update(new)
            self._remember(new)

        def report(done: float) -> None:
            progress(done, work.seconds)

        self._remember(work.known)
        if work.tasks:
            report(0)
            if self._cluster:
                self._cluster.run(work.tasks, keep, report)
            else:
                run_locally(self.network, work.tasks, keep, report, Workers(self.workers))
        return {choice: [outcomes[t] for t in trials] for choice, trials in work.trials.items()}

    def data_summary(self, settings: Settings) -> DataSummary:
        timed = settings.splits_by_time, settings.repeats
        if timed not in self._summaries:
            self._summaries[timed] = DataSummary(
                *self.network.shape,
                links=len(self.network),
                threshold=self.network.threshold,
                name=self.ratings.report.name,
                test_name=self.test.report.name if self.test else None,
                fingerprint=fingerprint(self.ratings, *timed),
                test_fingerprint=fingerprint(self.test) if self.test else None,
                read_options=dict(self.ratings.report.overrides),
                read_plan=dict(self.ratings.report.plan),
                like_text=self.network.like_text,
                verb=verb_of(self.ratings),
                files=self.ratings.report.files,
            )
        return self._summaries[timed]

    def _remember(self, outcomes: dict[Trial, Outcome]) -> None:
        """The least recently used go first."""
        with self._lock:
            kept = {t: o for t, o in self._outcomes.items() if t not in outcomes}
            size = sum(outcome.size for outcome in (*kept.values(), *outcomes.values()))
            while kept and size > _REMEMBERED_BYTES:
                size -= kept.pop(next(iter(kept))).size
            self._outcomes = kept | outcomes


def _trial(plan: SplitPlan, choice: Choice, settings: Settings) -> Trial:
    if settings.tune and choice.open_parameters:
        length = settings.length if METRICS[settings.tune].uses_length else 1
        return Trial(plan, choice, Goal(settings.tune, length))
    return Trial(plan, choice.fixing(choice.values))
