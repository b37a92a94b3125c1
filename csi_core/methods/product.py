"""The reading of CSI that fits the paper's table. It squares M, so it needs M itself."""

from dataclasses import replace

import numpy as np

from csi_core.compute.costs import Cost, DataSize
from csi_core.compute.rows import power
from csi_core.methods.base import Method, Model
from csi_core.methods.diffusion import NBI
from csi_core.methods.routes import SparseTableModel, TableModel
from csi_core.methods.slabs import SlabModel
from csi_core.methods.training import Training
from csi_core.methods.works import PAPER


def csi_product(training: Training) -> Model:
    """s = w_ij · w_ji / Σ_l w_jl = M_ij² / (k_i k_j Σ_l w_jl)."""
    per_item, per_user = power(training.item_degrees, -1), power(training.user_degrees, -1)
    row_sums = training.by_item.sums(per_user * training.by_user.sums(per_item))
    source = per_item * power(row_sums, -1)
    route = _route(training.shape, training.route)
    if route.endswith("slabs"):
        factors = source, per_user, per_item
        return SlabModel(training, factors, dense=route == "dense slabs", squared=True)
    if route == "dense table":
        table = training.tables.dense(per_user)
        return TableModel(training, source, np.square(table, out=table), per_item)
    sparse = training.tables.sparse(per_user)
    np.square(sparse.values, out=sparse.values)
    return SparseTableModel(training, source, sparse, per_item)


def _route(shape: DataSize, usual: str) -> str:
    return shape.route_with_table if usual.endswith("users") else usual


def _cost(shape: DataSize) -> Cost:
    return replace(shape.routes(lanes=1)[_route(shape, shape.route)], shared_seconds=0)


CSI_PRODUCT = Method(
    "csi-product",
    csi_product,
    "CSI (product)",
    "Two-way match with a stronger correction, which favours close and less popular matches.",
    formula=r"s_{ij}=w_{ij}\,\frac{w_{ji}}{\sum_l w_{jl}}",
    cost=_cost,
    plain="Strict two-way match",
    family=NBI.family,
    mark=("#AA4499", "hexagon"),
    sources=(PAPER,),
    is_variant=True,
)
