"""The users to rank, of whom those who must get the same ranking are ranked once."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from csi_core.compute.rows import Rows, group


@dataclass(frozen=True, eq=False)
class Audience:
    users: np.ndarray  # the first user of each group, rising
    sizes: np.ndarray  # of the groups
    groups: np.ndarray  # of all users; −1 for one who is left out
    hidden: Rows  # the test items of each group's users, one user after another
    links: np.ndarray  # which test link each of those is

    @classmethod
    def of(cls, test: Rows, alike_in: tuple[Rows, ...], only_tested: bool) -> Self:
        """Users are grouped if their rows are equal in all of `alike_in`, and that is not empty."""
        everyone = np.arange(len(test))
        included = np.flatnonzero(test.degrees) if only_tested else everyone
        firsts = np.arange(len(included))
        for index, rows in enumerate(alike_in):
            found = (rows.take(included) if only_tested else rows).first_equal()
            firsts = _first_equal(firsts * len(found) + found) if index else found
        leads = firsts == np.arange(len(firsts))
        groups = np.full(len(test), -1)
        groups[included] = (leads.cumsum() - 1)[firsts]
        sizes = np.bincount(groups[included])
        starts, links = group(groups[test.owners].astype(np.uint32), len(sizes))
        hidden = Rows(starts, test.members[links], test.width)
        return cls(included[leads], sizes, groups, hidden, links)

    def by_link(self, values: np.ndarray) -> np.ndarray:
        """From the order of `hidden` to that of the test links."""
        out = np.empty_like(values)
        out[self.links] = values
        return out


def _first_equal(keys: np.ndarray) -> np.ndarray:
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    return firsts[which]
