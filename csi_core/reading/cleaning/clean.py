"""Entries to `Ratings`: skip what cannot be read, settle repeated pairs, sort."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.cells.arrays import Coded
from csi_core.reading.cells.numbers import JESTER_UNRATED, to_number, to_numbers
from csi_core.reading.cells.times import to_times
from csi_core.reading.cleaning.ids import NO_ID, equal_to, sorted_ids, trimmed
from csi_core.reading.cleaning.repeats import merge_repeats
from csi_core.reading.layouts.long import REPEATED_HEADER, TOTALS_ROW
from csi_core.reading.notes import Notes, brief, quoted
from csi_core.reading.options import ReadOptions, control, is_none
from csi_core.reading.ratings import Ratings, ReadReport, Skipped
from csi_core.reading.table import Entries, Table

NO_RATING, UNRATED, UNREADABLE = "no rating", "marked as unrated", "the rating is not a number"
HARMLESS = {NO_RATING, UNRATED, REPEATED_HEADER, TOTALS_ROW, "a comment"}
LINES_SHOWN, PREVIEW_ROWS = 10, 10


def clean(entries: Entries, table: Table, options: ReadOptions, notes: Notes) -> Ratings:
    users, items = trimmed(entries.users), trimmed(entries.items)
    faults = entries.faults | _id_faults(users, items, entries.header)
    values = None
    if entries.ratings is not None:
        cells = trimmed(entries.ratings)
        numbers = to_numbers(cells.texts, options.decimal, table.separator, notes)
        values = numbers[cells.codes]
        faults[UNRATED] = _unrated(cells, numbers, entries.layout, options, notes)
        faults[NO_RATING], faults[UNREADABLE] = cells.matches("^$"), np.isnan(values)
    good, skipped = _tally(faults, entries.lines, table.left_out)
    rows = np.flatnonzero(good)
    _check_enough(len(rows), skipped, entries, notes)
    # Indexing with a slice copies nothing.
    chosen = slice(None) if good.all() else rows
    user_ids, user_codes = sorted_ids(users, chosen, "user", notes)
    item_ids, item_codes = sorted_ids(items, chosen, "item", notes)
    preview = _preview(entries, users, items, values, rows[:PREVIEW_ROWS])
    values = None if values is None else values[chosen]
    times = None
    if entries.times is not None:
        spelled = entries.times if good.all() else arrays.take(entries.times, rows)
        times = to_times(spelled, options.date_order)
    pairs = user_codes * np.int64(len(item_ids))
    pairs += item_codes
    merged = merge_repeats(pairs, values, times, False, entries.lines[chosen], notes)
    kept = merged.rows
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
        merged.values,
        merged.seconds,
        report,
        {} if entries.titles is None else _titles(entries.titles, rows, item_ids, item_codes),
        has_dates=merged.seconds is not None and times is not None and times.are_dates,
    )


def _id_faults(users: Coded, items: Coded, header: tuple[str, str] | None) -> dict[str, np.ndarray]:
    faults = {"no user": users.matches(NO_ID), "no item": items.matches(NO_ID)}
    if header is None:
        return faults
    return {REPEATED_HEADER: equal_to(users, header[0]) & equal_to(items, header[1])} | faults


def _tally(
    faults: dict[str, np.ndarray], lines: np.ndarray, left_out: dict[str, np.ndarray]
) -> tuple[np.ndarray, tuple[Skipped, ...]]:
    """Which entries are good, and the others, each under its first fault only."""
    good, left_out = np.ones(len(lines), bool), dict(left_out)
    for reason, faulty in faults.items():
        left_out[reason] = lines[faulty & good]
        good &= ~faulty
    return good, tuple(
        Skipped(reason, len(where), tuple(np.unique(where[:1000])[:LINES_SHOWN].tolist()))
        for reason, where in left_out.items()
        if len(where)
    )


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
    return equal_to(cells, text) | (numbers == to_number(text))[cells.codes]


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
    titles = trimmed(arrays.take(column, rows))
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
