"""The largest entries of each row, compared as float32 with ties in a given order."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from csi_core.compute.kernels.ranking import largest_of_rows, nearest_items
from csi_core.compute.rows import Rows
from csi_core.compute.scratch import Scratch
from csi_core.compute.sparse import Sparse
from csi_core.compute.workers import Workers


def places_in(order: np.ndarray) -> np.ndarray:
    """Where each item stands in `order`."""
    places = np.empty(len(order), np.int32)
    places[order] = np.arange(len(order))
    return places


def selecting_space(scratch: Scratch, width: int) -> tuple[np.ndarray, np.ndarray, tuple]:
    """What the kernels need for a row: its scores as float32, the same as levels, and the
    space for a shortlist."""
    rounded = scratch.array("rounded", width, np.float32)
    picking = (
        scratch.array("peaks", width, np.int32),
        scratch.array("groups", width + 1, np.uint32),
        scratch.array("entries", width + 1, np.uint32),
        scratch.array("keys", width, np.int64),
    )
    return rounded, rounded.view(np.int32), picking


def largest_in_rows(matrix: Sparse, count: int, tie_rank: np.ndarray, workers: Workers) -> Sparse:
    """Each row's `count` largest positive entries."""
    pattern, scratch = matrix.pattern, Scratch()

    def fill(block: slice, out: tuple) -> None:
        rows = pattern.starts[block.start : block.stop + 1], pattern.members, matrix.values
        largest_of_rows(rows, count, tie_rank, selecting_space(scratch, pattern.width), out)

    return _in_blocks(fill, pattern.degrees, count, pattern.width, workers)


class Similarity(NamedTuple):
    """Cell (r, c) of Aᵀ·diag(users)·A, times `rows[r] · columns[c]`. With `shrink` it is divided
    by that product plus `shrink` instead."""

    users: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    shrink: float = -1.0


def nearest(
    links: tuple[Rows, Rows],
    similarity: Similarity,
    count: int,
    tie_rank: np.ndarray,
    workers: Workers,
) -> Sparse:
    """The `count` largest of each row, without the diagonal. `links` are by item and by user.
    No more than a row of the whole table exists at a time."""
    (by_item, by_user), width, scratch = links, len(tie_rank), Scratch()
    arrays = by_item.starts, by_item.members, by_user.starts, by_user.members
    ties = tie_rank, np.arange(width, dtype=np.uint32)

    def fill(block: slice, out: tuple) -> None:
        space = (
            scratch.array("totals", width),
            scratch.array("values", width),
            scratch.array("ends", width + 1, np.uint32),
            selecting_space(scratch, width),
        )
        rows = np.arange(block.start, block.stop)
        nearest_items(rows, arrays, tuple(similarity), count, ties, space, out)

    sizes = np.minimum(by_item.counts(by_user.degrees), width)
    return _in_blocks(fill, sizes, count, width, workers)


def _in_blocks(
    fill: Callable[[slice, tuple], None], sizes: np.ndarray, most: int, width: int, workers: Workers
) -> Sparse:
    """From rows with up to `sizes` entries, of which `fill` keeps up to `most`."""
    blocks, parts = workers.cuts(sizes // 8), {}

    def keep(block: slice) -> None:
        room = np.minimum(sizes[block], most).sum()
        starts = np.zeros(block.stop - block.start + 1, np.uint64)
        members, values = np.empty(room, np.uint32), np.empty(room)
        fill(block, (starts, members, values))
        parts[block.start] = Sparse(
            Rows(starts, members[: starts[-1]], width), values[: starts[-1]]
        )

    workers.each(keep, blocks)
    return Sparse.stacked([parts[block.start] for block in blocks])
