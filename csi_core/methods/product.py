"""The reading of CSI that fits the paper's table. It squares M, so it needs M itself."""

from typing import Any

import numpy as np

from csi_core.compute.costs import SCATTER, TOUCH, Cost, Shape
from csi_core.compute.rows import Rows, power
from csi_core.methods.base import Method, Model
from csi_core.methods.training import Training
from csi_core.methods.walks import TableModel

_BYTES_PER_SPARSE_CELL = 12


class _SparseTableModel(Model):
    """`TableModel` for a table that is mostly zero."""

    def __init__(self, training: Training, source: np.ndarray, target: np.ndarray) -> None:
        from scipy.sparse import diags_array, vstack

        super().__init__(training)
        training.release()
        links = training.matrix
        shares = (links.T @ diags_array(power(training.user_degrees, -1))).tocsr()
        pieces: dict[int, Any] = {}

        def square(items: np.ndarray) -> None:
            piece = shares[items[0] : items[-1] + 1] @ links
            piece.data **= 2
            piece.data *= np.repeat(source[items], np.diff(piece.indptr)) * target[piece.indices]
            pieces[items[0]] = piece

        workers = training.workers
        workers.each(square, workers.blocks(np.arange(len(source)), len(source), wanted=256))
        self._table = vstack([pieces[first] for first in sorted(pieces)], format="csr")

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        return (likes.to_scipy(rows) @ self._table).toarray()


def csi_product(training: Training) -> Model:
    """s = w_ij · w_ji / Σ_l w_jl = M_ij² / (k_i k_j Σ_l w_jl)."""
    per_item, per_user = power(training.item_degrees, -1), power(training.user_degrees, -1)
    row_sums = training.by_item.sums(per_user * training.by_user.sums(per_item))
    source = per_item * power(row_sums, -1)
    if _sparse(training.shape).memory < _dense(training.shape).memory:
        return _SparseTableModel(training, source, per_item)
    table = training.item_table(per_user)
    return TableModel(training, source, np.square(table, out=table), per_item)


def _dense(shape: Shape) -> Cost:
    table = shape.through_items()
    return Cost(table.memory, table.seconds)


def _sparse(shape: Shape) -> Cost:
    return Cost(
        memory=2 * _BYTES_PER_SPARSE_CELL * shape.user_pairs,  # twice while it is stacked
        seconds=10 * TOUCH * shape.user_pairs + 5 * SCATTER * shape.reach,
    )


CSI_PRODUCT = Method(
    "csi-product",
    csi_product,
    "CSI (product)",
    "Works like CSI with a stronger correction, which favours close and less popular matches.",
    formula=r"s_{ij}=w_{ij}\,\frac{w_{ji}}{\sum_l w_{jl}}",
    cost=lambda shape: min(_dense(shape), _sparse(shape), key=lambda cost: cost.memory),
    plain="Strict two-way match",
)
