"""The product of `walks` by a table that is too large to hold."""

import numpy as np

from csi_core.compute.costs import SLAB_BLOCK_ROWS
from csi_core.compute.kernels.slabs import sum_pairs
from csi_core.compute.rows import Rows, group
from csi_core.compute.scratch import Scratch
from csi_core.compute.sparse import Sparse
from csi_core.compute.workers import Workers
from csi_core.methods.model import Model
from csi_core.methods.routes import NeighbourModel, SparseTableModel, TableModel
from csi_core.methods.tables import Slab
from csi_core.methods.training import Training


class SlabModel(Model):
    """It is ranked a slab of candidates at a time. A few users are scored without any table."""

    def __init__(
        self,
        training: Training,
        factors: tuple[np.ndarray, np.ndarray, np.ndarray],
        *,
        dense: bool,
        squared: bool = False,
    ) -> None:
        """`factors` are the source, user and target weights. `squared` squares each cell."""
        super().__init__(training)
        self._source, self._user, self._target = factors
        self.is_dense, self._squared = dense, squared

    def shares_pass_with(self, other: object) -> bool:
        both_sparse = isinstance(other, SlabModel) and not (self.is_dense or other.is_dense)
        return both_sparse and getattr(other, "likes", None) is self.likes

    def within(self, slab: Slab) -> Model:
        """A model of the slab's candidates alone."""
        training, target = self.training, self._target[slab.columns]
        model: Model
        if self.is_dense:
            table = slab.dense(self._user)
            if self._squared:
                np.square(table, out=table)
            model = TableModel(training, self._source, table, target)
            model.block_rows = min(SLAB_BLOCK_ROWS, len(table) // training.workers.count)
        else:
            cells = slab.sparse(self._user)
            if self._squared:
                cells = Sparse(cells.pattern, np.square(cells.values))
            model = SparseTableModel(training, self._source, cells, target)
        model.likes, model.scaling = self.likes, self.scaling
        return model

    def scores_of_pairs(self, users: np.ndarray, items: np.ndarray, workers: Workers) -> np.ndarray:
        """With the bits that `within` gives them."""
        by_user, by_item, likes = self.training.by_user, self.training.by_item, self.likes
        (starts, order), sums, scratch = group(items, len(by_item)), np.empty(len(items)), Scratch()
        wanted = np.flatnonzero(np.diff(starts))

        def add(block: slice) -> None:
            sum_pairs(
                wanted[block],
                (starts, order, users),
                (likes.starts, likes.members, likes.link_weights),
                (by_item.starts, by_item.members, by_user.starts, by_user.members),
                (self._source, self._user),
                (self.is_dense, self._squared),
                scratch.array("cells", len(by_item)),
                sums,
            )

        workers.each(add, workers.cuts(by_item.degrees[wanted]))
        scores = sums * self._target[items]
        return scores * self.scaling.users[users] if self.scaling else scores

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        if not self._squared:
            factors = self._source, self._user, self._target
            return NeighbourModel(self.training, *factors).sums(likes, rows)
        likes, found = likes.take(rows), np.zeros((len(rows), len(self._target)))
        shares = likes.weighed(self._source)
        for links in Workers().blocks(np.arange(len(shares)), len(self._target)):
            terms = shares[links, None] * self._table_rows(likes.members[links])
            np.add.at(found, likes.owners[links], terms)
        return found * self._target

    def terms(self, liked: np.ndarray, items: np.ndarray) -> np.ndarray:
        cells = np.zeros((len(items), len(liked)))  # the table is symmetric
        for block in Workers().blocks(np.arange(len(items)), len(self._target)):
            cells[block] = self._table_rows(items[block])[:, liked]
        return self._source[liked, None] * cells.T * self._target[items]

    def _table_rows(self, items: np.ndarray) -> np.ndarray:
        training = self.training
        rows = training.by_item.paths(items.astype(np.int64), self._user, training.by_user)
        return np.square(rows) if self._squared else rows
