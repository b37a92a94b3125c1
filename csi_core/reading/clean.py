"""Entries to `Ratings`: skip what cannot be read, settle repeated pairs, sort."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.ratings import Ratings, ReadReport, Skipped
from csi_core.reading import arrays
from csi_core.reading.arrays import Coded
from csi_core.reading.long import REPEATED_HEADER, TOTALS_ROW
from csi_core.reading.notes import Notes, brief, quoted
from csi_core.reading.numbers import JESTER_UNRATED, to_number, to_numbers
from csi_core.reading.options import ReadOptions, control, is_none
from csi_core.reading.repeats import latest_rows
from csi_core.reading.table import Entries, Table
from csi_core.reading.times import to_times

NO_RATING, UNRATED, UNREADABLE = "no rating", "marked as unrated", "the rating is not a number"
HARMLESS = {NO_RATING, UNRATED, REPEATED_HEADER, TOTALS_ROW, "a comment"}
NO_ID = r"^(|#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NULL!|NUM!)|\\N)$"
LINES_SHOWN, PREVIEW_ROWS = 10, 10


def clean(entries: Entries, table: Table, options: ReadOptions, notes: Notes) -> Ratings:
    users, items = ids(entries.users), ids(entries.items)
    faults = dict(entries.faults)
    if entries.header:
        faults[REPEATED_HEADER] = _equal(users, entries.header[0]) & _equal(
            items, entries.header[1]
        )
    faults["no user"], faults["no item"] = users.matches(NO_ID), items.matches(NO_ID)
    values = None
    if entries.ratings is not None:
        cells = ids(entries.ratings)
        numbers = to_numbers(cells.texts, options.decimal, table.separator, notes)
        faults[UNRATED] = _unrated(cells, numbers, entries.layout, options, notes)
        faults[NO_RATING] = cells.matches("^$")
        values = numbers[cells.codes]
        faults[UNREADABLE] = np.isnan(values)
    good = np.ones(len(entries.lines), bool)
    left_out = dict(table.left_out)
    for reason, faulty in faults.items():
        left_out[reason] = entries.lines[faulty & good]
        good &= ~faulty
    skipped = tuple(
        Skipped(reason, len(lines), tuple(np.unique(lines[:1000])[:LINES_SHOWN].tolist()))
        for reason, lines in left_out.items()
        if len(lines)
    )
    rows = np.flatnonzero(good)
    _check_enough(len(rows), skipped, entries, notes)
    user_ids, user_codes = _sorted_ids(users, rows, "user", notes)
    item_ids, item_codes = _sorted_ids(items, rows, "item", notes)
    preview = _preview(entries, users, items, values, rows[:PREVIEW_ROWS])
    # Indexing with a slice copies nothing.
    chosen = slice(None) if good.all() else rows
    values = None if values is None else values[chosen]
    times = None
    if entries.times is not None:
        cells = entries.times if good.all() else arrays.take(entries.times, rows)
        times = to_times(cells, options.date_order)
    pairs = user_codes * np.int64(len(item_ids))
    pairs += item_codes
    kept = latest_rows(pairs, values, times, entries.lines[chosen], notes)
    report = ReadReport(
        name="",
        layout=entries.layout,
        rows=len(rows) + sum(group.count for group in skipped),
        skipped=skipped,
        repeated=len(rows) - len(kept),
        assumed=dict(notes.assumed),
        warnings=tuple(notes.warnings),
        columns=tuple(brief(column, 200) for column in table.names),
        preview=preview,
    )
    return Ratings(
        user_ids,
        item_ids,
        user_codes[kept],
        item_codes[kept],
        None if values is None else values[kept],
        None if times is None or np.isnan(times.seconds).all() else times.seconds[kept],
        report,
        {} if entries.titles is None else _titles(entries.titles, rows, item_ids, item_codes),
    )


def ids(column: pa.Array) -> Coded:
    """IDs as typed, less surrounding white space and the ="007" that keeps zeros in Excel."""
    coded = Coded.of(column)
    texts = pc.utf8_trim_whitespace(coded.texts)
    if arrays.to_numpy(pc.starts_with(texts, '="')).any():
        texts = pc.replace_substring_regex(texts, '^="([^"]*)"$', r"\1")
    return coded.rewritten(texts)


def _equal(column: Coded, text: str) -> np.ndarray:
    wanted = arrays.from_texts([text.lower()])[0]
    return arrays.to_numpy(pc.equal(pc.utf8_lower(column.texts), wanted))[column.codes]


def _unrated(
    cells: Coded, numbers: np.ndarray, layout: str, options: ReadOptions, notes: Notes
) -> np.ndarray:
    unrated = options.unrated
    if unrated is None and JESTER_UNRATED in numbers:
        others = numbers[(numbers != JESTER_UNRATED) & ~np.isnan(numbers)]
        if len(others) > 1 and np.abs(others).max() <= 10:
            if layout == "wide" or others.min() < 0:
                unrated = JESTER_UNRATED
            else:
                notes.warnings.append(f"If 99 means not rated, set {control('unrated')}.")
    if unrated is None or is_none(unrated):
        return np.zeros(len(cells.codes), bool)
    text = str(unrated).strip()
    notes.assumed["Unrated value"] = brief(text)
    return _equal(cells, text) | (numbers == to_number(text))[cells.codes]


def _check_enough(good: int, skipped: tuple[Skipped, ...], entries: Entries, notes: Notes) -> None:
    faulty = [group for group in skipped if group.reason not in HARMLESS]
    bad = sum(group.count for group in faulty)
    if bad > good:
        worst = max(faulty, key=lambda group: group.count)
        example, remedy = "", f"Check {control('separator')} and {control('layout')}."
        if worst.reason == UNREADABLE and entries.ratings is not None:
            remedy = f"Check {control('rating_column')} and {control('unrated')}."
            if entries.layout == "long":
                row = int(np.searchsorted(entries.lines, worst.lines[0]))
                example = f" ({quoted(entries.ratings[row].as_py())})"
        raise ReadError(
            f"Most rows cannot be read as ratings ({bad:,} of {bad + good:,}). "
            f"Line {worst.lines[0]:,}: {worst.reason}{example}. {remedy}"
        )
    if not good:
        blank = any(group.reason == NO_RATING for group in skipped)
        remedy = f" To count every row as a like, set {control('rating_column')} to none."
        raise ReadError("There are no ratings in the table." + remedy * blank)
    if bad > good / 9:
        notes.warnings.append(f"{bad:,} of {bad + good:,} rows could not be read.")


def _sorted_ids(
    column: Coded, rows: np.ndarray, role: str, notes: Notes
) -> tuple[np.ndarray, np.ndarray]:
    """The IDs in these rows, and each row's position among them. UTF-8 sorts by code point."""
    codes = column.codes[rows]
    used = np.zeros(len(column.texts), bool)
    used[codes] = True
    order = arrays.to_numpy(pc.sort_indices(column.texts))
    order = order[used[order]]
    positions = np.zeros(len(used), np.int32)
    positions[order] = np.arange(len(order))
    texts = arrays.take(column.texts, order)
    if (rounded := arrays.matches(texts, r"^\d[.,]\d+E\+\d\d$")).any():
        notes.warnings.append(
            f"The {role} ID {quoted(texts[int(rounded.argmax())].as_py())} looks rounded by a "
            f"spreadsheet, which may have merged different {role}s."
        )
    return np.array(texts.to_pylist(), object), positions[codes]


