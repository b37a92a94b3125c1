"""A matrix: one row a user and one column an item, or the other way round."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.numbers import (
    JESTER_UNRATED,
    MISSING,
    is_missing,
    is_rating,
    is_rating_or_missing,
    to_number,
)
from csi_core.reading.cells.times import is_date
from csi_core.reading.layouts.long import TOTALS_ROW, totals_rows
from csi_core.reading.notes import Notes, listed
from csi_core.reading.options import ReadOptions, control
from csi_core.reading.roles.columns import chosen
from csi_core.reading.table import Entries, Table, numbered

BLANK = rf"(?i)^({'|'.join(map(re.escape, sorted(MISSING)))})$"
MANY_COLUMNS = 12  # more than a table with one row a rating is likely to fill with numbers


def is_wide(table: Table, options: ReadOptions) -> bool:
    key = _key_column(table, options)
    columns = _item_columns(table, key)[:200]
    rows = [row for row in table.sample_rows if row and not re.match(names.TOTALS, row[0])]
    rows = [[row[at] if at < len(row) else "" for at in columns] for row in rows]
    counts = Counter(cell for row in rows for cell in row if not is_missing(cell))
    values = {cell: to_number(cell) for cell in counts if is_rating(cell)}
    if len(columns) < 2 or sum(counts[cell] for cell in values) <= 0.8 * counts.total():
        return False
    is_scale = all(abs(value) <= 10 or value == JESTER_UNRATED for value in values.values())
    others = min(len(table.names), 200) - len(columns) - (key is not None)
    if not table.has_header:
        return is_scale and others <= _counts_ratings(table) and _is_bare_matrix(table, rows)
    roles = [names.role(table.names[at]) for at in columns if len(table.names[at]) > 1]
    if sum(role is not None for role in roles) > len(columns) // MANY_COLUMNS:
        return False
    if key is None:
        return len(columns) > 3 and is_scale and others <= 0
    if not table.is_unique(key) or table.share(key, is_date) > 0.5 or _names_both_sides(table):
        return False
    has_gaps = counts.total() < 0.9 * len(rows) * len(columns)
    is_keyed = names.role(table.names[key]) is not None or not table.sample(key)[0].isdigit()
    if is_scale:
        return (is_keyed or has_gaps or len(columns) > 4) and others < len(columns)
    # Counts. Gaps at the ends of rows alone are those of padded lists of item numbers.
    if others > 0 or (has_gaps and not any(map(_has_inner_gap, rows))):
        return False
    if len(columns) > 4:
        return has_gaps or is_keyed
    return has_gaps and (names.role(table.names[key]) == "user" or not table.names[key])


def _names_both_sides(table: Table) -> bool:
    return len(table.names) < MANY_COLUMNS and {"user", "item"} <= set(map(names.role, table.names))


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
        for role in ("user", "item", "title"):
            for index in names.ranked(table.names, role):
                is_outer = index < 4 or index == len(table.names) - 1
                # A film called "Player" or "Film" heads a column of ratings, which repeat.
                if (
                    is_outer
                    and len(table.names[index]) > 1
                    and (not index or table.is_unique(index))
                ):
                    return index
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
    columns = _item_columns(table, key)
    labels = list(table.names)
    if not table.has_header and (key == 0 or _counts_ratings(table)):
        labels = ["", *labels]
    if ignored := sorted(set(range(len(table.names))) - {key, *columns}):
        notes.assumed["Columns that are not items"] = listed([table.label(at) for at in ignored])
    if not columns:
        raise ReadError(f"No column holds an item's ratings. Set {control('layout')}.")
    ratings, rows, across = table.filled_cells(columns, BLANK)
    keys = arrays.from_texts(numbered(len(table))) if key is None else table.column(key)
    sides = [arrays.take(keys, rows), arrays.take(arrays.from_texts(labels), across)]
    heading = table.names[key] if key is not None and options.user_column is None else ""
    holds_items = names.role(heading) in ("item", "title") and heading.lower() != "name"
    users, items = reversed(sides) if holds_items else sides
    role = "Item" if holds_items else "User"
    notes.assumed[f"{role} column"] = "row numbers" if key is None else table.label(key)
    entries = Entries("wide", table.lines[rows], users, items, ratings)
    if key is not None:
        entries.faults[TOTALS_ROW] = totals_rows(table, key)[rows]
    return entries


def _item_columns(table: Table, key: int | None) -> list[int]:
    """All but those at either edge that describe the user or sum up the row."""
    count = len(table.names)
    others = {key, 0 if key is None and _counts_ratings(table) else None}
    for index in {*range(min(count, 8)), *range(max(count - 3, 0), count)}:
        name = table.names[index]
        is_text = any(table.sample(index)) and table.share(index, is_rating_or_missing) < 0.5
        is_index = index == 0 and key is not None and names.is_index(name)
        if (
            is_text
            or is_index
            or name.lower() in ("age", "timestamp")
            or re.match(names.TOTALS, name)
        ):
            others.add(index)
    return [index for index in range(count) if index not in others and table.names[index]]
