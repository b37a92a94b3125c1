"""The training links as a method sees them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from csi_core.compute.costs import DataSize
from csi_core.compute.rows import Rows
from csi_core.compute.workers import Workers
from csi_core.machine import memory_limit
from csi_core.methods.recency import Recency, recency_of
from csi_core.methods.tables import Tables
from csi_core.reading.ratings import Visits


@dataclass(frozen=True, eq=False)
class Context:
    """What is known of the training links besides who likes what."""

    user_ids: np.ndarray | None = None  # None: the positions stand for them
    item_ids: np.ndarray | None = None
    times: np.ndarray | None = None
    seed: int = 0
    tie_order: np.ndarray | None = None
    visits: Visits | None = None  # given with repeats only


class Taken(NamedTuple):
    """One entry for each item of each training visit, by user, item and then time."""

    users: np.ndarray
    items: np.ndarray
    times: np.ndarray  # NaN where unknown


class Training:
    """What `fit` is given. A method of your own uses `matrix`, the two degree arrays, the two
    arrays of IDs, `times`, `visits`, `repeats` and `seed`."""

    def __init__(
        self,
        by_user: Rows,
        workers: Workers | None = None,
        shape: DataSize | None = None,
        *,
        few_users: bool = False,
        context: Context | None = None,
    ) -> None:
        self.by_user = by_user
        self.workers = workers or Workers()
        self.shape = shape or DataSize.of(by_user, memory_limit())
        self._few_users, self._context = few_users, context or Context()
        self.seed = self._context.seed
        self.repeats = self._context.visits is not None  # a person's own items are candidates
        self._faded: tuple[tuple[float, bool], Rows] | None = None

    @property
    def matrix(self) -> Any:
        """The users × items links as a SciPy CSR array of ones; the caller's own copy."""
        return self.by_user.to_scipy(np.arange(len(self.by_user)))

    @property
    def user_degrees(self) -> np.ndarray:
        return self.by_user.degrees.astype(float)

    @property
    def item_degrees(self) -> np.ndarray:
        """With repeats, the number of visits that hold each item."""
        return self.item_counts.astype(float)

    @cached_property
    def item_counts(self) -> np.ndarray:
        if self._context.visits is None:
            return self.by_item.degrees
        items = self.by_user.members[self._context.visits.pairs]
        return np.bincount(items, minlength=self.by_user.width)

    @property
    def user_ids(self) -> np.ndarray:
        ids = self._context.user_ids
        return np.arange(len(self.by_user)) if ids is None else ids.copy()

    @property
    def item_ids(self) -> np.ndarray:
        ids = self._context.item_ids
        return np.arange(self.by_user.width) if ids is None else ids.copy()

    @property
    def times(self) -> np.ndarray | None:
        """Of the links, in the order of `matrix.data`; NaN where unknown, None without times."""
        return None if self._context.times is None else self._context.times.copy()

    @property
    def visits(self) -> Taken | None:
        """Without repeats, a link is in its first visit only. None without times."""
        if self._context.times is None:
            return None
        links, visits = self.by_user, self.link_visits
        users, items = links.owners[visits.pairs], links.members[visits.pairs]
        return Taken(users.astype(np.int64), items.astype(np.int64), visits.times.copy())

    @cached_property
    def link_visits(self) -> Visits:
        links, times = np.arange(len(self.by_user.members), dtype=np.int32), self._context.times
        unknown = np.full(len(links), np.nan)
        return self._context.visits or Visits(links, unknown if times is None else times)

    @cached_property
    def recency(self) -> Recency:
        return recency_of(self.by_user, self.link_visits)

    def faded(self, factor: float, by_visit: bool) -> Rows:
        """The links, each weighted by `factor` to the power of its user's later links or visits,
        summed over its own visits. Equal calls in a row give one object, so they share a pass."""
        if self._faded is None or self._faded[0] != (factor, by_visit):
            later = self.recency.later_visits if by_visit else self.recency.later_links
            powers = factor ** np.arange(later.max(initial=0) + 1.0)
            weights = np.bincount(self.link_visits.pairs, powers[later], len(self.by_user.members))
            self._faded = (factor, by_visit), replace(self.by_user, weights=weights.astype(float))
        return self._faded[1]

    @cached_property
    def by_item(self) -> Rows:
        return self.by_user.transposed()

    @cached_property
    def link_ones(self) -> np.ndarray:
        return np.ones(len(self.by_user.members))

    @property
    def tie_order(self) -> np.ndarray:
        order = self._context.tie_order
        return np.arange(self.by_user.width) if order is None else order.copy()

    @property
    def route(self) -> str:
        """A table does not pay for a few users."""
        return "users" if self._few_users else self.shape.route

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.by_user, self.by_item, self.shape, self.workers)
