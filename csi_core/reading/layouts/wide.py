"""A matrix: one row a user and one column an item, or the other way round."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.answers import as_mark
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
from csi_core.reading.layouts.survey import as_marks, grid_items, respondents
from csi_core.reading.layouts.wide_columns import (
    counts_ratings,
    is_large,
    is_text,
    item_columns,
    key_column,
)
from csi_core.reading.notes import Notes, listed
from csi_core.reading.options import ReadOptions, control
from csi_core.reading.profile import Profile
from csi_core.reading.table import Entries, Table, numbered

BLANK = rf"(?i)^({'|'.join(map(re.escape, sorted(MISSING)))})$"
MANY_COLUMNS = 12  # more than a table with one row a rating is likely to fill with numbers


def is_wide(profile: Profile, options: ReadOptions) -> bool:
    table = profile.table
    key = key_column(table, options)
    labels = item_columns(profile, key)
    columns = list(labels)[:200]
    rows = [row for row in table.sample_rows if row and not re.match(names.TOTALS, row[0])]
    rows = [[_mark(row[at], labels[at]) if at < len(row) else "" for at in columns] for row in rows]
    counts = Counter(cell for row in rows for cell in row if not is_missing(cell))
    values = {cell: to_number(cell) for cell in counts if is_rating(cell)}
    is_grid = table.has_header and bool(grid_items(table.names))
    if is_grid and len(columns) > 1 and not _names_both_sides(profile):
        return len(counts) <= 20 or len(values) > 0.8 * len(counts)
    if len(columns) < 2 or sum(counts[cell] for cell in values) <= 0.8 * counts.total():
        return False
    is_scale = all(abs(value) <= 10 or value == JESTER_UNRATED for value in values.values())
    others = min(len(table.names), 200) - len(columns) - (key is not None)
    if not table.has_header:
        return is_scale and others <= counts_ratings(table) and _is_bare_matrix(table, rows)
    roles = [names.role(table.names[at]) for at in columns if len(table.names[at]) > 1]
    # A film may be called "Time", and a shop does sell beer, wine and dates.
    is_alike = is_scale and len(columns) > 4 and "rating" not in roles
    if len(list(filter(None, roles))) > len(columns) // (3 if is_alike else MANY_COLUMNS):
        return False
    unused = [each for each in profile.columns if each.index != key and each.index not in labels]
    if is_scale:
        others -= sum(each.holds_dates or len(each.counts) < 2 for each in unused)
    if key is None:
        # A form without names has a time, and perhaps a few questions about the person.
        is_form = any(column.holds_dates for column in profile.columns[:3])
        is_form &= not any(each.meaning.kind in ("user", "item") for each in unused if each.filled)
        is_form &= all(value * 2 == round(value * 2) for value in values.values())
        return len(columns) > 3 and is_scale and others <= is_form * len(columns) / 2
    if not table.is_unique(key) or table.share(key, is_date) > 0.5 or _names_both_sides(profile):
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


def _mark(cell: str, item: str) -> str:
    if is_rating_or_missing(cell):
        return cell
    return "1" if cell == item else cell if (mark := as_mark(cell)) is None else mark


def _names_both_sides(profile: Profile) -> bool:
    """Whether there is a column of users and one of items. "Beer" may head ratings of beer."""
    table = profile.table
    if not names.ranked(table.names, "user"):
        return False
    for column in (profile[at] for at in names.ranked(table.names, "item")):
        may_be_ids = len(table.names) < 6 or column.meaning.facet or is_large(column)
        if is_text(table, column.index) or (may_be_ids and len(table.names) < MANY_COLUMNS):
            return True
    return False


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
        table.is_unique(0) or key_column(table, ReadOptions()) is None
    )


def wide_entries(profile: Profile, options: ReadOptions, notes: Notes) -> Entries:
    table = profile.table
    key = key_column(table, options)
    columns = item_columns(profile, key)
    labels = [columns.get(at, name) for at, name in enumerate(table.names)]
    if not table.has_header and (key == 0 or counts_ratings(table)):
        labels = ["", *labels]
    if ignored := sorted(set(range(len(table.names))) - {key, *columns}):
        notes.assumed["Columns that are not items"] = listed([table.label(at) for at in ignored])
    if not columns:
        raise ReadError(f"No column holds an item's ratings. Set {control('layout')}.")
    ratings, rows, across = table.filled_cells(list(columns), BLANK)
    keys = arrays.from_texts(numbered(len(table))) if key is None else table.column(key)
    is_form = table.has_header and (profile[0].holds_dates or bool(grid_items(table.names)))
    if key is not None and is_form:
        keys = respondents(keys, notes)
    sides = [arrays.take(keys, rows), arrays.take(arrays.from_texts(labels), across)]
    heading = table.names[key] if key is not None and options.user_column is None else ""
    holds_items = names.role(heading) in ("item", "title") and not is_form
    holds_items &= not names.meaning(heading).may_be_a_person
    users, items = reversed(sides) if holds_items else sides
    role = "item" if holds_items else "user"
    notes.assumed[f"{role.title()} column"] = "row numbers" if key is None else table.label(key)
    notes.columns[role] = key
    entries = Entries("wide", table, rows, users, items, as_marks(ratings, sides[1], notes))
    totals = totals_rows(table, 0)
    entries.faults[TOTALS_ROW] = (totals | totals_rows(table, key) if key else totals)[rows]
    return entries
