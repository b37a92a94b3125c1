"""What fitting a built-in method gives."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.compute.scratch import Scratch
from csi_core.compute.sparse import Sparse
from csi_core.compute.workers import Workers
from csi_core.methods.training import Training


@dataclass(frozen=True, eq=False)
class Scaling:
    """A factor on all of a person's scores. Users with the same likes have the same one."""

    users: np.ndarray
    newcomers: Callable[[Rows], np.ndarray]


class Model:
    """A fitted built-in method. Beyond a `Scorer`, it scores likes it was not trained on.

    A score is `scale(likes)` times a sum with one term for each liked item, weighted if
    `likes` has weights, which is what lets a recommendation be explained.
    """

    personal = True  # False when the likes make no difference
    block_rows = 8  # the fewest users worth scoring at once
    scaling: Scaling | None = None

    def __init__(self, training: Training) -> None:
        self.training = training
        self.likes = training.by_user  # of the people whom calling the model scores

    def __call__(self, users: np.ndarray) -> np.ndarray:
        scores = self.sums(self.likes, users)
        if self.scaling:
            scores *= self.scaling.users[users, None]
        return scores

    def for_likes(self, likes: Rows) -> Self:
        """The same model as a scorer of newcomers, one for each row of `likes`."""
        model = copy.copy(self)
        model.likes = likes
        if self.scaling:
            model.scaling = Scaling(self.scaling.newcomers(likes), self.scaling.newcomers)
        return model

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        """For the given rows of `likes`, the sum of the terms for every item."""
        raise NotImplementedError

    def terms(self, liked: np.ndarray, items: np.ndarray) -> np.ndarray:
        """The term of each liked item (a row) in the sum of each of `items` (a column)."""
        return self._singly(liked, items, self.sums)

    def contributions(self, liked: np.ndarray, user: int | None, items: np.ndarray) -> np.ndarray:
        """`terms` as they count for a training `user` with these likes, or for a newcomer."""
        terms = self.terms(liked, items) * self.scale(liked, user)
        weights = None if user is None else self.likes.take(np.array([user])).weights
        return terms if weights is None else terms * weights[:, None]

    def _singly(
        self, likes: np.ndarray, items: np.ndarray, sums: Callable[[Rows, np.ndarray], np.ndarray]
    ) -> np.ndarray:
        """`sums` for people with one like each, cut down to `items`."""
        links, rows = self.training.by_user, np.arange(len(likes))
        alone = Rows.from_pairs(rows, likes, (len(rows), links.width))
        found = np.zeros((len(rows), len(items)))
        for block in Workers().blocks(rows, max(links.width, len(links))):
            found[block] = sums(alone, block)[:, items]
        return found

    def scale(self, liked: np.ndarray, user: int | None) -> float:
        """The factor for a training `user`, or for a newcomer with these liked items."""
        if self.scaling is None:
            return 1.0
        if user is not None:
            return float(self.scaling.users[user])
        alone = Rows.from_pairs(np.zeros(len(liked), int), liked, (1, self.likes.width))
        return float(self.scaling.newcomers(alone)[0])


class SparseModel(Model):
    """A model that visits only the items that a person's likes lead to."""

    def entries(self, likes: Rows) -> np.ndarray:
        """For each row of `likes`, the most entries that its sums need room for."""
        raise NotImplementedError

    def shares_pass_with(self, other: object) -> bool:
        return False

    def sparse_sums(
        self, likes: Rows, scratch: Scratch, others: Sequence[Any] = ()
    ) -> list[Sparse]:
        """The sums of this model, and of `others` that share its pass, as `multiply` gives them."""
        raise NotImplementedError

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        return self.sparse_sums(likes.take(rows), Scratch())[0].dense()


class LiftedModel(Model):
    """score(u, i) = common_i, plus the weight of u's own like of i. Nothing is negative."""

    def __init__(self, training: Training, common: np.ndarray) -> None:
        super().__init__(training)
        self.common = common

    def lifts(self, likes: Rows) -> np.ndarray:
        return np.ones(len(likes.members)) if likes.weights is None else likes.weights

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        own, scores = likes.take(rows), np.tile(self.common, (len(rows), 1))
        scores[own.owners, own.members] += self.lifts(own)
        return scores

    def terms(self, liked: np.ndarray, items: np.ndarray) -> np.ndarray:
        """`common` is owed to no like."""
        return (liked[:, None] == items).astype(float)
