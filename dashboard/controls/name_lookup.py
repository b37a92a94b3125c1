"""Finding users and items by name on the server, so the browser never gets a huge list."""

from collections import Counter
from collections.abc import Hashable
from functools import partial

import numpy as np
import pandas as pd

from csi_core.likes.network import Network
from csi_core.reading.ratings import Ratings
from csi_core.workflow.exploring import person_name
from csi_core.workflow.sheets import plain_words
from dashboard.session.state import Session

MOST_IN_BROWSER = 10_000
_MOST_MATCHES = 200


class Directory:
    """IDs with the names shown for them, in rising order of `rank`."""

    def __init__(self, ids: np.ndarray, names: list[str], rank: np.ndarray) -> None:
        order = np.argsort(rank, kind="stable")
        self._ids = ids[order]
        plain = [" ".join(plain_words(name)) for name in names]
        self._names = pd.Series(plain, dtype="string[pyarrow]").iloc[order]
        self.needs_search = len(ids) > MOST_IN_BROWSER

    def options(self, query: str) -> list[str]:
        """The first names that hold every word, an exact one first. Without a query, all of a
        small directory."""
        words = plain_words(query)
        if not (words or self.needs_search):
            return self._ids.tolist()
        exact = (self._names == " ".join(words)).to_numpy(bool)
        matching = np.ones(len(self._ids), bool)
        for word in words:
            matching &= self._names.str.contains(word, regex=False).to_numpy(bool)
        return list(dict.fromkeys([*self._ids[exact], *self._ids[matching][:_MOST_MATCHES]]))


def data_key(session: Session) -> Hashable:
    """All that the people, the items and their names depend on."""
    return session.files, session.files.titles, session.settings.selection


def people(session: Session) -> Directory:
    """All people in the order of their names, or else of their IDs, with 2 before 10."""
    make = partial(_people, session.ratings, session.experiment().network)
    return session.remembered("people", data_key(session), make)


def _people(ratings: Ratings, network: Network) -> Directory:
    ids = network.user_ids.tolist()
    names = [person_label(ratings, user) for user in ids]
    rank = [len(user) for user in ids] if names == ids else [name.casefold() for name in names]
    return Directory(network.user_ids, names, np.array(rank))


def person_label(ratings: Ratings, user: str) -> str:
    """Two people may share a name, so the ID follows it."""
    name = person_name(ratings, user)
    return user if name == user else f"{name} ({user})"


def items(session: Session) -> tuple[dict[str, str], Directory]:
    """A name of its own for each item, and all items with the most popular first."""
    make = partial(_items, session.experiment().network)
    return session.remembered("items", data_key(session), make)


def _items(network: Network) -> tuple[dict[str, str], Directory]:
    names = {item: network.titles.get(item, item) for item in network.item_ids}
    uses = Counter(names.values())
    names = {item: name if uses[name] == 1 else f"{name} [{item}]" for item, name in names.items()}
    return names, Directory(network.item_ids, list(names.values()), -network.item_degrees)
