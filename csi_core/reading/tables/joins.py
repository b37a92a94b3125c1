"""Order lines get the customer, the date or the item from the table where it stands."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.limits import LimitError
from csi_core.reading.notes import Notes, brief, quoted
from csi_core.reading.options import ROLES, ReadOptions, is_none
from csi_core.reading.rules import parsed
from csi_core.reading.table import Table
from csi_core.reading.tables.keys import MOST_HEADINGS, MOSTLY_UNIQUE, Lookup
from csi_core.reading.tables.links import Link, guessed_link, link_by_values, stated_link
from csi_core.reading.tables.parts import StackedTable

JOINED = "Joined to"  # starts the report's line for each join
Source = tuple[StackedTable, int]  # a table and one of its columns


@dataclass(frozen=True)
class Joins:
    """A table, and the columns that others add to each of its rows."""

    main: StackedTable
    steps: tuple[tuple[Link, list[int]], ...] = ()
    is_completed: bool = False  # its rows have no user or no item without them

    @property
    def links(self) -> list[Link]:
        return [link for link, _ in self.steps]

    @cached_property
    def sources(self) -> list[Source]:
        own = [(self.main, at) for at in range(len(self.main.table.names))]
        return own + [(link.other, at) for link, brought in self.steps for at in brought]

    @cached_property
    def headings(self) -> list[str]:
        headings = self.main.headings
        for link, brought in self.steps:
            headings = headings + [_heading(link, at, headings) for at in brought]
        return headings

    def add(self, link: Link, brought: list[int] | None = None) -> "Joins":
        return replace(self, steps=(*self.steps, (link, brought or _all_but_key(link))))

    def table(self, notes: Notes) -> Table:
        table = self.main.open(notes)
        for link, brought in self.steps:
            columns = tuple(self.sources.index((link.table, at)) for at in link.columns)
            asked = link.asked if link.table is self.main else Lookup(table, columns)
            table = _joined(table, asked, link, brought, notes)
        return table


class Joiner:
    """Finds the joins of any of `tables`. Stated keys count even where it may not guess."""

    def __init__(self, tables: list[StackedTable], options: ReadOptions) -> None:
        self.options = options
        self.stated = [stated_link(key, tables) for key in options.key or ()]
        self.tables = [each for each in tables if each.headings and not each.is_held_out]
        self._guessed: dict[tuple[StackedTable, int, StackedTable], Link | None] = {}
        self._holders: dict[str, list[StackedTable]] = {}

    def holds(self, headings: list[str], role: str) -> bool:
        """Whether the headings include the column that was set for a role, or else name it."""
        if wanted := self._set_headings.get(role):
            return any(words in map(names.words, headings) for words in wanted)
        said = [names.meaning(name) for name in headings[:MOST_HEADINGS]]
        if role in ("user", "item"):
            is_firm = role == "user" and any(map(names.is_firm, headings[:MOST_HEADINGS]))
            return is_firm or any(
                each.kind == role and each.is_sure and (each.facet == "id" or not each.is_loose)
                for each in said
            )
        return any(each.kind == role for each in said)

    def lacks(self, joins: Joins, role: str) -> bool:
        wanted = str(getattr(self.options, f"{role}_column", None) or "").strip()
        is_own = wanted.isdecimal() and int(wanted[:18]) <= len(joins.main.headings)
        return not (is_own or is_none(wanted) or self.holds(joins.headings, role))

    @cached_property
    def _set_headings(self) -> dict[str, list[list[str]]]:
        """Without those that no table has: a slip, or a number."""
        given = {role: getattr(self.options, f"{role}_column") for role in ROLES}
        return {
            role: [
                words
                for words in map(names.words, {str(text), *str(text).split("+")})
                if any(words in map(names.words, each.headings) for each in self.tables)
            ]
            for role, text in given.items()
            if text is not None
        }

    def planned(self, main: StackedTable, may_guess: bool) -> Joins:
        """With the tables that bring a missing user, item, date or status, and with what the
        options ask for. The other tables only describe, and change no guess."""
        joins = Joins(main)
        if self.options.layout not in (None, "long"):
            return joins
        for role in ("user", "item", "time", "event"):
            # The order's date goes before a date in its lines.
            is_open = role == "time" and self.options.time_column is None and not joins.steps
            if (is_open or self.lacks(joins, role)) and (
                link := self._bringing(joins, role, may_guess)
            ):
                is_completed = joins.is_completed or role in ("user", "item")
                joins = replace(joins.add(link), is_completed=is_completed)
        for link in self.stated * len(self.stated):  # each may start where another ends
            if self.others(joins, [link.other]) and self._starts_in(joins, link, "any"):
                joins = joins.add(link)
        for other in self.others(joins, self._wantable):
            if link := self.link(joins, other, may_guess):
                joins = (
                    joins.add(link, brought) if (brought := self._wanted(joins, link)) else joins
                )
        return joins

    def others(self, joins: Joins, among: list[StackedTable] | None = None) -> list[StackedTable]:
        used, own = [link.other for link in joins.links], joins.main.headings
        among = self.tables if among is None else among
        return [each for each in among if each not in used and each.headings != own]

    def link(self, joins: Joins, other: StackedTable, may_guess: bool) -> Link | None:
        """From any column so far to a table with a row for each of its values."""
        found = self._links(joins, other, may_guess)
        sound = [each for each in found if each in self.stated or _is_unique(each)]
        return min(
            sound, key=lambda each: each.lookup.columns, default=None
        )  # its own key is first

    def _links(
        self, joins: Joins, other: StackedTable, may_guess: bool, role: str = ""
    ) -> Iterator[Link]:
        stated = [each for each in self.stated if each.other is other]
        yield from (each for each in stated if self._starts_in(joins, each, role))
        own = [(joins.main, at) for at in range(len(joins.main.headings))]
        brought = [(link.other, at) for link, columns in joins.steps for at in columns]
        for table, at in (own + brought)[:MOST_HEADINGS] if may_guess and not stated else ():
            if not role or (table is joins.main and _may_lead(table.headings[at], role)):
                if (table, at, other) not in self._guessed:
                    self._guessed[table, at, other] = None
                    try:
                        self._guessed[table, at, other] = guessed_link(table, at, other)
                    except LimitError:
                        raise
                    except ReadError:
                        pass  # a table that cannot be opened adds nothing
                if (link := self._guessed[table, at, other]) and self._starts_in(joins, link):
                    yield link

    def _starts_in(self, joins: Joins, link: Link, role: str = "") -> bool:
        is_there = link.columns and all((link.table, at) in joins.sources for at in link.columns)
        return bool(is_there) and not (role and self._describes(joins, link))

    def _describes(self, joins: Joins, link: Link) -> bool:
        """Whether it starts from the column that is likely to be the user or the item."""
        at, headings = joins.sources.index((link.table, link.columns[0])), joins.headings
        return len(link.columns) == 1 and any(
            names.words(headings[at]) in self._set_headings[role]
            if self._set_headings.get(role) and headings
            else names.ranked(headings, role)[:1] == [at]
            for role in ("user", "item")
        )

    def _bringing(self, joins: Joins, role: str, may_guess: bool) -> Link | None:
        """An order's key may come up twice in a table of orders. Any other is that table's own."""

        def is_order(link: Link) -> bool:
            headings = (link.table.table.names[at] for at in link.columns)
            return any(names.meaning(name).kind == "order" for name in headings)

        if role not in self._holders:
            self._holders[role] = [each for each in self.tables if self.holds(each.headings, role)]
        others = self.others(joins, self._holders[role])
        sound = [
            link
            for other in others
            for link in self._links(joins, other, may_guess, role)
            if _is_unique(link) or (is_order(link) and role in ("user", "item"))
            if role in ("user", "item") or _covers(link)
        ]
        for other in others[:30] if may_guess and role == "user" and joins.headings else ():
            with suppress(ReadError):
                if not (sound or self.stated) and (link := link_by_values(joins.main, other)):
                    return link
        return max(
            sound,
            key=lambda link: (is_order(link), link.lookup.uniqueness, not link.doubt),
            default=None,
        )

    @cached_property
    def _named(self) -> list[list[str]]:
        rules = (*(self.options.keep or ()), *(self.options.drop or ()))
        named = [getattr(self.options, f"{role}_column") for role in ROLES]
        texts = [str(name) for name in named if name] + [parsed(rule)[0] for rule in rules]
        return [names.words(part) for text in texts for part in {text, *text.split("+")}]

    @cached_property
    def _wantable(self) -> list[StackedTable]:
        """By their headings alone, so that no table is opened in vain."""
        return [
            each
            for each in self.tables
            if sum(map(_is_user_id, each.headings)) > 1
            or any(
                names.words(f"{stem}{name}") in self._named
                for name in each.headings
                for stem in ("", f"{each.first.stem}.")
            )
        ]

    def _wanted(self, joins: Joins, link: Link) -> list[int]:
        """Those that options name, and a customer's lasting ID where each order has another."""
        headings, found = joins.headings, []
        key = link.table.table.names[link.columns[0]]
        for at in _all_but_key(link):
            name = link.other.headings[at]
            is_person = _is_user_id(key) and names.meaning(name) == names.meaning(key)
            if names.words(_heading(link, at, headings)) in self._named:
                found.append(at)
            elif is_person and self.options.user_column is None and name not in headings:
                lasting = Lookup(link.other.table, (at,))
                is_filled = arrays.filled(lasting.keys.texts).all()
                if is_filled and lasting.uniqueness < link.lookup.uniqueness:
                    found.append(at)
        return found


