"""The product A·D_source·Aᵀ·D_user·A·D_target behind the diffusion and neighbour methods."""

import numpy as np

from csi_core.compute.costs import TABLE_BLOCK_ROWS
from csi_core.compute.rows import Rows
from csi_core.methods.base import Model
from csi_core.methods.training import Training


class TableModel(Model):
    """score(u, i) = target_i · Σ_j a_uj · source_j · table_ji."""

    block_rows = TABLE_BLOCK_ROWS

    def __init__(
        self, training: Training, source: np.ndarray, table: np.ndarray, target: np.ndarray
    ) -> None:
        super().__init__(training)
        self._source, self._table, self._target = source, table, target

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        return likes.times_table(rows, self._source, self._table, self._target)


class NeighbourModel(Model):
    """The same product without a table: liked items → users → their items."""

    def __init__(
        self, training: Training, source: np.ndarray, user: np.ndarray, target: np.ndarray
    ) -> None:
        super().__init__(training)
        self._source, self._user, self._target = source, user, target
        self._by_item = training.by_item

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        neighbours = likes.paths(rows, self._source, self._by_item)
        scores = self.training.by_user.spread(neighbours, self._user)
        scores *= self._target
        return scores

    def terms(self, liked: np.ndarray, items: np.ndarray) -> np.ndarray:
        # The middle of the product is symmetric, and a list is shorter than a busy user's likes.
        backward = NeighbourModel(self.training, self._target, self._user, self._source)
        return self._singly(items, liked, backward.sums).T


def walk(training: Training, source: np.ndarray, user: np.ndarray, target: np.ndarray) -> Model:
    """The product in whichever order the data's shape makes cheaper."""
    if training.table_pays:
        return TableModel(training, source, training.shared_item_table(user), target)
    return NeighbourModel(training, source, user, target)
