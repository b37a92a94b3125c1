"""From blocks of scores to each user's list and the rank of each test link."""

from dataclasses import dataclass

import numpy as np

from csi_core.compute import kernels
from csi_core.compute.workers import Workers
from csi_core.errors import CsiError
from csi_core.likes.splits import Split
from csi_core.methods.base import Model, Scorer


@dataclass(frozen=True, eq=False)
class Ranking:
    lists: np.ndarray  # item indices, best first; the item count marks an unfilled place
    positions: np.ndarray  # of each test link in its user's full order, from 1
    midranks: np.ndarray  # the same, with ties given their middle position
    scores: np.ndarray | None = None  # of the listed items, when asked for


def rank(
    scorer: Scorer,
    split: Split,
    depth: int,
    workers: Workers,
    *,
    keep_scores: bool = False,
    worth: float = 0,
) -> Ranking:
    """Score all users block by block, and keep the top `depth` items of each."""
    train, test, items = split.barred or split.train, split.test, split.train.width
    depth = min(depth, items)
    lists = np.full((len(train), depth), items, np.uint32)
    positions, midranks = np.zeros(len(test.members), np.int32), np.zeros(len(test.members))
    listed_scores = np.zeros(lists.shape) if keep_scores else None
    degrees = np.zeros(items) if split.fill_degrees is None else split.fill_degrees
    fill = np.unique(degrees, return_inverse=True)[1].astype(np.int32)
    tie_rank = np.argsort(split.tie_order).astype(np.int32)
    ties = split.tie_order.astype(np.uint32), tie_rank, fill, fill.max()

    def rank_block(block: np.ndarray) -> None:
        out = slice(block[0], block[-1] + 1)
        scores = _dense(scorer(block.copy()), (len(block), items))
        rounded = np.empty(items, np.float32)
        peaks = np.empty(min(items, 4 * depth), np.int32)
        scratch = rounded, rounded.view(np.int32), peaks, np.empty(items, np.int64)
        links = (train.starts, train.members), (test.starts, test.members)
        if not kernels.rank_rows(
            scores, block, *links, ties, scratch, lists[out], positions, midranks
        ):
            raise CsiError("A method gave NaN as a score. Give 0 where a score is undefined.")
        if listed_scores is not None:
            listed_scores[out] = np.take_along_axis(scores, lists[out] % items, axis=1)

    wanted = scorer.block_rows if isinstance(scorer, Model) else Model.block_rows
    # A walk also holds a row over the users; a table does not.
    width = items if wanted > Model.block_rows else max(items, len(train))
    blocks = workers.blocks(np.arange(len(train)), width, wanted)
    workers.each(rank_block, blocks, worth)
    return Ranking(lists, positions, midranks, listed_scores)


def _dense(scores: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    if hasattr(scores, "toarray"):
        scores = scores.toarray()
    if np.shape(scores) != shape:
        raise CsiError(
            f"A method gave scores of shape {np.shape(scores)}; {shape} was expected, one row "
            "for each user it was given and one column for each item."
        )
    return np.require(np.asarray(scores), np.float64, ["C", "W"])
