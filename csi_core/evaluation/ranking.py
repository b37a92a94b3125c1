"""From blocks of scores to each user's list and the rank of each test link."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from csi_core.compute.kernels.ranking import rank_rows
from csi_core.compute.rows import Rows
from csi_core.compute.scratch import Scratch
from csi_core.compute.selecting import places_in, selecting_space
from csi_core.compute.sparse import LANES
from csi_core.compute.workers import Workers
from csi_core.errors import CsiError
from csi_core.evaluation.audience import Audience
from csi_core.evaluation.lifted import rank_lifted
from csi_core.evaluation.scores import Block, Scoring, is_personal
from csi_core.evaluation.slabs import SlabPass
from csi_core.likes.splits import Split
from csi_core.methods.base import Model, Scorer
from csi_core.methods.model import LiftedModel, SparseModel
from csi_core.methods.slabs import SlabModel

_NAN = "A method gave NaN as a score. Give 0 where a score is undefined."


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
    offered: np.ndarray | None = None,
) -> Ranking:
    """Score all users block by block, and keep the top `depth` items of each.

    Only the items marked in `offered` are listed, or counted ahead of a positive score.
    """
    [(audience, found)] = Ranker(split, workers, offered).rank([scorer], depth, keep_scores, worth)
    scores = None if found.scores is None else found.scores[audience.groups]
    return Ranking(found.lists[audience.groups], found.positions, found.midranks, scores)


class Ranker:
    """What the rankings on one split have in common."""

    def __init__(self, split: Split, workers: Workers, offered: np.ndarray | None = None) -> None:
        self._split, self._workers, self._items = split, workers, split.train.width
        self._offered = offered
        self._barred = split.barred or split.train
        self._audiences: dict[tuple, Audience] = {}

    def rank(
        self, scorers: Sequence[Scorer], depth: int, keep_scores: bool = False, worth: float = 0
    ) -> Iterator[tuple[Audience, Ranking]]:
        """For each scorer, a ranking with one list for each group of its audience. At a depth of
        0 only the users with test links are scored."""
        for together in _passes(scorers):
            share = worth * len(together) / len(scorers)
            yield from self._pass(together, min(depth, self._items), keep_scores, share)

    def _pass(
        self, scorers: list[Scorer], depth: int, keep_scores: bool, worth: float
    ) -> Iterator[tuple[Audience, Ranking]]:
        audience, items, barred = self._audience(scorers[0], depth == 0), self._items, self._barred
        users, hidden = audience.users, audience.hidden
        # Scores that are the same for everybody are no scores at all, in an order of their own.
        common = None if is_personal(scorers[0]) else scorers[0](users[:1])[0]
        ties = self._fill if common is None else self._shared_order(common)
        outs = [
            (
                np.full((len(users), depth), items, np.uint32),
                np.zeros((len(users) * keep_scores, depth)),
                np.zeros(len(hidden.members), np.int32),
                np.zeros(len(hidden.members)),
            )
            for _ in scorers
        ]
        scratch = Scratch()

        def take(part: slice, blocks: Sequence[Block], hidden: Rows = hidden) -> None:
            rounded, levels, picking = selecting_space(scratch, items)
            marks = scratch.array("marks", items, np.uint8)
            space = rounded, levels, marks, scratch.array("taken", 2 * items, np.int32), picking
            links = (barred.starts, barred.members), (hidden.starts[part.start :], hidden.members)
            for block, (lists, scores, *ranks) in zip(blocks, outs, strict=True):
                out = lists[part], scores[part], *ranks
                block = block if self._offered is None else block.only(self._offered)
                if not rank_rows(tuple(block), users[part], *links, ties, space, out):
                    raise CsiError(_NAN)

        if isinstance(lifted := scorers[0], LiftedModel):
            rank_lifted(lifted, self._split, audience, self._offered, outs[0], self._workers, worth)
        elif slabbed := [scorer for scorer in scorers if isinstance(scorer, SlabModel)]:
            slabs = SlabPass(audience, barred, self._offered, ties, self._workers, worth)
            found = slabs.run(slabbed, depth, keep_scores)
            outs = [(*out[:2], c.positions, c.midranks) for out, c in zip(outs, found, strict=True)]
            none = Rows(np.zeros_like(hidden.starts), hidden.members[:0], items)
            self._workers.each(
                lambda part: take(part, [c.best(part, self._split.tie_order) for c in found], none),
                self._workers.cuts(np.full(len(users), depth)),
            )
        else:
            Scoring(users, items, self._workers, take, worth).run(scorers)
        for lists, scores, positions, midranks in outs:
            if keep_scores and common is not None:
                scores = np.append(common, 0)[lists]
            ranks = audience.by_link(positions), audience.by_link(midranks)
            yield audience, Ranking(lists, *ranks, scores if keep_scores else None)

    def _audience(self, scorer: Scorer, only_tested: bool) -> Audience:
        """Only of a built-in method is it known that the same likes give the same scores."""
        rows = dict.fromkeys((scorer.likes, self._barred)) if isinstance(scorer, Model) else ()
        key = tuple(rows), only_tested
        if any(likes.weights is not None for likes in rows):  # they change with the parameters
            return Audience.of(self._split.test, *key)
        if key not in self._audiences:
            self._audiences[key] = Audience.of(self._split.test, *key)
        return self._audiences[key]

    @cached_property
    def _fill(self) -> tuple[np.ndarray, ...]:
        return self._shared_order(np.zeros(self._items))

    def _shared_order(self, scores: np.ndarray) -> tuple[np.ndarray, ...]:
        """The items by score, then fill, then tie order, as `rank_rows` wants them."""
        if np.isnan(scores).any():
            raise CsiError(_NAN)
        tie_order, degrees = self._split.tie_order, self._split.fill_degrees
        with np.errstate(over="ignore"):
            values = scores.astype(np.float32).astype(float)
        if degrees is not None:  # below every positive float32
            values = np.where(values == 0, 1e-300 * degrees, values)
        order = tie_order[np.argsort(-values[tie_order], kind="stable")]
        rising, place = -values[order], places_in(order)
        first, end = (np.searchsorted(rising, rising, side)[place] for side in ("left", "right"))
        order = order if self._offered is None else order[self._offered[order]]
        listed = np.arange(self._items, dtype=np.uint32), order.astype(np.uint32)
        return places_in(tie_order), *listed, place, first.astype(np.int32), end.astype(np.int32)


def _passes(scorers: Sequence[Scorer]) -> list[list[Scorer]]:
    passes: list[list[Scorer]] = []
    for scorer in scorers:
        can_join = passes and len(passes[-1]) < LANES
        if (
            can_join
            and isinstance(scorer, SparseModel | SlabModel)
            and scorer.shares_pass_with(passes[-1][0])
        ):
            passes[-1].append(scorer)
        else:
            passes.append([scorer])
    return passes
