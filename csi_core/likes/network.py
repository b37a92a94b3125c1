"""From ratings to a network of likes: threshold, filters, and IDs ↔ indices."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.errors import CsiError
from csi_core.likes.selection import Selection, well_connected
from csi_core.likes.threshold import like_text, propose_threshold
from csi_core.reading.ratings import Ratings, Visits
from csi_core.words import counted


@dataclass(frozen=True)
class Tally:
    """Where the file's rows went: the others add up to the first."""

    rows: int
    skipped: int
    repeated: int
    below_threshold: int
    filtered: int
    links: int
    not_chosen: int = 0  # by the options "keep" and "drop"

    @property
    def steps(self) -> dict[str, int]:
        return {
            "In the file": self.rows,
            **({"− not chosen": self.not_chosen} if self.not_chosen else {}),
            "− skipped": self.skipped,
            "− repeated pairs": self.repeated,
            "− below the threshold": self.below_threshold,
            "− filtered out": self.filtered,
            "= likes": self.links,
        }


@dataclass(frozen=True, eq=False)
class Network:
    """The users and items that have a link, and the links by user and then item."""

    user_ids: np.ndarray
    item_ids: np.ndarray
    users: np.ndarray
    items: np.ndarray
    times: np.ndarray | None
    threshold: float | None
    threshold_reason: str
    tally: Tally
    titles: Mapping[str, str] = field(default_factory=dict)
    held_out: np.ndarray | None = None  # which links came from a ready-made test file
    test_overlap: int = 0  # that file's links that were training links too
    test_filtered: int = 0  # that file's links whose user or item the filters removed
    has_dates: bool = False  # `times` are seconds since 1970, not just numbers that grow with time
    like_text: str = "every row"  # what counts as a like, in the words of the data
    visits: Visits | None = None  # every time of each link, if some have several

    def __len__(self) -> int:
        return len(self.users)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.user_ids), len(self.item_ids)

    @cached_property
    def user_degrees(self) -> np.ndarray:
        return np.bincount(self.users, minlength=len(self.user_ids))

    @cached_property
    def item_degrees(self) -> np.ndarray:
        return np.bincount(self.items, minlength=len(self.item_ids))

    @cached_property
    def titled_items(self) -> int:
        return sum(item in self.titles for item in self.item_ids)

    @property
    def threshold_text(self) -> str:
        value = "none" if self.threshold is None else f"{self.threshold:g}"
        return f"{value} ({self.threshold_reason})"

    @property
    def test_file_text(self) -> str | None:
        if self.held_out is None:
            return None
        return (
            f"The test file adds {counted(int(self.held_out.sum()), 'like')}; "
            f"{self.test_overlap:,} more {'is' if self.test_overlap == 1 else 'are'} among the "
            f"training likes, and the filters removed {self.test_filtered:,}."
        )

    @property
    def by_visit(self) -> "Network":
        """The same with a link for every visit in which its item was taken: by user, item and
        then time."""
        if self.visits is None:
            return self
        users, items = self.users[self.visits.pairs], self.items[self.visits.pairs]
        return replace(self, users=users, items=items, times=self.visits.times, visits=None)

    def baskets(self) -> Rows:
        """The visits, by user and then time, as a visits × items matrix. A user's links without
        a time are one visit."""
        if self.times is None:
            return self.rows()
        taken = self.by_visit
        assert taken.times is not None
        times = np.nan_to_num(taken.times, nan=-np.inf)
        order = np.lexsort((times, taken.users))
        users, times = taken.users[order], times[order]
        visits = np.r_[0, (users[1:] != users[:-1]) | (times[1:] != times[:-1])].cumsum()
        return Rows.from_pairs(visits, taken.items[order], (visits[-1] + 1, self.shape[1]))

    def rows(self, chosen: np.ndarray | slice = slice(None)) -> Rows:
        """The chosen links as a users × items matrix."""
        return Rows.from_pairs(self.users[chosen], self.items[chosen], self.shape)


