"""How far the likes lead, estimated without walking the paths."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.compute.sparse import WHOLE_FROM

_POINTS = 48


@dataclass(frozen=True)
class Reach:
    """Users with the same single like count once, as they are scored once."""

    rows: int  # the users who are scored
    most_cells: float  # of the items × items table, at most this many are not 0
    cells: float  # and probably about this many
    steps: float  # the cells of that table which are read to score everybody
    steps_through_users: float  # the links that are read instead, at most
    scattered_steps: float  # of `steps`, those of users whose rows of scores are sparse
    scattered_entries: float  # the scores in those rows
    whole_entries: float  # and in the others

    @classmethod
    def of(cls, likes: Rows) -> Self:
        items, degrees = likes.width, likes.degrees
        item_paths = np.bincount(likes.members, degrees[likes.owners], items)
        cells = _distinct_ends(item_paths, item_paths)
        _, firsts = np.unique(likes.members[likes.starts[:-1][degrees == 1]], return_index=True)
        scored = np.concatenate([np.flatnonzero(degrees == 1)[firsts], np.flatnonzero(degrees > 1)])
        paths, steps = likes.sums(item_paths)[scored], likes.sums(cells)[scored]
        scattered = steps < WHOLE_FROM * items
        return cls(
            rows=len(scored) + 1,
            most_cells=float(np.minimum(item_paths, items).sum()),
            cells=float(cells.sum()),
            steps=float(steps.sum()),
            steps_through_users=float(np.minimum(paths, len(likes.members)).sum()),
            scattered_steps=float(steps[scattered].sum()),
            scattered_entries=float(_distinct_ends(paths[scattered], item_paths).sum()),
            whole_entries=float(items * np.count_nonzero(~scattered)),
        )


def _distinct_ends(paths: np.ndarray, item_paths: np.ndarray) -> np.ndarray:
    """The items that so many paths would reach if each ended on an item at random, in proportion
    to all the paths that end there."""
    counts, items = np.unique(item_paths, return_counts=True)
    grid = np.geomspace(1, max(paths.max(initial=0), 2), _POINTS)
    reached = -np.expm1(-np.outer(grid, counts / max(item_paths.sum(), 1))) @ items
    return np.interp(paths, grid, reached, left=0)