def _may_lead(heading: str, role: str) -> bool:
    """An order has one customer and one date, but neither it nor a customer has one item."""
    kind = names.meaning(heading).kind
    if role == "item":
        return kind not in names.ENTITIES
    return kind == "order" or (role == "user" and kind not in ("item", "trait"))


def _is_user_id(heading: str) -> bool:
    return names.meaning(heading).kind == "user" and names.meaning(heading).facet == "id"


def _covers(link: Link) -> bool:
    """As a table of orders does, and one of returns does not."""
    return not link.other.is_aside and (link.lookup.places(link.asked) >= 0).mean() > 0.5


def _is_unique(link: Link) -> bool:
    return link.lookup.uniqueness >= MOSTLY_UNIQUE


def _all_but_key(link: Link) -> list[int]:
    headings = enumerate(link.other.headings[:MOST_HEADINGS])
    return [at for at, name in headings if not (at in link.lookup.columns or names.is_index(name))]


def _heading(link: Link, index: int, taken: list[str]) -> str:
    name = link.other.headings[index]
    is_taken = names.words(name) in map(names.words, taken)
    return f"{link.other.first.stem}.{name}" if is_taken else name


def _joined(table: Table, asked: Lookup, link: Link, brought: list[int], notes: Notes) -> Table:
    places = link.lookup.places(asked)[asked.keys.codes]
    own, values = len(table.names), cache(link.lookup.values)

    def cells(index: int, rows: np.ndarray | None) -> pa.Array:
        if index < own:
            return table.cells(index, rows)
        texts = values(brought[index - own])[0]
        return arrays.take(texts, (places if rows is None else places[rows]) % len(texts))

    def warn(code: str, cause: str, rows: np.ndarray) -> None:
        if rows.any():
            cause = f"{rows.sum():,} of {len(table):,} rows {cause}, first on line "
            notes.doubt(code, f"{cause}{table.lines[rows][0]:,}.", remedy)

    name, remedy = quoted(link.other.name), "Check {key}, or turn off {join}."
    key = " and ".join(quoted(table.names[at]) for at in asked.columns)
    if (lost := places < 0).all():
        cause = f"No value of {key} is found in {name}, so the two cannot be joined."
        raise ReadError.of("no-match", cause, remedy)
    matched = f"{lost.sum():,} of {len(table):,} rows have no match"
    more = f" and {len(link.other.parts) - 1:,} more like it" * (len(link.other.parts) > 1)
    notes.assumed[f"{JOINED} {brief(link.other.name, 80)}{more}"] = (
        f"on {key}; {matched if lost.any() else f'all {len(table):,} rows match'}"
    )
    notes.warnings += [*link.other.doubts(), *filter(None, [link.doubt])]
    warn("unmatched-rows", f"have no match for their {key} in {name}", lost)
    if link.lookup.uniqueness < 1 and brought:
        unclear = np.any([values(at)[1] for at in brought], axis=0)[places]
        cause = f"got nothing where {name} has several rows for one {key} that disagree"
        warn("unclear-key", cause, unclear)
    headings = [*table.names, *(_heading(link, at, list(table.names)) for at in brought)]
    return replace(table, names=headings, cells=cells, own=table.own or own, _samples={})
