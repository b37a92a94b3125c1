"""A whole search: what it will try and cost, the race, and the comparison of its winners."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from csi_core.comparing.advising import checked, seconds_to_check
from csi_core.comparing.newcomers import method_for_newcomers
from csi_core.compute.costs import DataSize
from csi_core.compute.progress import Progress, silent
from csi_core.engine.experiment import Experiment
from csi_core.engine.measuring import expected_memory
from csi_core.engine.tasks import Goal
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import Settings
from csi_core.likes.validation import validation_splits
from csi_core.methods import family_of
from csi_core.results.findings import Attempt, Findings, Search
from csi_core.results.standings import DECIDING_METRIC
from csi_core.search.efforts import DEFAULT_EFFORT, effort_named
from csi_core.search.entrants import always_compared, entrants
from csi_core.search.forecast import likely_forms, racing_seconds
from csi_core.search.racing import Race
from csi_core.search.trials import Trials, side_by_side_memory

Watch = Callable[[list[Attempt]], object]  # told each family's best so far, the best first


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
        self._goal = Goal(settings.tune or DECIDING_METRIC, settings.length)
        self._settings = replace(settings, tune=None)

        self._entrants = partial(entrants, experiment, self._settings, self._effort, self._asked)

        network, shape, plan = experiment.network, experiment.shape, settings.split_plans[0]
        entered = self._entrants(shape, network.item_degrees, network.times)
        forms = likely_forms(entered, plan)
        one_of_each = {family_of(choice.method.key): choice.spec for choice in forms}
        last = replace(self._settings, methods=tuple(one_of_each.values()))
        final, depth = experiment.plan(last), self._goal.depth
        self._racing_seconds = racing_seconds(entered, self._effort, network, plan, shape, depth)
        checking = seconds_to_check(experiment, last)
        self.seconds = self._racing_seconds / experiment.workers + final.seconds + checking
        each = expected_memory(list(entered.allowances), shape, min(settings.length, shape.items))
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
        degrees = np.bincount(splits[0].train.members, minlength=shape.items)
        entered = self._entrants(shape, degrees, splits[0].times)
        sizes, left_out = [len(split.test.members) for split in splits], entered.left_out
        race = Race(entered, METRICS[self._goal.metric], effort, sizes)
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

    def _compared(
        self, race: Race, left_out: Mapping[str, str], progress: Progress, stopped: bool = False
    ) -> Findings:
        winners = [choice.spec for choice in race.best_of_families()]
        settings = replace(
            self._settings,
            methods=tuple(dict.fromkeys([*winners, *always_compared(self._settings)])),
            seeds=self._settings.seeds[: 1 if stopped else None],
        )
        found = self._experiment.run(settings, progress)
        plan = self._experiment.split_plans(settings)[0]
        search = Search(
            self._goal.metric,
            self._effort_name,
            winners[0],
            stopped,
            race.attempts(),
            self._asked,
            method_for_newcomers(self._experiment.network, plan, settings.length),
        )
        found = replace(found, search=search, refused={**left_out, **found.refused})
        return checked(self._experiment, found, lambda _, seconds: progress(1, seconds))
