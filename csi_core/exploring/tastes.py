"""Taste groups among the best-known items, the check that they are real, and their map."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from csi_core.compute.rows import power
from csi_core.exploring.matches import best_known, title_of
from csi_core.likes.network import Network
from csi_core.words import Terms, counted, joined

LEAST_FANS, MOST_ITEMS = 10, 1000
_LEAST_ITEMS = 6  # three groups of two
_HALVINGS = 3
_YEAR = re.compile(r"(?:\s+\([^()]*\))*\s+\(\d{4}\)$")  # with other titles before it
_ARTICLE = re.compile(r"(.+), (The|An?)$")


@dataclass(frozen=True, eq=False)
class Tastes:
    """Without groups, `items`, `groups`, `vectors` and `leaders` are empty."""

    considered: int  # items with enough fans
    agreement: float | None  # None if they are too few to try
    items: np.ndarray  # positions in the network, the best known first
    groups: np.ndarray  # of each of those; 0 is the largest
    vectors: np.ndarray
    leaders: tuple[tuple[str, ...], ...] = ()  # the short titles that name each group

    @property
    def names(self) -> list[str]:
        """Such as "Cape Fear, Carrie and Jaws"."""
        return [joined(titles) for titles in self.leaders]

    @property
    def are_loose(self) -> bool:
        """Whether other people might well give other groups."""
        return (self.agreement or 0) < 0.4

    def verdict(self, terms: Terms) -> str:
        """Whether there are groups, and how that is known, in the words of `terms`."""
        if self.agreement is None:
            has = counted(self.considered, "has", "have") if self.considered else "none has"
            return terms(
                f"The data is too thin for a map. It takes {_LEAST_ITEMS} items with at least "
                f"{LEAST_FANS} {terms.fan}s each, and here {has} that many."
            )
        needed = needed_agreement(self.considered)
        figure = f"Their agreement is {max(self.agreement, 0):.2f} out of 1"
        if not self.leaders:
            return terms(
                "There are no taste groups to show. Two random halves of the people sort the "
                f"{self.considered:,} best-known items into different groups, so a map would "
                f"show only chance. {figure}, and a map needs {needed:.2f}."
            )
        alike = "only loosely similar" if self.are_loose else "similar"
        return terms(
            f"As a check, two random halves of the people sort the items into {alike} groups. "
            f"{figure}; chance stays below {needed:.2f}."
        )


def needed_agreement(items: int) -> float:
    """Two groupings of a few items often agree by chance, so a small catalogue needs more."""
    return max(0.05, 4 / items)


def find_tastes(network: Network, report: Callable[[float], object] = lambda done: None) -> Tastes:
    """Group the best-known items by who likes them, if two halves of the people agree on that.

    Args:
        network: the likes.
        report: is told the share of the work that is done.
    """
    items = best_known(network, LEAST_FANS, MOST_ITEMS)
    nothing = items[:0], items[:0], np.zeros((0, 0))
    if len(items) < _LEAST_ITEMS:
        return Tastes(len(items), None, *nothing)
    from scipy.sparse import diags_array
    from sklearn.metrics import adjusted_mutual_info_score

    people = network.shape[0]
    likes = network.rows().to_scipy(np.arange(people))[:, items]
    spread = (diags_array(power(network.user_degrees, -0.5)) @ likes).tocsr()
    random, scores = np.random.RandomState(0), []
    for halving in range(_HALVINGS):
        report(halving / (_HALVINGS + 0.5))
        halves = np.array_split(random.permutation(people), 2)
        first, second = (_grouped(_vectors(spread[half])) for half in halves)
        # One group that holds everything agrees with itself, and says nothing.
        scores.append(adjusted_mutual_info_score(first, second) if first.any() else 0)
    agreement = float(np.mean(scores))
    if agreement < needed_agreement(len(items)):
        return Tastes(len(items), agreement, *nothing)
    vectors = _vectors(spread)
    groups = _grouped(vectors)
    members = [groups == group for group in range(groups.max() + 1)]
    leaders = tuple(_leaders(network, items[each], vectors[each]) for each in members)
    return Tastes(len(items), agreement, items, groups, vectors, leaders)


def places(tastes: Tastes) -> np.ndarray:
    """An x and a y from 0 to 1 for each item of `tastes`, by t-SNE."""
    if not tastes.leaders:
        return np.zeros((0, 2))
    from sklearn.manifold import TSNE

    # Items with the very same fans would lie on one spot.
    vectors = tastes.vectors + np.random.RandomState(0).normal(0, 1e-3, tastes.vectors.shape)
    perplexity = min(30, (len(vectors) - 1) / 3)
    found = _fitted(TSNE(perplexity=perplexity, max_iter=500, random_state=0), vectors).embedding_
    return (found - found.min(axis=0)).astype(float) / np.maximum(np.ptp(found, axis=0), 1e-9)


def short_title(title: str) -> str:
    """Without a film's year, and with its article in front.

    >>> short_title("Lion King, The (1994)")
    'The Lion King'
    """
    return _ARTICLE.sub(r"\2 \1", _YEAR.sub("", title))


def _fitted(model: Any, vectors: np.ndarray) -> Any:
    """On one thread. On a busy server, several spend most of their time waiting for each other."""
    with ThreadpoolController().select(user_api="openmp").limit(limits=1):
        return model.fit(vectors)


def _group_count(items: int) -> int:
    return int(np.clip(round((items / 4) ** 0.5), 3, 12))


def _vectors(spread: Any) -> np.ndarray:
    """From the likes, each divided by the root of its person's number of likes."""
    from scipy.linalg import eigh

    items = spread.shape[1]
    fans = np.bincount(spread.indices, minlength=items)
    scale = power(fans, -0.5)
    similarity = (spread.T @ spread).toarray() * scale * scale[:, None]  # CSI's
    # Parts that share no fan tie for the first vector. This nudge makes it popularity there too.
    similarity += 1e-6 * np.sqrt(np.outer(fans, fans)) / max(fans.sum(), 1)
    size = min(24, 2 * _group_count(items), items // 3)
    squares, axes = eigh(similarity, subset_by_index=(items - size - 1, items - 1))
    vectors = (axes * np.sqrt(squares * (squares > 1e-12)))[:, :-1]  # the last is popularity
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors * power(lengths * (lengths > 1e-9), -1)


def _grouped(vectors: np.ndarray) -> np.ndarray:
    """Each item's group, with the groups numbered by falling size."""
    from sklearn.cluster import KMeans

    vectors = vectors.round(9)  # so that rounding errors do not part equal items
    count = min(_group_count(len(vectors)), len(np.unique(vectors, axis=0)))
    found = _fitted(KMeans(count, n_init=10, random_state=0), vectors).labels_
    return np.argsort(np.argsort(-np.bincount(found), kind="stable"))[found]


def _leaders(network: Network, items: np.ndarray, vectors: np.ndarray) -> tuple[str, ...]:
    typical = vectors @ vectors.mean(axis=0) * np.log(network.item_degrees[items])
    best = items[np.argsort(-typical, kind="stable")]
    return tuple(dict.fromkeys(short_title(title_of(network, item)) for item in best))[:3]
