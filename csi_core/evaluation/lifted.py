"""Lists and ranks of a `LiftedModel`, without a score for every user and item."""

import numpy as np

from csi_core.compute.kernels.lifted import GONE, TIE_BITS, rank_lifted_rows
from csi_core.compute.selecting import places_in
from csi_core.compute.workers import Workers
from csi_core.evaluation.audience import Audience
from csi_core.likes.splits import Split
from csi_core.methods.model import LiftedModel


def rank_lifted(
    model: LiftedModel,
    split: Split,
    audience: Audience,
    offered: np.ndarray | None,
    out: tuple[np.ndarray, ...],
    workers: Workers,
    worth: float,
) -> None:
    """Fill `out`: the lists, their scores if it has rows for them, positions and mid-ranks."""
    (lists, scores, *ranks), likes, width = out, model.likes, split.train.width
    barred, users, hidden = split.barred or split.train, audience.users, audience.hidden
    own_scores = model.lifts(likes) + model.common[likes.members]
    own = likes.starts, likes.members, _keys(own_scores, likes.members, split)
    keys = _keys(model.common, np.arange(width), split)
    if offered is not None:
        keys[~offered] = GONE
    order = np.argsort(keys)[::-1][: np.count_nonzero(keys != GONE)].astype(np.uint32)
    shared = keys, order, keys[order]

    def rank(part: slice) -> None:
        scratch = keys.copy(), np.empty(width, np.uint32), *np.empty((2, width), np.int64)
        links = (barred.starts, barred.members), (hidden.starts[part.start :], hidden.members)
        rank_lifted_rows(users[part], own, *links, shared, scratch, (lists[part], *ranks))

    workers.each(rank, workers.cuts(likes.degrees[users] * (1 + hidden.degrees)), worth)
    if len(scores):
        pairs = np.append(likes.owners * np.int64(width + 1) + likes.members, -1)
        listed = users[:, None] * np.int64(width + 1) + lists
        at = np.searchsorted(pairs[:-1], listed)
        common = np.append(model.common, 0)[lists]
        scores[:] = np.where(pairs[at] == listed, np.append(own_scores, 0)[at], common)


def _keys(scores: np.ndarray, items: np.ndarray, split: Split) -> np.ndarray:
    """By the score in float32, whose bits rise with it; then by fill; then by tie order."""
    levels = scores.astype(np.float32).view(np.int32).astype(np.int64)
    fill = 0 if split.fill_degrees is None else split.fill_degrees[items]
    levels = np.where(levels > 0, levels, fill - (2**31 - 1))
    return (levels << TIE_BITS) + places_in(split.tie_order[::-1])[items]
