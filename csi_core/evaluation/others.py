"""What finished lists would find if the hidden likes were anybody's.

With t_u a user's test links, and p_i the test links of item i over Σ t_v of the users for whom i
is a candidate, a user's expected hits are t_u · Σ_list p_i / Σ_candidates p_i.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from csi_core.likes.splits import Split

_KEPT_SHARES = 500_000  # beyond that many, each user's share is kept at a few lengths only
_USUAL_LENGTHS = (5, 10, 20, 50)
_PLACES_AT_ONCE = 250_000


@dataclass(frozen=True, eq=False)
class ExpectedHits:
    totals: np.ndarray  # over all users; entry L − 1 is for lists cut at L
    lengths: tuple[int, ...]
    shares: np.ndarray  # of their test links: the users who have some × `lengths`

    def knows_users_at(self, length: int) -> bool:
        return min(length, len(self.totals)) in self.lengths

    def shares_at(self, length: int) -> np.ndarray:
        return self.shares[:, self.lengths.index(min(length, len(self.totals)))]


@dataclass(frozen=True, eq=False)
class Chances:
    """What all lists on one split are judged by."""

    users: np.ndarray  # those with test links
    hidden: np.ndarray  # their t_u
    of_items: np.ndarray  # p_i, and then a 0 for an unfilled place
    of_candidates: np.ndarray  # their Σ p_i

    @classmethod
    def of(cls, split: Split) -> Self:
        test, users = split.test, np.flatnonzero(split.test.degrees)
        barred, hidden = (split.barred or split.train).take(users), test.degrees[users]
        exposed = hidden.sum() - np.bincount(barred.members, hidden[barred.owners], test.width)
        chances = np.bincount(test.members, minlength=test.width) / np.maximum(exposed, 1)
        return cls(users, hidden, np.append(chances, 0), chances.sum() - barred.sums(chances))

    def expected_hits(self, lists: np.ndarray, rows: np.ndarray, length: int = 0) -> ExpectedHits:
        """User u has the list `lists[rows[u]]`, of distinct candidates. Each user's share is
        kept at `length` at least."""
        users, depth = self.users, lists.shape[1]
        lengths = np.arange(1, depth + 1)
        if len(users) * depth > _KEPT_SHARES:
            lengths = np.unique(np.minimum([*_USUAL_LENGTHS, length or depth], depth))
        totals, kept = np.zeros(depth, np.int64), np.empty((len(users), len(lengths)), np.float32)
        # Whole numbers add up alike in any blocks, so the depth changes no bit.
        unit, step = 2.0 ** (62 - int(self.hidden.sum()).bit_length()), _PLACES_AT_ONCE // depth + 1
        for first in range(0, len(users), step):
            part = slice(first, first + step)
            listed = self.of_items[lists[rows[users[part]]]].cumsum(axis=1)
            # Rounded, so that a list of all candidates expects exactly what it finds.
            shares = (listed / self.of_candidates[part, None]).astype(np.float32)
            totals += self.hidden[part] @ (shares * np.float32(unit)).astype(np.int64)
            kept[part] = shares[:, lengths - 1]
        return ExpectedHits(totals / unit, tuple(lengths.tolist()), kept)
