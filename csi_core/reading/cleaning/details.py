"""What a table says about each person or item, by ID."""

from collections.abc import Mapping
from itertools import compress

import numpy as np
import pyarrow as pa

from csi_core.reading.cells import arrays
from csi_core.reading.cells.arrays import trimmed
from csi_core.reading.cells.missing import MISSING
from csi_core.reading.profile import Profile
from csi_core.reading.roles.details import categories_of
from csi_core.reading.table import Table

Details = dict[str, Mapping[str, str]]  # heading → ID → text
# MovieLens 100K's u.item has a flag for each of these, and no header.
GENRES = """unknown Action Adventure Animation Children's Comedy Crime Documentary Drama Fantasy
    Film-Noir Horror Musical Mystery Romance Sci-Fi Thriller War Western"""
FIRST_GENRE = 5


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
    if len(flags) == len(genres) and all(
        each.share({"0", "1"}.__contains__) > 0.9 for each in flags
    ):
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
