"""What a table says about each person or item, by ID: titles, names, categories and groups."""

import re
from collections.abc import Collection, Mapping
from itertools import compress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.arrays import trimmed
from csi_core.reading.cells.missing import MISSING
from csi_core.reading.cells.numbers import is_number
from csi_core.reading.cells.times import is_date
from csi_core.reading.notes import listed
from csi_core.reading.profile import Column, Profile
from csi_core.reading.roles.details import categories_of
from csi_core.reading.table import Table

Details = dict[str, Mapping[str, str]]  # heading → ID → text
# MovieLens 100K's u.item has a flag for each of these, and no header.
GENRES = """unknown Action Adventure Animation Children's Comedy Crime Documentary Drama Fantasy
    Film-Noir Horror Musical Mystery Romance Sci-Fi Thriller War Western"""
FIRST_GENRE, FLAG = 5, re.compile("[01]")
Groups = dict[str, Mapping[str, np.ndarray]]  # heading → value → IDs

_MOST_COLUMNS, _MOST_VALUES = 20, 300
_CHANGES = 0.4  # people move house, and change their minds from one order to the next
_OTHER_KINDS = "money", "time", "amount", "order", "item", "title"


def categories_in(text: str) -> list[str]:
    """The categories of one item, which may have several.

    >>> categories_in("Action|Comedy"), categories_in("(no genres listed)")
    (['Action', 'Comedy'], [])
    """
    parts = dict.fromkeys(map(str.strip, text.split("|")))
    return [part for part in parts if part not in ("", "(no genres listed)")]


def categories_by_id(table: Table, key: int, title: int | None, known: np.ndarray) -> Details:
    """From a table with a row for each item."""
    profile, ids = Profile(table), table.column(key)
    rest = [column for column in profile.columns if column.index not in (key, title)]
    if table.has_header:
        columns = [column.index for column in categories_of(profile[key], rest, is_own=True)]
        return details_by_id(table, columns, ids, known, None)
    genres, flags = GENRES.split(), profile.columns[FIRST_GENRE:]
    if len(flags) == len(genres) and all(each.share(FLAG.fullmatch) > 0.9 for each in flags):
        marks = zip(*(table.column(each.index).to_pylist() for each in flags[1:]), strict=True)
        texts = ["|".join(compress(genres[1:], map("1".__eq__, row))) for row in marks]
        column = arrays.from_texts(texts)
    elif lists := [each for each in rest if each.share(lambda cell: "|" in cell) > 0.1]:
        column = table.column(lists[0].index)
    else:
        return {}
    return details_by_id(Table.of_columns(["genres"], [column]), [0], ids, known, None)


def details_by_id(
    table: Table, columns: list[int], ids: pa.Array, known: np.ndarray, rows: np.ndarray | None
) -> Details:
    """The first text of each of the `known` IDs. `rows` is the table's row of each of `ids`."""
    if not columns:
        return {}
    coded, wanted, details = trimmed(ids), set(known), Details()
    for index in columns:
        cells = trimmed(table.cells(index, rows))
        filled = np.flatnonzero(~cells.matches(MISSING))
        firsts = np.full(len(coded.texts), len(ids))
        np.minimum.at(firsts, coded.codes[filled], filled)
        firsts = np.sort(firsts[firsts < len(ids)])
        keys, texts = (arrays.take(c.texts, c.codes[firsts]).to_pylist() for c in (coded, cells))
        if found := {key: text for key, text in zip(keys, texts, strict=True) if key in wanted}:
            details.setdefault(table.names[index], found)
    return details


def groups_by_id(
    table: Table, key: int, taken: Collection[int | None], ids: pa.Array, rows: np.ndarray | None
) -> Groups:
    """A person is in the group of every value that one of their rows has. `key` is the column of
    people, `taken` are those that have another use, and `rows` is the row of each of `ids`."""
    profile, groups = Profile(table), Groups()
    free = [each for each in profile.columns if each.index != key and each.index not in taken]
    columns = [column for column in free if _is_a_grouping(profile[key], column)][:_MOST_COLUMNS]
    if not columns:
        return groups
    people = trimmed(ids)
    names = np.array(people.texts.to_pylist(), object)
    for column in columns:
        cells = trimmed(table.cells(column.index, rows))
        pairs = np.unique(cells.codes.astype(np.int64) * len(names) + people.codes)
        values, starts = np.unique(pairs // len(names), return_index=True)
        members, texts = np.split(names[pairs % len(names)], starts[1:]), cells.texts.to_pylist()
        found = {texts[value]: own for value, own in zip(values, members, strict=True)}
        groups.setdefault(column.name, {text: own for text, own in found.items() if text})
    return groups


def _is_a_grouping(person: Column, column: Column) -> bool:
    if not column.name or column.meaning.kind in _OTHER_KINDS or len(column.counts) > _MOST_VALUES:
        return False
    if column.holds_dates or column.holds_fractions:
        return False
    return not column.filled or person.fixes(column, _CHANGES)


def title_columns(table: Table) -> tuple[int, int]:
    """Of the IDs, and of the titles."""
    columns = [at for at in range(min(len(table.names), 60)) if any(table.sample(at))]
    keys, titles = [], []
    if table.has_header:
        plain_ids = [at for at in columns if names.words(table.names[at]) == ["id"]]
        keys = names.ranked(table.names, "item")
        keys = [at for at in keys if table.is_unique(at)][:1] if plain_ids else keys
        # "id" is the table's own key, and "imdb_id" beside it another site's.
        keys = plain_ids + keys if plain_ids and plain_ids[0] < min(keys, default=99) else keys
        titles = names.ranked(table.names, "title")
        columns = [at for at in columns if table.names[at] or len(columns) < 3]
    key = next(iter(keys + [at for at in columns if at not in titles]), None)
    titles += [at for at in columns if table.share(at, _is_title) > 0.5]
    title = next((at for at in titles if at != key), None)
    if key is None or title is None:
        raise ReadError.of(
            "no-titles",
            f"A column of IDs and one of names are needed; the columns are {listed(table.names)}.",
        )
    return key, title


def titles_of(table: Table, key: int, title: int) -> dict[str, str]:
    items = pc.utf8_trim_whitespace(table.column(key)).to_pylist()
    texts = pc.utf8_trim_whitespace(_whole_titles(table, key, title)).to_pylist()
    return {item: text for item, text in zip(items, texts, strict=True) if item and text}


def _whole_titles(table: Table, key: int, title: int) -> pa.Array:
    """A title at the end of a line often holds the separator, unquoted."""
    titles = table.column(title)
    if table.grid is None or key > title or table.separator not in ", ":
        return titles
    widths = table.grid.widths
    if table.separator == " ":
        return table.grid.rest(title) if np.ptp(widths) or not table.grid.quote else titles
    if np.median(widths) > title + 1:
        return titles
    return pc.if_else(arrays.to_arrow(widths > title + 1), table.grid.rest(title), titles)


def _is_title(cell: str) -> bool:
    return not (
        is_number(cell) or re.match(r"https?://", cell) or (cell[0].isdigit() and is_date(cell))
    )
