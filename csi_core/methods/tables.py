"""The items × items tables of one set of training links, which methods share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from csi_core.compute.costs import Shape
from csi_core.compute.kernels.dense import two_steps
from csi_core.compute.rows import Rows
from csi_core.compute.sparse import Sparse, TwoSteps
from csi_core.compute.workers import Workers

_PANEL = 128


class Tables:
    def __init__(self, by_user: Rows, by_item: Rows, shape: Shape, workers: Workers) -> None:
        self._by_user, self._by_item, self._shape, self._workers = by_user, by_item, shape, workers
        self._shared: tuple[Callable, np.ndarray, Any] | None = None
        self._steps: TwoSteps | None = None

    def shared_dense(self, user_weights: np.ndarray) -> np.ndarray:
        """`dense`, not to be changed."""
        return self._latest(Tables.dense, user_weights)

    def shared_sparse(self, user_weights: np.ndarray) -> Sparse:
        """`sparse`, not to be changed."""
        return self._latest(Tables.sparse, user_weights)

    def _latest(self, build: Callable, weights: np.ndarray) -> Any:
        """Only the latest table is kept, to bound memory."""
        kept = self._shared
        if kept and kept[0] is build and np.array_equal(kept[1], weights):
            return kept[2]
        del kept
        self._shared = build, weights, build(self, weights)
        return self._shared[2]

    def sparse(self, user_weights: np.ndarray) -> Sparse:
        """Aᵀ·diag(user_weights)·A. Until `release`, all of these have one pattern."""
        self._shared = None
        return self._item_steps().whole(user_weights)

    def sparse_parts(
        self, user_weights: np.ndarray
    ) -> tuple[Callable[[slice], Sparse], list[slice]]:
        """A way to get blocks of `sparse`, and the blocks. It is held only if it is small."""
        steps = self._item_steps()
        if self._shape.keeps_unpruned_table:
            return self.shared_sparse(user_weights).part, steps.blocks
        return lambda block: steps.part(block, user_weights), steps.blocks

    def _item_steps(self) -> TwoSteps:
        self._steps = self._steps or TwoSteps(self._by_item, self._by_user, self._workers)
        return self._steps

    def dense(self, user_weights: np.ndarray) -> np.ndarray:
        """Aᵀ·diag(user_weights)·A."""
        return self._symmetric_product(self._by_item, user_weights, self._by_user)

    def of_users(self) -> np.ndarray:
        """A·Aᵀ."""
        return self._symmetric_product(self._by_user, np.ones(len(self._by_item)), self._by_item)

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

        self._workers.each(fill, self._workers.blocks(np.arange(len(rows)), len(rows)))
        mirror_lower_half(table, self._workers)
        return table


def mirror_lower_half(table: np.ndarray, workers: Workers) -> None:
    def mirror(first: int) -> None:
        panel = slice(first, first + _PANEL)
        table[:first, panel] = table[panel, :first].T
        corner = np.tril(table[panel, panel])
        table[panel, panel] = corner + np.tril(corner, -1).T

    workers.each(mirror, range(0, len(table), _PANEL))
