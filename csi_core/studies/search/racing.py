"""Sharing the trials among the methods: every one starts, and the promising ones go on."""

import math
from collections.abc import Callable, Mapping, Sequence

from csi_core.evaluation.metrics import Metric
from csi_core.methods import Choice, family_of
from csi_core.results.findings import Attempt, mean_of
from csi_core.studies.search.climbing import Climber
from csi_core.studies.search.efforts import Effort

Measure = Callable[[int, Sequence[Choice]], Sequence[float | None]]  # on this validation split

_WORTH_ANOTHER_SPLIT = 0.01  # a trial this far behind its method's best is given up
_FINALISTS = 2
_WORTH_THE_TIME = 0.002  # the gain for which a slower model is taken


class Race:
    """It can be read at any moment, also after `run` was interrupted."""

    def __init__(
        self, allowances: Mapping[Choice, int], goal: Metric, effort: Effort, splits: int
    ) -> None:
        """`allowances` are the methods, each with the most trials that it may have."""
        self._goal, self._effort, self._splits = goal, effort, splits
        self._left = {Climber(choice, effort.halvings): n for choice, n in allowances.items()}
        self._values: dict[Choice, list[float | None]] = {}
        self._gains: dict[Climber, float] = {}  # in the latest round, for those that have started

    def run(self, measure: Measure, changed: Callable[[], object]) -> None:
        for climber in self._left:
            for split in range(self._splits):
                self._record(measure, split, [climber.best])
            self._gains[climber] = 0
            changed()
        for number in range(2 * self._effort.rounds):
            for climber in self._going_on(number):
                self._advance(climber, climber.proposals(), measure)
                changed()
        for climber in self._going_on(1)[:_FINALISTS]:
            for _ in range(self._effort.growths):
                self._advance(climber, climber.growths(), measure, _WORTH_THE_TIME)
                changed()

    def best_of_families(self) -> list[Choice]:
        """The best first; the simpler wins a tie."""
        started = sorted(self._gains, key=lambda climber: family_of(climber.choice.method.key))
        families: dict[object, Choice] = {}
        for climber in sorted(started, key=lambda climber: -self._merit(climber.best)):
            families.setdefault(family_of(climber.choice.method.key), climber.best)
        return list(families.values())

    def attempt(self, choice: Choice) -> Attempt:
        return Attempt(choice.spec, mean_of(self._values[choice]))

    def attempts(self) -> tuple[Attempt, ...]:
        return tuple(map(self.attempt, self._values))

    def _going_on(self, number: int) -> list[Climber]:
        """A method that is still rising quickly is judged by where it may get to."""
        hopes = {c: self._merit(c.best) + 2 * gain for c, gain in self._gains.items()}
        ranked = sorted(hopes, key=lambda climber: -hopes[climber])
        if number >= self._effort.rounds:
            ranked = [climber for climber in ranked[:1] if self._gains[climber]]
        elif number:
            ranked = ranked[: max(self._effort.contenders + 1 - number, _FINALISTS)]
        return [climber for climber in ranked if self._left[climber] > 0]

    def _advance(
        self, climber: Climber, proposals: list[Choice], measure: Measure, least: float = 0
    ) -> None:
        """Move to the best proposal, if it gains more than the share `least`."""
        hopefuls, before = proposals[: self._left[climber]], climber.best
        self._left[climber] -= len(hopefuls)
        for split in range(self._splits):
            self._record(measure, split, hopefuls)
            bar = max(self._merit(choice, split + 1) for choice in [before, *hopefuls])
            bar -= _WORTH_ANOTHER_SPLIT * abs(bar)
            hopefuls = [choice for choice in hopefuls if self._merit(choice) >= bar]
        best = max([before, *hopefuls], key=self._merit)
        gain = self._merit(best) - self._merit(before) if best is not before else 0
        if gain <= least * abs(self._merit(best)):
            best, gain = before, 0
        self._gains[climber] = gain if math.isfinite(gain) else 0
        if best is not before:
            climber.move_to(best)

    def _record(self, measure: Measure, split: int, choices: Sequence[Choice]) -> None:
        new = [choice for choice in choices if len(self._values.get(choice, ())) == split]
        for choice, value in zip(new, measure(split, new) if new else (), strict=True):
            self._values.setdefault(choice, []).append(value)

    def _merit(self, choice: Choice, splits: int | None = None) -> float:
        return self._goal.merit(mean_of(self._values[choice][:splits]))
