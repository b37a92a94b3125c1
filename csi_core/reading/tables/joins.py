"""Order lines get the customer, the date or the item from the table where it stands."""

from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import permutations

import numpy as np
import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.notices import as_notice
from csi_core.reading.cells import arrays, names
from csi_core.reading.limits import LimitError
from csi_core.reading.notes import Notes, brief, quoted
from csi_core.reading.options import ROLES, ReadOptions, is_none
from csi_core.reading.rules import parsed
from csi_core.reading.table import Table
from csi_core.reading.tables.catalog import Stored
from csi_core.reading.tables.keys import MOST_HEADINGS, Lookup, words
from csi_core.reading.tables.links import Link, guessed_link, link_by_values, opens, stated_link
from csi_core.reading.tables.parts import is_aside

Source = tuple[Stored, int]  # a table and one of its columns


@dataclass(frozen=True)
class Joins:
    """A table, and the columns that others add to each of its rows."""

    main: Stored
    steps: tuple[tuple[Link, list[int]], ...] = ()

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
            headings = headings + [_heading(link.other, at, headings) for at in brought]
        return headings

    def add(self, link: Link, wanted: Container[int] = range(MOST_HEADINGS)) -> "Joins":
        brought = [
            at
            for at, name in enumerate(link.other.headings)
            if at in wanted and not (at in link.lookup.columns or names.is_index(name))
        ]
        return replace(self, steps=(*self.steps, (link, brought))) if brought else self

    def others(self, among: list[Stored]) -> list[Stored]:
        used = [link.other for link in self.links]
        return [each for each in among if each not in used and each.headings != self.main.headings]

    def leads_to(self, link: Link) -> bool:
        return bool(link.columns) and all((link.table, at) in self.sources for at in link.columns)

    def table(self, notes: Notes) -> Table:
        table = self.main.table
        notes.assumed |= self.main.notes.assumed
        notes.warnings += self.main.notes.warnings
        for link, brought in self.steps:
            columns = tuple(self.sources.index((link.table, at)) for at in link.columns)
            asked = link.asked if link.table is self.main else Lookup(table, columns)
            table = _joined(table, asked, link, brought, notes)
        return table


class Joiner:
    """Finds the joins of any of `tables`. Stated keys count even where it may not guess."""

    def __init__(self, tables: list[Stored], options: ReadOptions) -> None:
        self.options, self.may_guess = options, options.join is not False
        self.stated = [stated_link(key, tables) for key in options.key or ()]
        self.tables = [each for each in tables if each.headings and not each.is_held_out]
        self._guessed = cache(guessed_link)
        # The headings that the options name: for each role, and in the rules about rows.
        named = {role: [str(getattr(options, f"{role}_column") or "")] for role in ROLES}
        named["rows"] = [parsed(rule)[0] for rule in (*(options.keep or ()), *(options.drop or ()))]
        self._named = {
            use: {words(part) for text in texts for part in (text, *text.split("+")) if part}
            for use, texts in named.items()
        }
        self._holders = {
            role: [each for each in self.tables if self._holds(each.headings, role)]
            for role in ("user", "item", "time", "event")
        }

    def _holds(self, headings: list[str], role: str) -> bool:
        """Whether the headings include the column that was set for a role, or name the role."""
        for name in headings[:MOST_HEADINGS]:
            said = names.meaning(name)
            is_plain = said.is_sure and (said.facet == "id" or not said.is_loose)
            is_named = said.kind == role and (is_plain or role not in ("user", "item"))
            is_set = words(name) in self._named.get(role, ())
            if is_named or is_set or (role == "user" and names.is_firm(name)):
                return True
        return False

    def lacks(self, joins: Joins, role: str) -> bool:
        wanted = str(getattr(self.options, f"{role}_column", None) or "").strip()
        is_own = wanted.isdecimal() and int(wanted[:18]) <= len(joins.main.headings)
        return not (is_own or is_none(wanted) or self._holds(joins.headings, role))

    def completed(self, main: Stored, may_guess: bool) -> Joins:
        """With the tables that bring a missing user, item, date or status, and those that a stated
        key leads to. Tables of users and items only describe, and change no guess."""
        if self.options.layout not in (None, "long"):
            return Joins(main)
        joins = self._with_stated(Joins(main))
        for role in self._holders if may_guess else ():
            # The order's date goes before a date in its lines.
            is_open = role == "time" and self.options.time_column is None and not joins.steps
            if (is_open or self.lacks(joins, role)) and (link := self._bringing(joins, role)):
                joins = self._with_stated(joins.add(link))
        return joins

    def _with_stated(self, joins: Joins) -> Joins:
        for link in self.stated:
            if link.other in joins.others(self.tables) and joins.leads_to(link):
                heading = link.table.headings[link.columns[0] :][:1] * (len(link.columns) == 1)
                describes = self._holds(heading, "user") or self._holds(heading, "item")
                if not describes and (more := joins.add(link)) is not joins:
                    return self._with_stated(more)  # another may start where this one ends
        return joins

    def _bringing(self, joins: Joins, role: str) -> Link | None:
        """An order's key may come up twice in a table of orders. Any other is that table's own."""
        main, stated = joins.main, [link.other for link in self.stated]
        others = [each for each in joins.others(self._holders[role]) if each not in stated]
        leading = [at for at, name in enumerate(main.headings) if _may_lead(name, role)]
        found = (
            self._guessed(main, at, other) for other in others for at in leading[:MOST_HEADINGS]
        )
        if role in ("user", "item"):
            sound = [link for link in found if link and (link.lookup.is_unique or _is_order(link))]
        else:  # as a table of orders does, and one of returns does not
            sound = [
                link for link in found if link and not is_aside(link.other) and _covers(link, 0.5)
            ]
        if role == "user" and not (sound or stated):
            return next(filter(None, (link_by_values(main, each) for each in others[:30])), None)
        sound.sort(
            key=lambda link: (not _is_order(link), -link.lookup.uniqueness, bool(link.doubt))
        )
        return sound[0] if sound else None

    def extended(self, joins: Joins, is_all: bool = False) -> Joins:
        """With the columns of describing tables that the options name, or with all of them."""
        for other in joins.others(self.tables if self.options.layout in (None, "long") else []):
            wanted = range(MOST_HEADINGS) if is_all else self._wanted(joins, other)
            links = [each for each in self.stated if each.other is other]
            if wanted and not links and self.may_guess and joins.headings:
                found = (self._guessed(*each, other) for each in joins.sources[:MOST_HEADINGS])
                links = [each for each in found if each and _covers(each, 0)]
            links.sort(key=lambda each: each.lookup.columns)  # its own key is first
            if link := next(filter(joins.leads_to, links), None):
                joins = joins.add(link, wanted)
        return joins

    def _wanted(self, joins: Joins, other: Stored) -> list[int]:
        named, shown = set().union(*self._named.values()), range(len(other.headings))
        found = [
            at for at in shown if named and words(_heading(other, at, joins.headings)) in named
        ]
        return found if self._named["user"] else found + _lasting_ids(other, joins.headings)

    def describing(self, table: Stored, at: int | None, ids: Lookup | None = None) -> list[Link]:
        """From a column, or only its `ids`, to the tables with a row for each of its values."""
        columns, taken = () if at is None else (at,), [each.other for each in self.stated]
        found = [each for each in self.stated if (each.table, each.columns) == (table, columns)]
        for other in Joins(table).others(self.tables) if self.may_guess and not found else ():
            with suppress(LimitError):
                if other not in taken and (link := guessed_link(table, at, other, ids)):
                    found += [link] * link.lookup.is_unique
        return found


