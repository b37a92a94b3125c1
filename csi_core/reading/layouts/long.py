"""The usual layout: one row a rating."""

import numpy as np
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.cells.names import TOTALS
from csi_core.reading.cells.times import CLOCK_ONLY
from csi_core.reading.notes import Notes
from csi_core.reading.options import ReadOptions, control
from csi_core.reading.roles.columns import Columns, find_columns
from csi_core.reading.table import Entries, Table

REPEATED_HEADER, TOTALS_ROW = "a repeated header", "a row of totals"


def long_entries(table: Table, options: ReadOptions, notes: Notes) -> Entries:
    columns = find_columns(table, options, notes)
    ratings, times, titles = (
        None if index is None else table.column(index)
        for index in (columns.rating, columns.time, columns.title)
    )
    if columns.time is not None and (clock := _clock_column(table, columns.time)) is not None:
        times = pc.binary_join_element_wise(times, table.column(clock), arrays.from_texts([" "])[0])
    users, items = table.column(columns.user), table.column(columns.item)
    entries = Entries("long", table.lines, users, items, ratings, times, titles)
    if table.has_header:
        entries.header = table.names[columns.user], table.names[columns.item]
    if table.grid is not None:
        entries.faults[TOTALS_ROW] = totals_rows(table, 0)
        needed = max(columns.user, columns.item, columns.rating or 0)
        entries.faults["too few cells"] = table.grid.widths <= needed
        if table.has_header:
            entries.faults["more cells than the header"] = _spilled(table, columns, options, notes)
    return entries


def _clock_column(table: Table, dates: int) -> int | None:
    """The time of day may stand beside the date, or have been split from it at a space."""
    for index in (dates + 1, dates - 1):
        exists = index in range(len(table.names)) or (index > 0 and table.separator == " ")
        if exists and table.share(index, CLOCK_ONLY.fullmatch) > 0.9:
            return index
    return None


def totals_rows(table: Table, index: int) -> np.ndarray:
    """Last rows that start with a word such as "Total" which no earlier row has."""
    found = np.zeros(len(table), bool)
    last = np.arange(max(len(table) - 3, 1), len(table))
    cells = table.cells(index, last)
    is_total = np.logical_and.accumulate(arrays.matches(cells, TOTALS)[::-1])[::-1]
    if is_total.any():
        column = arrays.Coded.of(table.column(index))
        found[last] = is_total & (np.bincount(column.codes)[column.codes[last]] == 1)
    return found


def _spilled(table: Table, columns: Columns, options: ReadOptions, notes: Notes) -> np.ndarray:
    """Rows whose item holds an unquoted separator. Other cells past the header are scratch."""
    assert table.grid is not None
    width = len(table.names)
    spilled = np.zeros(len(table), bool)
    rows = np.flatnonzero(table.grid.widths > width)
    extra = table.cells(width, rows)
    is_filled = arrays.matches(extra, r"\S") & ~arrays.matches(extra, f"^(?:{CLOCK_ONLY.pattern})$")
    if not is_filled.any():
        return spilled
    line = table.lines[rows[is_filled][0]]
    if table.grid.separator == "," and columns.rating is not None and not options.rating_column:
        fractions = arrays.matches(table.cells(columns.rating + 1, rows), "^(0|5|25|50|75)$")
        if fractions[is_filled].all() and (len(rows) > 1 or len(table) < 10):
            raise ReadError(
                f"Line {line:,} has more cells than the header: commas seem to both separate the "
                "cells and mark decimals. Save the file with semicolons, or set "
                f"{control('rating_column')} if the extra cells mean nothing."
            )
    if table.grid.separator in ", " and max(columns.user, columns.item) == width - 1:
        spilled[rows] = arrays.matches(extra, r"\pL")
    if spilled.sum() < is_filled.sum():
        notes.warnings.append(
            f"Cells to the right of the header, first on line {line:,}, were ignored."
        )
    return spilled
