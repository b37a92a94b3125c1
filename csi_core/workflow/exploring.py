"""Seeing the data: the tasks, and what the pages need to show their results."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Lock
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from csi_core.compute.progress import Estimate, Progress, stage
from csi_core.exploring import correction, tastes
from csi_core.exploring.correction import FEW_IN_COMMON, Correction
from csi_core.exploring.matches import CSI, NBI, Match, Matcher, Matches, best_known, title_of
from csi_core.exploring.portrait import (
    Activity,
    Counts,
    Portrait,
    person_name,
    portray,
    typical_categories,
)
from csi_core.exploring.tastes import Tastes, short_title
from csi_core.likes.network import Network
from csi_core.paper import example as papers_example
from csi_core.sheets.names import find_item
from csi_core.workflow.task import Task

__all__ = [
    "CSI",
    "FEW_IN_COMMON",
    "NBI",
    "Activity",
    "Correction",
    "Counts",
    "Match",
    "Matches",
    "Portrait",
    "TasteMap",
    "Tastes",
    "correcting",
    "exploring",
    "grouping",
    "mapping",
    "match_rows",
    "matches_of",
    "papers_example",
    "person_name",
    "portray",
    "short_title",
    "typical_categories",
]

T = TypeVar("T")

_MATCHES = 10
_SECONDS_PER_PATH = 4e-9  # from an item through one of its fans to another
_SECONDS_PER_CELL = 10e-9
_IMPORT = Estimate(1, 150e6)  # scikit-learn
_SECONDS_PER_GROUPED, _SECONDS_PER_PLACED = 1e-3, 2e-3
_BYTES_PER_LINK = 60

# Each is computed once for a network, whoever asks, and goes when the network does.
_known: WeakKeyDictionary[Network, dict[str, Any]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class TasteMap:
    tastes: Tastes
    places: np.ndarray  # an x and a y from 0 to 1 for each of `tastes.items`


def matches_of(network: Network, item: object) -> Matches:
    """It is quick enough to need no task.

    Args:
        network: the likes.
        item: an ID or a title.
    """
    return Matcher(network)(find_item(network, item))


def correcting(network: Network) -> Task[Correction]:
    """What CSI changes among the best matches of the items of `network`, and good examples."""

    def estimate() -> Estimate:
        known = best_known(network, correction.LEAST_FANS, correction.MOST_ITEMS)
        paths = network.user_degrees[network.users[np.isin(network.items, known)]].sum()
        seconds = _SECONDS_PER_PATH * paths + _SECONDS_PER_CELL * len(known) * network.shape[1]
        return Estimate(float(seconds), _BYTES_PER_LINK * len(network))

    def run(progress: Progress) -> Correction:
        return correction.survey(network, _reporter(progress, estimate()))

    return _once(network, Task("Looking for examples", estimate, run))


def grouping(network: Network) -> Task[Tastes]:
    """The taste groups among the best-known items of `network`, if there are any."""

    def estimate() -> Estimate:
        items = best_known(network, tastes.LEAST_FANS, tastes.MOST_ITEMS)
        likes = np.bincount(network.users[np.isin(network.items, items)])
        seconds = _SECONDS_PER_GROUPED * len(items) + 4 * _SECONDS_PER_PATH * (likes**2).sum()
        return Estimate(
            _IMPORT.seconds + float(seconds), _IMPORT.memory + _BYTES_PER_LINK * len(network)
        )

    def run(progress: Progress) -> Tastes:
        return tastes.find_tastes(network, _reporter(progress, estimate()))

    return _once(network, Task("Looking for taste groups", estimate, run))


def mapping(network: Network) -> Task[TasteMap]:
    """The taste groups of `network`, and a place for each of their items."""

    def estimate() -> Estimate:
        items = len(best_known(network, tastes.LEAST_FANS, tastes.MOST_ITEMS))
        return grouping(network).estimate().then(Estimate(_SECONDS_PER_PLACED * items, 0))

    def run(progress: Progress) -> TasteMap:
        found = grouping(network).run(stage(progress, 0, 2))
        progress(0.5, estimate().seconds)
        return TasteMap(found, tastes.places(found))

    return _once(network, Task("Drawing the map", estimate, run))


def exploring(network: Network, item: object = None) -> Task[dict[str, Any]]:
    """What `csi explore` prints as JSON.

    Args:
        network: the likes.
        item: an ID or a title, whose matches are wanted too.
    """
    examples, drawing = correcting(network), mapping(network)

    def run(progress: Progress) -> dict[str, Any]:
        matches = {} if item is None else {"matches": match_rows(matches_of(network, item))}
        chosen = examples.run(stage(progress, 0, 2)).examples
        drawn = drawing.run(stage(progress, 1, 2))
        found, names = drawn.tastes, drawn.tastes.names
        return {
            "agreement": found.agreement,
            "map": [
                {"item": network.item_ids[at], "title": title_of(network, at)}
                | {"x": round(x, 4), "y": round(y, 4), "group": names[group]}
                for at, (x, y), group in zip(
                    found.items, drawn.places.tolist(), found.groups, strict=True
                )
            ],
            "examples": [{"item": at, "title": network.titles.get(at, at)} for at in chosen],
            **matches,
        }

    return Task("Exploring", lambda: examples.estimate().then(drawing.estimate()), run)


def match_rows(matches: Matches) -> list[dict[str, Any]]:
    """CSI's top ten of `matches`, and then those of NBI's that are not among them."""
    best = dict.fromkeys([*matches.top(CSI, _MATCHES), *matches.top(NBI, _MATCHES)])
    keys = "item", "title", "common", "forward", "backward", "csi"
    return [{key: getattr(match, key) for key in keys} for match in best]


def _reporter(progress: Progress, needs: Estimate) -> Callable[[float], object]:
    return lambda done: progress(done, needs.seconds)


def _once(network: Network, task: Task[T]) -> Task[T]:
    known = _known.setdefault(network, {})
    lock = known.setdefault(f"lock of {task.doing}", Lock())

    def run(progress: Progress) -> T:
        while not lock.acquire(timeout=0.1):  # somebody else is computing it
            progress(0, 0)
        try:
            if task.doing not in known:
                known[task.doing] = task.run(progress)
        finally:
            lock.release()
        return known[task.doing]

    return Task(task.doing, lambda: Estimate(0, 0) if task.doing in known else task.estimate(), run)
