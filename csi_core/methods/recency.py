"""How far back in its user's own history each training link lies."""

from dataclasses import dataclass
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.reading.ratings import Visits


@dataclass(frozen=True, eq=False)
class Recency:
    later_links: np.ndarray  # of the same user, with a later time
    later_visits: np.ndarray  # the distinct times among those
    visits: int  # of all users

    @classmethod
    def of(cls, users: np.ndarray, times: np.ndarray) -> Self:
        """An unknown time is earlier than any other."""
        ages = np.nan_to_num(-times, nan=np.inf)
        order = np.lexsort((ages, users))
        users, ages, places = users[order], ages[order], np.arange(len(order))
        new_user, new_visit = np.ones((2, len(order)), bool)
        new_user[1:] = users[1:] != users[:-1]
        new_visit[1:] = new_user[1:] | (ages[1:] != ages[:-1])
        user_start, visit_start = (np.maximum.accumulate(places * n) for n in (new_user, new_visit))
        numbers = new_visit.cumsum()
        links, visits = np.empty((2, len(order)), np.int32)
        links[order], visits[order] = visit_start - user_start, numbers - numbers[user_start]
        return cls(links, visits, int(new_visit.sum()))


_known: WeakKeyDictionary[Rows, tuple[np.ndarray, Recency]] = WeakKeyDictionary()


def recency_of(links: Rows, visits: Visits) -> Recency:
    """Kept as long as the links are, since sorting takes longer than the rest of a trial."""
    known = _known.get(links)
    if known is None or known[0] is not visits.times:
        known = _known[links] = visits.times, Recency.of(links.owners[visits.pairs], visits.times)
    return known[1]
