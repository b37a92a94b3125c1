"""What is kept of one method on one split: enough for every metric at any list length."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from csi_core.compute import kernels
from csi_core.compute.rows import Rows, group, power
from csi_core.likes.splits import Split
from csi_core.methods.training import Training


@dataclass(frozen=True, eq=False)
class Holdout:
    """A split's test links, and what they are judged against."""

    links: Rows
    candidates: np.ndarray  # for each user, the items outside their training links
    cold_users: int  # with test links and no training link
    cold_items: int

    @property
    def has_history(self) -> np.ndarray:
        """For each user, whether they have a training link."""
        return self.candidates < self.links.width

    @classmethod
    def of(cls, split: Split) -> Self:
        train, test = split.train, split.test
        trained = np.bincount(train.members, minlength=train.width) > 0
        tested = np.bincount(test.members, minlength=train.width) > 0
        return cls(
            links=test,
            candidates=train.width - train.degrees,
            cold_users=int(((test.degrees > 0) & (train.degrees == 0)).sum()),
            cold_items=int((tested & ~trained).sum()),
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

    @property
    def size(self) -> int:
        """Bytes, with a share of the holdout that the methods of a split have in common."""
        return 14 * len(self.positions) + 6 * len(self.holdout.candidates) + 5000


def profile_lists(
    all_lists: Sequence[np.ndarray], training: Training, worth: float = 0
) -> list[ListProfile]:
    """Profile several methods' lists at once, since they share most of the item cosines."""
    cosines = np.split(_cosines_to_earlier(np.vstack(all_lists), training, worth), len(all_lists))
    degrees = training.by_item.degrees
    return [_profile(*pair, degrees) for pair in zip(all_lists, cosines, strict=True)]


def _cosines_to_earlier(lists: np.ndarray, training: Training, worth: float) -> np.ndarray:
    """Going item by item needs one row of the items × items cosines at a time."""
    by_item, workers = training.by_item, training.workers
    starts, places = group(lists.ravel(), len(by_item) + 1)
    scale, ones = power(by_item.degrees, -0.5), np.ones(by_item.width)
    out = np.zeros(lists.shape)

    def fill(items: np.ndarray) -> None:
        overlaps = by_item.paths(items, ones, training.by_user)
        kernels.cosines_to_earlier(items, overlaps, scale, starts, places, lists, out)

    listed = np.flatnonzero(np.diff(starts)[:-1])
    workers.each(fill, workers.blocks(listed, len(by_item)), worth)
    return out


def _profile(lists: np.ndarray, cosines: np.ndarray, degrees: np.ndarray) -> ListProfile:
    items, depth = len(degrees), lists.shape[1]
    totals = np.zeros((4, depth))
    counts = np.zeros(items, np.int64)
    for place, column in enumerate(np.ascontiguousarray(lists.T)):
        counts += np.bincount(column, minlength=items + 1)[:items]
        filled = counts.sum()
        totals[:, place] = filled, counts @ degrees, counts @ counts - filled, (counts > 0).sum()
    sizes = (lists < items).cumsum(axis=1, dtype=np.float64)
    mean_cosines = cosines.cumsum(axis=1)
    mean_cosines /= np.maximum(sizes * (sizes - 1) / 2, 1)
    places, degree_sums, shared_pairs, covered = totals
    return ListProfile(
        places, degree_sums, shared_pairs, covered, mean_cosines.sum(0), (sizes > 1).sum(0)
    )
