"""Which items may be offered, and to whom. The others are still learnt from."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from csi_core.errors import CsiError
from csi_core.likes.network import Network
from csi_core.likes.threshold import terms_of
from csi_core.reading import rules
from csi_core.reading.cleaning.details import categories_in
from csi_core.reading.ratings import Ratings
from csi_core.sheets.name_index import ListFile, NameIndex, some
from csi_core.sheets.names import find_item
from csi_core.words import counted, joined

ID_COLUMN = "user"  # in a rule, it names the people's IDs whatever their heading


@dataclass(frozen=True)
class Omissions:
    """What was asked to be left out, by the names of the flags. It holds for any data."""

    exclude: tuple[str, ...] = ()  # IDs, titles, or rules such as COLUMN=A,B
    exclude_file: tuple[ListFile, ...] = ()
    only: tuple[str, ...] = ()  # rules, which must all hold
    not_to: tuple[str, ...] = ()  # rules, of which any may hold
    not_to_file: tuple[ListFile, ...] = ()


@dataclass(frozen=True, eq=False)
class Restrictions:
    """What the omissions come to on one set of data. The masks are over the network's items."""

    excluded: np.ndarray  # never offered, and never given as a reason
    offered: np.ndarray
    not_to: frozenset[str] = frozenset()  # the IDs of the people who get no row
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    asked: Omissions = Omissions()

    def written_to(self, ids: Iterable[str]) -> np.ndarray:
        return np.array([each not in self.not_to for each in ids], bool)


