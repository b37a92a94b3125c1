"""What is kept of one method on one split: enough for every metric at any list length."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.evaluation.others import ExpectedHits
from csi_core.likes.splits import Split


@dataclass(frozen=True, eq=False)
class Holdout:
    """A split's test links, and what they are judged against."""

    links: Rows
    candidates: np.ndarray  # for each user, the items outside their training links, or all
    cold_users: int  # with test links and no training link
    cold_items: int
    has_history: np.ndarray  # for each user, whether they have a training link

    @classmethod
    def of(cls, split: Split) -> Self:
        train, test = split.train, split.test
        trained = np.bincount(train.members, minlength=train.width) > 0
        tested = np.bincount(test.members, minlength=train.width) > 0
        return cls(
            links=test,
            candidates=train.width - (split.barred or train).degrees,
            cold_users=int(((test.degrees > 0) & (train.degrees == 0)).sum()),
            cold_items=int((tested & ~trained).sum()),
            has_history=train.degrees > 0,
        )


@dataclass(frozen=True, eq=False)
class ListProfile:
    """Totals over all users' lists; entry L − 1 holds the total for lists cut at L."""

    places: np.ndarray
    degrees: np.ndarray
    shared_pairs: np.ndarray  # Σ_i c_i (c_i − 1)
    covered: np.ndarray
    similarity: np.ndarray  # the sum of each list's mean cosine
    paired_lists: np.ndarray  # the lists that have two items or more


@dataclass(frozen=True, eq=False)
class Outcome:
    holdout: Holdout
    positions: np.ndarray
    midranks: np.ndarray
    profile: ListProfile | None  # None when only accuracy was asked for
    parameters: Mapping[str, float]
    others: ExpectedHits | None = None  # like the profile, it needs the lists

    def reaches(self, longest: int, length: int) -> bool:
        """Whether it gives every metric up to `longest`, and each user's values at `length`."""
        has_lists = self.profile is not None and len(self.profile.places) >= longest
        return has_lists and (self.others is None or self.others.knows_users_at(length))

    @property
    def size(self) -> int:
        """Bytes, with a share of the holdout that the methods of a split have in common."""
        shares = self.others.shares.nbytes if self.others else 0
        return 14 * len(self.positions) + 6 * len(self.holdout.candidates) + shares + 5000
