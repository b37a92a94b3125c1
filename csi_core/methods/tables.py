"""The items × items tables of one set of training links, which methods share."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from csi_core.compute.costs import DataSize, cell_bytes
from csi_core.compute.kernels.dense import two_steps
from csi_core.compute.rows import Rows
from csi_core.compute.sparse import Sparse, TwoSteps
from csi_core.compute.workers import Workers

_PANEL = 128


class Tables:
    def __init__(self, by_user: Rows, by_item: Rows, shape: DataSize, workers: Workers) -> None:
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

    def _item_steps(self) -> TwoSteps:
        self._steps = self._steps or TwoSteps(self._by_item, self._by_user, self._workers)
        return self._steps

    def dense(self, user_weights: np.ndarray) -> np.ndarray:
        """Aᵀ·diag(user_weights)·A."""
        return self._symmetric_product(self._by_item, user_weights, self._by_user)

    def of_users(self) -> np.ndarray:
        """A·Aᵀ."""
        return self._symmetric_product(self._by_user, np.ones(len(self._by_item)), self._by_item)

    def slabs(self, dense: bool, lanes: int) -> list[slice]:
        """The columns of a table, in as few slabs as the memory allows."""
        items, shape = len(self._by_item), self._shape
        if dense:
            firsts = list(range(0, items, shape.slab_columns))
        else:
            cells = np.minimum(self._by_item.counts(self._by_user.degrees), items)
            ends, firsts = np.cumsum(np.r_[0, cells]) * cell_bytes(lanes), [0]
            while firsts[-1] < items:
                last = np.searchsorted(ends, ends[firsts[-1]] + shape.table_room, "right") - 1
                firsts.append(max(int(last), firsts[-1] + 1))
            firsts.pop()
        return [slice(*pair) for pair in pairwise([*firsts, items])]

    def slab(self, columns: slice) -> "Slab":
        self.release()
        return Slab(self._by_item, columns, self._workers)

    def release(self) -> None:
        """Free the shared table before something else that is large is made."""
        self._shared = self._steps = None

    def _symmetric_product(self, rows: Rows, weights: np.ndarray, back: Rows) -> np.ndarray:
        self.release()
        table = np.zeros((len(rows), len(rows)))

        def fill(block: np.ndarray) -> None:
            out = table[block[0] : block[-1] + 1]
            both = weights, np.zeros(0)
            two_steps(block, rows.starts, rows.members, both, back.starts, back.members, True, out)

        self._workers.each(fill, self._workers.blocks(np.arange(len(rows)), len(rows)))
        mirror_lower_half(table, self._workers)
        return table


class Slab:
    """Some columns of Aᵀ·diag(user_weights)·A, with the same bits as in the whole."""

    def __init__(self, by_item: Rows, columns: slice, workers: Workers) -> None:
        self.columns, self._by_item, self._workers = columns, by_item, workers
        self._onward = by_item.take(np.arange(columns.start, columns.stop)).transposed()
        self._built: list[tuple[np.ndarray, Sparse]] = []

    def dense(self, user_weights: np.ndarray) -> np.ndarray:
        table = np.empty((len(self._by_item), self._onward.width))

        def fill(block: np.ndarray) -> None:
            table[block] = self._by_item.paths(block, user_weights, self._onward)

        self._workers.each(fill, self._workers.blocks(np.arange(len(table)), table.shape[1]))
        return table

    def sparse(self, user_weights: np.ndarray) -> Sparse:
        """All of these have one pattern. They are not to be changed."""
        for weights, table in self._built:
            if np.array_equal(weights, user_weights):
                return table
        self._built.append((user_weights, self._steps.whole(user_weights)))
        return self._built[-1][1]

    @cached_property
    def _steps(self) -> TwoSteps:
        return TwoSteps(self._by_item, self._onward, self._workers)


def mirror_lower_half(table: np.ndarray, workers: Workers) -> None:
    def mirror(first: int) -> None:
        panel = slice(first, first + _PANEL)
        table[:first, panel] = table[panel, :first].T
        corner = np.tril(table[panel, panel])
        table[panel, panel] = corner + np.tril(corner, -1).T

    workers.each(mirror, range(0, len(table), _PANEL))
