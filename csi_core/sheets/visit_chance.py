"""How often two items would share a visit by chance, given each person's own habits.

Somebody's two favourites meet in many visits without belonging together. So the model of `chance`
is fitted to each person's visits alone. People whose visits are all alike, most of all those who
came once, offer nothing to compare: they count once each, and are fitted together.
"""

import numpy as np

from csi_core.compute.kernels.visits import add_meetings, fit_meetings
from csi_core.compute.rows import Rows, group, starts_of
from csi_core.compute.workers import Workers
from csi_core.sheets.chance import Chance


class VisitChance:
    """`people` names the person of each visit, in rising order."""

    def __init__(self, visits: Rows, people: np.ndarray, workers: Workers) -> None:
        count, width = int(people[-1]) + 1, visits.width
        keys = people[visits.owners].astype(np.int64) * width + visits.members
        keys, times = np.unique(keys, return_counts=True)
        owners, items = np.divmod(keys, width)
        is_skipped = times < np.bincount(people)[owners]
        varies = np.bincount(owners[is_skipped], minlength=count) > 0
        is_first = np.r_[True, people[1:] != people[:-1]]
        self.baskets = visits.take(np.flatnonzero(varies[people] | is_first))

        once = visits.take(np.flatnonzero(~varies[people] & is_first))
        self._pooled_degrees = np.bincount(once.members, minlength=width)
        self._pooled = Chance.of(once.degrees, self._pooled_degrees, workers)

        owners, items, times = (each[varies[owners]] for each in (owners, items, times))
        sizes, _ = _margins(people[varies[people]], visits.degrees[varies[people]], count)
        counts, kinds = _margins(owners, times, count)
        widths = np.diff(counts[0])
        starts = np.r_[0, (widths**2).cumsum()]
        table, space = np.zeros(starts[-1]), np.zeros((np.diff(sizes[0]).max(), widths.max()))
        fit_meetings(sizes, counts, space, starts, table)
        self._holders = *group(items.astype(np.uint32), width), owners
        self._owned = starts_of(np.bincount(owners, minlength=count)), items, times, kinds
        self._meetings = starts[owners] + kinds * widths[owners], table

    def meetings(self, first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The expected number and the largest possible one, for pairs sorted by `first`."""
        degrees, pairs = self._pooled_degrees, (first.astype(np.int64), second.astype(np.int64))
        out = self._pooled.expected(first, second), np.minimum(degrees[first], degrees[second])
        slots = np.full(len(degrees), -1)
        add_meetings(pairs, self._holders, self._owned, self._meetings, slots, out)
        return out


def _margins(
    people: np.ndarray, degrees: np.ndarray, count: int
) -> tuple[tuple[np.ndarray, np.ndarray, np.ndarray], np.ndarray]:
    """Each person's distinct degrees with their numbers, and which of them each entry has."""
    base = degrees.max(initial=0) + 1
    keys = people.astype(np.int64) * base + degrees
    keys, kinds, numbers = np.unique(keys, return_inverse=True, return_counts=True)
    starts = np.r_[0, np.bincount(keys // base, minlength=count).cumsum()]
    return (starts, (keys % base).astype(float), numbers.astype(float)), kinds - starts[people]