def _preview(
    entries: Entries, users: Coded, items: Coded, values: np.ndarray | None, rows: np.ndarray
) -> tuple[Mapping[str, str], ...]:
    preview = []
    for row in rows.tolist():
        shown = {"user": users.text(row), "item": items.text(row)}
        if values is not None:
            shown["rating"] = f"{values[row]:.10g}"
        if entries.times is not None:
            shown["time"] = entries.times[row].as_py().strip()
        preview.append({key: brief(text, 200) for key, text in shown.items()})
    return tuple(preview)


def _titles(
    column: pa.Array, rows: np.ndarray, item_ids: np.ndarray, item_codes: np.ndarray
) -> dict[str, str]:
    """Each item's title, unless the column varies within items, as headlines of reviews do."""
    titles = ids(arrays.take(column, rows))
    named = ~titles.matches("^$")
    item_codes, title_codes = item_codes[named], titles.codes[named]
    title_of = np.full(len(item_ids), -1)
    title_of[item_codes] = title_codes
    repeats = len(item_codes) - np.count_nonzero(title_of >= 0)
    if np.count_nonzero(title_of[item_codes] != title_codes) > repeats / 4:
        return {}
    known = np.flatnonzero(title_of >= 0)
    return dict(
        zip(item_ids[known], arrays.take(titles.texts, title_of[known]).to_pylist(), strict=True)
    )
