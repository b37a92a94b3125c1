"""One method's walk uphill through its parameters.

A parameter's grid is a ladder that goes on beyond both ends, as far as its range allows, and
has values between its rungs.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from csi_core.methods import Choice
from csi_core.methods.base import Parameter
from csi_core.search.efforts import Effort

Position = tuple[float, ...]  # a rung for each open parameter
Merit = Callable[[Choice], float | None]  # None for what was not tried

_NOTABLE = 0.003  # as a share of the value
_UNEVEN = 1.5  # a grid whose steps grow by more than this goes on by factors


def value_at(parameter: Parameter, rung: float) -> float:
    grid = sorted(set(parameter.grid))
    if len(grid) == 1:
        return grid[0]
    if rung == int(rung) and 0 <= rung < len(grid):
        return grid[int(rung)]
    below = min(max(math.floor(rung), 0), len(grid) - 2)
    low, high, part = grid[below], grid[below + 1], rung - below
    by_factors = low > 0 and grid[-1] - grid[-2] > _UNEVEN * (grid[1] - grid[0])
    value = low * (high / low) ** part if by_factors else low + (high - low) * part
    value = round(value) if parameter.whole else float(f"{round(value, 12):.3g}")
    return min(max(value, parameter.low), parameter.high)


class Climber:
    def __init__(self, choice: Choice, effort: Effort) -> None:
        self.choice, self._halvings, self._is_fussy = choice, effort.halvings, effort.is_fussy
        self._position: Position = tuple(
            float(np.abs(np.unique(p.grid) - p.default).argmin()) for p in choice.open_parameters
        )
        self._step, self._last_move = 1.0, np.zeros(len(self._position))
        self._costly = np.array([p.costly for p in choice.open_parameters], bool)
        self.best = choice.fixing({p.key: p.default for p in choice.open_parameters})
        self._seen = {self.best: self._position}
        self.at_top = not self._position  # nothing near the best is left to try

    def proposals(self, merit: Merit, ridges: bool) -> list[Choice]:
        """Untried neighbours of the best: along one parameter, else with `ridges` along two at
        once, else nearer."""
        while not self.at_top:
            ridges = ridges and (self._step == 1 or self._is_fussy)
            for moves in (self._straight_moves(merit), self._diagonal_moves() if ridges else ()):
                if new := self._untried(filter(self._is_cheap, map(self._moved, moves))):
                    return new
            self._step, self._halvings = self._step / 2, self._halvings - 1
            self._last_move[:] = 0
            self.at_top = self._halvings < 0
        return []

    def growths(self) -> list[Choice]:
        """The best, with a costly parameter one rung higher."""
        axes = np.diag(self._costly.astype(float))
        return self._untried(tuple((self._position + axis).tolist()) for axis in axes)

    def extends(self, other: "Climber") -> bool:
        """Whether this is the other's method with more parameters."""
        mine, theirs = ({p.key for p in c.choice.open_parameters} for c in (self, other))
        return bool(theirs) and theirs < mine

    def borrowing(self, other: "Climber") -> list[Choice]:
        """The best, with the other's best values."""
        rungs = zip(self.choice.open_parameters, self._position, strict=True)
        theirs = {p.key: other.best.values[p.key] for p in other.choice.open_parameters}
        position = (_rung_of(p, theirs[p.key]) if p.key in theirs else rung for p, rung in rungs)
        return self._untried([tuple(position)])

    def move_to(self, choice: Choice) -> None:
        self._last_move = np.subtract(self._seen[choice], self._position) / self._step
        self.best, self._position = choice, self._seen[choice]

    def _untried(self, positions: Iterable[Position]) -> list[Choice]:
        new = {choice: at for at in positions if (choice := self._at(at)) not in self._seen}
        self._seen |= new
        return list(new)

    def _is_cheap(self, position: Position) -> bool:
        rungs = zip(self.choice.open_parameters, position, strict=True)
        return all(value_at(p, rung) <= p.default for p, rung in rungs if p.costly)

    def _straight_moves(self, merit: Merit) -> Iterator[np.ndarray]:
        for axis, costly in zip(np.eye(len(self._position)), self._costly, strict=True):
            if costly and (self._step < 1 or self._last_move[~self._costly].any()):
                continue
            sides = [merit(self._at(self._moved(2 * move))) for move in (axis, -axis)]
            if self._step == 1 or sides[0] is None or sides[1] is None:
                yield from (axis, -axis)
            elif self._is_fussy or _may_rise(sides[0], merit(self.best) or 0, sides[1]):
                yield axis if sides[0] > sides[1] else -axis  # the top is on the higher side
        yield 2 * self._last_move  # a long slope is climbed in growing strides

    def _diagonal_moves(self) -> Iterator[np.ndarray]:
        """Parameters often trade off along a ridge, which no straight step follows."""
        for first, second in itertools.pairwise(np.eye(len(self._position))[~self._costly]):
            yield from (first + second, -first - second, first - second, second - first)

    def _moved(self, move: np.ndarray) -> Position:
        return tuple((self._position + self._step * move).tolist())

    def _at(self, position: Position) -> Choice:
        rungs = zip(self.choice.open_parameters, position, strict=True)
        return self.choice.fixing({p.key: value_at(p, rung) for p, rung in rungs})


def _may_rise(left: float, middle: float, right: float) -> bool:
    """Whether the parabola through three evenly spaced values peaks notably above the middle."""
    return (left - right) ** 2 > 8 * (2 * middle - left - right) * _NOTABLE * abs(middle)


def _rung_of(parameter: Parameter, value: float) -> float:
    """The nearest, on the grid or just beyond."""
    rungs = range(-2, len(parameter.grid) + 2)
    return float(min(rungs, key=lambda rung: abs(value_at(parameter, rung) - value)))
