"""Which items may be offered. The others are still learnt from."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from csi_core.errors import CsiError
from csi_core.likes.network import Network
from csi_core.reading import rules
from csi_core.reading.item_list import Column, is_heading
from csi_core.reading.ratings import Ratings
from csi_core.sheets.names import find_item
from csi_core.words import joined

_MOST_NAMED = 10


@dataclass(frozen=True, eq=False)
class Stock:
    """The masks are over the network's items."""

    excluded: np.ndarray  # never offered, and never given as a reason
    offered: np.ndarray
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


class Catalogue:
    """The items by ID, title and category."""

    def __init__(self, ratings: Ratings, network: Network) -> None:
        self._ratings, self._network = ratings, network

    def stock(
        self, exclude: Iterable[object] = (), only: object = (), doubts: Iterable[str] = ()
    ) -> Stock:
        """`exclude` are IDs or titles, and `only` rules such as `COLUMN=A,B`, which must all
        hold."""
        banned = {item for name in exclude for item in self._named(name)}
        excluded, notes = self._mask(banned), []
        if excluded.any():
            titles = self._network.titles
            left_out = [titles.get(item, item) for item in self._network.item_ids[excluded]]
            notes.append(f"Never recommended ({len(left_out):,}): {_some(left_out)}.")
        offered = ~excluded
        for column, values in map(rules.parsed, _rule_texts(only)):
            offered &= self._mask(self.in_category(column, values))
            notes.append(f"Only where {column} is {joined(values, 'or')}.")
        if not offered.any():
            raise CsiError(f"Nothing is left to recommend. {' '.join(notes)}")
        return Stock(excluded, offered, tuple(notes), tuple(doubts))

    @cached_property
    def categories(self) -> dict[str, Counter[str]]:
        """For each column that groups the items, how many of them have each value."""
        items = self._network.item_ids.tolist()
        found = {
            column: Counter(part for item in items for part in _parts(values.get(item, "")))
            for column, values in self._ratings.item_details.items()
        }
        return {column: counts for column, counts in found.items() if 1 < len(counts) < len(items)}

    def in_category(self, column: str, values: Sequence[str]) -> set[str]:
        details = self._ratings.item_details
        heading = next((name for name in details if name.casefold() == column.casefold()), None)
        if heading is None:
            others = f"Choose from {_some(list(details))}." if details else "The data has none."
            raise CsiError(f"There is no column {column!r} that describes the items. {others}")
        members = defaultdict(set)
        for item, text in details[heading].items():
            for part in {text, *_parts(text)}:
                members[part.casefold()].add(item)
        for value in values:
            if value.casefold() not in members:
                usual = Counter(part for text in details[heading].values() for part in _parts(text))
                known = _some([part for part, _ in usual.most_common()])
                raise CsiError(f"No item has {value!r} under {heading}. Choose from {known}.")
        return {item for value in values for item in members[value.casefold()]}

    @cached_property
    def _ids(self) -> set[str]:
        """With those that nobody likes, which are fine to exclude."""
        ids = {*self._ratings.item_ids, *self._network.item_ids, *self._network.titles}
        return ids.union(*self._ratings.item_details.values())

    @cached_property
    def _by_name(self) -> dict[str, set[str]]:
        named = defaultdict(set)
        for item, name in [*self._network.titles.items(), *((item, item) for item in self._ids)]:
            named[name.casefold()].add(item)
        return named

    def _meant(self, name: str) -> set[str]:
        """A title stands for every item that has it."""
        return {name} if name in self._ids else self._by_name.get(name.casefold(), set())

    def _named(self, name: object) -> set[str]:
        network = self._network
        return self._meant(str(name).strip()) or {network.item_ids[find_item(network, name)]}

    def listed(self, name: str, columns: Sequence[Column]) -> tuple[set[str], list[str]]:
        """The items of a file, as `read_item_list` gives it, and doubts. They come from the
        column that names the most; one headed as items goes before the others, since row
        numbers and quantities can pass for IDs."""
        doubts = []
        found = [{item for cell in column for item in self._meant(cell)} for column in columns]
        headed = [is_heading(column[0]) for column in columns]
        if not any(found):
            if entries := [column for column in columns if column[is_heading(column[0]) :]]:
                raise CsiError(
                    f"Nothing in {name} is the ID or title of an item in the data. "
                    f"It starts with {entries[0][0][:80]!r}."
                )
            return set(), []
        best = max(
            range(len(found)), key=lambda at: (bool(found[at]) and headed[at], len(found[at]))
        )
        cells = columns[best][headed[best] and not self._meant(columns[best][0]) :]
        if unknown := [cell for cell in dict.fromkeys(cells) if not self._meant(cell)]:
            doubts.append(f"Listed in {name} but not in the data: {_some(unknown)}.")
        rivals = (other for at, other in enumerate(found) if headed[at] == headed[best])
        if any(2 * len(other - found[best]) > len(cells) for other in rivals):
            doubts.append(
                f"Several columns of {name} could be the items; the one that starts with "
                f"{columns[best][0][:80]!r} was taken. If that is wrong, remove it."
            )
        return found[best], doubts

    def _mask(self, items: set[str]) -> np.ndarray:
        return np.array([item in items for item in self._network.item_ids.tolist()], bool)


def _rule_texts(only: object) -> tuple[str, ...]:
    try:
        return rules.rule_texts(only or ())
    except ValueError as error:
        raise CsiError(
            f"--only is written COLUMN=A,B, such as category=Toys, not {str(error)!r}."
        ) from None


def _parts(text: str) -> list[str]:
    """A film may have several genres: Action|Comedy."""
    return [part.strip() for part in text.split("|") if part.strip()]


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return joined([name[:80] for name in names[:_MOST_NAMED]] + [f"{more:,} more"] * (more > 0))
