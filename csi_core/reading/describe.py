"""Titles, names and categories from tables of products and customers. They change no result."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.notices import Notice
from csi_core.reading.cells import arrays, names
from csi_core.reading.cleaning.details import (
    Details,
    Groups,
    categories_by_id,
    details_by_id,
    groups_by_id,
    title_columns,
    titles_of,
)
from csi_core.reading.formats.forms import Contents
from csi_core.reading.limits import Limits
from csi_core.reading.notes import brief, quoted
from csi_core.reading.options import ReadOptions
from csi_core.reading.plan import Attempt
from csi_core.reading.profile import Column, Profile
from csi_core.reading.roles.details import names_of
from csi_core.reading.table import Table, position
from csi_core.reading.tables import keys
from csi_core.reading.tables.catalog import Stored, inner, sheets_of
from csi_core.reading.tables.joins import Joiner
from csi_core.reading.tables.keys import Lookup
from csi_core.reading.tables.links import Link
from csi_core.reading.unpacking import archive
from csi_core.reading.unpacking.unpack import Member

MOST_TRIED = 30  # tables


@dataclass
class Description:
    titles: dict[str, str] = field(default_factory=dict)
    details: Details = field(default_factory=dict)
    groups: Groups = field(default_factory=dict)  # of people
    has_names: bool = False  # each title is its item's own
    source: str = ""  # the table where it stands
    found: int = 0  # how many of the IDs that table has
    links: list[Link] = field(default_factory=list)
    assumed: dict[str, str] = field(default_factory=dict)
    doubts: list[Notice] = field(default_factory=list)
    # Of a table of titles that no key leads to: its columns, and the one of IDs.
    columns: tuple[str, ...] = ()
    key: str = ""

    @property
    def rank(self) -> tuple[bool, ...]:
        return self.has_names, bool(self.titles or self.details), bool(self.groups)


def describe(role: str, ids: np.ndarray, attempt: Attempt) -> Description:
    """From the table with a row for each user or item. Of a table of products and one of their
    stock, the one with the titles counts."""
    joins, joiner, column = attempt.joins, attempt.joiner, attempt.notes.columns.get(role)
    if (column is None and role == "user") or (column or 0) >= len(joins.sources):
        return Description()  # row numbers, or two columns together
    table, at = (joins.main, None) if column is None else joins.sources[column]
    asked, best = Lookup.of_texts(role, ids), Description()
    links = joiner.describing(table, at, asked)
    if at is not None and table is not joins.main and not links:  # such as a customer's e-mail
        own = Link(table, (at,), table, Lookup(table.table, (at,)))
        links = [own] if own.lookup.uniqueness >= keys.NEARLY_UNIQUE else []
    found = {link: int(np.sum(link.lookup.places(asked) >= 0)) for link in links}
    for link in sorted(filter(found.get, links), key=lambda e: (e.lookup.columns, -found[e])):
        offer = _of_people(link, ids) if role == "user" else _of_items(link, ids, joiner)
        if offer.rank > best.rank and not best.has_names:
            best = replace(offer, source=link.other.name)
            if link.other is not table:
                key = quoted(link.other.headings[link.lookup.columns[0]])
                on = f"on {key}; {found[link]:,} of {len(ids):,} {role}s found"
                best.assumed[f"Joined to {brief(link.other.name, 80)}"] = on
                best.links.insert(0, link)
    return replace(best, doubts=[link.doubt for link in best.links if link.doubt])


def _spelled_as(ids: np.ndarray, lookup: Lookup) -> Table:
    """The table, with 7 for its key 007 if the ratings have only 7."""
    table, asked, known = lookup.table, Lookup.of_texts("", ids), set(ids)
    ours = dict(zip(lookup.places(asked)[asked.keys.codes].tolist(), ids, strict=True))
    theirs = zip(table.column(lookup.columns[0]).to_pylist(), lookup.keys.codes, strict=True)
    spelled = arrays.from_texts([key if key in known else ours.get(at, key) for key, at in theirs])

    def cells(index: int, rows: np.ndarray | None) -> pa.Array:
        if index not in lookup.columns:
            return table.cells(index, rows)
        return spelled if rows is None else arrays.take(spelled, rows)

    return replace(table, cells=cells)


def _of_people(link: Link, ids: np.ndarray) -> Description:
    """A key with rows that disagree gets no name or address."""
    table, lookup, key = _spelled_as(ids, link.lookup), link.lookup, link.lookup.columns[0]
    rest = [column for column in Profile(table).columns if column.index != key]
    columns = [column.index for column in names_of(None, rest, is_own=True)]
    is_unclear = np.any([lookup.values(at)[1] for at in (key, *columns)], axis=0)
    rows = np.flatnonzero(np.isin(lookup.keys.codes, lookup.places(Lookup.of_texts("", ids))))
    clear = rows[~is_unclear[lookup.keys.codes[rows]]]
    details = details_by_id(table, columns, table.cells(key, clear), ids, clear)
    return Description({}, details, groups_by_id(table, key, columns, table.cells(key, rows), rows))


def _of_items(link: Link, ids: np.ndarray, joiner: Joiner) -> Description:
    table, key = _spelled_as(ids, link.lookup), link.lookup.columns[0]
    if any(names.role(name) == "user" and names.meaning(name).is_sure for name in table.names):
        return Description()  # reviews, of which there may be one for each item
    title = _name_column(table, key)
    found = Description({}, categories_by_id(table, key, title, ids), has_names=title is not None)
    if title is not None:
        found.titles = titles_of(table, key, title)
    elif shared := [each for each in Profile(table).columns if _is_worded(each, key, "trait")]:
        # Words that several items share still say more than a number, which tells them apart.
        words = titles_of(table, key, max(shared, key=lambda each: len(each.counts)).index)
        found.titles = {item: f"{text} ({item})" for item, text in words.items()}
    # A category may be a number that another table names.
    for at, name in enumerate(table.names[: keys.MOST_HEADINGS]):
        is_category = names.meaning(name).kind == "trait" and at not in (key, title)
        for to in joiner.describing(link.other, at)[:1] if is_category else ():
            if (named := _name_column(to.other.table, to.lookup.columns[0], "trait")) is not None:
                heading = to.other.headings[named]
                heading = to.other.stem if names.meaning(heading).kind == "title" else heading
                places = to.lookup.places(to.asked)[to.asked.keys.codes]
                texts = to.lookup.values(named)[0]
                named_by = Table.of_columns([heading], [arrays.take(texts, places % len(texts))])
                found.details.pop(name, None)
                found.details |= details_by_id(named_by, [0], table.column(key), ids, None)
                found.links.append(to)
    return found


def _name_column(table: Table, key: int, kind: str = "") -> int | None:
    """One that is named as a title, or else words that tell the rows apart."""
    named = [at for at in names.ranked(table.names, "title") if any(table.sample(at))]
    worded = [
        column.index
        for column in Profile(table).columns
        if _is_worded(column, key, kind) and len(column.counts) > column.counts.sum() / 2
    ]
    return next((at for at in (worded + named if kind else named + worded) if at != key), None)


def _is_worded(column: Column, key: int, kind: str) -> bool:
    said = column.meaning
    is_open = column.index != key and said.kind in ("", "item", kind) and said.facet != "id"
    has_words = column.share(lambda cell: "//" not in cell and not cell[0].isdigit()) > 0.5
    return is_open and has_words and column.filled > 0.5 and not column.holds_dates


def titles_in(found: Contents, ids: np.ndarray, limits: Limits, key: object = None) -> Description:
    """The titles, and the categories of the items `ids`. `key` names the column of IDs."""
    if len(sheets := list(sheets_of(found))) == 1:
        return _in_titles_table(sheets[0].table, ids, key)
    for description in titles_by_name(found.files, None, sheets, ids, limits, key):
        return description
    raise ReadError.of("no-titles", "It holds no table of IDs and names.")


def titles_by_name(
    files: list[Member] | None,
    ratings: Stored | None,
    tables: list[Stored],
    ids: np.ndarray,
    limits: Limits,
    key: object,
) -> Iterator[Description]:
    """From the files and sheets whose own name, or whose columns' names, speak of items."""
    beside = ratings.member if ratings else None
    for member in archive.titles_files(files or [], beside)[: 3 if beside else MOST_TRIED]:
        with suppress(ReadError):
            found = titles_in(inner(member, ReadOptions(), limits), ids, limits, key)
            yield replace(found, source=member.name)
    for each in tables:
        roles = set(map(names.role, [each.sheet, *each.headings]))
        is_about_items = "item" in roles or "title" in map(str.lower, each.headings)
        is_free = each.sheet and not (ratings and each in ratings.parts)
        if is_free and is_about_items and "user" not in roles:
            with suppress(ReadError):
                yield replace(_in_titles_table(each.table, ids, key), source=each.name)


def _in_titles_table(table: Table, ids: np.ndarray, wanted: object) -> Description:
    """From a table that is known to hold titles, whatever its headings."""
    (key, title), asked, found = title_columns(table), Lookup.of_texts("", ids), Description()
    if wanted is not None:
        key = position(table, wanted, "titles_id_column")
    elif len(ids):
        named = dict.fromkeys(names.ranked(table.names, "item"), keys.RELATED)
        best, rival = keys.best_key(asked, table, named | {key: keys.CALLED_FOR})
        (key,) = best.columns if best.share(asked) and best.columns != (title,) else (key,)
        if rival:
            taken, other = (quoted(table.label(at)) for at in (key, *rival.columns))
            cause = f"The titles were matched by their {taken}, but {other} matches about as well."
            found.doubts = [Notice("unsure-titles", cause, "Confirm or change {titles_id_column}.")]
    table = _spelled_as(ids, Lookup(table, (key,)))
    found.titles = titles_of(table, key, title)
    found.details = categories_by_id(table, key, title, ids)
    found.found, found.key = len(found.titles.keys() & ids), keys.column_name(table, key)
    found.columns = tuple(keys.column_name(table, at) for at in range(min(len(table.names), 60)))
    return found
