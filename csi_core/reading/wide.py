"""A matrix: one row a user and one column an item, or the other way round."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading import arrays, names
from csi_core.reading.columns import chosen
from csi_core.reading.long import TOTALS_ROW, totals_rows
from csi_core.reading.notes import Notes, listed
from csi_core.reading.numbers import (
    JESTER_UNRATED,
    MISSING,
    is_missing,
    is_rating,
    is_rating_or_missing,
    to_number,
)
from csi_core.reading.options import ReadOptions, control
from csi_core.reading.table import Entries, Table, numbered
from csi_core.reading.times import is_date

BLANK = rf"(?i)^({'|'.join(map(re.escape, sorted(MISSING)))})$"
MANY_COLUMNS = 12  # more than a table with one row a rating is likely to fill with numbers


def is_wide(table: Table, options: ReadOptions) -> bool:
    key = _key_column(table, options)
    first = 0 if key is None else key + 1
    width = len(table.names) - first
    stop = first + min(width - bool(re.match(names.TOTALS, table.names[-1])), 200)
    rows = [
        row[first:stop] for row in table.sample_rows if row and not re.match(names.TOTALS, row[0])
    ]
    counts = Counter(cell for row in rows for cell in row if not is_missing(cell))
    values = {cell: to_number(cell) for cell in counts if is_rating(cell)}
    if width < 2 or sum(counts[cell] for cell in values) <= 0.8 * counts.total():
        return False
    is_scale = all(abs(value) <= 10 or value == JESTER_UNRATED for value in values.values())
    is_pure = sum(counts[cell] for cell in values) > 0.97 * counts.total()
    if not table.has_header:
        return is_scale and is_pure and _is_bare_matrix(table, rows)
    roles = [names.role(name) for name in table.names[first:] if len(name) > 1]
    if sum(role is not None for role in roles) > width // MANY_COLUMNS:
        return False
    if key is None:
        return width > 3 and is_scale and is_pure
    if not table.is_unique(key) or table.share(key, is_date) > 0.5:
        return False
    has_gaps = counts.total() < 0.9 * len(rows) * (stop - first)
    if not is_scale and has_gaps and not any(map(_has_inner_gap, rows)):
        return False  # lists of item numbers, padded at their ends
    is_keyed = names.role(table.names[key]) is not None or not table.sample(key)[0].isdigit()
    if width > 4:
        return has_gaps or is_scale or is_keyed
    if is_scale:
        return is_keyed or has_gaps
    return has_gaps and (names.role(table.names[key]) == "user" or not table.names[key])


def _has_inner_gap(row: list[str]) -> bool:
    return any(is_missing(cell) and not is_missing(after) for cell, after in pairwise(row))


def _is_bare_matrix(table: Table, rows: list[list[str]]) -> bool:
    """Without names, a matrix shows in rows of one length that hold a few values many times."""
    if len(table.names) < 5:
        return False
    if table.grid is not None and np.ptp(table.grid.widths) and table.grid.separator == " ":
        return False
    repeating = sum(len(set(row)) < len(row) or len(row) < len(table.names) - 1 for row in rows)
    return repeating > len(rows) / 2 and (
        table.is_unique(0) or _key_column(table, ReadOptions()) is None
    )


def _key_column(table: Table, options: ReadOptions) -> int | None:
    """The column that names the rows; None if they are known only by their numbers."""
    if (index := chosen(table, options, "user")) is not None:
        return index
    if table.has_header:
        roles = [names.role(name) for name in table.names[:4]]
        for role in ("user", "item", "title"):
            if role in roles and len(table.names[roles.index(role)]) > 1:
                return roles.index(role)
        if names.is_index(table.names[0]):
            return 0
    cells = table.sample(0)
    is_key = len(set(cells)) == len(cells) and all(cells) and not _counts_ratings(table)
    return 0 if is_key or table.share(0, is_rating_or_missing) < 0.5 else None


def _counts_ratings(table: Table) -> bool:
    """Whether each row starts with its number of ratings, as Jester's rows do."""
    rows = [row for row in table.sample_rows[:20] if row]
    counts = [
        sum(is_rating(cell) and to_number(cell) != JESTER_UNRATED for cell in row[1:])
        for row in rows
    ]
    return not table.has_header and counts == [to_number(row[0]) for row in rows]


def wide_entries(table: Table, options: ReadOptions, notes: Notes) -> Entries:
    key = _key_column(table, options)
    first = int(key is not None or _counts_ratings(table))
    if table.has_header:
        labels = list(table.names)
        columns = _item_columns(table, key, notes)
    else:
        labels = [""] * first + numbered(len(table.names) - first)
        columns = [at for at in range(first, len(labels)) if at != key]
    if not columns:
        raise ReadError(f"No column holds an item's ratings. Set {control('layout')}.")
    ratings, filled_rows = [], []
    for index in columns:
        cells = pc.utf8_trim_whitespace(table.column(index))
        filled_rows.append(np.flatnonzero(~arrays.Coded.of(cells).matches(BLANK)))
        ratings.append(arrays.take(cells, filled_rows[-1]))
    rows = np.concatenate(filled_rows)
    order = np.argsort(rows, kind="stable")
    rows, across = rows[order], np.repeat(columns, list(map(len, filled_rows)))[order]
    keys = arrays.from_texts(numbered(len(table))) if key is None else table.column(key)
    sides = [arrays.take(keys, rows), arrays.take(arrays.from_texts(labels), across)]
    heading = table.names[key] if key is not None and options.user_column is None else ""
    holds_items = names.role(heading) in ("item", "title") and heading.lower() != "name"
    users, items = reversed(sides) if holds_items else sides
    role = "Item" if holds_items else "User"
    notes.assumed[f"{role} column"] = "row numbers" if key is None else table.label(key)
    entries = Entries("wide", table.lines[rows], users, items)
    entries.ratings = arrays.take(pa.concat_arrays(ratings), order)
    if key is not None:
        entries.faults[TOTALS_ROW] = totals_rows(table, key)[rows]
    return entries


def _item_columns(table: Table, key: int | None, notes: Notes) -> list[int]:
    """All but those that describe the user, at the left, or sum up the row, at the right."""
    count = len(table.names)
    others = {
        at for at in range(max(count - 3, 0), count) if re.match(names.TOTALS, table.names[at])
    }
    for index in range(min(count, 8)):
        name = table.names[index]
        is_text = any(table.sample(index)) and table.share(index, is_rating_or_missing) < 0.5
        if (
            is_text
            or name.lower() in ("age", "timestamp")
            or (index < (key or 0) and names.is_index(name))
        ):
            others.add(index)
    if ignored := [table.names[at] for at in sorted(others) if at != key]:
        notes.assumed["Columns that are not items"] = listed(ignored)
    return [at for at in range(count) if at != key and at not in others and table.names[at]]
