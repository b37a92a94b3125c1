"""Sharing the trials among the methods: every one starts, and the promising ones go on.

The trials of a round are measured together, so they can fill any number of cores. What follows
depends on their values alone, never on which came in first.
"""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence

from csi_core.evaluation.metrics import Metric
from csi_core.methods import Choice, family_of
from csi_core.results.findings import Attempt, mean_of
from csi_core.search.climbing import Climber
from csi_core.search.efforts import Effort
from csi_core.search.entrants import Entrants
from csi_core.search.trials import Entry, Keep

Measure = Callable[[Sequence[Entry], Keep], object]

_WORTH_ANOTHER_SPLIT = 0.01  # a trial this far behind its method's best is given up
_FINALISTS = 2
_FAR_BEHIND = 3  # margins of chance
_MOST_GAIN = 0.2  # that tuning one parameter of a slow method is hoped to bring
_WORTH_MORE_ITEMS = 0.01  # the gain for which a method learns from twice as many
_WORTH_THE_TIME = 0.002  # the gain for which a slower model is taken


class Race:
    """It can be read at any moment, also after `run` was interrupted."""

    def __init__(
        self, entrants: Entrants, goal: Metric, effort: Effort, sizes: Sequence[int]
    ) -> None:
        """`sizes` are the validation links of each split."""
        self._entrants, self._goal, self._effort, self._sizes = entrants, goal, effort, sizes
        self._left = {Climber(c, effort): entrants.allowances[c] for c in entrants.starters}
        self._values: dict[Choice, dict[int, float | None]] = {}  # by split
        self._gains = dict.fromkeys(self._left, 0.0)  # in the latest round
        self._measure: Measure = lambda entries, keep: None
        self._changed: Callable[[], object] = lambda: None

    def run(self, measure: Measure, changed: Callable[[], object]) -> None:
        self._measure, self._changed = measure, changed
        self._record([(0, climber.best) for climber in self._left])
        for climber in list(self._left):
            self._widen(climber)
        # A method with more parameters than a relative waits to see where that one gets to.
        waiting = {
            climber: other
            for climber, other in itertools.permutations(self._left, 2)
            if _family(climber) == _family(other) and climber.extends(other)
        }
        self._left |= dict.fromkeys(filter(self._is_hopeless, self._left), 0)
        self._climb([climber for climber in self._left if climber not in waiting])
        for number in range(1, 2 * self._effort.rounds):
            bar = self._bar() if number < self._effort.rounds else math.inf
            joining = [c for c, other in waiting.items() if self._merit(other.best, 1) >= bar]
            self._advance({climber: climber.borrowing(waiting.pop(climber)) for climber in joining})
            self._gains |= dict.fromkeys(joining, 0.0)  # a leap says nothing of the slope
            self._climb(list(dict.fromkeys([*self._going_on(number), *joining])))
        self._call_reserves()
        for _ in range(self._effort.growths):
            finalists = self._going_on(1)[:_FINALISTS]
            self._advance({climber: climber.growths() for climber in finalists}, _WORTH_THE_TIME)
        # The families' values are compared later, so they must come from the same splits.
        while missing := self._missing(list(filter(self._matters, self.best_of_families()))):
            self._record(missing)

    def best_of_families(self) -> list[Choice]:
        """The best first; the simpler wins a tie."""
        families: dict[object, Choice] = {}
        for climber in self._ranked():
            families.setdefault(_family(climber), climber.best)
        return list(families.values())

    def attempt(self, choice: Choice) -> Attempt:
        return Attempt(choice.spec, mean_of([v for _, v in sorted(self._values[choice].items())]))

    def attempts(self) -> tuple[Attempt, ...]:
        return tuple(self.attempt(choice) for choice, values in self._values.items() if values)

    def _ranked(self) -> list[Climber]:
        """By all splits, but those with only the first are placed by their lead on that."""
        started = sorted((c for c in self._left if self._values.get(c.best)), key=_family)
        whole = [c.best for c in started if not self._missing([c.best])]
        top = max(whole, key=self._merit, default=None)
        shift = 0 if top is None else self._merit(top) - self._merit(top, 1)

        def merit(climber: Climber) -> float:
            if climber.best in whole:
                return self._merit(climber.best)
            return self._merit(climber.best, 1) + (shift if math.isfinite(shift) else 0)

        return sorted(started, key=lambda climber: -merit(climber))

    def _going_on(self, number: int) -> list[Climber]:
        """A method that ignores the likes costs next to nothing, and takes nobody's place."""
        close = [climber for climber in self._ranked() if self._hope(climber) >= self._bar()]
        personal = [climber for climber in close if climber.choice.method.personal]
        if number >= self._effort.rounds:
            personal = [climber for climber in personal[:1] if self._gains[climber]]
        else:
            personal.sort(key=lambda climber: -self._hope(climber))
            del personal[max(self._effort.contenders + 1 - number, _FINALISTS) :]
        plain = [c for c in close if not c.choice.method.personal and self._gains[c]]
        return [climber for climber in personal + plain if self._left[climber] > 0]

    def _widen(self, climber: Climber) -> None:
        """Before any tuning, since a method on too few items would be given up as a poor one."""
        while choice := self._entrants.wider.get(climber.choice):
            wider, before = Climber(choice, self._effort), self._merit(climber.best, 1)
            # At best, the other items would be found as often as these.
            if 0 < before / self._entrants.covered[climber.choice] < self._bar():
                return
            self._record([(0, wider.best)])
            after = self._merit(wider.best, 1)
            if not after - before > _WORTH_MORE_ITEMS * abs(after):
                return
            del self._left[climber]
            climber = self._enter(wider)

    def _call_reserves(self) -> None:
        close = {_family(c) for c in self._left if self._merit(c.best, 1) >= self._bar()}
        reserves = [Climber(choice, self._effort) for choice in self._entrants.reserves]
        for climber in (c for c in reserves if _family(c) in close):
            self._record([(0, climber.best)])
            self._enter(climber)

    def _enter(self, climber: Climber) -> Climber:
        self._left[climber], self._gains[climber] = self._entrants.allowances[climber.choice], 0.0
        self._changed()
        return climber

    def _is_hopeless(self, climber: Climber) -> bool:
        top = max(self._merit(other.best, 1) for other in self._left)
        reach = self._effort.lenience * _MOST_GAIN * len(climber.choice.open_parameters) * abs(top)
        return climber.choice in self._entrants.slow and self._merit(climber.best, 1) < top - reach

    def _matters(self, choice: Choice) -> bool:
        """Further splits cannot save a personal method that is far behind."""
        return not choice.method.personal or self._merit(choice, 1) >= self._bar(_FAR_BEHIND)

    def _hope(self, climber: Climber) -> float:
        """A method that is still rising quickly is judged by where it may get to."""
        return self._merit(climber.best, 1) + 2 * self._gains[climber]

    def _bar(self, margins: float = 1) -> float:
        """On the first split, what is below this is too far behind the best personal method for
        chance to explain it."""
        personal = [climber for climber in self._left if climber.choice.method.personal]
        top = max((self._merit(climber.best, 1) for climber in personal), default=-math.inf)
        chance = math.sqrt(abs(top) / self._sizes[0])
        return top - margins * self._effort.lenience * (_WORTH_ANOTHER_SPLIT * abs(top) + chance)

    def _climb(self, climbers: Sequence[Climber]) -> None:
        def merit(choice: Choice) -> float | None:
            return self._merit(choice, 1) if self._values.get(choice) else None

        ahead = self._ranked()[: self._effort.contenders // 2]
        self._advance({c: c.proposals(merit, c in ahead) for c in climbers})

    def _advance(self, proposals: Mapping[Climber, list[Choice]], least: float = 0) -> None:
        """Move each to its best proposal, if that gains more than the share `least`. Further
        splits are measured only where the first leaves a doubt that matters."""
        allowed = {climber: new[: self._left[climber]] for climber, new in proposals.items()}
        self._record([(0, choice) for new in allowed.values() for choice in new])
        bar, hopefuls, doubtful = self._bar(), {}, []
        for climber, new in allowed.items():
            self._left[climber] -= len(new)
            merits = {choice: self._merit(choice, 1) for choice in [climber.best, *new]}
            top = max(merits.values())
            near = top - _WORTH_ANOTHER_SPLIT * abs(top)
            hopefuls[climber] = [choice for choice, merit in merits.items() if not merit < near]
            if self._effort.is_fussy and top >= bar and len(hopefuls[climber]) > 1:
                doubtful += hopefuls[climber]
        self._record(self._missing(doubtful))
        for climber, choices in hopefuls.items():
            best = max(choices, key=lambda choice: self._merit(choice, self._common(choices)))
            splits = self._common([best, climber.best])
            gain = self._merit(best, splits) - self._merit(climber.best, splits)
            needed = _WORTH_THE_TIME if climber.choice in self._entrants.slow else least
            moves = gain > needed * abs(self._merit(best, splits))
            self._gains[climber] = gain if moves and math.isfinite(gain) else 0
            if moves:
                climber.move_to(best)
                self._changed()

    def _common(self, choices: Sequence[Choice]) -> int:
        """The splits on which all of these were measured."""
        return min(len(self._values[choice]) for choice in choices)

    def _missing(self, choices: Sequence[Choice]) -> list[Entry]:
        splits = range(len(self._sizes))
        return [(s, choice) for s in splits for choice in choices if s not in self._values[choice]]

    def _record(self, entries: Sequence[Entry]) -> None:
        def keep(entry: Entry, value: float | None) -> None:
            self._values[entry[1]][entry[0]] = value
            self._changed()

        for _, choice in entries:
            self._values.setdefault(choice, {})
        if entries:
            self._measure(entries, keep)

    def _merit(self, choice: Choice, splits: int | None = None) -> float:
        values = [value for _, value in sorted(self._values[choice].items())]
        return self._goal.merit(mean_of(values[:splits]))


def _family(climber: Climber) -> tuple:
    return family_of(climber.choice.method.key)
