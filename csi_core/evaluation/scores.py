"""Blocks of scores, from any kind of scorer, in the one form that is ranked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.compute.scratch import Scratch
from csi_core.compute.sparse import ONES, Sparse, multiply
from csi_core.compute.workers import Workers
from csi_core.errors import CsiError
from csi_core.methods.base import Model, Scorer
from csi_core.methods.model import SparseModel

_SPARSE_BLOCK_ROWS = 2048
_NO_ITEMS = np.zeros(0, np.uint32)


class Block(NamedTuple):
    """Sparse rows of scores, each to be multiplied by its scale. A row as long as the catalogue
    has its items in order and need not name them."""

    starts: np.ndarray
    items: np.ndarray
    values: np.ndarray
    scales: np.ndarray

    def only(self, offered: np.ndarray) -> "Block":
        """The other items score 0."""
        kept = offered[self.items] if len(self.items) else np.resize(offered, len(self.values))
        return self._replace(values=np.where(kept, self.values, 0))


# Given a stretch of the users, and its block from each of the scorers.
Take = Callable[[slice, Sequence[Block]], None]


@dataclass(frozen=True, eq=False)
class Scoring:
    """One pass over `users`, which advances the progress meter by `worth`."""

    users: np.ndarray
    items: int
    workers: Workers
    take: Take
    worth: float

    def run(self, scorers: Sequence[Any]) -> None:
        """Several scorers must share a pass."""
        if not is_personal(scorers[0]):
            self._without_scores()
        elif isinstance(scorers[0], SparseModel):
            self._sparse(scorers)
        elif isinstance(scorers[0], Model):
            self._by_calls(scorers[0], 0, scorers[0].block_rows)
        else:
            self._own(scorers[0])

    def _without_scores(self) -> None:
        def take(part: slice) -> None:
            count = len(self.users[part])
            empty = Block(np.zeros(count + 1, np.uint64), _NO_ITEMS, np.zeros(0), np.ones(count))
            self.take(part, [empty])

        self.workers.each(take, self.workers.cuts(np.zeros(len(self.users), int)), self.worth)

    def _sparse(self, models: Sequence[SparseModel]) -> None:
        first, scratch = models[0], Scratch()

        def take(part: slice) -> None:
            users = self.users[part]
            sums = first.sparse_sums(first.likes.take(users), scratch, models[1:])
            scales = [m.scaling.users[users] if m.scaling else np.ones(len(users)) for m in models]
            self.take(part, list(map(_block, sums, scales)))

        parts = self.workers.cuts(first.entries(first.likes)[self.users])
        self.workers.each(take, parts, self.worth)

    def _own(self, scorer: Scorer) -> None:
        """A first few users show whether the scores are sparse, which allows larger blocks."""
        few = slice(0, min(len(self.users), self.workers.block_size or Model.block_rows))
        self.workers.check()
        scores = scorer(self.users[few].copy())
        self.take(few, [checked(scores, (few.stop, self.items), Scratch())])
        is_sparse = hasattr(scores, "tocsr")
        self._by_calls(scorer, few.stop, _SPARSE_BLOCK_ROWS if is_sparse else Model.block_rows)

    def _by_calls(self, scorer: Scorer, first: int, wanted: int) -> None:
        scratch = Scratch()

        def take(places: np.ndarray) -> None:
            block = checked(scorer(self.users[places]), (len(places), self.items), scratch)
            self.take(slice(places[0], places[-1] + 1), [block])

        # A scorer that asks for no large blocks may also hold a row over the users.
        width = self.items if wanted > Model.block_rows else max(self.items, len(self.users))
        blocks = self.workers.blocks(np.arange(first, len(self.users)), width, wanted)
        self.workers.each(take, blocks, self.worth)


def is_personal(scorer: Scorer) -> bool:
    return not isinstance(scorer, Model) or scorer.personal


def checked(scores: Any, shape: tuple[int, int], scratch: Scratch) -> Block:
    """From what a scorer returned: an array, or a SciPy sparse array or matrix."""
    if hasattr(scores, "toarray") and not hasattr(scores, "tocsr"):
        scores = scores.toarray()
    if np.shape(scores) != shape:
        raise CsiError(
            f"A method gave scores of shape {np.shape(scores)}; {shape} was expected, one row "
            "for each user it was given and one column for each item."
        )
    if hasattr(scores, "tocsr"):
        return _block(_without_repeats(scores.tocsr(), scratch), np.ones(shape[0]))
    starts = np.arange(shape[0] + 1, dtype=np.uint64) * np.uint64(shape[1])
    values = np.require(np.asarray(scores), np.float64, ["C", "W"]).ravel()
    return Block(starts, _NO_ITEMS, values, np.ones(shape[0]))


def _without_repeats(scores: Any, scratch: Scratch) -> Sparse:
    """SciPy lets a cell be stored in several parts. Multiplying by the identity adds them up
    many times more quickly than its own sorting does."""
    (count, width), stored = scores.shape, slice(scores.nnz)
    pattern = Rows(scores.indptr.astype(np.uint64), scores.indices[stored].astype(np.uint32), width)
    if pattern.members.max(initial=0) >= width or pattern.degrees.min() < 0:
        raise CsiError("A method gave sparse scores with entries outside their shape.")
    rows = np.arange(count)
    identity = Sparse(Rows.from_pairs(rows, rows, (count, count)), np.ones(count))
    given = Sparse(pattern, scores.data[stored].astype(float))
    return multiply([identity], [given], [ONES], scratch)[0]


def _block(sums: Sparse, scales: np.ndarray) -> Block:
    return Block(sums.pattern.starts, sums.pattern.members, sums.values, scales)
