"""A whole search: what it will try and cost, the race, and the comparison of its winners."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from csi_core.compute.costs import Shape, duration_text
from csi_core.compute.progress import Progress, silent
from csi_core.compute.workers import Workers, supervise
from csi_core.engine.experiment import Experiment
from csi_core.engine.tasks import Task, Trial, _evaluate
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import Settings
from csi_core.likes.splits import seed_matters
from csi_core.likes.validation import validation_splits
from csi_core.methods import METHODS, Choice, parse_methods
from csi_core.methods.families import family_of
from csi_core.results.findings import Attempt, Findings, Search
from csi_core.results.standings import DECIDING_METRIC
from csi_core.studies.search.efforts import DEFAULT_EFFORT, effort_named
from csi_core.studies.search.racing import Race

ALWAYS = ("grm", "csi")
Watch = Callable[[list[Attempt]], object]  # told each family's best so far, the best first

_MOST_TRIALS = 200
_RUNS_ALLOWED = 10  # a method's trials may take as long as this many of the longest run allowed


class _StopAsked(Exception):
    pass


class Searcher:
    """`settings.tune` is the goal. `methods` narrows the search; without it, all that fit."""

    def __init__(
        self,
        experiment: Experiment,
        settings: Settings,
        effort: str = DEFAULT_EFFORT,
        methods: Sequence[str] = (),
    ) -> None:
        self._experiment, self._effort_name, self._asked = experiment, effort, tuple(methods)
        self._effort, self._goal = effort_named(effort), METRICS[settings.tune or DECIDING_METRIC]
        self._settings = replace(settings, tune=None)
        network, plans = experiment.network, settings.split_plans
        experiment.plan(replace(self._settings, methods=ALWAYS))  # says what cannot be done
        plans = plans if seed_matters(network, plans[0]) else plans[:1]
        self._splits = validation_splits(
            network, plans, self._effort.validation_links, self._effort.splits
        )
        self._shape = Shape.of(self._splits[0].train, experiment.shape.memory_limit)
        self._allowances, self._left_out = self._entrants()

        one_of_each = {family_of(choice.method.key): choice.spec for choice in self._allowances}
        final = experiment.plan(replace(self._settings, methods=tuple(one_of_each.values())))
        self._racing_seconds = sum(map(self._expected, self._allowances)) / experiment.workers
        self.seconds, self.memory = self._racing_seconds + final.seconds, final.memory

    def run(
        self,
        progress: Progress = silent,
        watch: Watch = lambda standings: None,
        stop_asked: Callable[[], bool] = lambda: False,
    ) -> Findings:
        """Stopping, also by Ctrl-C, keeps the best so far and reports it on the first seed."""
        race = Race(self._allowances, self._goal, self._effort, len(self._splits))
        share = self._racing_seconds / self.seconds

        def report(done: float) -> None:
            if stop_asked() and race.best_of_families():
                raise _StopAsked
            progress(done, self.seconds)

        def changed() -> None:
            watch([race.attempt(choice) for choice in race.best_of_families()])

        try:
            race.run(self._measuring(lambda done: report(share * done)), changed)
            return self._compared(race, lambda done, _: report(share + (1 - share) * done))
        except (_StopAsked, KeyboardInterrupt):
            if not race.best_of_families():
                raise
        return self._compared(race, lambda done, _: progress(done, self.seconds), stopped=True)

    def _entrants(self) -> tuple[dict[Choice, int], dict[str, str]]:
        """The methods with the trials that each may have, and why the others are left out."""
        experiment, effort = self._experiment, self._effort
        dated = experiment.network.has_dates
        specs = self._asked or [key for key, m in METHODS.items() if dated or not m.needs_dates]
        asked = [choice.spec for choice in parse_methods(specs, experiment.own_methods)]
        depth = min(self._settings.length, experiment.shape.items)
        choices, left_out = experiment.runnable(list(dict.fromkeys([*ALWAYS, *asked])), depth)
        csi = self._one_run(Choice(METHODS["csi"]))
        longest, allowances = max(effort.seconds, effort.patience * csi), {}
        for choice in choices:
            if (seconds := self._one_run(choice)) > longest and not self._asked:
                left_out[choice.spec] = (
                    f"{choice.label} was not tried: one run would take "
                    f'{duration_text(seconds / experiment.workers)}. Raise "Effort" (--effort), '
                    'or "Minimum likes per item" (--min-item-likes).'
                )
            else:
                allowances[choice] = int(min(_RUNS_ALLOWED * longest / seconds, _MOST_TRIALS))
        return allowances, left_out

    def _one_run(self, choice: Choice) -> float:
        trial = Trial(self._settings.split_plans[0], choice)
        return Task((trial,), min(self._settings.length, self._shape.items), self._shape).seconds

    def _expected(self, choice: Choice) -> float:
        trials = min(self._allowances[choice], len(choice.open_parameters) * self._effort.rounds)
        return self._one_run(choice) * (len(self._splits) + trials * (1 + len(self._splits)) / 2)

    def _measuring(self, report: Callable[[float], None]) -> Callable[..., list[float | None]]:
        goal, length, spent = self._goal, self._settings.length, 0.0

        def measure(split: int, choices: Sequence[Choice]) -> list[float | None]:
            nonlocal spent
            workers, values = Workers(self._experiment.workers), list[float | None]()
            lists = goal.family != "accuracy"

            def job() -> None:
                outcomes = _evaluate(
                    self._splits[split],
                    choices,
                    length if lists else 1,
                    self._shape,
                    workers,
                    lists,
                )
                values.extend(goal.value(o, length) for o in outcomes)

            seconds = sum(map(self._one_run, choices)) / workers.count
            supervise(job, workers.meter, 1, lambda _: report(min(spent / self._racing_seconds, 1)))
            spent += seconds
            return values

        return measure

    def _compared(self, race: Race, progress: Progress, stopped: bool = False) -> Findings:
        winners = [choice.spec for choice in race.best_of_families()]
        settings = replace(
            self._settings,
            methods=tuple(dict.fromkeys([*winners, *ALWAYS])),
            seeds=self._settings.seeds[: 1 if stopped else None],
        )
        found = self._experiment.run(settings, progress)
        search = Search(
            self._goal.key, self._effort_name, winners[0], stopped, race.attempts(), self._asked
        )
        return replace(found, search=search, refused={**self._left_out, **found.refused})
