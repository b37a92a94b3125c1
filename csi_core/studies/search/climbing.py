"""One method's walk uphill through its parameters.

A parameter's grid is a ladder that goes on beyond both ends, as far as its range allows, and
has values between its rungs.
"""

import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np

from csi_core.methods import Choice
from csi_core.methods.base import Parameter

Position = tuple[float, ...]  # a rung for each open parameter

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
    def __init__(self, choice: Choice, halvings: int) -> None:
        self.choice, self._halvings = choice, halvings
        self._position: Position = tuple(
            float(np.abs(np.unique(p.grid) - p.default).argmin()) for p in choice.open_parameters
        )
        self._step, self._last_move = 1.0, np.zeros(len(self._position))
        self.best = choice.fixing({p.key: p.default for p in choice.open_parameters})
        self._seen = {self.best: self._position}
        self.at_top = not self._position  # nothing near the best is left to try

    def proposals(self) -> list[Choice]:
        """Untried neighbours of the best: along one parameter, else two at once, else nearer."""
        while not self.at_top:
            for moves in (self._straight_moves(), self._diagonal_moves()):
                reached = [tuple((self._position + self._step * move).tolist()) for move in moves]
                new = self._untried(filter(self._is_cheap, reached))
                if new:
                    return new
            self._step, self._halvings = self._step / 2, self._halvings - 1
            self.at_top = self._halvings < 0
        return []

    def growths(self) -> list[Choice]:
        """The best, with a costly parameter one rung higher."""
        axes = np.diag([float(p.costly) for p in self.choice.open_parameters])
        return self._untried(tuple((self._position + axis).tolist()) for axis in axes)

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

    def _straight_moves(self) -> Iterator[np.ndarray]:
        for axis in np.eye(len(self._position)):
            yield from (axis, -axis)
        yield 2 * self._last_move  # a long slope is climbed in growing strides

    def _diagonal_moves(self) -> Iterator[np.ndarray]:
        """Parameters often trade off along a ridge, which no straight step follows."""
        for first, second in itertools.combinations(np.eye(len(self._position)), 2):
            yield from (first + second, -first - second, first - second, second - first)

    def _at(self, position: Position) -> Choice:
        rungs = zip(self.choice.open_parameters, position, strict=True)
        return self.choice.fixing({p.key: value_at(p, rung) for p, rung in rungs})
