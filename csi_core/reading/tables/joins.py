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
from csi_core.reading.options import ReadOptions, control, is_none
from csi_core.reading.rules import parsed
from csi_core.reading.table import Table
from csi_core.reading.tables.keys import MOST_HEADINGS, Lookup, key_in, same_orders
from csi_core.reading.tables.parts import StackedTable

JOINED = "Joined to"  # starts the report's line for each join
ROLES = ("user", "item", "rating", "time", "title")
MOSTLY_UNIQUE, NEARLY_UNIQUE = 0.8, 0.98
MOST_GUESSED = 30  # tables


@dataclass(eq=False)
class Join:
    other: StackedTable
    column: int  # the key, in the table so far
    key: int  # and in the other table
    brought: list[int]
    gives: str = ""  # "user" or "item", if the rows have none without it
    within: tuple[int, ...] = ()  # a second column of the key, in the table so far
    other_within: tuple[int, ...] = ()
    is_guessed: bool = False  # the headings differ, and only the values agree

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self.other.table, self.key, self.other_within)


def holds(headings: list[str], role: str, options: ReadOptions) -> bool:
    """Whether the headings name a role, or include the column that was set for it."""
    if (wanted := getattr(options, f"{role}_column", None)) is not None:
        if is_none(wanted) or str(wanted).strip().isdecimal():
            return True
        return names.words(str(wanted)) in map(names.words, headings)
    said = [names.meaning(name) for name in headings[:MOST_HEADINGS]]
    if role in ("user", "item"):
        is_firm = role == "user" and any(map(names.is_firm, headings[:MOST_HEADINGS]))
        return is_firm or any(
            each.kind == role and each.is_sure and (each.facet == "id" or not each.is_loose)
            for each in said
        )
    return any(each.kind == role for each in said)


def planned(main: StackedTable, others: list[StackedTable], options: ReadOptions) -> list[Join]:
    """The joins that bring a missing user, item, date or status, or a column that an option names.
    The other tables only describe, and cannot change a guess."""
    headings = main.headings
    joins: list[Join] = []
    if options.layout not in (None, "long"):
        return []
    for role in ("user", "item", "time", "event"):
        if not holds(headings, role, options):
            offers = list(_offers(main.headings, others, joins, role, options))
            join = _surest(main, offers)
            if join is None and role == "user":
                join = _by_values(main, others)
            if join:
                joins.append(_with_whole_key(join, main.headings))
                headings = joined_headings(main.headings, joins)
    for join in _links(main, joins, others):
        join.brought = _wanted(join, headings, options)
        if join.brought and _is_sound(join):
            joins.append(join)
            headings = joined_headings(main.headings, joins)
    return joins


def further(main: StackedTable, joins: list[Join], others: list[StackedTable]) -> Iterator[Join]:
    """The joins that an option could ask for."""
    for join in _links(main, joins, others):
        top = join.other.first.top
        if (
            top is not None
            and Lookup(top, join.key).uniqueness >= MOSTLY_UNIQUE
            and _is_sound(join)
        ):
            yield join


def _links(main: StackedTable, joins: list[Join], others: list[StackedTable]) -> Iterator[Join]:
    """Every further table that a column so far refers to, with all its columns."""
    for other in others:
        if all(other is not join.other for join in joins):
            headings = joined_headings(main.headings, joins)[:MOST_HEADINGS]
            found = [(key_in(other, name), column) for column, name in enumerate(headings)]
            if keys := [(key, column) for key, column in found if key is not None]:
                key, column = min(keys)  # a table's own key stands first
                yield Join(other, column, key, _all_but(other, key))


def _offers(
    headings: list[str],
    others: list[StackedTable],
    joins: list[Join],
    role: str,
    options: ReadOptions,
) -> Iterator[Join]:
    for other in others:
        if any(other is join.other for join in joins) or not holds(other.headings, role, options):
            continue
        for column, name in enumerate(headings[:MOST_HEADINGS]):
            kind = names.meaning(name).kind
            # An order has one customer and one date, but neither it nor a customer has one item.
            if role == "item":
                may_lead = kind not in names.ENTITIES
            else:
                may_lead = kind == "order" or (role == "user" and kind not in ("item", "trait"))
            if may_lead and (key := key_in(other, name)) is not None:
                gives = role if role in ("user", "item") else ""
                yield Join(other, column, key, _all_but(other, key), gives)


def _by_values(main: StackedTable, others: list[StackedTable]) -> Join | None:
    for other in others[:MOST_GUESSED] if main.headings else ():
        with suppress(ReadError):
            if (column := same_orders(main, other)) is not None:
                return Join(other, column, 0, _all_but(other, 0), "user", is_guessed=True)
    return None


def _with_whole_key(join: Join, headings: list[str]) -> Join:
    """Receipts may be numbered anew in each shop or year, which both tables then name."""
    if join.lookup.uniqueness >= NEARLY_UNIQUE:
        return join
    own = [names.words(name) for name in headings[:MOST_HEADINGS]]
    for index in join.brought:
        name = join.other.headings[index]
        is_key = names.meaning(name).kind not in ("money", "amount", "rating", "event", "item")
        if is_key and names.words(name) in own and not names.is_index(name):
            rest = [at for at in join.brought if at != index]
            column = own.index(names.words(name))
            whole = replace(join, brought=rest, within=(column,), other_within=(index,))
            if whole.lookup.uniqueness >= NEARLY_UNIQUE:
                return whole
    return join


