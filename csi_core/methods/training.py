"""The training links as a method sees them, with the products that methods share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from csi_core.compute.costs import Shape
from csi_core.compute.kernels.dense import two_steps
from csi_core.compute.rows import Rows
from csi_core.compute.sparse import Sparse, TwoSteps
from csi_core.compute.workers import Workers
from csi_core.machine import memory_limit

_PANEL = 128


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
        self._shared: tuple[Callable, np.ndarray, Any] | None = None
        self._steps: TwoSteps | None = None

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

    def shared_item_table(self, user_weights: np.ndarray) -> np.ndarray:
        """`item_table`, not to be changed."""
        return self._latest(Training.item_table, user_weights)

    def shared_sparse_table(self, user_weights: np.ndarray) -> Sparse:
        """`sparse_table`, not to be changed."""
        return self._latest(Training.sparse_table, user_weights)

    def _latest(self, build: Callable, weights: np.ndarray) -> Any:
        """Only the latest table is kept, to bound memory."""
        kept = self._shared
        if kept and kept[0] is build and np.array_equal(kept[1], weights):
            return kept[2]
        del kept
        self._shared = build, weights, build(self, weights)
        return self._shared[2]

    def sparse_table(self, user_weights: np.ndarray) -> Sparse:
        """Aᵀ·diag(user_weights)·A. Until `release`, all of these have one pattern."""
        self._shared = None
        return self._item_steps().whole(user_weights)

    def sparse_table_parts(
        self, user_weights: np.ndarray
    ) -> tuple[Callable[[slice], Sparse], list[slice]]:
        """A way to get blocks of `sparse_table`, and the blocks. It is held only if it is small."""
        steps = self._item_steps()
        if self.shape.keeps_unpruned_table:
            return self.shared_sparse_table(user_weights).part, steps.blocks
        return lambda block: steps.part(block, user_weights), steps.blocks

    def _item_steps(self) -> TwoSteps:
        self._steps = self._steps or TwoSteps(self.by_item, self.by_user, self.workers)
        return self._steps

    def item_table(self, user_weights: np.ndarray) -> np.ndarray:
        """Aᵀ·diag(user_weights)·A."""
        return self._symmetric_product(self.by_item, user_weights, self.by_user)

    def user_table(self) -> np.ndarray:
        """A·Aᵀ."""
        return self._symmetric_product(self.by_user, np.ones(len(self.by_item)), self.by_item)

    def release(self) -> None:
        """Free the shared table before something else that is large is made."""
        self._shared = self._steps = None

    def _symmetric_product(self, rows: Rows, weights: np.ndarray, back: Rows) -> np.ndarray:
        self.release()
        table = np.zeros((len(rows), len(rows)))

        def fill(block: np.ndarray) -> None:
            out = table[block[0] : block[-1] + 1]
            two_steps(
                block, rows.starts, rows.members, weights, back.starts, back.members, True, out
            )

        self.workers.each(fill, self.workers.blocks(np.arange(len(rows)), len(rows)))
        mirror_lower_half(table, self.workers)
        return table


def mirror_lower_half(table: np.ndarray, workers: Workers) -> None:
    def mirror(first: int) -> None:
        panel = slice(first, first + _PANEL)
        table[:first, panel] = table[panel, :first].T
        corner = np.tril(table[panel, panel])
        table[panel, panel] = corner + np.tril(corner, -1).T

    workers.each(mirror, range(0, len(table), _PANEL))
