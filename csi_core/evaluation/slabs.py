"""Ranking by a table that is never whole: every user is scored on one slab of candidates after
another, and the best items and the ranks of the test links are carried along."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from csi_core.compute.kernels.slabs import rank_slab
from csi_core.compute.rows import Rows, starts_of
from csi_core.compute.scratch import Scratch
from csi_core.compute.workers import Workers
from csi_core.evaluation.audience import Audience
from csi_core.evaluation.scores import Block, Scoring
from csi_core.methods.slabs import SlabModel
from csi_core.methods.tables import Slab

_TIE_BITS = 2**32 - 1


@dataclass(frozen=True, eq=False)
class Carried:
    """What one method has found so far, as `rank_slab` keeps it."""

    keys: np.ndarray
    scores: np.ndarray  # without columns, unless they are wanted
    levels: np.ndarray  # of the test links
    positions: np.ndarray
    midranks: np.ndarray

    def best(self, part: slice, tie_order: np.ndarray) -> Block:
        """Scores that give the same lists as all scores would."""
        keys = self.keys[part]
        rounded = ((keys + _TIE_BITS) >> 32).astype(np.int32).view(np.float32)
        scores = self.scores[part] if self.scores.size else rounded.astype(float)
        rows, places = np.nonzero(keys)
        items = tie_order[-keys[rows, places] & _TIE_BITS].astype(np.uint32)
        order = np.argsort(rows * len(tie_order) + items)
        starts = starts_of(np.count_nonzero(keys, axis=1))
        return Block(starts, items[order], scores[rows, places][order], np.ones(len(keys)))


@dataclass(frozen=True, eq=False)
class SlabPass:
    """One pass of models that share it, which advances the progress meter by `worth`."""

    audience: Audience
    barred: Rows
    offered: np.ndarray | None
    ties: tuple[np.ndarray, ...]
    workers: Workers
    worth: float

    def run(self, models: Sequence[SlabModel], depth: int, keep_scores: bool) -> list[Carried]:
        found = [self._start(model, depth, keep_scores) for model in models]
        training, scratch = models[0].training, Scratch()
        slabs = training.tables.slabs(models[0].is_dense, len(models))
        for columns in slabs:
            slab = training.tables.slab(columns)
            self._add(slab, models, found, scratch, self.worth / len(slabs))
        return found

    def _start(self, model: SlabModel, depth: int, keep_scores: bool) -> Carried:
        users, hidden = self.audience.users, self.audience.hidden
        scores = model.scores_of_pairs(users[hidden.owners], hidden.members, self.workers)
        if self.offered is not None:
            scores[~self.offered[hidden.members]] = 0
        with np.errstate(over="ignore"):
            levels = scores.astype(np.float32).view(np.int32)
        return Carried(
            np.zeros((len(users), depth), np.int64),
            np.zeros((len(users), depth * keep_scores)),
            levels,
            np.zeros(len(levels), np.int32),
            np.zeros(len(levels)),
        )

    def _add(
        self,
        slab: Slab,
        models: Sequence[SlabModel],
        found: Sequence[Carried],
        scratch: Scratch,
        worth: float,
    ) -> None:
        users, hidden, barred = self.audience.users, self.audience.hidden, self.barred
        low, high = slab.columns.start, slab.columns.stop

        def take(part: slice, blocks: Sequence[Block]) -> None:
            rounded = scratch.array("rounded", barred.width, np.float32)
            marks = scratch.array("marks", barred.width, np.uint8)
            places = scratch.array("places", barred.width, np.int32)
            for block, carried in zip(blocks, found, strict=True):
                rank_slab(
                    tuple(block if self.offered is None else block.only(self.offered[low:high])),
                    (low, high),
                    users[part],
                    (barred.starts, barred.members),
                    (hidden.starts[part.start :], hidden.members, carried.levels),
                    self.ties,
                    (rounded, rounded.view(np.int32), marks, places),
                    (carried.keys[part], carried.scores[part], carried.positions, carried.midranks),
                )

        scorers = [model.within(slab) for model in models]
        Scoring(users, high - low, self.workers, take, worth).run(scorers)
