"""Titles, names and categories from tables of products and customers. They change no result."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from csi_core.errors import ReadError
from csi_core.notices import Notice
from csi_core.reading.cells import arrays, names
from csi_core.reading.cleaning.details import Details, categories_by_id, details_by_id
from csi_core.reading.cleaning.groups import Groups, groups_by_id, renamed
from csi_core.reading.cleaning.titles import title_columns, titles_of
from csi_core.reading.formats.forms import Contents, Opener
from csi_core.reading.limits import Limits
from csi_core.reading.notes import Notes, quoted
from csi_core.reading.options import ReadOptions
from csi_core.reading.profile import Column, Profile
from csi_core.reading.roles.details import names_of
from csi_core.reading.roles.naming import position
from csi_core.reading.table import Table
from csi_core.reading.tables import keys
from csi_core.reading.tables.catalog import inner
from csi_core.reading.tables.joins import Joiner, Joins
from csi_core.reading.tables.keys import Lookup
from csi_core.reading.tables.links import Link, guessed_link
from csi_core.reading.tables.parts import StackedTable
from csi_core.reading.unpacking import archive
from csi_core.reading.unpacking.unpack import Member

MOST_TRIED = 30  # tables


@dataclass
class Description:
    titles: dict[str, str] = field(default_factory=dict)
    details: Details = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)  # to the tables where it stands
    found: int = 0  # how many of the IDs
    title: int | None = None  # the column of the titles
    # Of a table that is known to hold titles: its columns, the one of IDs, and a doubt about that.
    columns: tuple[str, ...] = ()
    key: str = ""
    doubt: Notice | None = None
    groups: Groups = field(default_factory=dict)  # of people

    @property
    def rank(self) -> tuple[bool, ...]:
        return self.title is not None, bool(self.titles or self.details), bool(self.groups)


def describe(
    role: str, ids: np.ndarray, joins: Joins, column: int | None, joiner: Joiner
) -> Description:
    """From the table with a row for each user or item, whose IDs stand in this column."""
    table, at = (joins.main, None) if column is None else joins.sources[column]
    asked, best = _lookup_of(ids, role), Description()
    links = list(_links(table, at, asked, joiner))
    if at is not None and table is not joins.main and not links:  # such as a customer's e-mail
        own = Link(table, (at,), table, Lookup(table.table, (at,)))
        links = [own] if own.lookup.uniqueness >= keys.NEARLY_UNIQUE else []
    found = {link: int(np.sum(link.lookup.places(asked) >= 0)) for link in links}
    for link in sorted(links, key=lambda each: (each.lookup.columns, -found[each])):
        if found[link] and best.title is None:
            offer = _of_people(link.lookup) if role == "user" else _of_items(link, joiner)
            # Of a table of products and one of their stock, the one with the titles counts.
            if offer.rank > best.rank:
                best = _for_ids(offer, asked, link.lookup)
                best.links = [link] * (link.other is not table) + best.links
    return best


def _lookup_of(ids: np.ndarray, heading: str) -> Lookup:
    return Lookup(Table.of_columns([heading], [arrays.from_texts(list(ids))]), (0,))


def _links(table: StackedTable, column: int | None, ids: Lookup, joiner: Joiner) -> Iterator[Link]:
    columns = () if column is None else (column,)
    stated = [each for each in joiner.stated if (each.table, each.columns) == (table, columns)]
    yield from stated
    taken = [each.other for each in joiner.stated]
    for other in joiner.tables if joiner.options.join is not False and not stated else ():
        if other.headings != table.headings and other not in taken:
            with suppress(ReadError):
                link = guessed_link(table, column, other, ids)
                if link and link.lookup.uniqueness >= keys.MOSTLY_UNIQUE:
                    yield link


def _for_ids(found: Description, ids: Lookup, lookup: Lookup) -> Description:
    """Under the IDs as the ratings spell them. A key with rows that disagree gets no details."""
    places, (spelled, _) = lookup.places(ids)[ids.keys.codes], lookup.values(lookup.columns[0])
    theirs = arrays.take(spelled, places % len(spelled)).to_pylist()
    pairs = list(zip(ids.table.column(0).to_pylist(), theirs, strict=True))

    def respelled(texts: Mapping[str, str]) -> dict[str, str]:
        return {ours: texts[their] for ours, their in pairs if their in texts}

    matched = set(theirs)
    found.titles = {k: v for k, v in found.titles.items() if k not in matched} | respelled(
        found.titles
    )
    found.details = {
        name: own for name, texts in found.details.items() if (own := respelled(texts))
    }
    found.groups = renamed(
        found.groups, [pair for pair, at in zip(pairs, places, strict=True) if at >= 0]
    )
    found.found = int(np.sum(places >= 0))
    return found


def _of_people(lookup: Lookup) -> Description:
    table, (key,) = lookup.table, lookup.columns
    rest = [column for column in Profile(table).columns if column.index != key]
    columns = [column.index for column in names_of(None, rest, is_own=True)]
    ids = lookup.values(key)[0]
    is_unclear = np.any([lookup.values(at)[1] for at in (key, *columns)], axis=0)
    clear = np.array(ids.to_pylist(), object)[~is_unclear]
    details = details_by_id(table, columns, table.column(key), clear, None)
    return Description(
        details=details, groups=groups_by_id(table, key, columns, table.column(key), None)
    )


def _of_items(link: Link, joiner: Joiner) -> Description:
    table, (key,) = link.other.table, link.lookup.columns
    if any(names.role(name) == "user" and names.meaning(name).is_sure for name in table.names):
        return Description()  # reviews, of which there may be one for each item
    ids = np.array(link.lookup.values(key)[0].to_pylist(), object)
    title = _name_column(table, key)
    found = Description(details=categories_by_id(table, key, title, ids), title=title)
    if title is not None:
        found.titles = titles_of(table, key, title)
    elif shared := [each for each in Profile(table).columns if _is_worded(each, key, "trait")]:
        # Words that several items share still say more than a number, which tells them apart.
        words = titles_of(table, key, max(shared, key=lambda each: len(each.counts)).index)
        found.titles = {item: f"{text} ({item})" for item, text in words.items()}
    # A category may be a number that another table names.
    for at, name in enumerate(table.names[: keys.MOST_HEADINGS]):
        if names.meaning(name).kind != "trait" or at in (key, title):
            continue
        numbers = details_by_id(table, [at], table.column(key), ids, None).get(name, {})
        asked = _lookup_of(np.array(sorted(set(numbers.values())), object), name)
        for to in _links(link.other, at, asked, joiner) if len(asked.table) > 1 else ():
            (its,), other = to.lookup.columns, to.other
            if (named := _name_column(other.table, its, "trait")) is not None:
                words = _for_ids(
                    Description(titles_of(other.table, its, named)), asked, to.lookup
                ).titles
                heading = other.headings[named]
                heading = other.first.stem if names.meaning(heading).kind == "title" else heading
                found.details.pop(name, None)
                found.details[heading] = {k: words[v] for k, v in numbers.items() if v in words}
                found.links.append(to)
                break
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
    if len(found.tables) == 1:
        (table,) = found.tables.values()
        return _in_titles_table(table(Notes()), ids, key)
    for _, description in titles_by_name(found.files, None, found.tables, ids, limits, key):
        return description
    raise ReadError.of("no-titles", "It holds no table of IDs and names.")


def titles_by_name(
    files: list[Member] | None,
    ratings: str | None,
    sheets: Mapping[str, Opener],
    ids: np.ndarray,
    limits: Limits,
    key: object,
) -> Iterator[tuple[str, Description]]:
    """From the files and sheets whose own name, or whose columns' names, speak of items."""
    for member in archive.titles_files(files or [], ratings)[: 3 if ratings else MOST_TRIED]:
        with suppress(ReadError):
            yield member.name, titles_in(inner(member, ReadOptions(), limits), ids, limits, key)
    for sheet, open_table in sheets.items():
        with suppress(ReadError):
            table = open_table(Notes())
            if is_about_items(sheet.rpartition(": ")[2], table.names):
                yield sheet, _in_titles_table(table, ids, key)


