"""Top-L lists with original IDs and titles, and the likes behind each recommendation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from csi_core.checks import list_length
from csi_core.compute.progress import Progress, silent
from csi_core.compute.rows import Rows
from csi_core.compute.workers import Workers, supervise
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.ranking import Ranking, rank
from csi_core.likes.network import Network
from csi_core.likes.splits import Split
from csi_core.methods.base import Model, Scorer
from csi_core.methods.training import Training
from csi_core.results import tables

# A row of all users' lists takes about as much memory as this many places of a ranking.
_PLACES_PER_ROW = 5


@dataclass(frozen=True, eq=False)
class Person:
    """A user of the network, or a newcomer (`user` is None), and the items they like."""

    user: int | None
    liked: np.ndarray


def whole_network(network: Network) -> Split:
    """All links for training and none for testing, with the tie order of seed 0."""
    tie_order = np.random.RandomState(0).permutation(network.shape[1])
    return Split(network.rows(), network.rows(slice(0)), tie_order)


def position(ids: np.ndarray, wanted: object) -> int | None:
    text = str(wanted).strip()
    index = int(np.searchsorted(ids, text))
    return index if index < len(ids) and ids[index] == text else None


class Lister:
    """One method fitted on a split's training links."""

    def __init__(
        self,
        experiment: Experiment,
        split: Split,
        spec: str,
        *,
        few_users: bool = False,
        progress: Progress = silent,
    ) -> None:
        self.network, self.split = experiment.network, split
        [self.choice], _ = experiment.runnable([spec], depth=1)
        self._experiment, self._threads = experiment, experiment.workers
        workers, fitted = Workers(self._threads), []
        self._training = Training(split.train, workers, experiment.shape, few_users=few_users)
        cost = self.choice.method.cost(experiment.shape)
        supervise(
            lambda: fitted.append(self.choice.fit(self._training)),
            workers.meter,
            cost.metered_seconds or 1,
            lambda done: progress(done, cost.metered_seconds / self._threads),
        )
        self._scorer: Scorer = fitted[0]

    def known(self, user: object) -> Person:
        index = position(self.network.user_ids, user)
        if index is None:
            raise CsiError(
                f"There is no user {str(user)!r} with a like at this threshold and these filters."
            )
        return Person(index, self.split.train[index])

    def newcomer(self, liked: Iterable[object]) -> Person:
        several = isinstance(liked, Iterable) and not isinstance(liked, str)
        items = sorted({self.item(item) for item in (liked if several else [liked])})
        if not items:
            raise CsiError("Give at least one liked item.")
        return Person(None, np.array(items, np.uint32))

    def item(self, name: object) -> int:
        """By ID, or else by a title that only one item has."""
        ids = self.network.item_ids
        if (index := position(ids, name)) is not None:
            return index
        wanted = str(name).strip().casefold()
        titled = [key for key, title in self.network.titles.items() if title.casefold() == wanted]
        found = [index for key in titled if (index := position(ids, key)) is not None]
        if len(found) > 1:
            raise CsiError(
                f"Several items have the title {name!r}. Use an ID: {', '.join(titled)}."
            )
        if not found:
            near = [title for title in self.network.titles.values() if wanted in title.casefold()]
            hint = f" Titles like it: {'; '.join(sorted(near, key=len)[:3])}." if near else ""
            raise CsiError(f"There is no item {str(name)!r} that anybody likes.{hint}")
        return found[0]

    def top(self, person: Person, length: int) -> tables.Table:
        items, length = self.split.train.width, list_length(length)
        likes = Rows.from_pairs(np.zeros(len(person.liked), int), person.liked, (1, items))
        nothing = Rows.from_pairs(np.zeros(0, int), np.zeros(0, int), (1, items))
        if person.user is None:
            model = self._model("score a new set of likes")
            scores = model.sums(likes, np.arange(1)) * model.scale(person.liked, None)
        else:
            scores = self._scorer(np.array([person.user]))
        alone = Split(likes, nothing, self.split.tie_order)
        return self._table(rank(lambda _: scores, alone, length, Workers(), keep_scores=True))

    def everyone(self, length: int, progress: Progress = silent) -> tables.Table:
        length = min(list_length(length), self.split.train.width)
        self._experiment.runnable([self.choice.spec], length * _PLACES_PER_ROW)
        workers, done = Workers(self._threads), []

        def job() -> None:
            done.append(rank(self._scorer, self.split, length, workers, keep_scores=True, worth=1))

        supervise(job, workers.meter, 1, lambda share: progress(share, 0))
        filled = (done[0].lists < self.split.train.width).sum(axis=1)
        return {"user": np.repeat(self.network.user_ids, filled).tolist(), **self._table(done[0])}

    def reasons(self, person: Person, names: Sequence[object]) -> list[tables.Table]:
        """For each named item, the likes that contribute to its score, largest first.

        A method that ignores the likes gives one row: the item itself and its count.
        """
        items = np.array([self.item(name) for name in names], int)
        if np.isin(items, person.liked).any():
            raise CsiError("That item is already liked, so it is never recommended.")
        if not self.personal:
            counts = self._training.item_degrees
            return [self._contributors(item, counts[item]) for item in items[:, None]]
        model = self._model("explain its scores")
        terms = model.terms(person.liked, items) * model.scale(person.liked, person.user)
        return [self._contributors(person.liked, column) for column in terms.T]

    @property
    def personal(self) -> bool:
        return self._model("explain its scores").personal

    def _contributors(self, items: np.ndarray, amounts: np.ndarray) -> tables.Table:
        order = np.argsort(-amounts, kind="stable")
        order = order[amounts[order] != 0]
        return {**self._named(items[order]), "contribution": amounts[order].tolist()}

    def _model(self, purpose: str) -> Model:
        if not isinstance(self._scorer, Model):
            raise CsiError(f"{self.choice.label} is not built in, so it cannot {purpose}.")
        return self._scorer

    def _named(self, items: np.ndarray) -> tables.Table:
        ids, titles = self.network.item_ids[items].tolist(), self.network.titles
        return {"item": ids, "title": [titles.get(item, item) for item in ids]}

    def _table(self, ranking: Ranking) -> tables.Table:
        assert ranking.scores is not None
        filled = ranking.lists < self.split.train.width
        items = ranking.lists[filled]
        return {
            "rank": (np.nonzero(filled)[1] + 1).tolist(),
            **self._named(items),
            "score": (ranking.scores[filled] + 0.0).tolist(),
            "popularity": self._training.by_item.degrees[items].tolist(),
        }


def all_lists(
    experiment: Experiment, spec: str, length: int, progress: Progress = silent
) -> tables.Table:
    """Every user's list from one method trained on all links."""
    [choice], _ = experiment.runnable([spec], depth=1)
    cost, shape = choice.method.cost(experiment.shape), experiment.shape
    seconds = cost.seconds + shape.ranking(min(list_length(length), shape.items)).seconds
    fitting, expected = cost.metered_seconds / seconds, seconds / experiment.workers
    lister = Lister(
        experiment,
        whole_network(experiment.network),
        spec,
        progress=lambda done, _: progress(done * fitting, expected),
    )
    return lister.everyone(
        length, lambda done, _: progress(fitting + done * (1 - fitting), expected)
    )
