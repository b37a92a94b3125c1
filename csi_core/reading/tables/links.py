"""The key between two tables: as the user stated it, as a database declares it, or as guessed."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from csi_core.errors import ReadError
from csi_core.notices import Notice
from csi_core.reading.cells import arrays, names
from csi_core.reading.limits import LimitError
from csi_core.reading.notes import listed, quoted
from csi_core.reading.table import position
from csi_core.reading.tables import keys
from csi_core.reading.tables.catalog import Stored
from csi_core.reading.tables.keys import NEARLY_ALL, Lookup, column_name
from csi_core.reading.tables.parts import series

SPREAD_ITEMS = "item"  # stands for the items in a key, where no one column holds them


@dataclass(eq=False)
class Link:
    """Columns of one table that lead to a row of another."""

    table: Stored
    columns: tuple[int, ...]  # empty for SPREAD_ITEMS
    other: Stored
    lookup: Lookup
    doubt: Notice | None = None

    @cached_property
    def asked(self) -> Lookup:
        return Lookup(self.table.table, self.columns)

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """The names of its columns here and there."""
        own = [column_name(self.table.table, at) for at in self.columns] or [SPREAD_ITEMS]
        its = [column_name(self.other.table, at) for at in self.lookup.columns]
        return list(zip(own, its, strict=True))

    @property
    def key(self) -> str:
        """As the option writes it."""
        own, its = map("+".join, zip(*self.pairs, strict=True))
        return f"{self.table.label}.{own}={self.other.label}.{its}"


def stated_link(key: str, tables: list[Stored]) -> Link:
    """From TABLE.COLUMN=TABLE.COLUMN, whichever way round it is written."""
    (table, own), (other, its) = (_side(text.strip(), tables) for text in key.split("=", 1))
    is_spread = own == SPREAD_ITEMS and own not in map(str.lower, table.headings)
    columns = () if is_spread else keys.positions(table.table, own, "key")
    link = Link(table, columns, other, Lookup(other.table, keys.positions(other.table, its, "key")))
    if table is other or (len(columns) or 1) != len(link.lookup.columns):
        cause = f"{quoted(key)} does not name as many columns of one table as of another."
        raise ReadError.of("uneven-key", cause, "Check {key}.")
    if columns and link.asked.is_unique and not link.lookup.is_unique:
        return Link(other, link.lookup.columns, table, link.asked)
    return link


def _side(text: str, tables: list[Stored]) -> tuple[Stored, str]:
    """Next month's file answers to this month's name."""
    cuts = [at for at, letter in enumerate(text) if letter == "."]
    for fold in (str.casefold, series):
        for cut in reversed(cuts):
            found = [each for each in tables if fold(text[:cut]) == fold(each.label)]
            found = found or [each for each in tables if text[:cut] == each.name]
            if len(found) == 1:
                return found[0], text[cut + 1 :].strip()
    cause = f"{quoted(text)} names no table; the tables are {listed([t.label for t in tables])}."
    raise ReadError.of("no-table", cause, "Write {key} as TABLE.COLUMN=TABLE.COLUMN.")


def opens(*tables: Stored) -> bool:
    """A table that cannot be opened adds nothing, but a limit is not passed over in silence."""
    for each in tables:
        if isinstance(each.opened, LimitError):
            raise each.opened
    return not any(isinstance(each.opened, ReadError) for each in tables)


def guessed_link(
    table: Stored, column: int | None, other: Stored, ids: Lookup | None = None
) -> Link | None:
    """`ids` are the column's values, if only the users or the items are to be looked up."""
    heading = table.headings[column] if table.headings and column is not None else ""
    for own, parent, its in table.keys:
        is_parent = table.member == other.member and parent.lower() == other.sheet.lower()
        if is_parent and heading in own and not (ids and len(own) > 1) and opens(table, other):
            with suppress(ReadError):  # a database does not check that the columns exist
                columns = tuple(position(table.table, name, "key") for name in own)
                key = tuple(position(other.table, name, "key") for name in its)
                return Link(table, columns, other, Lookup(other.table, key))
    heading = heading or (ids.table.names[0] if ids else "")
    named = keys.named_keys(heading, series(other.stem), other.headings)
    if not (named and opens(table, other)):
        return None
    columns = () if column is None else (column,)
    asked = ids or Lookup(table.table, columns)
    best, rival = keys.best_key(asked, other.table, named)
    link, suits = Link(table, columns, other, best), named.get(best.columns[0])
    if not ids:
        link.asked, link.lookup = keys.whole_key(asked, best)
        link.columns = link.asked.columns
    # Codes do not match by chance, but numbers do.
    is_weak = suits is None or (0 < best.share(asked) < NEARLY_ALL and suits != keys.SAME)
    if rival or (is_weak and arrays.matches(asked.normal, r"^\d*$").mean() > 0.5):
        link.doubt = _doubt(link, heading, asked, best, rival)
    return link


def link_by_values(lines: Stored, orders: Stored) -> Link | None:
    """To the first column of a table of orders, from the one that holds the same values under
    another heading. Each must hold nearly all of the other."""
    own, its = lines.top, orders.top
    said = [names.meaning(name).kind for name in orders.headings[: keys.MOST_HEADINGS]]
    if own is None or its is None or "item" in said or "user" not in said[1:] or said[0] == "user":
        return None
    # A customer comes back in a table of orders, and not in one of customers.
    if Lookup(its, (0,)).uniqueness < 1 or Lookup(its, (said.index("user"),)).uniqueness > 0.95:
        return None
    for at, name in enumerate(lines.headings[: keys.MOST_HEADINGS]):
        is_open = names.meaning(name).kind in ("order", "") and Lookup(own, (at,)).uniqueness < 1
        if is_open and opens(lines, orders):
            link = Link(lines, (at,), orders, Lookup(orders.table, (0,)))
            share = min(link.lookup.share(link.asked), link.asked.share(link.lookup))
            if share >= NEARLY_ALL and len(orders.table) >= 20:
                link.doubt = _doubt(link, name, link.asked, link.lookup, None)
                return link
    return None


def _doubt(link: Link, heading: str, asked: Lookup, best: Lookup, rival: Lookup | None) -> Notice:
    first, *second = (
        f"{quoted(link.other.headings[key.columns[0]])} ({key.share(asked):.0%} match)"
        for key in filter(None, (best, rival))
    )
    otherwise = f"or its {second[0]}" if second else "but numbers can agree by chance"
    cause = f"{quoted(heading)} may be the {first} of {quoted(link.other.name)}, {otherwise}."
    remedy = "Until you set {key}, {now} is used, but not for names and addresses."
    return Notice("unsure-key", cause, remedy, now=link.key)
