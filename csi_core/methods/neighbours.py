"""User-based collaborative filtering, with c_uv the cosine between users and c_uu = 0.

A user's own term only reaches items they already like, so it is left in the product and
removed from the normalising sums alone.
"""

import numpy as np

from csi_core.compute.costs import Shape
from csi_core.compute.rows import Rows, power
from csi_core.methods.base import Method, Model
from csi_core.methods.training import Training
from csi_core.methods.walks import walk


class _UserCosine(Model):
    def __init__(self, training: Training) -> None:
        super().__init__(training)
        rows = training.by_user
        self._root = power(training.user_degrees, -0.5)
        self._item_weight = training.by_item.sums(self._root)
        # Subtracting link by link gives an exact 0 for a user without neighbours.
        others = self._item_weight[rows.members] - self._root[rows.owners]
        self._neighbour_weight = np.bincount(rows.owners, others, len(rows))  # √k_u · Σ_v c_uv
        user_weights, self._user_scale = self._weights()
        ones = np.ones(rows.width)
        self._walk = walk(training, ones, user_weights, ones)
        self.block_rows = self._walk.block_rows

    def _weights(self) -> tuple[np.ndarray, np.ndarray]:
        """The weight of each user as a neighbour, and the factor on each user's own scores."""
        raise NotImplementedError

    def _newcomer_scale(self, liked: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def __call__(self, users: np.ndarray) -> np.ndarray:
        scores = super().__call__(users)
        scores *= self._user_scale[users, None]
        return scores

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        return self._walk.sums(likes, rows)

    def terms(self, liked: np.ndarray, items: np.ndarray) -> np.ndarray:
        return self._walk.terms(liked, items)

    def scale(self, liked: np.ndarray, user: int | None) -> float:
        return float(self._newcomer_scale(liked) if user is None else self._user_scale[user])


class UserAverage(_UserCosine):
    """score = Σ_v c_uv a_vi / Σ_v c_uv, as printed by Zhu, Tian and Cai (2014)."""

    def _weights(self) -> tuple[np.ndarray, np.ndarray]:
        return self._root, power(self._neighbour_weight, -1)

    def _newcomer_scale(self, liked: np.ndarray) -> np.ndarray:
        return power(self._item_weight[liked].sum(), -1)


class UserShares(_UserCosine):
    """score = Σ_v a_vi c_uv / Σ_l c_vl, the reading that fits the paper's CF row."""

    def _weights(self) -> tuple[np.ndarray, np.ndarray]:
        return power(self._neighbour_weight, -1), self._root

    def _newcomer_scale(self, liked: np.ndarray) -> np.ndarray:
        return power(np.array(len(liked)), -0.5)


CF = Method(
    "cf",
    UserAverage,
    "CF",
    "Collaborative filtering: recommends what people with tastes like yours have liked.",
    formula=r"\text{score}(u,i)=\frac{\sum_v c_{uv}\,a_{vi}}{\sum_v c_{uv}}",
    cost=Shape.cheapest_walk,
    plain="Similar people",
)
CF_NORMALIZED = Method(
    "cf-normalized",
    UserShares,
    "CF (normalized)",
    "Works like CF, but a person who resembles everybody has less say.",
    formula=r"\text{score}(u,i)=\sum_v a_{vi}\,\frac{c_{uv}}{\sum_l c_{vl}}",
    cost=Shape.cheapest_walk,
    plain="Distinctive neighbours",
)
