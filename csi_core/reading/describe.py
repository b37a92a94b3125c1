"""Titles, names and categories from tables of products and customers. They change no result."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.cleaning.details import Details, categories_by_id, details_by_id
from csi_core.reading.cleaning.ids import trimmed
from csi_core.reading.cleaning.titles import title_columns, titles_of
from csi_core.reading.formats.forms import Contents, Opener
from csi_core.reading.limits import Limits
from csi_core.reading.notes import Notes
from csi_core.reading.options import ReadOptions
from csi_core.reading.profile import Profile
from csi_core.reading.roles.details import categories_of, names_of
from csi_core.reading.table import Table
from csi_core.reading.tables.joins import MOSTLY_UNIQUE
from csi_core.reading.tables.keys import Lookup, key_in
from csi_core.reading.tables.parts import StackedTable
from csi_core.reading.tables.shelf import inner
from csi_core.reading.unpacking import archive
from csi_core.reading.unpacking.unpack import Member

MOST_TRIED = 30  # tables


@dataclass
class Description:
    titles: dict[str, str] = field(default_factory=dict)
    details: Details = field(default_factory=dict)
    tables: list[StackedTable] = field(default_factory=list)  # where it comes from
    key: str = ""
    found: int = 0  # how many of the IDs


def describe(role: str, heading: str, ids: np.ndarray, others: list[StackedTable]) -> Description:
    """From the table with a row for each user or item. `heading` is that of their IDs."""
    asked = arrays.from_texts(list(ids))
    offers = [
        (int(np.count_nonzero(lookup.find(asked) >= 0)), other, lookup)
        for other, lookup in _lookups(heading or role, others)
    ]
    best = Description()
    for found, other, lookup in sorted(offers, key=lambda each: (each[2].key, -each[0])):
        if not found or best.titles:
            continue
        rest = [each for each in others if each is not other]
        offer = _of_people(lookup, ids) if role == "user" else _of_items(lookup, ids, rest)
        # Of a table of products and one of their stock, the one with the titles counts.
        if offer.titles or (offer.details and not best.details):
            best = replace(offer, tables=[other, *offer.tables], found=found)
            best.key = other.headings[lookup.key]
    return best


def titles_in(found: Contents, ids: np.ndarray, limits: Limits) -> Description:
    """The titles, and the categories of the items `ids`."""
    if len(found.tables) == 1:
        (table,) = found.tables.values()
        return in_titles_table(table(Notes()), ids)
    tried = titles_of_sheets(found.tables, ids)
    if found.files is not None:
        tried = titles_of_files(archive.titles_files(found.files, None), ids, limits)
    for _, description in tried:
        return description
    raise ReadError("It holds no table of IDs and names.")


def titles_of_sheets(
    tables: Mapping[str, Opener], ids: np.ndarray
) -> Iterator[tuple[str, Description]]:
    """From the sheets whose own name, or whose columns' names, speak of items."""
    for sheet, open_table in tables.items():
        with suppress(ReadError):
            table = open_table(Notes())
            roles = {names.role(sheet.rpartition(": ")[2]), *map(names.role, table.names)}
            if "user" not in roles and (roles & {"item"} or "title" in map(str.lower, table.names)):
                yield sheet, in_titles_table(table, ids)


def titles_of_files(
    files: list[Member], ids: np.ndarray, limits: Limits
) -> Iterator[tuple[str, Description]]:
    for member in files[:MOST_TRIED]:
        with suppress(ReadError):
            yield member.name, titles_in(inner(member, ReadOptions(), limits), ids, limits)


def in_titles_table(table: Table, ids: np.ndarray) -> Description:
    """From a table that is known to hold titles, whatever its headings."""
    key, title = title_columns(table)
    return Description(titles_of(table, key, title), categories_by_id(table, key, title, ids))


def _lookups(heading: str, others: list[StackedTable]) -> Iterator[tuple[StackedTable, Lookup]]:
    for other in others:
        if (key := key_in(other, heading)) is not None:
            with suppress(ReadError):
                assert other.first.top is not None
                if Lookup(other.first.top, key).uniqueness >= MOSTLY_UNIQUE:
                    yield other, Lookup(other.table, key)


def _of_people(lookup: Lookup, ids: np.ndarray) -> Description:
    table = lookup.table
    rest = [column for column in Profile(table).columns if column.index != lookup.key]
    columns = [column.index for column in names_of(None, rest, is_own=True)]
    return Description(details=details_by_id(table, columns, table.column(lookup.key), ids, None))


def _of_items(lookup: Lookup, ids: np.ndarray, others: list[StackedTable]) -> Description:
    table, key, profile = lookup.table, lookup.key, Profile(lookup.table)
    if any(names.role(name) == "user" and names.meaning(name).is_sure for name in table.names):
        return Description()  # reviews, of which there may be one for each item
    title = _name_column(table, key)
    rest = [column for column in profile.columns if column.index not in (key, title)]
    columns = [column.index for column in categories_of(profile[key], rest, is_own=True)]
    found = Description({} if title is None else titles_of(table, key, title))
    found.details = details_by_id(table, columns, table.column(key), ids, None)
    # A category may be a number that another table names.
    for column in rest:
        if column.meaning.kind == "trait" and len(column.counts) > 1:
            for other, category in _lookups(column.name, others):
                if (named := _name_column(category.table, category.key, True)) is not None:
                    words = titles_of(category.table, category.key, named)
                    numbers = details_by_id(table, [column.index], table.column(key), ids, None)
                    heading = other.headings[named]
                    heading = (
                        heading if names.meaning(heading).kind != "title" else other.first.stem
                    )
                    found.details.pop(column.name, None)
                    found.details[heading] = {
                        item: words[number]
                        for item, number in numbers.get(column.name, {}).items()
                        if number in words
                    }
                    found.tables.append(other)
                    break
    return found


def _name_column(table: Table, key: int, is_category: bool = False) -> int | None:
    """One that is named as a title, or else words that tell the rows apart."""
    named = [at for at in names.ranked(table.names, "title") if any(table.sample(at))]
    worded = [
        column.index
        for column in Profile(table).columns
        if column.meaning.kind in ("", "item", "trait" if is_category else "")
        if column.meaning.facet != "id" and column.filled > 0.5
        if not (column.is_numeric or column.holds_dates or column.share(lambda cell: "//" in cell))
        if len(trimmed(table.column(column.index)).texts) > len(table) / 2
    ]
    order = worded + named if is_category else named + worded
    return next((at for at in order if at != key), None)
