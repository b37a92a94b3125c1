"""A matrix: one row a user and one column an item, or the other way round."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.answers import as_mark
from csi_core.reading.cells.arrays import Coded
from csi_core.reading.cells.missing import MISSING, is_missing
from csi_core.reading.cells.numbers import JESTER_UNRATED, is_rating, to_number
from csi_core.reading.cells.times import is_date
from csi_core.reading.layouts.questions import MOST_ANSWERS, echoed, is_ranking, short_names
from csi_core.reading.layouts.wide_columns import Matrix, counts_ratings, first_column_key, is_text
from csi_core.reading.notes import Notes, listed
from csi_core.reading.options import ReadOptions
from csi_core.reading.profile import Profile
from csi_core.reading.roles.details import names_of
from csi_core.reading.table import TOTALS_ROW, Entries, Table, numbered, totals_rows

MANY_COLUMNS = 12  # more than a table with one row a rating is likely to fill with numbers
TICK = "✓"


def is_wide(matrix: Matrix) -> bool:
    profile, table, key, labels = matrix.profile, matrix.table, matrix.key, matrix.items
    columns, margins = list(labels)[:200], [table.names[at] for at in matrix.margins]
    ticks = {at: at in matrix.kinds and echoed(table, at) for at in columns}
    rows = [
        [_mark(cell, ticks[at] or labels[at]) for at, cell in zip(columns, row[1:], strict=True)]
        for row in zip(*map(table.sample, [0, *columns]), strict=True)
        if not (re.match(names.TOTALS, row[0]) or row[0] in margins)
    ]
    counts = Counter(cell for row in rows for cell in row if not is_missing(cell))
    values = {cell: to_number(cell) for cell in counts if is_rating(cell)}
    if len(columns) < 2:
        return False
    are_marks = sum(counts[cell] for cell in values) > 0.8 * counts.total()
    if matrix.is_survey or (matrix.questions and not _names_both_sides(profile)):
        return (
            are_marks
            or bool(values)
            or _are_answers(rows)
            or matrix.options.like_values is not None
        )
    if not are_marks:
        has_one_row_each = (
            table.is_unique(key)
            if key is not None
            else (profile[0].holds_dates or 2 * len(columns) > len(table.names))
        )
        is_block = table.has_header and len(columns) > 2 and len(counts) <= MOST_ANSWERS
        return (
            is_block and has_one_row_each and _are_answers(rows) and not _names_both_sides(profile)
        )
    is_scale = all(abs(value) <= 10 or value == JESTER_UNRATED for value in values.values())
    others = min(len(table.names), 200) - len({*columns, *matrix.margins}) - (key is not None)
    if not table.has_header:
        return is_scale and others <= counts_ratings(table) and _is_bare_matrix(table, rows)
    roles = [names.role(table.names[at]) for at in columns if len(table.names[at]) > 1]
    # A film may be called "Time", and a shop does sell beer, wine and dates.
    is_alike = is_scale and len(columns) > 4 and "rating" not in roles
    if len(list(filter(None, roles))) > len(columns) // (3 if is_alike else MANY_COLUMNS):
        return False
    unused = [each for each in profile.columns if each.index not in (key, *labels, *matrix.margins)]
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


def _are_answers(rows: list[list[str]]) -> bool:
    """One gives the same answer to several items, but does not list an item twice."""
    given = [[cell for cell in row if not is_missing(cell)] for row in rows]
    given = [row for row in given if len(row) > 1]
    return len(given) > 3 and sum(len(set(row)) < len(row) for row in given) > len(given) / 8


def _mark(cell: str, item: str) -> str:
    if is_missing(cell) or is_rating(cell):
        return cell
    return "1" if cell == item else cell if (mark := as_mark(cell)) is None else mark


def _names_both_sides(profile: Profile) -> bool:
    """Whether there is a column of users and one of items. "Beer" may head ratings of beer."""
    table = profile.table
    if not names.ranked(table.names, "user"):
        return False
    for column in (profile[at] for at in names.ranked(table.names, "item")):
        if not column.meaning.is_sure and table.is_unique(names.ranked(table.names, "user")[0]):
            continue  # such as where each person lives
        may_be_ids = len(table.names) < 6 or column.meaning.facet or column.is_large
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
    return repeating > len(rows) / 2 and (table.is_unique(0) or first_column_key(table) is None)


def wide_entries(matrix: Matrix, options: ReadOptions, notes: Notes) -> Entries:
    profile, table = matrix.profile, matrix.table
    notes.groups = [(group.text, dict(group.items)) for group in matrix.groups]
    key, columns = matrix.key, matrix.items
    notes.items = list(columns)
    labels = [columns.get(at, name) for at, name in enumerate(table.names)]
    if not table.has_header and (key == 0 or counts_ratings(table)):
        labels = ["", *labels]
    if ignored := sorted(set(range(len(table.names))) - {key, *columns}):
        notes.assumed["Columns that are not items"] = listed([table.label(at) for at in ignored])
    if not columns:
        raise ReadError.of(
            "no-item-columns", "No column holds an item's ratings.", "Set {columns} or {layout}."
        )
    ratings, rows, across = table.filled_cells(list(columns), MISSING)
    keys = arrays.from_texts(numbered(len(table))) if key is None else table.column(key)
    is_form = table.has_header and (profile[0].holds_dates or bool(matrix.questions))
    if key is not None and is_form:
        keys = _respondents(table, key, notes)
    sides = [arrays.take(keys, rows), arrays.take(arrays.from_texts(labels), across)]
    heading = table.names[key] if key is not None and options.user_column is None else ""
    holds_items = names.role(heading) in ("item", "title") and not is_form
    holds_items &= not names.meaning(heading).may_be_a_person
    users, items = reversed(sides) if holds_items else sides
    role = "item" if holds_items else "user"
    notes.assumed[f"{role.title()} column"] = "row numbers" if key is None else table.label(key)
    notes.columns[role] = key
    entries = Entries("wide", table, rows, users, items, _with_ticks(matrix, ratings, across))
    if short := {at: name for each in matrix.questions for at, name in short_names(each).items()}:
        titles = [short.get(at, "") for at in range(len(table.names))]
        entries.titles = arrays.take(arrays.from_texts(titles), across)
    if is_ranking(table, list(columns)):
        entries.ranking = table.names[min(columns)]
    entries.is_survey = is_form
    _doubt_other_questions(matrix, notes)
    if not (is_form or holds_items):
        entries.heading = _summed_heading(table, key)
    if not holds_items:
        rest = [each for each in profile.columns if each.index != key and each.index not in columns]
        notes.details["user"] = [each.index for each in names_of(None, rest, is_own=True)]
    totals = totals_rows(table, 0)
    totals[-1] |= keys[-1].as_py() in [table.names[at] for at in matrix.margins]
    entries.faults[TOTALS_ROW] = (totals | totals_rows(table, key) if key else totals)[rows]
    return entries


def _summed_heading(table: Table, key: int | None) -> str:
    """What the cells of a pivot table are: its corner may say "Sum of Quantity", and what an
    invoice holds of each item is a quantity."""
    corner = [] if table.above is None else [row[0] for row in table.above.rows(slice(5)) if row]
    if key is not None and table.has_header and names.meaning(table.names[key]).kind == "order":
        return "quantity"
    return next((cell for cell in corner if names.meaning(cell).kind == "amount"), "")


def _with_ticks(matrix: Matrix, answers: pa.Array, across: np.ndarray) -> pa.Array:
    """A cell that repeats its option's name is a tick. `across` is each answer's column."""
    if arrays.matches(answers.unique(), r"^[-\d.,]*$").all():
        return answers
    options = [""] * len(matrix.table.names)
    for index, item in matrix.items.items():
        option = (index in matrix.kinds and echoed(matrix.table, index)) or item
        options[index] = "" if option.isdigit() else option
    is_tick = pc.equal(answers, arrays.take(arrays.from_texts(options), across))
    return pc.if_else(is_tick, arrays.from_texts([TICK])[0], answers)


def _doubt_other_questions(matrix: Matrix, notes: Notes) -> None:
    """If other columns could be the items, or several questions were read as one."""
    taken, rest = [], []
    for group in matrix.groups:
        name = group.text or f"{matrix.label(min(group.items))} and the like"
        if not matrix.items.keys().isdisjoint(group.items):
            taken.append(name)
        elif group.text or not matrix.questions or group.kind is matrix.taken[0].kind:
            rest.append(name)
    if taken and len(taken) + len(rest) > 1 and matrix.options.columns is None:
        also = f", and not {listed(rest, 3)}" if rest else ""
        cause = f"The items are the columns of {listed(taken, 3)}{also}."
        notes.doubt("item-columns", cause, "To choose, set {columns}.")


def _respondents(table: Table, key: int, notes: Notes) -> pa.Array:
    """Someone who left the name out is known by the row."""
    texts = pc.utf8_trim_whitespace(table.column(key)).to_pylist()
    cells = Coded.of(arrays.from_texts([text or f"row {at}" for at, text in enumerate(texts, 1)]))
    counts = np.bincount(cells.codes)
    if counts.max() > 1 and "@" not in cells.texts[int(counts.argmax())].as_py():
        first, second = table.lines[cells.codes == counts.argmax()][:2]
        notes.doubt(
            "namesakes",
            f"{counts.max()} answers with one name, first on lines {first:,} and {second:,}, "
            "count as one person's.",
            "If they are namesakes, set {user_column} to none.",
        )
    return arrays.take(cells.texts, cells.codes)