def is_about_items(sheet: str, headings: Sequence[str]) -> bool:
    roles = set(map(names.role, [sheet, *headings]))
    return "user" not in roles and ("item" in roles or "title" in map(str.lower, headings))


def _in_titles_table(table: Table, ids: np.ndarray, wanted: object) -> Description:
    """From a table that is known to hold titles, whatever its headings."""
    (key, title), asked, doubt = title_columns(table), _lookup_of(ids, "item"), None
    if wanted is not None:
        key = position(table, wanted, "titles_id_column")
    elif len(ids):
        named = dict.fromkeys(names.ranked(table.names, "item"), keys.RELATED)
        best, rival = keys.best_key(asked, table, named | {key: keys.CALLED_FOR})
        (key,) = best.lookup.columns if best.share and best.lookup.columns != (title,) else (key,)
        if rival:
            taken, other = (quoted(table.label(at)) for at in (key, *rival.lookup.columns))
            cause = f"The titles were matched by their {taken}, but {other} matches about as well."
            doubt = Notice("unsure-titles", cause, "Confirm or change {titles_id_column}.")
    lookup = Lookup(table, (key,))
    known = np.array(lookup.values(key)[0].to_pylist(), object)
    found = Description(titles_of(table, key, title), categories_by_id(table, key, title, known))
    found.columns = tuple(keys.column_name(table, at) for at in range(min(len(table.names), 60)))
    found.key, found.doubt = keys.column_name(table, key), doubt
    return _for_ids(found, asked, lookup) if len(ids) else found
