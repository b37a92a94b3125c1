"""What a computation will take, judged from the network's shape before anything is allocated."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from csi_core.compute.kernels.dense import TILE
from csi_core.compute.reach import Reach
from csi_core.compute.rows import Rows
from csi_core.compute.sparse import LANES
from csi_core.compute.workers import BLOCKS_MEMORY

TABLE_BLOCK_ROWS = 2048  # a table is read from main memory once a block, so its blocks are large
SLAB_BLOCK_ROWS = 8192

# Seconds a step on one core of the machine in docs/performance.md. Their ratios choose the
# route; their size only sets the expected time.
SCATTER = 1.0e-9  # add at a looked-up place
STREAM = 0.25e-9  # add along a row
TOUCH = 1.0e-9  # clear, copy or rank one cell
FLOP = 0.03e-9  # one operation of a dense product
LINK = 150e-9  # split and index one link, and weigh it for the methods
PLACE = 30e-9  # pick and count one place of a list
_SLAB_LINK = 20e-9  # visit one link or one user for one slab

_WAITING_FOR_MEMORY = 2.7  # whole sparse runs, with every core busy, against their steps alone
_UNCACHED_ROWS = 10_000  # the tiles of a smaller table stay more and more in the nearer caches
_USUAL_DEPTH = 50
_BYTES_PER_LINK = 48  # as read, in the network, and in a split by user and by item
BYTES_PER_PLACE = 8  # in a list, and in the copy without repeated lists


@dataclass(frozen=True)
class Cost:
    memory: float = 0  # bytes
    seconds: float = 0  # on one core
    shared_seconds: float = 0  # the part that the next method or parameter value may reuse
    metered_seconds: float = 0  # the part for which the fit itself advances the progress meter
    scoring_seconds: float = 0  # the part that grows with the users who are scored
    pass_seconds: float = 0  # the part of that which is paid once for up to LANES methods

    def slowed(self, factor: float) -> "Cost":
        memory, *seconds = vars(self).values()
        return Cost(memory, *(factor * part for part in seconds))


@dataclass(frozen=True)
class DataSize:
    """The sizes that decide cost, and the bytes a method may use."""

    users: int
    items: int
    links: int
    user_pairs: float  # Σ k_u²: the paths item → user → item
    item_pairs: float  # Σ k_i²: the paths user → item → user
    reach: Reach
    memory_limit: float

    @classmethod
    def of(cls, rows: Rows, memory_limit: float) -> Self:
        item_degrees = np.bincount(rows.members, minlength=rows.width).astype(float)
        return cls(
            users=len(rows),
            items=rows.width,
            links=len(rows.members),
            user_pairs=float(np.square(rows.degrees.astype(float)).sum()),
            item_pairs=float(np.square(item_degrees).sum()),
            reach=Reach.of(rows),
            memory_limit=memory_limit,
        )

    @property
    def table_room(self) -> float:
        """Half of the memory that the links and lists of the usual length leave."""
        return max(self.memory_limit - self.ranking(min(_USUAL_DEPTH, self.items)).memory, 0) / 2

    @cached_property
    def route(self) -> str:
        """The quickest way for a few methods."""
        return self._quickest(self._usual_routes)

    @property
    def route_with_table(self) -> str:
        """For a method that cannot do without one: the smaller, or else the quicker slabs."""
        costs = {name: c for name, c in self.routes(lanes=1).items() if not name.endswith("users")}
        smaller = min(("sparse table", "dense table"), key=lambda name: costs[name].memory)
        return smaller if costs[smaller].memory <= self.table_room else self._quickest(costs)

    def cheapest_walk(self) -> Cost:
        slowing = 1 if self.route.startswith("dense") else _WAITING_FOR_MEMORY
        return self._usual_routes[self.route].slowed(slowing)

    @cached_property
    def _usual_routes(self) -> dict[str, Cost]:
        return self.routes(LANES)

    def routes(self, lanes: int) -> dict[str, Cost]:
        return {
            "users": self.through_users(),
            "dense users": self.through_dense_users(),
            "sparse table": self.through_sparse_table(lanes),
            "sparse slabs": self.through_sparse_slabs(lanes),
            "dense table": self.through_dense_table(),
            "dense slabs": self.through_dense_slabs(),
        }

    def _quickest(self, costs: dict[str, Cost]) -> str:
        """Of those that fit. A table is whole if there is room, since methods can then share it."""

        def rank(name: str) -> tuple[float, bool, float]:
            cost, whole = costs[name], costs[name.replace("slabs", "table")]
            seconds = cost.seconds - (cost.shared_seconds + cost.pass_seconds) / 2
            needless = whole is not cost and whole.memory <= self.table_room
            return max(cost.memory, self.table_room), needless, seconds

        return min(costs, key=rank)

    def through_users(self) -> Cost:
        """Walk from each user to their neighbours and on to the neighbours' items."""
        steps = 2 * self.reach.steps_through_users + 6 * self.reach.scattered_steps
        walking = SCATTER * (20 * self.item_pairs + steps)
        scoring = walking + self._sparse_scores()
        return Cost(0, scoring, scoring_seconds=scoring)

    def through_dense_users(self) -> Cost:
        """The same with every user as a neighbour, for many users at once."""
        overlaps = 1.5 * SCATTER * self.item_pairs + 3 * TOUCH * self.users**2
        adding = self.users * (STREAM * self.links + 2 * TOUCH * self.items) * _uncached(self.users)
        scoring = overlaps + adding + self.dense_scores().seconds
        return Cost(0, scoring, scoring_seconds=scoring)

    def through_sparse_table(self, lanes: int = LANES) -> Cost:
        """Build the cells of the items × items table that are not 0, then add up rows of it."""
        building = 4 * SCATTER * self.user_pairs + 6 * TOUCH * self.reach.cells
        walking = 1.5 * SCATTER * self.reach.steps + 2 * SCATTER * self.reach.scattered_steps
        scoring = walking + self._sparse_scores()
        memory = cell_bytes(lanes) * min(self.reach.most_cells, self.items**2)
        return Cost(memory, building + scoring, building, 0, scoring, walking * (lanes > 1))

    def through_dense_table(self) -> Cost:
        """Build the whole table once, then add up rows of it, block by block."""
        building = SCATTER * self.user_pairs + 3 * TOUCH * self.items**2
        scoring = self._adding_rows(TABLE_BLOCK_ROWS)
        memory = 8 * self.items**2 + min(8 * self.users * self.items, BLOCKS_MEMORY)
        return Cost(memory, building + scoring, building, 0, scoring)

    def through_sparse_slabs(self, lanes: int = LANES) -> Cost:
        """Each slab is a pass over the links, and the test links need one over the table."""
        whole, least = self.through_sparse_table(lanes), cell_bytes(lanes) * self.items
        memory = min(whole.memory, max(self.table_room, least))
        passes = math.ceil(whole.memory / max(memory, 1)) * _SLAB_LINK * (self.links + self.users)
        return Cost(
            memory,
            whole.seconds + passes + self._test_link_scores(),
            whole.shared_seconds,
            scoring_seconds=whole.scoring_seconds + passes,
            pass_seconds=(whole.pass_seconds + passes / 2) * (lanes > 1),
        )

    def through_dense_slabs(self) -> Cost:
        """A slab's blocks of scores take as much memory as the slab."""
        whole, columns = self.through_dense_table(), self.slab_columns
        passes = math.ceil(self.items / columns) * _SLAB_LINK * (self.links / 4 + self.users)
        scoring = self._adding_rows(min(SLAB_BLOCK_ROWS, self.items / 2)) + passes
        seconds = whole.shared_seconds + self._test_link_scores() + scoring
        return Cost(16 * self.items * columns, seconds, whole.shared_seconds, 0, scoring)

    @property
    def slab_columns(self) -> int:
        """Of a dense slab."""
        tiles = min(self.table_room / 2, BLOCKS_MEMORY) // (8 * self.items * TILE)
        return min(max(int(tiles), 1) * TILE, self.items)

    def _test_link_scores(self) -> float:
        return 1.5 * SCATTER * self.user_pairs

    def _adding_rows(self, block_rows: float) -> float:
        copying = 1.5 * TOUCH * self.items**2 * math.ceil(self.users / block_rows)
        adding = self.items * (STREAM * self.links + TOUCH * self.users)
        return (copying + adding) * _uncached(self.items) + self.dense_scores().seconds

    def through_pruned_table(self, neighbours: int) -> Cost:
        """Build the table row by row, and keep each item's largest cells."""
        cells = min(self.reach.most_cells, self.items**2)
        kept = min(self.reach.cells, self.items * neighbours)
        fitting = 2 * SCATTER * self.user_pairs + TOUCH * (2 * self.reach.cells + 30 * kept)
        steps = min(self.reach.steps, 2 * self.links * neighbours)
        scoring = SCATTER * steps + min(self._sparse_scores(), 8 * TOUCH * steps)
        memory = 48 * min(cells, self.items * 1000)
        return Cost(memory, fitting + scoring, scoring_seconds=scoring)

    def _sparse_scores(self) -> float:
        return TOUCH * (self.reach.whole_entries + 3 * self.reach.scattered_entries)

    def dense_scores(self) -> Cost:
        """Ranking a score for every user and item."""
        seconds = self.items * (TOUCH * self.users + STREAM * self.links / 20)
        return Cost(0, seconds, scoring_seconds=seconds)

    def one_ranking(self) -> Cost:
        """Scores that are the same for everybody cost next to nothing."""
        return Cost()

    def ranking(self, depth: int) -> Cost:
        """What every method needs besides its scores."""
        places = self.reach.rows * depth
        return Cost(
            memory=_BYTES_PER_LINK * self.links + (BYTES_PER_PLACE + 12) * self.users * depth,
            seconds=places * (PLACE + SCATTER * depth / 2) + LINK * self.links / 5,
        )

    def splitting(self) -> Cost:
        return Cost(0, LINK * self.links)

    def cosines(self) -> Cost:
        """Of the listed items, once for several methods."""
        return Cost(0, SCATTER * self.user_pairs + 2 * TOUCH * self.reach.cells)


def _uncached(rows: int) -> float:
    return min(max(rows / _UNCACHED_ROWS, 0.4), 1)


def cell_bytes(lanes: int) -> int:
    """Of a sparse table."""
    return 4 + 8 * lanes


def duration_text(seconds: float) -> str:
    """As rough as the estimate deserves."""
    if seconds < 90:
        return f"about {max(5, round(seconds / 5) * 5)} seconds"
    if seconds < 90 * 60:
        return f"about {round(seconds / 60)} minutes"
    return f"about {seconds / 3600:.1f} hours"
