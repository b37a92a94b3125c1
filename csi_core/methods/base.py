"""What a method is: a description, typed parameters, and a way to fit and score."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from csi_core.checks import finite_number
from csi_core.compute.costs import Cost, Shape
from csi_core.compute.rows import Rows
from csi_core.compute.workers import Workers
from csi_core.errors import CsiError
from csi_core.methods.training import Training

Scorer = Callable[[np.ndarray], np.ndarray]  # user indices → their scores for every item


@dataclass(frozen=True)
class Parameter:
    """A number from `low` to `high`. Tuning and sweeps try the values in `grid`."""

    key: str
    default: float
    low: float
    high: float
    grid: tuple[float, ...] = ()
    meaning: str = ""
    whole: bool = False

    def checked(self, value: float, method: str) -> float:
        value = finite_number(f"{self.key} of {method}", value)
        if not self.low <= value <= self.high:
            raise CsiError(
                f"{self.key} of {method} must be from {self.low:g} to {self.high:g}, not {value:g}."
            )
        if self.whole and not value.is_integer():
            raise CsiError(f"{self.key} of {method} must be a whole number, not {value:g}.")
        return value


def no_cost(shape: Shape) -> Cost:
    return Cost()


@dataclass(frozen=True)
class Method:
    """A recommender. `fit(training, **parameters)` returns a function that takes an array of
    user indices and returns their scores, one row a user and one column an item."""

    key: str
    fit: Callable[..., Scorer]
    label: str = ""
    description: str = ""
    parameters: tuple[Parameter, ...] = ()
    formula: str = ""  # LaTeX
    cost: Callable[[Shape], Cost] = no_cost
    plain: str = ""  # a name for people who have never heard of it
    personal: bool = True  # False when a person's likes make no difference
    needs_dates: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.key, str) or not re.fullmatch(r"[^:\s][^:]*", self.key):
            raise CsiError(f"A method needs a name without a colon, not {self.key!r}.")
        if not self.label:
            object.__setattr__(self, "label", self.key)


class Model:
    """A fitted built-in method. Beyond a `Scorer`, it scores likes it was not trained on.

    A score is `scale(likes)` times a sum with one term for each liked item, which is what
    lets a recommendation be explained.
    """

    personal = True  # False when the likes make no difference
    block_rows = 8  # the fewest users worth scoring at once

    def __init__(self, training: Training) -> None:
        self.training = training

    def __call__(self, users: np.ndarray) -> np.ndarray:
        return self.sums(self.training.by_user, users)

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        """For the given rows of `likes`, the sum of the terms for every item."""
        raise NotImplementedError

    def terms(self, liked: np.ndarray, items: np.ndarray) -> np.ndarray:
        """The term of each liked item (a row) in the sum of each of `items` (a column)."""
        return self._singly(liked, items, self.sums)

    def _singly(
        self, likes: np.ndarray, items: np.ndarray, sums: Callable[[Rows, np.ndarray], np.ndarray]
    ) -> np.ndarray:
        """`sums` for people with one like each, cut down to `items`."""
        links, rows = self.training.by_user, np.arange(len(likes))
        alone = Rows.from_pairs(rows, likes, (len(rows), links.width))
        found = np.zeros((len(rows), len(items)))
        for block in Workers().blocks(rows, max(links.width, len(links))):
            found[block] = sums(alone, block)[:, items]
        return found

    def scale(self, liked: np.ndarray, user: int | None) -> float:
        """The factor for a training `user`, or for a newcomer with these liked items."""
        return 1.0
