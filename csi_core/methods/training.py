"""The training links as a method sees them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from csi_core.compute.costs import Shape
from csi_core.compute.rows import Rows
from csi_core.compute.workers import Workers
from csi_core.machine import memory_limit
from csi_core.methods.tables import Tables


@dataclass(frozen=True, eq=False)
class Context:
    """What is known of the training links besides who likes what."""

    user_ids: np.ndarray | None = None  # None: the positions stand for them
    item_ids: np.ndarray | None = None
    times: np.ndarray | None = None
    seed: int = 0
    tie_order: np.ndarray | None = None


class Training:
    """What `fit` is given. A method of your own uses `matrix`, the two degree arrays, the two
    arrays of IDs, `times` and `seed`."""

    def __init__(
        self,
        by_user: Rows,
        workers: Workers | None = None,
        shape: Shape | None = None,
        *,
        few_users: bool = False,
        context: Context | None = None,
    ) -> None:
        self.by_user = by_user
        self.workers = workers or Workers()
        self.shape = shape or Shape.of(by_user, memory_limit())
        self._few_users, self._context = few_users, context or Context()
        self.seed = self._context.seed

    @property
    def matrix(self) -> Any:
        """The users × items links as a SciPy CSR array of ones; the caller's own copy."""
        return self.by_user.to_scipy(np.arange(len(self.by_user)))

    @property
    def user_degrees(self) -> np.ndarray:
        return self.by_user.degrees.astype(float)

    @property
    def item_degrees(self) -> np.ndarray:
        return self.by_item.degrees.astype(float)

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
