"""The largest entries of each row, compared as float32 with ties in a given order."""

import numpy as np

from csi_core.compute.kernels.ranking import mark_largest
from csi_core.compute.rows import Rows, starts_of
from csi_core.compute.scratch import Scratch
from csi_core.compute.sparse import Sparse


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


def largest_in_rows(matrix: Sparse, count: int, tie_rank: np.ndarray, scratch: Scratch) -> Sparse:
    """Each row's `count` largest positive entries."""
    pattern, kept = matrix.pattern, np.zeros(len(matrix.values), bool)
    space = selecting_space(scratch, pattern.width)
    mark_largest((pattern.starts, pattern.members, matrix.values), count, tie_rank, space, kept)
    entries = np.flatnonzero(kept)
    starts = starts_of(np.diff(np.searchsorted(entries, pattern.starts.astype(np.int64))))
    return Sparse(Rows(starts, pattern.members[entries], pattern.width), matrix.values[entries])