def _may_lead(heading: str, role: str) -> bool:
    """An order has one customer and one date, but neither it nor a customer has one item."""
    kind = names.meaning(heading).kind
    if role == "item":
        return kind not in names.ENTITIES
    return kind == "order" or (role == "user" and kind not in ("item", "trait"))


def _is_order(link: Link) -> bool:
    return any(names.meaning(link.table.table.names[at]).kind == "order" for at in link.columns)


def _covers(link: Link, share: float) -> bool:
    return link.lookup.is_unique and link.lookup.share(link.asked) > share


def _lasting_ids(people: Stored, known: list[str]) -> list[int]:
    """Of a customer who has another ID in each order, which is among the `known` headings."""
    said = dict(enumerate(map(names.meaning, people.headings[:MOST_HEADINGS])))
    ids = [at for at in said if (said[at].kind, said[at].facet) == ("user", "id")]
    return [
        at
        for key, at in permutations(ids, 2)
        if people.headings[key] in known and people.headings[at] not in known
        if said[at] == said[key] and opens(people)
        if arrays.filled((lasting := Lookup(people.table, (at,))).keys.texts).all()
        if lasting.uniqueness < Lookup(people.table, (key,)).uniqueness
    ]


def _heading(table: Stored, index: int, taken: Sequence[str]) -> str:
    name = table.headings[index]
    return f"{table.stem}.{name}" if words(name) in map(words, taken) else name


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
    notes.assumed[f"Joined to {brief(link.other.name, 80)}{more}"] = (
        f"on {key}; {matched if lost.any() else f'all {len(table):,} rows match'}"
    )
    place = f"In {name}: " * (not link.other.stacked)
    notes.warnings += [as_notice(each).prefixed(place) for each in link.other.notes.warnings]
    notes.warnings += filter(None, [link.doubt])
    warn("unmatched-rows", f"have no match for their {key} in {name}", lost)
    if link.lookup.uniqueness < 1:
        unclear = np.any([values(at)[1] for at in brought], axis=0)[places]
        cause = f"got nothing where {name} has several rows for one {key} that disagree"
        warn("unclear-key", cause, unclear)
    headings = [*table.names, *(_heading(link.other, at, table.names) for at in brought)]
    return replace(table, names=headings, cells=cells, own=table.own or own, _samples={})
