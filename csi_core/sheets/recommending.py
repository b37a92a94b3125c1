"""Top-L lists with original IDs and titles, and the likes behind each recommendation."""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np

from csi_core.checks import list_length
from csi_core.compute.progress import Progress, silent
from csi_core.compute.rows import Rows
from csi_core.compute.workers import Workers, supervise
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.fitting import training_on
from csi_core.evaluation.ranking import Ranking, rank
from csi_core.likes.network import Network
from csi_core.likes.rated import rated
from csi_core.likes.splits import Split
from csi_core.methods.base import Model, Scorer
from csi_core.methods.model import LiftedModel
from csi_core.results import tables
from csi_core.sheets.names import find_item, find_user
from csi_core.sheets.offers import first_with_title

# A row of all users' lists takes about as much memory as this many places of a ranking.
_PLACES_PER_ROW = 5
_PLACES_AT_ONCE = 2**20


@dataclass(frozen=True, eq=False)
class Person:
    """A user of the network, or a newcomer (`user` is None), and the items they like."""

    user: int | None
    liked: np.ndarray


class Lister:
    """One method fitted on a split's training links. It offers nothing that a person has rated,
    apart from the split's hidden likes, unless `include_rated` or the split has repeats."""

    def __init__(
        self,
        experiment: Experiment,
        split: Split,
        spec: str,
        *,
        few_users: bool = False,
        include_rated: bool = False,
        progress: Progress = silent,
    ) -> None:
        self.network = experiment.network
        if not include_rated and split.barred is None:
            files = experiment.ratings, experiment.test
            split = replace(split, barred=rated(self.network, files, split.test))
        self.split = split
        [self.choice], _ = experiment.runnable([spec], 1, split.visits is not None)
        self._experiment, self._threads = experiment, experiment.workers
        workers = Workers(self._threads)
        self._training = training_on(split, workers, experiment.shape, few_users=few_users)
        cost = self.choice.cost(experiment.shape)
        self.scorer = supervise(
            partial(self.choice.fit, self._training),
            workers.meter,
            cost.metered_seconds or 1,
            lambda done: progress(done, cost.metered_seconds / self._threads),
        )
        self._offered: np.ndarray | None = None
        self._titles = first_with_title(self.network)

    def offering(self, offered: np.ndarray) -> Self:
        """The same fitted method, listing only the marked items."""
        lister = copy.copy(self)
        lister._offered = None if offered.all() else offered
        return lister

    def known(self, user: object) -> Person:
        index = find_user(self.network, user)
        return Person(index, self.split.train[index])

    def newcomer(self, liked: Iterable[object]) -> Person:
        several = isinstance(liked, Iterable) and not isinstance(liked, str)
        items = sorted({find_item(self.network, item) for item in (liked if several else [liked])})
        if not items:
            raise CsiError("Give at least one liked item.")
        return Person(None, np.array(items, np.uint32))

    def top(self, person: Person, length: int) -> tables.Table:
        items, length = self.split.train.width, list_length(length)
        likes = Rows.from_pairs(np.zeros(len(person.liked), int), person.liked, (1, items))
        nothing = Rows.from_pairs(np.zeros(0, int), np.zeros(0, int), (1, items))
        if person.user is None:
            model = self.model("score a new set of likes")
            scores = model.for_likes(likes)(np.arange(1))
            likes = nothing if self._training.repeats else likes
        else:
            scores = self.scorer(np.array([person.user]))
            barred = (self.split.barred or self.split.train)[person.user]
            likes = Rows.from_pairs(np.zeros(len(barred), int), barred, (1, items))
        alone = Split(likes, nothing, self.split.tie_order, self.split.fill_degrees)
        return self._table(self.lists(lambda _: scores, alone, length))

    def everyone(self, length: int, progress: Progress = silent) -> tables.Table:
        ranking = self.lists(self.scorer, self.split, list_length(length), progress)
        sizes = (ranking.lists < self.split.train.width).sum(axis=1)
        return {"user": np.repeat(self.network.user_ids, sizes).tolist(), **self._table(ranking)}

    def similar(
        self, length: int, item: object | None = None, progress: Progress = silent
    ) -> tables.Table:
        """For one item or for each: what somebody who likes only that would be offered. Nothing
        is filled up, since a bestseller is not similar."""
        if not self.personal:
            raise CsiError(
                f"{self.choice.method.plain} offers everybody the same, so it knows no similar "
                "items. Choose a personal method, such as csi."
            )
        model, width = self.model("find similar items"), self.split.train.width
        if isinstance(model, LiftedModel):
            raise CsiError(f"{self.choice.label} knows no similar items. Choose csi, for example.")
        items = np.arange(width) if item is None else np.array([find_item(self.network, item)])
        likes = Rows.from_pairs(np.arange(len(items)), items, (len(items), width))
        nothing = Rows.from_pairs(items[:0], items[:0], (len(items), width))
        alone = Split(likes, nothing, self.split.tie_order)
        ranking = self.rank_all(model.for_likes(likes), alone, list_length(length), progress)
        assert ranking.scores is not None
        rows, places = np.nonzero((ranking.lists < width) & (ranking.scores.astype(np.float32) > 0))
        others = named(self.network, ranking.lists[rows, places])
        return {
            **named(self.network, items[rows]),
            "rank": (places + 1).tolist(),
            "similar_item": others["item"],
            "similar_title": others["title"],
            "score": ranking.scores[rows, places].tolist(),
        }

    def lists(
        self, scorer: Scorer, split: Split, length: int, progress: Progress = silent
    ) -> Ranking:
        """Of the items that share a title, a list holds only the best."""
        width = split.train.width
        titles = self._titles if self._offered is None else self._titles[self._offered]
        distinct = len(np.unique(titles))
        if distinct == len(titles):
            return self.rank_all(scorer, split, length, progress)
        length, deepest = min(length, width), min(length + len(titles) - distinct, width)
        depth = min(2 * length, deepest)
        ranking = self.rank_all(scorer, split, depth, progress)
        lists, scores = self._one_of_each_title(ranking, length)
        users = np.flatnonzero(ranking.lists[:, -1] < width)  # whose ranking goes on
        while depth < deepest and len(users := users[lists[users, :distinct][:, -1] == width]):
            depth = min(4 * depth, deepest)
            for part in np.array_split(users, len(users) * depth // _PLACES_AT_ONCE + 1):
                progress(1, 0)  # the chance to stop
                barred, hidden = (split.barred or split.train).take(part), split.test.take(part)
                theirs = Split(barred, hidden, split.tie_order, split.fill_degrees)
                scoring = partial(_scores_among, scorer, part)
                deeper = self._rank(scoring, theirs, depth, Workers(self._threads))
                lists[part], scores[part] = self._one_of_each_title(deeper, length)
        return replace(ranking, lists=lists, scores=scores)

    def _one_of_each_title(self, ranking: Ranking, length: int) -> tuple[np.ndarray, np.ndarray]:
        assert ranking.scores is not None
        width = len(self._titles)
        titles = np.append(self._titles, width).astype(np.uint32)[ranking.lists]
        order, is_repeat = np.argsort(titles, kind="stable"), np.zeros(titles.shape, bool)
        same = np.diff(np.take_along_axis(titles, order, 1)) == 0
        np.put_along_axis(is_repeat, order[:, 1:], same, 1)
        kept = np.argsort(is_repeat, kind="stable")[:, :length]
        lists = np.where(is_repeat, width, ranking.lists)
        scores = np.where(is_repeat, 0, ranking.scores)
        return np.take_along_axis(lists, kept, 1), np.take_along_axis(scores, kept, 1)

    def rank_all(self, scorer: Scorer, split: Split, length: int, progress: Progress) -> Ranking:
        """At a length of 0, only the split's hidden likes are ranked."""
        length = min(length, split.train.width)
        if len(split.train) == 1:  # too little for threads, or for a limit on memory
            return self._rank(scorer, split, length, Workers())
        self._experiment.runnable([self.choice.spec], max(length * _PLACES_PER_ROW, 1))
        workers = Workers(self._threads)
        job = partial(self._rank, scorer, split, length, workers)
        return supervise(job, workers.meter, 1, lambda share: progress(share, 0))

    def _rank(self, scorer: Scorer, split: Split, depth: int, workers: Workers) -> Ranking:
        return rank(scorer, split, depth, workers, keep_scores=True, worth=1, offered=self._offered)

    def reasons(self, person: Person, names: Sequence[object]) -> list[tables.Table]:
        """For each named item, the likes that contribute to its score, largest first.

        A method that ignores the other likes gives one row: the item itself and its score.
        """
        items = np.array([find_item(self.network, name) for name in names], int)
        if np.isin(items, person.liked).any() and not self._training.repeats:
            raise CsiError("That item is already liked, so it is never recommended.")
        model = self.model("explain its scores")
        terms = model.contributions(person.liked, person.user, items) if model.personal else None
        if terms is None or isinstance(model, LiftedModel):
            nobody = Rows.from_pairs(items[:0], items[:0], (1, self.split.train.width))
            scores = model.sums(nobody, np.arange(1))[0, items]
            scores += 0 if terms is None else terms.sum(axis=0)
            return list(map(self._contributors, items[:, None], scores[:, None]))
        return [self._contributors(person.liked, column) for column in terms.T]

    @property
    def personal(self) -> bool:
        return self.model("explain its scores").personal

    def _contributors(self, items: np.ndarray, amounts: np.ndarray) -> tables.Table:
        order = np.argsort(-amounts, kind="stable")
        order = order[amounts[order] != 0]
        return {**named(self.network, items[order]), "contribution": amounts[order].tolist()}

    def model(self, purpose: str) -> Model:
        if not isinstance(self.scorer, Model):
            raise CsiError(f"{self.choice.label} is not built in, so it cannot {purpose}.")
        return self.scorer

    def _table(self, ranking: Ranking) -> tables.Table:
        assert ranking.scores is not None
        used = ranking.lists < self.split.train.width
        items = ranking.lists[used]
        return {
            "rank": (np.nonzero(used)[1] + 1).tolist(),
            **named(self.network, items),
            "score": (ranking.scores[used] + 0.0).tolist(),
            "popularity": self._training.item_counts[items].tolist(),
            "filled": (ranking.scores[used].astype(np.float32) == 0).tolist(),
        }


def _scores_among(scorer: Scorer, users: np.ndarray, rows: np.ndarray) -> Any:
    return scorer(users[rows])


def named(network: Network, items: np.ndarray) -> tables.Table:
    ids, titles = network.item_ids[items].tolist(), network.titles
    return {"item": ids, "title": [titles.get(item, item) for item in ids]}
