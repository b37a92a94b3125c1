"""What a method is: a description, typed parameters, and a way to fit and score."""

import math
import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from csi_core.checks import finite_number
from csi_core.compute.costs import Cost, DataSize
from csi_core.errors import CsiError
from csi_core.methods.model import Model
from csi_core.methods.works import Work

__all__ = ["Family", "Method", "Model", "Parameter", "Scorer"]

Scorer = Callable[[np.ndarray], Any]  # user indices → their scores for every item


@dataclass(frozen=True)
class Parameter:
    """A number that a method's `fit` receives as a keyword.

    Args:
        key: The keyword, and the name in `method:key=value`.
        default: The value when none is given.
        low: The lowest value allowed.
        high: The highest value allowed.
        grid: The values that tuning and sweeps try.
        meaning: A sentence for the help, on what a higher or lower value does.
        whole: Whether it must be a whole number.
        costly: Whether the time grows with it.
        plain: What it sets, in a few words for menus.

    >>> Parameter("power", 1, 0, 2, grid=(0, 1, 2), plain="weight of popularity").grid
    (0, 1, 2)
    """

    key: str
    default: float
    low: float
    high: float
    grid: tuple[float, ...] = ()
    meaning: str = ""
    whole: bool = False
    costly: bool = False  # a search raises it last
    plain: str = ""

    def checked(self, value: float, method: str) -> float:
        value = finite_number(f"{self.key} of {method}", value)
        if not self.low <= value <= self.high:
            raise CsiError(
                f"{self.key} of {method} must be from {self.low:g} to {self.high:g}, not {value:g}."
            )
        if self.whole and not value.is_integer():
            raise CsiError(f"{self.key} of {method} must be a whole number, not {value:g}.")
        return value


class Family(NamedTuple):
    """Methods that work alike. A search reports the best of each."""

    complexity: float  # to build and to explain; only the order counts
    name: str


@dataclass(frozen=True)
class Method:
    """A recommender.

    Args:
        key: Its name, without a colon.
        fit: `fit(training, **parameters)` returns a function that scores an array of user
            indices. The scores are a NumPy or SciPy sparse array of these users × all items.
        label, plain: Its names in tables, and for people who have never heard of it.
        description, formula: What it does, in a sentence and in LaTeX.
        parameters: The numbers that it takes.
        cost: Estimates its time and memory from the data's size.
        personal: False if a person's likes make no difference.
        needs_dates: Whether it can run only on dated data.

    The remaining fields describe the built-in methods.

    >>> def fit(training):
    ...     shared_fans = training.matrix.T @ training.matrix
    ...     return lambda users: training.matrix[users] @ shared_fans
    >>> mine = csi_core.Method("shared-fans", fit)
    >>> list(csi_core.compare("ratings.csv", methods=["csi", mine], length=5).table().index)
    ['csi', 'shared-fans']
    """

    key: str
    fit: Callable[..., Scorer]
    label: str = ""
    description: str = ""
    parameters: tuple[Parameter, ...] = ()
    formula: str = ""  # LaTeX
    cost: Callable[..., Cost] = DataSize.dense_scores
    plain: str = ""
    personal: bool = True
    needs_dates: bool = False
    _: KW_ONLY
    family: Family = Family(math.inf, "")  # noqa: RUF009
    # A colour-blind-safe shade that shows on white and on black, and a Plotly marker.
    mark: tuple[str, str] = ("#A6761D", "hourglass")
    sources: tuple[Work, ...] = ()
    is_variant: bool = False  # the sources have the idea, and not this very formula
    is_strong: bool = False  # often the best once tuned, so worth pointing to
    allows_repeats: bool = False  # it can rank a person's own items; one's own methods always may
    needs_repeats: bool = False  # among new items it has nothing to say
    # The number of best-known items to learn from. It is all of them unless a spec or a search
    # gives a number, so it is no part of `parameters`.
    item_limit: Parameter | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.key, str) or not re.fullmatch(r"[^:\s][^:]*", self.key):
            raise CsiError(f"A method needs a name without a colon, not {self.key!r}.")
        if not self.label:
            object.__setattr__(self, "label", self.key)
