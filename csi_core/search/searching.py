"""A whole search: what it will try and cost, the race, and the comparison of its winners."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from csi_core.comparing.advising import checked, seconds_to_check
from csi_core.compute.costs import DataSize, duration_text
from csi_core.compute.progress import Progress, silent
from csi_core.engine.experiment import Experiment
from csi_core.engine.measuring import expected_memory, expected_seconds
from csi_core.engine.tasks import Goal
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import Settings
from csi_core.likes.validation import validation_splits
from csi_core.methods import METHODS, Choice, family_of, parse_methods
from csi_core.results.findings import Attempt, Findings, Search
from csi_core.results.standings import DECIDING_METRIC
from csi_core.search.efforts import DEFAULT_EFFORT, effort_named
from csi_core.search.racing import Race
from csi_core.search.trials import Trials, side_by_side_memory

Watch = Callable[[list[Attempt]], object]  # told each family's best so far, the best first

_CSI = Choice(METHODS["csi"])  # the yardstick of time
_SLOW_SECONDS, _SLOW_RUNS = 2, 10  # a slow trial takes longer than both
_MOST_TRIALS = 200
_RUNS_ALLOWED = 10  # a method's trials may take as long as this many of the longest run allowed
_ROUNDS_USED, _GO_TO_ANOTHER_SPLIT = 0.4, 0.15  # the usual shares, for the expected time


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
        self._effort, settings = effort_named(effort), experiment.resolved(settings)
        self._always = ("grm",) if settings.repeats else ("grm", "csi")
        self._goal = Goal(settings.tune or DECIDING_METRIC, settings.length)
        self._settings = replace(settings, tune=None)

        allowances, _ = self._entrants(experiment.shape)
        allowances = {c: n for c, n in allowances.items() if c not in _wider(allowances).values()}
        one_of_each = {family_of(choice.method.key): choice.spec for choice in allowances}
        last = replace(self._settings, methods=tuple(one_of_each.values()))
        final = experiment.plan(last)
        self._racing_seconds = self._expected(allowances)
        checking = seconds_to_check(experiment, last)
        self.seconds = self._racing_seconds / experiment.workers + final.seconds + checking
        depth = min(settings.length, experiment.shape.items)
        each = expected_memory(list(allowances), experiment.shape, depth)
        together = min(side_by_side_memory(experiment.shape), experiment.workers * each)
        self.memory = max(final.memory, each, together)

    def run(
        self,
        progress: Progress = silent,
        watch: Watch = lambda standings: None,
        stop_asked: Callable[[], bool] = lambda: False,
    ) -> Findings:
        """Stopping, also by Ctrl-C, keeps the best so far and reports it on the first seed."""
        experiment, effort = self._experiment, self._effort
        progress(0, self.seconds)
        plans = experiment.split_plans(self._settings)
        splits = validation_splits(
            experiment.network, plans, effort.validation_links, effort.splits
        )
        # Even the sizes that decide who runs are taken without the hidden likes.
        shape = DataSize.of(splits[0].train, experiment.shape.memory_limit)
        allowances, left_out = self._entrants(shape)
        sizes = [len(split.test.members) for split in splits]
        goal, slow = METRICS[self._goal.metric], self._slow(allowances, shape)
        race = Race(allowances, goal, effort, sizes, slow, _wider(allowances))
        share = self._racing_seconds / experiment.workers / self.seconds

        def report(done: float) -> None:
            if stop_asked() and race.best_of_families():
                raise _StopAsked
            progress(done, self.seconds)

        def changed() -> None:
            watch([race.attempt(choice) for choice in race.best_of_families()])
            if stop_asked():
                raise _StopAsked

        def raced(seconds: float) -> None:
            report(share * min(seconds / self._racing_seconds, 1))

        try:
            machinery = experiment.workers, experiment.client
            race.run(Trials(splits, self._goal, shape, *machinery, raced), changed)
            return self._compared(
                race, left_out, lambda done, _: report(share + (1 - share) * done)
            )
        except (_StopAsked, KeyboardInterrupt):
            if not race.best_of_families():
                raise
        return self._compared(race, left_out, lambda done, _: progress(done, self.seconds), True)

    def _entrants(self, shape: DataSize) -> tuple[dict[Choice, int], dict[str, str]]:
        """The methods with the trials that each may have, and why the others are left out."""
        experiment, effort = self._experiment, self._effort
        specs = self._asked or experiment.fitting(self._settings)
        methods = parse_methods(specs, experiment.own_methods)
        asked = [form.spec for choice in methods for form in _forms(choice, shape)]
        depth = min(self._settings.length, shape.items)
        entered = list(dict.fromkeys([*self._always, *asked]))
        choices, left_out = experiment.runnable(entered, depth, self._settings.repeats)
        csi = expected_seconds([_CSI], shape, depth)
        longest, allowances = max(effort.seconds, effort.patience * csi), {}
        for choice in choices:
            if (seconds := expected_seconds([choice], shape, depth)) > longest and not self._asked:
                left_out[choice.spec] = (
                    f"{choice.label} was not tried: one run would take "
                    f'{duration_text(seconds / experiment.workers)}. Raise "Effort" (--effort), '
                    'or "Minimum likes per item" (--min-item-likes).'
                )
            else:
                allowances[choice] = int(min(_RUNS_ALLOWED * longest / seconds, _MOST_TRIALS))
        return allowances, left_out

    def _slow(self, choices: Iterable[Choice], shape: DataSize) -> list[Choice]:
        depth = self._goal.depth
        usual = max(_SLOW_SECONDS, _SLOW_RUNS * expected_seconds([_CSI], shape, depth))
        return [choice for choice in choices if expected_seconds([choice], shape, depth) > usual]

    def _expected(self, allowances: Mapping[Choice, int]) -> float:
        """The race's seconds on one core. Which methods go on is not known beforehand."""
        shape, effort, settings = self._experiment.shape, self._effort, self._settings
        splits = 1
        if not settings.splits_by_time:
            wanted = math.ceil(effort.validation_links / (settings.test_fraction * shape.links))
            splits = min(effort.splits, max(wanted, 1))
        tunable = sum(bool(choice.open_parameters) for choice in allowances)
        rounds = (
            1 + min(1, effort.contenders / max(tunable, 1)) * (effort.rounds - 1) * _ROUNDS_USED
        )
        seconds = (splits + len(settings.seeds)) * shape.splitting().seconds
        for choice, allowance in allowances.items():
            trials = min(allowance, 2 * len(choice.open_parameters) * rounds)
            runs = (1 + trials) * (1 + (splits - 1) * _GO_TO_ANOTHER_SPLIT)
            seconds += runs * expected_seconds([choice], shape, self._goal.depth)
        return seconds

    def _compared(
        self, race: Race, left_out: Mapping[str, str], progress: Progress, stopped: bool = False
    ) -> Findings:
        winners = [choice.spec for choice in race.best_of_families()]
        settings = replace(
            self._settings,
            methods=tuple(dict.fromkeys([*winners, *self._always])),
            seeds=self._settings.seeds[: 1 if stopped else None],
        )
        found = self._experiment.run(settings, progress)
        search = Search(
            self._goal.metric, self._effort_name, winners[0], stopped, race.attempts(), self._asked
        )
        found = replace(found, search=search, refused={**left_out, **found.refused})
        return checked(self._experiment, found, lambda _, seconds: progress(1, seconds))


def _forms(choice: Choice, shape: DataSize) -> list[Choice]:
    """The method on ever more of the best-known items, and then on all."""
    limit = choice.method.item_limit
    if limit is None or limit.key in dict(choice.fixed):
        return [choice]
    forms, count = [], limit.default
    while 1.25 * count < min(shape.users, shape.items):
        forms.append(choice.fixing({limit.key: count}))
        count *= 2
    return [*forms, choice]


def _wider(choices: Iterable[Choice]) -> dict[Choice, Choice]:
    return {a: b for a, b in itertools.pairwise(choices) if a.method is b.method and a.method.item_limit}
