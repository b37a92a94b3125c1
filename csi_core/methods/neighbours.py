"""User-based collaborative filtering, with c_uv the cosine between users and c_uu = 0.

A user's own term only reaches items they already like, so it is left in the product and
removed from the normalising sums alone.
"""

import numpy as np

from csi_core.compute.costs import DataSize
from csi_core.compute.rows import power
from csi_core.methods.base import Family, Method, Model
from csi_core.methods.model import Scaling
from csi_core.methods.training import Training
from csi_core.methods.walks import walk
from csi_core.methods.works import PAPER


def user_average(training: Training) -> Model:
    """score = Σ_v c_uv a_vi / Σ_v c_uv, as printed by Zhu, Tian and Cai (2014)."""
    root, item_weight, per_neighbourhood = _weights(training)
    scaling = Scaling(per_neighbourhood, lambda likes: power(likes.sums(item_weight), -1))
    return _model(training, root, scaling)


def user_shares(training: Training) -> Model:
    """score = Σ_v a_vi c_uv / Σ_l c_vl, the reading that fits the paper's CF row."""
    root, _, per_neighbourhood = _weights(training)
    scaling = Scaling(root, lambda likes: power(likes.degrees, -0.5))
    return _model(training, per_neighbourhood, scaling)


def _weights(training: Training) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """1 / √k_u, its sum over each item's fans, and 1 / (√k_u · Σ_v c_uv)."""
    rows, root = training.by_user, power(training.user_degrees, -0.5)
    item_weight = training.by_item.sums(root)
    # Subtracting link by link gives an exact 0 for a user without neighbours.
    others = item_weight[rows.members] - root[rows.owners]
    return root, item_weight, power(np.bincount(rows.owners, others, len(rows)), -1)


def _model(training: Training, neighbour_weights: np.ndarray, scaling: Scaling) -> Model:
    ones = np.ones(training.by_user.width)
    model = walk(training, ones, neighbour_weights, ones)
    model.scaling = scaling
    return model


CF = Method(
    "cf",
    user_average,
    "CF",
    "Collaborative filtering: recommends what people with tastes like yours have liked.",
    formula=r"\text{score}(u,i)=\frac{\sum_v c_{uv}\,a_{vi}}{\sum_v c_{uv}}",
    cost=DataSize.cheapest_walk,
    plain="Similar people",
    family=Family(50, "similar people"),
    mark=("#56B4E9", "diamond"),
    sources=(PAPER,),
)
CF_NORMALIZED = Method(
    "cf-normalized",
    user_shares,
    "CF (normalized)",
    "Works like Similar people, but a person who resembles everybody has less say.",
    formula=r"\text{score}(u,i)=\sum_v a_{vi}\,\frac{c_{uv}}{\sum_l c_{vl}}",
    cost=DataSize.cheapest_walk,
    plain="Distinctive neighbours",
    family=CF.family,
    mark=("#44AA99", "diamond-wide"),
    sources=(PAPER,),
    is_variant=True,
)