def build_network(ratings: Ratings, selection: Selection, test: Ratings | None = None) -> Network:
    """Keep the likes, filter them, and add the links of a ready-made `test` file."""
    if ratings.values is None or selection.threshold is None:
        proposal = propose_threshold(ratings)
        threshold, reason = proposal.value, proposal.reason
        if threshold and test and ratings.report.rows_are == test.report.rows_are == "amounts":
            threshold = min(threshold, propose_threshold(test).value or threshold)
    else:
        threshold, reason = selection.threshold, "as given"
    liked = _likes(ratings, threshold)
    kept = _filtered(ratings, liked, selection)
    user_ids, users = in_use(ratings.user_ids, ratings.users[kept])
    item_ids, items = in_use(ratings.item_ids, ratings.items[kept])
    report = ratings.report
    tally = Tally(
        rows=report.rows,
        skipped=report.skipped_rows,
        repeated=report.repeated,
        below_threshold=len(ratings) - len(liked),
        filtered=len(liked) - len(kept),
        links=len(kept),
        not_chosen=report.not_chosen,
    )
    times = None if ratings.times is None else ratings.times[kept]
    network = Network(
        *(user_ids, item_ids, users, items, times, threshold, reason, tally, ratings.titles),
        has_dates=ratings.has_dates,
        like_text=like_text(ratings, threshold),
        visits=ratings.visits.of(kept) if ratings.visits and test is None else None,
    )
    if test is None:
        return network
    if threshold is None and test.values is not None:
        given = selection.threshold
        threshold = propose_threshold(test).value if given is None else given
    removed_users = set(in_use(ratings.user_ids, ratings.users[liked])[0]) - set(user_ids)
    removed_items = set(in_use(ratings.item_ids, ratings.items[liked])[0]) - set(item_ids)
    if selection.sample_users is not None:  # users known only from the test file were not drawn
        removed_users = set(test.user_ids) - set(user_ids)
    return _with_test(network, test, _likes(test, threshold), removed_users, removed_items)


def fingerprint(ratings: Ratings, times: bool = False, visits: bool = False) -> str:
    """A digest of what was read, the same for any file format and row order."""
    ids = json.dumps([ratings.user_ids.tolist(), ratings.item_ids.tolist()])
    digest = hashlib.sha256(ids.encode())
    columns = [(ratings.users, "<i4"), (ratings.items, "<i4"), (ratings.values, "<f8")]
    if times and ratings.times is not None:  # only their order matters, not their spelling
        columns.append((np.unique(ratings.times, return_inverse=True)[1], "<i4"))
    if visits and ratings.visits:
        moments = np.unique(ratings.visits.times, return_inverse=True)[1]
        columns += [(ratings.visits.pairs, "<i4"), (moments, "<i4")]
    for column, layout in columns:
        if column is not None:
            digest.update(np.ascontiguousarray(column, layout).data)
    return digest.hexdigest()


def _likes(ratings: Ratings, threshold: float | None) -> np.ndarray:
    if ratings.values is None or threshold is None:
        return np.arange(len(ratings))
    liked = np.flatnonzero(ratings.values >= threshold)
    if not len(liked):
        noun = "amount" if ratings.report.rows_are == "amounts" else "rating"
        raise CsiError.of(
            "no-likes",
            f"No {noun} reaches {threshold:g}: the {noun}s in {ratings.report.name} run from "
            f"{ratings.values.min():g} to {ratings.values.max():g}.",
            "Lower {threshold}.",
        )
    return liked


def _filtered(ratings: Ratings, links: np.ndarray, selection: Selection) -> np.ndarray:
    links = well_connected(ratings.users, ratings.items, links, selection)
    if selection.sample_users is not None:
        users = ratings.users[links]
        order = np.random.RandomState(selection.sample_seed).permutation(np.unique(users))
        sampled = links[np.isin(users, order[: selection.sample_users])]
        links = well_connected(ratings.users, ratings.items, sampled, selection)
    if not len(links):
        raise CsiError.of(
            "no-likes",
            f"No likes are left once every user needs {selection.min_user_likes} and every item "
            f"{selection.min_item_likes}.",
            "Lower {min_user_likes} or {min_item_likes}.",
        )
    return links


def in_use(ids: np.ndarray, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    used = np.zeros(len(ids), bool)
    used[positions] = True
    return ids[used], (used.cumsum(dtype=np.int32) - 1)[positions]


def _with_test(
    train: Network, test: Ratings, liked: np.ndarray, no_users: set[str], no_items: set[str]
) -> Network:
    allowed_users = np.array([user not in no_users for user in test.user_ids])
    allowed_items = np.array([item not in no_items for item in test.item_ids])
    kept = liked[allowed_users[test.users[liked]] & allowed_items[test.items[liked]]]
    user_ids, users = _joined(train.user_ids, train.users, *in_use(test.user_ids, test.users[kept]))
    item_ids, items = _joined(train.item_ids, train.items, *in_use(test.item_ids, test.items[kept]))
    # Training links stand first, so a pair in both files stays a training link.
    _, first = np.unique(users.astype(np.int64) * len(item_ids) + items, return_index=True)
    return replace(
        train,
        user_ids=user_ids,
        item_ids=item_ids,
        users=users[first],
        items=items[first],
        times=None
        if train.times is None
        else np.r_[train.times, np.full(len(kept), np.nan)][first],
        titles={**test.titles, **train.titles},
        held_out=first >= len(train),
        test_overlap=len(users) - len(first),
        test_filtered=len(liked) - len(kept),
    )


def _joined(
    ids: np.ndarray, positions: np.ndarray, more_ids: np.ndarray, more_positions: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    all_ids, moved = np.unique(np.concatenate([ids, more_ids]), return_inverse=True)
    together = np.concatenate([positions, more_positions + len(ids)])
    return all_ids, moved[together].astype(np.int32)
