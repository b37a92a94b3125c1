"""Trends and taste in one score, weighted by what would have foretold the latest training likes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from csi_core.compute.costs import LINK, Cost, DataSize
from csi_core.compute.kernels.short_lists import fill_short_lists
from csi_core.compute.rows import Rows, power, starts_of
from csi_core.compute.scratch import Scratch
from csi_core.compute.selecting import places_in
from csi_core.compute.sparse import ONES, Sparse, multiply
from csi_core.methods.base import Family, Method, Model
from csi_core.methods.model import SparseModel
from csi_core.methods.recent import horizon, last_tenths, lately
from csi_core.methods.softmax import likeliest_weights, log_chances
from csi_core.methods.timely import TIMELY
from csi_core.methods.training import Training
from csi_core.methods.walks import walk

_TRENDS, _PARTS = 4, 6  # the parts after the trends are the two walks
_LISTED = 30  # by each part
_MEMORY = 4
_MOST_PEOPLE = 1000  # to learn from, in each tenth
_PRIOR = np.r_[np.full(_PARTS, 0.25), np.zeros(_PARTS)]
_LEAST_CHANCE, _BEYOND_THE_LIST = 1e-9, 1e-15


class ShortLists(NamedTuple):
    items: Rows
    features: np.ndarray  # of each listed item: the parts, then each times the person's activity
    walked: Sparse  # the first walk's scores, for all items


class Parts:
    """The six scores, fitted on one set of links."""

    def __init__(self, training: Training, days: float) -> None:
        trends = [lately(training, days / n) for n in (16, 4, 1)] + [training.item_degrees]
        ties = training.tie_order
        orders = [ties[np.argsort(-scores[ties], kind="stable")] for scores in trends]
        self._trends = np.array(trends), np.array(orders, np.uint32), np.sum(trends, axis=1)
        per_item, per_user = power(training.item_degrees, -1), power(training.user_degrees, -1)
        self.walk = walk(training, per_item, per_user, trends[2] * per_item, whole=True)
        self.likes = training.faded(2 ** (-1 / _MEMORY), by_visit=False)
        self._tie_rank, self._scratches = places_in(ties), (Scratch(), Scratch())

    def short_lists(self, likes: Rows) -> ShortLists:
        walks = list(map(self._walked, (replace(likes, weights=None), likes), self._scratches))
        room = len(likes) * _PARTS * _LISTED
        starts = np.zeros(len(likes) + 1, np.uint64)
        items, shares = np.empty(room, np.uint32), np.empty((room, _PARTS))
        fill_short_lists(
            (likes.starts, likes.members),
            self._trends,
            tuple((each.pattern.starts, each.pattern.members, each.values) for each in walks),
            _LISTED,
            self._tie_rank,
            (starts, items, shares),
        )
        listed = Rows(starts, items[: starts[-1]], likes.width)
        parts = np.log1p(likes.width * shares[: starts[-1]])
        activity = np.log(np.maximum(likes.degrees, 1)) / 2 - 1
        return ShortLists(listed, np.c_[parts, parts * activity[listed.owners, None]], walks[0])

    def blocks(self, users: np.ndarray) -> list[np.ndarray]:
        workers = self.walk.training.workers
        if isinstance(self.walk, SparseModel):
            return [users[cut] for cut in workers.cuts(self.entries(self.likes.take(users)))]
        return workers.blocks(users, self.likes.width, self.block_rows)

    @property
    def block_rows(self) -> int:
        return min(self.walk.block_rows, 512)

    def entries(self, likes: Rows) -> np.ndarray:
        assert isinstance(self.walk, SparseModel)
        return self.walk.entries(likes) + _LISTED

    def _walked(self, likes: Rows, scratch: Scratch) -> Sparse:
        if isinstance(self.walk, SparseModel):
            return self.walk.sparse_sums(likes, scratch)[0]
        return Sparse.of_columns(
            self.walk.sums(likes, np.arange(len(likes))), np.arange(likes.width), likes.width
        )


class Blend(Model):
    """A listed item scores its chance of being picked. The first walk ranks the rest behind."""

    def __init__(self, training: Training, parts: Parts, weights: np.ndarray) -> None:
        super().__init__(training)
        self._parts, self.weights = parts, weights
        self.likes, self.block_rows = parts.likes, parts.block_rows

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        listed, walked = self._scored(likes.take(rows))
        is_dense = not isinstance(self._parts.walk, SparseModel)
        scores = walked.values.reshape(len(rows), -1) if is_dense else walked.dense()
        scores[listed.pattern.owners, listed.pattern.members] += listed.values
        return scores

    def _scored(self, likes: Rows) -> tuple[Sparse, Sparse]:
        items, features, walked = self._parts.short_lists(likes)
        chances = np.exp(log_chances((features * self.weights).sum(axis=1), items.degrees))
        np.multiply(walked.values, _BEYOND_THE_LIST, out=walked.values)
        return Sparse(items, np.maximum(chances, _LEAST_CHANCE)), walked

    @property
    def taste(self) -> Model:
        """The walk with the greater weight, which supplies reasons and similar items."""
        is_faded = self.weights[_TRENDS + 1] > self.weights[_TRENDS]
        return self._parts.walk.for_likes(self.likes if is_faded else self.training.by_user)

    def owed_to_trends(self, users: np.ndarray, lists: np.ndarray) -> np.ndarray:
        """For each place of these users' lists, whether trends did more for its item than taste."""
        owed, done = np.zeros(lists.shape, bool), 0
        for block in self._parts.blocks(users):
            rows = slice(done, done := done + len(block))
            owed[rows] = self._owed_to_trends(self.likes.take(block), lists[rows])
        return owed

    def _owed_to_trends(self, likes: Rows, lists: np.ndarray) -> np.ndarray:
        """A part does for an item what it adds beyond its mean over the short list."""
        items, features, _ = self._parts.short_lists(likes)
        signs = np.tile(np.where(np.arange(_PARTS) < _TRENDS, 1, -1), 2)
        lead = (features * (signs * self.weights)).sum(axis=1)
        means = np.bincount(items.owners, lead, len(likes)) / np.maximum(items.degrees, 1)
        owed = (lead > means[items.owners]) | (features[:, _TRENDS] == 0)
        width = np.int64(likes.width + 1)
        pairs = items.owners[owed] * width + items.members[owed]
        return np.isin(np.arange(len(likes))[:, None] * width + lists, pairs)

    def terms(self, liked: np.ndarray, items: np.ndarray) -> np.ndarray:
        return self.contributions(liked, None, items)

    def contributions(self, liked: np.ndarray, user: int | None, items: np.ndarray) -> np.ndarray:
        """The score, shared among the likes as in `taste`. It is 0 where it is owed to trends."""
        terms = self.taste.contributions(liked, user, items)
        terms[:, self._owed_to_trends(self._likes_of(liked, user), items[None])[0]] = 0
        return terms * power(terms.sum(axis=0), -1) * self.scores(liked, user)[items]

    def scores(self, liked: np.ndarray, user: int | None) -> np.ndarray:
        return self.sums(self._likes_of(liked, user), np.arange(1))[0]

    def _likes_of(self, liked: np.ndarray, user: int | None) -> Rows:
        if user is not None:
            return self.likes.take(np.array([user]))
        return Rows.from_pairs(np.zeros(len(liked), int), liked, (1, self.likes.width))


