"""A sparse matrix with values, and the products that give one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from csi_core.compute.kernels import sparse as kernels
from csi_core.compute.kernels.sparse import LANES
from csi_core.compute.rows import Rows, starts_of
from csi_core.compute.scratch import Scratch
from csi_core.compute.workers import Workers

ONES = np.zeros(0)  # as a target, it spares the multiplication
WHOLE_FROM = 0.5  # with this many paths a column, a row is quicker to handle with its zeros


@dataclass(frozen=True, eq=False)
class Sparse:
    """A value for each member of `pattern`, whose rows need not be in rising order."""

    pattern: Rows
    values: np.ndarray

    @classmethod
    def stacked(cls, parts: Sequence["Sparse"]) -> Self:
        starts = starts_of(np.concatenate([part.pattern.degrees for part in parts]))
        members = np.concatenate([part.pattern.members for part in parts])
        values = np.concatenate([part.values for part in parts])
        return cls(Rows(starts, members, parts[0].pattern.width), values)

    @classmethod
    def of_columns(cls, values: np.ndarray, columns: np.ndarray, width: int) -> Self:
        """From dense rows that hold the same `columns`."""
        members = np.tile(columns.astype(np.uint32), len(values))
        starts = starts_of(np.full(len(values), len(columns)))
        return cls(Rows(starts, members, width), values.ravel())

    def transposed(self) -> "Sparse":
        pattern = self.pattern
        starts = starts_of(np.bincount(pattern.members, minlength=pattern.width))
        members, values = np.empty_like(pattern.members), np.empty_like(self.values)
        kernels.transpose(
            (pattern.starts, pattern.members, self.values), (starts.copy(), members, values)
        )
        return Sparse(Rows(starts, members, len(pattern)), values)

    def dense(self) -> np.ndarray:
        out = np.zeros((len(self.pattern), self.pattern.width))
        out[self.pattern.owners, self.pattern.members] = self.values
        return out


def multiply(
    left: Sequence[Sparse],
    right: Sequence[Sparse],
    targets: Sequence[np.ndarray],
    scratch: Scratch,
    *,
    zeros_allowed: bool = True,
) -> list[Sparse]:
    """`left · right · diag(target)` for up to LANES of each, in one pass. All of `left` have one
    pattern, and so have all of `right`. The results last until `scratch` is used again.

    With `zeros_allowed`, a row that holds every column holds them in order.
    """
    rows, onward = left[0].pattern, right[0].pattern
    width, paths = onward.width, rows.counts(onward.degrees)
    whole = (paths >= WHOLE_FROM * width) & zeros_allowed
    room = int(np.where(whole, width, np.minimum(paths, width)).sum()) + 1
    starts = np.zeros(len(rows) + 1, np.uint64)
    members = scratch.array("product's members", room, np.uint32)
    values = scratch.array("product's values", len(left) * room).reshape(-1, room)
    lanes = [min(lane, len(left) - 1) for lane in range(LANES)]
    kernels.multiply(
        (rows.starts, rows.members, np.array([left[lane].values for lane in lanes])),
        (onward.starts, onward.members, tuple(right[lane].values for lane in lanes)),
        tuple(targets[lane] for lane in lanes),
        whole,
        (
            scratch.array("slots", width, np.uint32),
            scratch.array("sums", width * LANES).reshape(width, LANES),
        ),
        (starts, members, values),
    )
    pattern = Rows(starts, members[: starts[-1]], width)
    return [Sparse(pattern, lane[: starts[-1]]) for lane in values]


class TwoSteps:
    """`rows · diag(weights) · onward`, whose pattern is the same for any weights."""

    def __init__(self, rows: Rows, onward: Rows, workers: Workers) -> None:
        self._pairs = (rows.starts, rows.members), (onward.starts, onward.members)
        self._width, self._workers, self._scratch = onward.width, workers, Scratch()
        self._pattern: Rows | None = None
        self._blocks = workers.cuts(rows.counts(onward.degrees))
        self._sizes, marks = np.zeros(len(rows), np.int64), Scratch()

        def count(block: slice) -> None:
            seen = marks.array("seen", self._width, np.uint32)
            kernels.count_ends(block.start, *self._pairs, seen, self._sizes[block])

        workers.each(count, self._blocks)

    def whole(self, weights: np.ndarray) -> Sparse:
        """Every result has the same `pattern` object."""
        starts = starts_of(self._sizes)
        pattern = self._pattern or Rows(starts, np.empty(starts[-1], np.uint32), self._width)
        values = np.empty(starts[-1])

        def fill(block: slice) -> None:
            out = starts[block.start : block.stop + 1], pattern.members, values
            self._fill(block, weights, out)

        self._workers.each(fill, self._blocks)
        self._pattern = pattern
        return Sparse(pattern, values)

    def _fill(self, block: slice, weights: np.ndarray, out: tuple[np.ndarray, ...]) -> None:
        space = (
            self._scratch.array("seen", self._width, np.uint8),
            self._scratch.array("totals", self._width),
            self._scratch.array("ends", self._width + 1, np.uint32),
        )
        kernels.sum_by_end(block.start, self._pairs[0], weights, self._pairs[1], space, out)
