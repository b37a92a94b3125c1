"""The usual layout: one row a rating."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.listing import counted_items, rejoined, split_cells
from csi_core.reading.cells.times import CLOCK, CLOCK_ONLY
from csi_core.reading.cells.vocabulary import SHOP_WORDS, VERBS
from csi_core.reading.notes import Notes
from csi_core.reading.options import ReadOptions
from csi_core.reading.profile import Profile
from csi_core.reading.roles.columns import Columns, find_columns
from csi_core.reading.table import TOTALS_ROW, Entries, Table, numbered, totals_rows

REPEATED_HEADER = "a repeated header"


def long_entries(profile: Profile, options: ReadOptions, notes: Notes) -> Entries:
    table, columns = profile.table, find_columns(profile, options, notes)
    user, item, rating = columns.user, columns.item, columns.rating
    ratings, times, titles = (
        None if column is None else table.column(column.index)
        for column in (rating, columns.time, columns.title)
    )
    if columns.time and (clock := _clock_column(table, columns.time.index)) is not None:
        times = pc.binary_join_element_wise(times, table.column(clock), arrays.from_texts([" "])[0])
    users = table.column(user.index) if user else arrays.from_texts(numbered(len(table)))
    entries = Entries("long", table, None, users, table.column(item.index), ratings, times, titles)
    entries.heading, entries.has_events = rating.name if rating else "", bool(columns.events)
    entries.verb, entries.order = _verb(profile, columns), columns.order
    if table.has_header and user:
        entries.header = user.name, item.name
    if table.grid is not None:
        entries.faults[TOTALS_ROW] = totals_rows(table, 0)
        used = [column.index for column in (user, item, rating) if column]
        needed = max((index for index in used if index < table.width), default=0)
        entries.faults["too few cells"] = table.grid.widths <= needed
        if table.has_header:
            entries.faults["more cells than the header"] = _spilled(table, columns, options, notes)
    if user is None:
        notes.assumed["User column"] = "row numbers"
    if item.list_mark and (options.layout != "long" or user is None):
        notes.assumed["Items in a cell"] = "several"
        return _split(entries, item.list_mark, item.meaning.kind == "question")
    return entries


def _split(entries: Entries, mark: str, are_answers: bool) -> Entries:
    """One entry for each item that a cell lists."""
    items, rows = split_cells(entries.items, mark)
    if are_answers and mark == "," and len(items):
        items, rows = rejoined(items, rows)
    users, ratings, times = (
        None if column is None else arrays.take(column, rows)
        for column in (entries.users, entries.ratings, entries.times)
    )
    faults = {reason: faulty[rows] for reason, faulty in entries.faults.items()}
    if ratings is None and (counted := counted_items(items)):
        (items, ratings), entries.heading = counted, "quantity"
    split = replace(entries, layout="lists", rows=rows, users=users, items=items, titles=None)
    return replace(split, ratings=ratings, times=times, faults=faults)


def _verb(profile: Profile, columns: Columns) -> str:
    """What the headings say that people did with the items."""
    said = [column.meaning for column in (columns.rating, columns.user, *profile.columns) if column]
    for verb, words in VERBS.items():
        if any(each.word in words.split() for each in said[: 2 if verb != "borrowed" else None]):
            return verb
    if columns.item.meaning.kind == "question":
        return "ticked"
    are_visits = any(each.meaning.word not in ("status", "state") for each in columns.events)
    is_shop = any(
        each.kind in ("order", "money") or each.word in SHOP_WORDS.split() for each in said
    )
    return "bought" if is_shop and not are_visits else ""


def _clock_column(table: Table, dates: int) -> int | None:
    """The time of day may stand beside the date, or have been split from it at a space."""
    for index in (dates + 1, dates - 1) if table.share(dates, CLOCK.search) < 0.5 else ():
        exists = index in range(len(table.names)) or (index > 0 and table.separator == " ")
        if exists and table.share(index, CLOCK_ONLY.fullmatch) > 0.9:
            is_duration = names.meaning("".join(table.names[index : index + 1])).kind == "measure"
            return None if is_duration else index
    return None


def _spilled(table: Table, columns: Columns, options: ReadOptions, notes: Notes) -> np.ndarray:
    """Rows whose item holds an unquoted separator. Other cells past the header are scratch."""
    assert table.grid is not None
    width = table.width
    spilled = np.zeros(len(table), bool)
    rows = np.flatnonzero(table.grid.widths > width)
    extra = table.grid.select(rows).column(width)
    is_filled = arrays.matches(extra, r"\S") & ~arrays.matches(extra, f"^(?:{CLOCK_ONLY.pattern})$")
    if not is_filled.any():
        return spilled
    line = table.lines[rows[is_filled][0]]
    if table.grid.separator == "," and columns.rating is not None and not options.rating_column:
        after = table.grid.select(rows).column(columns.rating.index + 1)
        fractions = arrays.matches(after, "^(0|5|25|50|75)$")
        if fractions[is_filled].all() and (len(rows) > 1 or len(table) < 10):
            raise ReadError.of(
                "extra-cells",
                f"Line {line:,} has more cells than the header: commas seem to both separate the "
                "cells and mark decimals.",
                "Save the file with semicolons, or set {rating_column} if the extra cells mean "
                "nothing.",
            )
    last_id = max(column.index for column in (columns.user, columns.item) if column)
    if table.grid.separator in ", " and last_id == width - 1:
        spilled[rows] = arrays.matches(extra, r"\pL")
    if spilled.sum() < is_filled.sum():
        notes.doubt(
            "extra-cells",
            f"Cells to the right of the header, first on line {line:,}, were ignored.",
        )
    return spilled
