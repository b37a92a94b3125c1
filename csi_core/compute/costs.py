"""What a computation will take, judged from the network's shape before anything is allocated."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.compute.workers import BLOCKS_MEMORY

TABLE_BLOCK_ROWS = 2048  # a table is read from main memory once a block, so its blocks are large

# Seconds a step on one core of the machine in docs/performance.md. Their ratios choose the
# order of multiplication; their size only sets the expected time.
SCATTER = 1.0e-9  # add at a looked-up place
STREAM = 0.25e-9  # add along a row
TOUCH = 1.0e-9  # clear, copy or rank one cell
FLOP = 0.03e-9  # one operation of a dense product
LINK = 60e-9  # split and index one link


@dataclass(frozen=True)
class Cost:
    memory: float = 0  # bytes
    seconds: float = 0  # on one core
    shared_seconds: float = 0  # the part that the next method or parameter value may reuse
    metered_seconds: float = 0  # the part for which the fit itself advances the progress meter


@dataclass(frozen=True)
class Shape:
    """The sizes that decide cost, and the bytes a method may use."""

    users: int
    items: int
    links: int
    user_pairs: float  # Σ k_u²: the paths item → user → item
    item_pairs: float  # Σ k_i²: the paths user → item → user
    reach: float  # at most this many links belong to the neighbours of each user, summed
    memory_limit: float

    @classmethod
    def of(cls, rows: Rows, memory_limit: float) -> Self:
        links = len(rows.members)
        item_degrees = np.bincount(rows.members, minlength=rows.width).astype(float)
        user_degrees = rows.degrees.astype(float)
        item_reach = np.bincount(rows.members, user_degrees[rows.owners], rows.width)
        return cls(
            users=len(rows),
            items=rows.width,
            links=links,
            user_pairs=float(np.square(user_degrees).sum()),
            item_pairs=float(np.square(item_degrees).sum()),
            reach=float(np.minimum(rows.sums(item_reach), links).sum()),
            memory_limit=memory_limit,
        )

    def through_users(self) -> Cost:
        """Walk from each user to their neighbours and on to the neighbours' items."""
        cells = self.users * (self.users + self.items)
        return Cost(0, SCATTER * (self.item_pairs + self.reach) + TOUCH * cells)

    def through_items(self) -> Cost:
        """Build the items × items table once, then add up rows of it, block by block."""
        building = SCATTER * self.user_pairs + 3 * TOUCH * self.items**2
        copying = 1.5 * TOUCH * self.items**2 * math.ceil(self.users / TABLE_BLOCK_ROWS)
        adding = self.items * (STREAM * self.links + TOUCH * self.users)
        memory = 8 * self.items**2 + min(8 * self.users * self.items, BLOCKS_MEMORY)
        return Cost(memory, building + copying + adding, building)

    def cheapest_walk(self) -> Cost:
        """A table is taken only when it is clearly quicker and leaves memory to spare."""
        table, walk = self.through_items(), self.through_users()
        fits = table.memory <= self.memory_limit / 2
        return table if fits and table.seconds - table.shared_seconds / 2 < walk.seconds else walk

    def ranking(self, depth: int) -> Cost:
        """What every method needs besides its scores."""
        places = self.users * depth
        return Cost(
            memory=48 * self.links + 50 * places,
            seconds=self.items * (1.5 * TOUCH * self.users + STREAM * self.links / 20)
            + places * (40 * TOUCH + SCATTER * depth / 2),
        )

    def per_split(self) -> Cost:
        return Cost(0, LINK * self.links + SCATTER * self.user_pairs + STREAM * self.items**2)


def duration_text(seconds: float) -> str:
    """As rough as the estimate deserves."""
    if seconds < 90:
        return f"about {max(5, round(seconds / 5) * 5)} seconds"
    if seconds < 90 * 60:
        return f"about {round(seconds / 60)} minutes"
    return f"about {seconds / 3600:.1f} hours"
