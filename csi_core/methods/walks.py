"""The product A·D_source·Aᵀ·D_user·A·D_target behind the diffusion and neighbour methods."""

import numpy as np

from csi_core.methods.model import Model
from csi_core.methods.routes import (
    DenseNeighbourModel,
    NeighbourModel,
    SparseTableModel,
    TableModel,
)
from csi_core.methods.slabs import SlabModel
from csi_core.methods.training import Training


def walk(training: Training, source: np.ndarray, user: np.ndarray, target: np.ndarray) -> Model:
    """The product by whichever route the data's shape makes cheapest."""
    route = training.route
    if route == "dense table":
        return TableModel(training, source, training.tables.shared_dense(user), target)
    if route == "sparse table":
        target = np.where(training.by_item.degrees, target, 1)  # all ones spare a multiplication
        return SparseTableModel(training, source, training.tables.shared_sparse(user), target)
    if route.endswith("slabs"):
        return SlabModel(training, (source, user, target), dense=route == "dense slabs")
    if route == "dense users":
        return DenseNeighbourModel(training, source, user, target)
    return NeighbourModel(training, source, user, target)
