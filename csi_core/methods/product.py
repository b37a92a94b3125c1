"""The reading of CSI that fits the paper's table. It squares M, so it needs M itself."""

from dataclasses import replace

import numpy as np

from csi_core.compute.costs import Cost, Shape
from csi_core.compute.rows import power
from csi_core.methods.base import Method, Model
from csi_core.methods.diffusion import NBI
from csi_core.methods.training import Training
from csi_core.methods.walks import SparseTableModel, TableModel
from csi_core.methods.works import PAPER


def csi_product(training: Training) -> Model:
    """s = w_ij · w_ji / Σ_l w_jl = M_ij² / (k_i k_j Σ_l w_jl)."""
    per_item, per_user = power(training.item_degrees, -1), power(training.user_degrees, -1)
    row_sums = training.by_item.sums(per_user * training.by_user.sums(per_item))
    source = per_item * power(row_sums, -1)
    if _is_dense(training.shape, training.route):
        table = training.tables.dense(per_user)
        return TableModel(training, source, np.square(table, out=table), per_item)
    sparse = training.tables.sparse(per_user)
    np.square(sparse.values, out=sparse.values)
    return SparseTableModel(training, source, sparse, per_item)


def _is_dense(shape: Shape, route: str) -> bool:
    """Where the other methods do without a table, this one takes the smaller."""
    if route == "users":
        return shape.through_dense_table().memory < shape.through_sparse_table(lanes=1).memory
    return route == "dense table"


def _cost(shape: Shape) -> Cost:
    if _is_dense(shape, shape.route):
        return replace(shape.through_dense_table(), shared_seconds=0)
    return replace(shape.through_sparse_table(lanes=1), shared_seconds=0)


CSI_PRODUCT = Method(
    "csi-product",
    csi_product,
    "CSI (product)",
    "Works like CSI with a stronger correction, which favours close and less popular matches.",
    formula=r"s_{ij}=w_{ij}\,\frac{w_{ji}}{\sum_l w_{jl}}",
    cost=_cost,
    plain="Strict two-way match",
    family=NBI.family,
    mark=("#AA4499", "hexagon"),
    sources=(PAPER,),
    is_variant=True,
)
