"""How often two items would meet by chance, given how busy people are and how popular items.

The bipartite configuration model of Saracco and others (New J. Phys. 2017): a link has the chance
p_ui = x_u y_i / (1 + x_u y_i), with x and y such that the chances add up to every degree.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from csi_core.compute.workers import Workers

_TOLERANCE = 1e-10
_MOST_ROUNDS = 10_000


@dataclass(frozen=True, eq=False)
class Chance:
    """Items of equal degree are of one kind, so the table is small."""

    kinds: np.ndarray  # of each item
    meetings: np.ndarray  # kinds × kinds: Σ_u p_ui p_uj

    @classmethod
    def of(cls, user_degrees: np.ndarray, item_degrees: np.ndarray, workers: Workers) -> Self:
        users, user_counts = np.unique(user_degrees, return_counts=True)
        items, kinds, item_counts = np.unique(item_degrees, return_inverse=True, return_counts=True)
        chances = link_chances(users, user_counts, items, item_counts, workers)
        chances *= np.sqrt(user_counts)[:, None]
        return cls(kinds, chances.T @ chances)

    def expected(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return self.meetings[self.kinds[first], self.kinds[second]]


def link_chances(
    users: np.ndarray,
    user_counts: np.ndarray,
    items: np.ndarray,
    item_counts: np.ndarray,
    workers: Workers,
) -> np.ndarray:
    """p for each of the distinct user degrees (rows, rising) and item degrees (columns)."""
    certain, free = _settled(users, user_counts, items, item_counts)
    user_links, item_links = users - certain @ item_counts, items - user_counts @ certain
    user_room, item_room = free @ item_counts, user_counts @ free
    x, y = np.ones(len(users)), np.ones(len(items))

    def chances() -> np.ndarray:
        odds = np.outer(x, y) * free
        return np.divide(odds, 1 + odds, out=odds)

    for _ in range(_MOST_ROUNDS):
        workers.check()
        x *= (for_users := _correction(user_links, chances() @ item_counts, user_room))
        y *= (for_items := _correction(item_links, user_counts @ chances(), item_room))
        if np.abs(np.r_[for_users, for_items] - 1).max() < _TOLERANCE:
            break
    return chances() + certain


def _correction(wanted: np.ndarray, found: np.ndarray, room: np.ndarray) -> np.ndarray:
    """The ratio of the odds, which is proportional fitting, and so always converges."""
    return np.divide(
        wanted * (room - found), found * (room - wanted), out=np.ones(len(room)), where=room > 0
    )


def _settled(
    users: np.ndarray, user_counts: np.ndarray, items: np.ndarray, item_counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The links that the degrees make certain, and those that they leave open.

    Postage on every order has p = 1, which x and y would only approach. Such cases are where the
    busiest users have as many links as the items can give them (Gale and Ryser).
    """
    certain, absent = np.zeros((2, len(users), len(items)), bool)
    for first in range(len(users) + 1):
        busiest = user_counts[first:].sum()
        if users[first:] @ user_counts[first:] == np.minimum(items, busiest) @ item_counts:
            certain[first:, items >= busiest] = True
            absent[:first, items <= busiest] = True
    return certain, ~(certain | absent)