class SparseBlend(Blend, SparseModel):
    def entries(self, likes: Rows) -> np.ndarray:
        return self._parts.entries(likes)

    def sparse_sums(self, likes: Rows, scratch: Scratch, others: Sequence = ()) -> list[Sparse]:
        """Multiplying by two identities side by side adds the two halves of a stack."""
        rows = 2 * len(likes)
        halves = np.arange(rows, dtype=np.uint32).reshape(2, -1).T.ravel()
        adding = Sparse(Rows(starts_of(np.full(len(likes), 2)), halves, rows), np.ones(rows))
        return multiply([adding], [Sparse.stacked(self._scored(likes))], [ONES], scratch)


def blend(training: Training) -> Model:
    days = horizon(training.link_visits.times)
    training.tables.release()
    weights = _PRIOR
    if examples := list(_examples(training, days)):
        features, picked, sizes = map(np.concatenate, zip(*examples, strict=True))
        weights = likeliest_weights(features, picked, sizes, _PRIOR)
    parts = Parts(training, days)
    return (SparseBlend if isinstance(parts.walk, SparseModel) else Blend)(training, parts, weights)


def _examples(training: Training, days: float) -> Iterator[tuple[np.ndarray, ...]]:
    """Short lists made before each of the last three tenths of the likes: their features, which of
    their items were picked in that tenth, and their sizes. Only lists with a pick count."""
    links, times, workers = training.by_user, training.link_visits.times, training.workers
    pairs = links.owners * np.int64(links.width) + links.members
    rng = np.random.RandomState([training.seed, 3])
    for start, end in last_tenths(times):
        earlier, later = training.only(~(times >= start)), (times >= start) & (times < end)
        people = np.unique(links.owners[later]).astype(np.int64)
        people = np.sort(
            rng.permutation(people[earlier.by_user.degrees[people] > 0])[:_MOST_PEOPLE]
        )
        if len(people):
            yield from _picks(Parts(earlier, days), people, pairs[later])
        workers.meter.done += _cost(training.shape).metered_seconds / 3


def _picks(parts: Parts, people: np.ndarray, pairs: np.ndarray) -> list[tuple[np.ndarray, ...]]:
    found = {}

    def take(block: np.ndarray) -> None:
        items, features, _ = parts.short_lists(parts.likes.take(block))
        listed = block[items.owners] * items.width + items.members
        picked = pairs[np.searchsorted(pairs[:-1], listed)] == listed
        has_pick = np.bincount(items.owners, picked, len(block)) > 0
        if has_pick.any():
            kept = has_pick[items.owners]
            found[block[0]] = features[kept], picked[kept], items.degrees[has_pick]

    parts.walk.training.workers.each(take, parts.blocks(people))
    return [found[first] for first in sorted(found)]


def _cost(shape: DataSize) -> Cost:
    one = shape.through_users() if shape.route.endswith("slabs") else shape.cheapest_walk()
    scoring = 2.5 * one.scoring_seconds + 30e-6 * shape.users
    sampled = min(2 * _MOST_PEOPLE / shape.users, 0.7)  # busy people are the likeliest to be drawn
    learning = 3 * (one.shared_seconds + sampled * scoring + 2 * LINK * shape.links)
    return Cost(one.memory, learning + one.shared_seconds + scoring, 0, learning, scoring)


BLEND = Method(
    "blend",
    blend,
    "Blend",
    "Mixes what is liked lately with your own taste, in the way that would have foretold the "
    "latest likes best. It needs dates.",
    formula=r"\text{score}(u,i)\propto\exp\sum_c w_c(u)\,\ln\bigl(1+n\,p_c(u,i)\bigr)",
    cost=_cost,
    plain="Trends and taste",
    needs_dates=True,
    family=Family(95, "blend"),
    mark=("#3F9C6D", "star-diamond"),
    sources=TIMELY.sources,
    is_variant=True,
)