def _all_but(other: StackedTable, key: int) -> list[int]:
    headings = other.headings[:MOST_HEADINGS]
    return [at for at, name in enumerate(headings) if at != key and not names.is_index(name)]


def _surest(main: StackedTable, offers: list[Join]) -> Join | None:
    """An order's key may come up twice in a table of orders. Any other must be that table's own."""

    def is_order(join: Join) -> bool:
        return names.meaning(main.headings[join.column]).kind == "order"

    sound = [
        join
        for join in offers
        if _is_sound(join, 0 if is_order(join) and join.gives else MOSTLY_UNIQUE)
    ]
    return max(sound, key=lambda join: (is_order(join), join.lookup.uniqueness), default=None)


def _is_sound(join: Join, uniqueness: float = MOSTLY_UNIQUE) -> bool:
    try:
        return join.lookup.uniqueness >= uniqueness
    except LimitError:
        raise
    except ReadError:
        return False


def _wanted(join: Join, headings: list[str], options: ReadOptions) -> list[int]:
    """The columns that options name, and a customer's lasting ID where each order has another."""
    named = [getattr(options, f"{role}_column") for role in ROLES]
    named += [parsed(rule)[0] for rule in (*(options.keep or ()), *(options.drop or ()))]
    missing = {tuple(names.words(str(name))) for name in named if name is not None}
    missing -= {tuple(names.words(name)) for name in headings}
    key = names.meaning(headings[join.column])
    found = []
    for index in join.brought:
        name = join.other.headings[index]
        said = names.meaning(name)
        is_same_person = said == key and said.kind == "user" and said.facet == "id"
        if tuple(names.words(_heading(join, index, headings))) in missing:
            found.append(index)
        elif is_same_person and options.user_column is None and name not in headings:
            with suppress(ReadError):
                if Lookup(join.other.table, index).uniqueness < join.lookup.uniqueness:
                    found.append(index)
    return found


def joined_headings(headings: list[str], joins: list[Join]) -> list[str]:
    for join in joins:
        headings = headings + [_heading(join, index, headings) for index in join.brought]
    return headings


def _heading(join: Join, index: int, taken: list[str]) -> str:
    name = join.other.headings[index]
    is_taken = names.words(name) in map(names.words, taken)
    return f"{join.other.first.stem}.{name}" if is_taken else name


def joined(table: Table, joins: list[Join], notes: Notes) -> Table:
    for join in joins:
        table = _joined(table, join, notes)
    return table


def _joined(table: Table, join: Join, notes: Notes) -> Table:
    lookup, asked = join.lookup, [table.column(at) for at in (join.column, *join.within)]
    if (places := lookup.find(*asked)).max() < 0:
        places = (lookup := replace(lookup, is_loose=True)).find(*asked)
    own, values = len(table.names), cache(lookup.values)

    def cells(index: int, rows: np.ndarray | None) -> pa.Array:
        if index < own:
            return table.cells(index, rows)
        texts = values(join.brought[index - own])[0]
        return arrays.take(texts, (places if rows is None else places[rows]) % len(texts))

    name = quoted(join.other.name)
    key = " and ".join(quoted(table.names[at]) for at in (join.column, *join.within))
    lost, off = np.flatnonzero(places < 0), f"To read it alone, turn off {control('join')}."
    matched = f"{len(lost):,} of {len(table):,} rows have no match" if len(lost) else ""
    notes.assumed[f"{JOINED} {_called(join.other)}"] = (
        f"on {key}; {matched or f'all {len(table):,} rows match'}"
    )
    notes.warnings += join.other.doubts()
    if len(lost) == len(table):
        raise ReadError(f"No value of {key} is found in {name}, so the two cannot be joined. {off}")
    if join.is_guessed:
        notes.warnings.append(
            f"{key} was taken to be the {quoted(join.other.headings[join.key])} of {name}, since "
            f"they hold the same values. {off}"
        )
    if matched:
        notes.warnings.append(
            f"{matched} for their {key} in {name}, first on line {table.lines[lost[0]]:,}. {off}"
        )
    if lookup.uniqueness < 1:
        unclear = np.zeros(len(table), bool)
        for index in join.brought:
            unclear |= values(index)[1][places]
        if unclear.any():
            notes.warnings.append(
                f"{name} has several rows for one {key}. Where they disagree, nothing was taken "
                f"from them: for {unclear.sum():,} of {len(table):,} rows, first on line "
                f"{table.lines[unclear][0]:,}. {off}"
            )
    headings = joined_headings(list(table.names), [join])
    return replace(table, names=headings, cells=cells, own=table.own or own, _samples={})


def _called(other: StackedTable) -> str:
    more = f" and {len(other.parts) - 1:,} more like it" if len(other.parts) > 1 else ""
    return brief(other.name, 80) + more
