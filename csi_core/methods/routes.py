"""The orders in which the product of `walks` can be multiplied out."""

from collections.abc import Sequence

import numpy as np

from csi_core.compute.costs import TABLE_BLOCK_ROWS
from csi_core.compute.kernels.dense import TILE
from csi_core.compute.rows import Rows
from csi_core.compute.scratch import Scratch
from csi_core.compute.sparse import ONES, Sparse, multiply
from csi_core.methods.model import Model, SparseModel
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


class SparseTableModel(SparseModel):
    """The same for a table that is mostly zero. Tables with one pattern share a pass."""

    def __init__(
        self, training: Training, source: np.ndarray, table: Sparse, target: np.ndarray
    ) -> None:
        super().__init__(training)
        self._source, self._table = source, table
        self._target = ONES if (target == 1).all() else target

    def shares_pass_with(self, other: object) -> bool:
        return (
            isinstance(other, SparseTableModel)
            and other._table.pattern is self._table.pattern
            and other.likes is self.likes
        )

    def entries(self, likes: Rows) -> np.ndarray:
        return np.minimum(likes.counts(self._table.pattern.degrees), self._table.pattern.width)

    def sparse_sums(
        self, likes: Rows, scratch: Scratch, others: Sequence["SparseTableModel"] = ()
    ) -> list[Sparse]:
        models = [self, *others]
        left = [Sparse(likes, likes.weighed(model._source)) for model in models]
        return multiply(left, [m._table for m in models], [m._target for m in models], scratch)


class NeighbourModel(SparseModel):
    """The same product without a table: liked items → users → their items."""

    def __init__(
        self, training: Training, source: np.ndarray, user: np.ndarray, target: np.ndarray
    ) -> None:
        super().__init__(training)
        self._source, self._user, self._target = source, user, target
        self._fans = Sparse(training.by_item, training.link_ones)
        self._links = Sparse(training.by_user, training.link_ones)

    def entries(self, likes: Rows) -> np.ndarray:
        fans, links = self._fans.pattern, self._links.pattern
        paths = likes.counts(fans.counts(links.degrees))
        return np.minimum(paths, likes.width) + np.minimum(likes.counts(fans.degrees), len(links))

    def sparse_sums(self, likes: Rows, scratch: Scratch, others: Sequence = ()) -> list[Sparse]:
        liked = Sparse(likes, likes.weighed(self._source))
        neighbours = multiply(
            [liked], [self._fans], [self._user], scratch.inner, zeros_allowed=False
        )
        return multiply(neighbours, [self._links], [self._target], scratch)

    def terms(self, liked: np.ndarray, items: np.ndarray) -> np.ndarray:
        # The middle of the product is symmetric, and a list is shorter than a busy user's likes.
        backward = NeighbourModel(self.training, self._target, self._user, self._source)
        return self._singly(items, liked, backward.sums).T


class DenseNeighbourModel(Model):
    """The same where nearly all users are neighbours, so that none is worth skipping."""

    block_rows = TILE

    def __init__(
        self, training: Training, source: np.ndarray, user: np.ndarray, target: np.ndarray
    ) -> None:
        super().__init__(training)
        self._source, self._user, self._target = source, user, target

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        fans = self.training.by_item
        return fans.gather(likes.paths(rows, self._source, fans), self._user, self._target)