class Catalogue:
    """The items by ID, title and category, and the people by ID, name and group."""

    def __init__(self, ratings: Ratings, network: Network) -> None:
        self._ratings, self._network, self._terms = ratings, network, terms_of(ratings)

    def restrictions(self, asked: Omissions = Omissions()) -> Restrictions:
        banned, doubts = self._banned(asked)
        excluded, notes = self._mask(banned), []
        if excluded.any():
            ids, titles = self._network.item_ids[excluded], self._network.titles
            uses = Counter(titles.get(item, item) for item in ids)
            left_out = [title + f" ({count} IDs)" * (count > 1) for title, count in uses.items()]
            notes.append(f"Never recommended ({len(ids):,}): {some(left_out)}.")
        offered = ~excluded
        for column, values in map(rules.parsed, asked.only):
            offered &= self._mask(self._in_category(column, values))
            notes.append(f"Only where {column} is {joined(values, 'or')}.")
        if not offered.any():
            raise CsiError(f"Nothing is left to recommend. {' '.join(notes)}")
        not_to, more = self._not_written_to(asked)
        if not_to:
            if not_to >= self._user_ids:
                raise CsiError("Nobody is left to write to: everybody in the data is left out.")
            people = counted(len(not_to), self._terms.person, self._terms.people)
            notes.append(f"Not written to: {people}.")
        doubts += more
        return Restrictions(excluded, offered, frozenset(not_to), (*notes,), (*doubts,), asked)

    def carried_over(self, asked: Omissions) -> Restrictions:
        """For omissions that were chosen on other data: an exclusion that this data lacks is a
        doubt, where `restrictions` would refuse it."""
        kept = tuple(name for name in asked.exclude if self._knows(name))
        found = self.restrictions(replace(asked, exclude=kept))
        if gone := self._items.unmatched(name for name in asked.exclude if name not in kept):
            return replace(found, doubts=(f"Excluded but not in the data: {gone}.", *found.doubts))
        return found

    @cached_property
    def categories(self) -> dict[str, Counter[str]]:
        """For each column that groups the items, how many of them have each value."""
        items = self._network.item_ids.tolist()
        found = {
            column: Counter(part for item in items for part in categories_in(texts.get(item, "")))
            for column, texts in self._ratings.item_details.items()
        }
        return {column: counts for column, counts in found.items() if 1 < len(counts) < len(items)}

    @cached_property
    def groups(self) -> dict[str, Counter[str]]:
        """The same for the people."""
        found = {
            column: Counter({text: len(self._user_ids & {*ids}) for text, ids in groups.items()})
            for column, groups in self._ratings.user_groups.items()
        }
        for column, groups in self._ratings.user_groups.items():
            found[column][""] = len(self._user_ids.difference(*groups.values()))
        return {column: +sizes for column, sizes in found.items() if len(+sizes) > 1}

    def _banned(self, asked: Omissions) -> tuple[set[str], list[str]]:
        banned, doubts = {item for name in asked.exclude for item in self._named(name)}, []
        for file in asked.exclude_file:
            if (listed := self._items.listed(file)) is None:
                raise CsiError(
                    f"Nothing in {file.name} is the ID or title of an item in the data. "
                    f"It starts with {file.columns[0][0][:80]!r}."
                )
            banned |= listed[0]
            doubts += listed[1]
        return banned, doubts

    def _named(self, name: str) -> set[str]:
        if found := self._items.meant(name):
            return found
        column, values = rules.parsed(name)
        if "=" in name and _heading(column, self._ratings.item_details):
            return self._in_category(column, values)
        return {self._network.item_ids[find_item(self._network, name)]}

    def _knows(self, name: str) -> bool:
        with suppress(CsiError):
            return bool(self._items.meant(name) or ("=" in name and self._named(name)))
        return False

    def _in_category(self, column: str, values: Sequence[str]) -> set[str]:
        details = self._ratings.item_details
        if (heading := _heading(column, details)) is None:
            others = f"Choose from {some(list(details))}." if details else "The data has none."
            raise CsiError(f"There is no column {column!r} that describes the items. {others}")
        members = defaultdict(set)
        for item, text in details[heading].items():
            for part in {text, *categories_in(text)}:
                members[part.casefold()].add(item)
        for value in values:
            if value.casefold() not in members:
                usual = Counter(
                    p for text in details[heading].values() for p in categories_in(text)
                )
                known = some([part for part, _ in usual.most_common()])
                raise CsiError(f"No item has {value!r} under {heading}. Choose from {known}.")
        return {item for value in values for item in members[value.casefold()]}

    def _not_written_to(self, asked: Omissions) -> tuple[set[str], list[str]]:
        """An entry that matches nobody is no error, since a list of opt-outs outlives the data."""
        people, doubts = set[str](), []
        for column, values in map(rules.parsed, asked.not_to):
            index, usual = self._column_of_people(column)
            people = people.union(*map(index.meant, values))
            if unknown := index.unmatched(filter(None, values)):
                known = f" Its values are {some(usual)}." if usual else ""
                doubts.append(f"Nobody in the data has this under {column}: {unknown}.{known}")
        for file in asked.not_to_file:
            start = file.columns[0][0][:80] if file.columns else ""
            nobody = f"Nothing in {file.name} names anybody in the data. It starts with {start!r}."
            found, more = self._people.listed(file) or (set(), [nobody])
            people, doubts = people | found, doubts + more
        return people & self._user_ids, doubts

    def _column_of_people(self, column: str) -> tuple[NameIndex, list[str]]:
        """And its values, if they are few. An empty value stands for those who have none."""
        details, groups = self._ratings.user_details, self._ratings.user_groups
        own = self._ratings.report.assumed.get("User column", ID_COLUMN)
        heading = _heading(column, [own, *details, *groups, ID_COLUMN, self._terms.person])
        if heading is None:
            raise CsiError(
                f"There is no column {column!r} that describes the {self._terms.people}. "
                f"Choose from {joined([own, *details, *groups])}."
            )
        if heading in details:
            pairs, usual = list(details[heading].items()), []
        elif heading in groups:
            usual = list(groups[heading])
            pairs = [(each, text) for text in usual for each in groups[heading][text]]
        else:
            return NameIndex(self._user_ids, ()), []
        blank = self._user_ids.difference(each for each, _ in pairs)
        return NameIndex((), [*pairs, *((each, "") for each in blank)]), usual

    @cached_property
    def _user_ids(self) -> set[str]:
        return {*self._ratings.user_ids, *self._network.user_ids}

    @cached_property
    def _people(self) -> NameIndex:
        """A first name alone names too many, so it counts only as a part of the whole name."""
        details = list(self._ratings.user_details.values())
        telling = [texts for texts in details if 2 * len({*texts.values()}) > len(texts)]
        parts = [texts for texts in details if not any("@" in text for text in texts.values())]
        whole = [(user, " ".join(t[user] for t in parts if user in t)) for user in self._user_ids]
        aliases = [pair for texts in telling for pair in texts.items()] + whole
        return NameIndex(self._user_ids, [pair for pair in aliases if pair[1]], ["user"])

    @cached_property
    def _items(self) -> NameIndex:
        """With those that nobody likes, which are fine to exclude."""
        titles, details = self._network.titles, self._ratings.item_details.values()
        ids = {*self._ratings.item_ids, *self._network.item_ids, *titles}.union(*details)
        return NameIndex(ids, titles.items(), ["item", "title"])

    def _mask(self, items: set[str]) -> np.ndarray:
        return np.array([item in items for item in self._network.item_ids.tolist()], bool)


def _heading(column: str, headings: Iterable[str]) -> str | None:
    return next((name for name in headings if name.casefold() == column.casefold()), None)
