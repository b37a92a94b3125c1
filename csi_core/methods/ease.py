"""EASE, the closed-form linear model of Steck (2019)."""

import math
from collections.abc import Sequence

import numpy as np

from csi_core.compute.costs import FLOP, SCATTER, STREAM, TABLE_BLOCK_ROWS, TOUCH, Cost, DataSize
from csi_core.compute.kernels.dense import TILE
from csi_core.compute.rows import Rows
from csi_core.compute.scratch import Scratch
from csi_core.compute.sparse import Sparse
from csi_core.compute.workers import Workers
from csi_core.errors import CsiError
from csi_core.methods.base import Family, Method, Model, Parameter
from csi_core.methods.model import SparseModel
from csi_core.methods.routes import TableModel
from csi_core.methods.tables import mirror_lower_half
from csi_core.methods.training import Training
from csi_core.methods.works import work

_PANEL = 192


def ease(training: Training, l2: float, items: float = math.inf) -> Model:
    """P = (AᵀA + l2·I)⁻¹ and s = −P_ij / P_ii, where A has the columns of the `items` items with
    the most fans. With all of them, it inverts on the smaller side."""
    if items < len(training.by_item):
        return _BestKnown(training, l2, int(items))
    if len(training.by_user) < len(training.by_item):
        return _UserSide(training, l2)
    return _item_side(training, l2)


def _item_side(training: Training, l2: float) -> Model:
    table = training.tables.dense(np.ones(len(training.by_user)))
    negated_inverse(table, l2, training.workers)
    return TableModel(training, np.ones(len(table)), table, -1 / table.diagonal())


class _BestKnown(SparseModel):
    """The other items score 0, and liking them says nothing. The tie order breaks ties in fans."""

    def __init__(self, training: Training, l2: float, count: int) -> None:
        super().__init__(training)
        order = training.tie_order
        kept = np.sort(order[np.argsort(-training.item_degrees[order], kind="stable")[:count]])
        training.tables.release()
        part = Training(training.by_user.only_columns(kept), training.workers, training.shape)
        self._kept, self._model = kept, _item_side(part, l2)

    def entries(self, likes: Rows) -> np.ndarray:
        return np.full(len(likes), len(self._kept))

    def sparse_sums(self, likes: Rows, scratch: Scratch, others: Sequence = ()) -> list[Sparse]:
        sums = self._model.sums(likes.only_columns(self._kept), np.arange(len(likes)))
        return [Sparse.of_columns(sums, self._kept, likes.width)]


class _UserSide(Model):
    """With K = (AAᵀ + l2·I)⁻¹, Woodbury's identity gives l2·P = I − AᵀKA."""

    block_rows = TILE

    def __init__(self, training: Training, l2: float) -> None:
        super().__init__(training)
        workers, by_item = training.workers, training.by_item
        self._minus_k = training.tables.of_users()
        negated_inverse(self._minus_k, l2, workers)
        self._ones = np.ones(len(self._minus_k))
        self._l2 = np.full(len(self._minus_k), l2)
        diagonal = np.ones(len(by_item))  # of l2·P

        def subtract(items: np.ndarray) -> None:
            rows = by_item.times_table(items, self._ones, self._minus_k, self._ones)
            links = slice(by_item.starts[items[0]], by_item.starts[items[-1] + 1])
            owners = by_item.owners[links] - items[0]
            diagonal[items] += np.bincount(owners, rows[owners, by_item.members[links]], len(items))

        workers.each(
            subtract, workers.blocks(np.arange(len(by_item)), len(self._ones), TABLE_BLOCK_ROWS)
        )
        self._target = 1 / diagonal

    def __call__(self, users: np.ndarray) -> np.ndarray:
        if self.likes is not self.training.by_user:
            return super().__call__(users)
        # AAᵀK = I − l2·K, and the I only reaches items that the user already likes.
        return self.training.by_item.gather(self._minus_k[users], self._l2, self._target)

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        overlaps = likes.paths(rows, np.ones(likes.width), self.training.by_item)
        return self.training.by_item.gather(overlaps @ self._minus_k, -self._ones, self._target)


def negated_inverse(table: np.ndarray, ridge: float, workers: Workers) -> None:
    """Replace the symmetric `table` by −(table + ridge·I)⁻¹, with the block sweep operator.

    It takes the same n³ operations as LAPACK's Cholesky inverse, but can be stopped between
    panels, leaves the interpreter free, and gives the same bits for any number of threads.
    """
    table[np.diag_indices_from(table)] += ridge
    panels = [slice(first, first + _PANEL) for first in range(0, len(table), _PANEL)]
    for pivot in panels:
        _sweep(table, pivot, [panel for panel in reversed(panels) if panel != pivot], workers)
    mirror_lower_half(table, workers)


def _sweep(table: np.ndarray, pivot: slice, others: list[slice], workers: Workers) -> None:
    """One step, reading and writing the lower half only."""
    try:
        root = np.linalg.inv(np.linalg.cholesky(table[pivot, pivot]))
    except np.linalg.LinAlgError as error:
        raise CsiError("EASE cannot be solved with so small an l2. Raise it.") from error
    factor = np.zeros((len(table), len(root)))

    def column(panel: slice) -> np.ndarray:
        return table[panel, pivot] if panel.start > pivot.start else table[pivot, panel].T

    def factorise(panel: slice) -> None:
        np.matmul(column(panel), root.T, out=factor[panel])

    def update(panel: slice) -> None:
        table[panel, : panel.stop] -= factor[panel] @ factor[: panel.stop].T
        column(panel)[:] = factor[panel] @ root

    workers.each(factorise, others)
    workers.each(update, others, worth=FLOP * len(table) ** 2 * len(root))
    table[pivot, pivot] = -root.T @ root


def _cost(shape: DataSize, items: float = math.inf) -> Cost:
    side = items if items < shape.items else min(shape.users, shape.items)
    inverting = FLOP * side**3
    if items < shape.items:
        building = SCATTER * shape.user_pairs / 2 + 3 * TOUCH * side**2
        rest = building + side * (3 * STREAM * shape.links + 3 * TOUCH * shape.reach.rows)
    elif shape.users < shape.items:
        rest = shape.through_dense_users().seconds + STREAM * shape.users * shape.links
    else:
        rest = shape.through_dense_table().seconds
    return Cost(8 * side * (side + 4 * min(side, _PANEL)), inverting + rest, 0, inverting)


_EASE_SOURCE = work(
    "steck2019embarrassingly",
    author="Steck, Harald",
    title="Embarrassingly shallow autoencoders for sparse data",
    booktitle="The World Wide Web Conference",
    year=2019,
    pages="3251--3257",
    doi="10.1145/3308558.3313710",
)
EASE = Method(
    "ease",
    ease,
    "EASE",
    "Learns how well each item predicts each other item, all at once.",
    (
        Parameter(
            "l2",
            500,
            1e-4,
            1e9,
            (1, 5, 20, 50, 100, 200, 500, 1000, 2000, 5000),
            "Higher is more cautious, and leans to popular items.",
            plain="caution",
        ),
    ),
    r"P=(A^{\top}A+\text{l2}\cdot I)^{-1},\qquad s_{ij}=-\frac{P_{ij}}{P_{ii}}",
    _cost,
    plain="Learnt item weights",
    family=Family(80, "learnt weights"),
    mark=("#D55E00", "star"),
    sources=(_EASE_SOURCE,),
    is_strong=True,
    item_limit=Parameter(
        "items", 2000, 1, 1e9, meaning="Learn from only this many best-known items.", whole=True
    ),
)
