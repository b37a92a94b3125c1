"""Entries to `Ratings`: skip what cannot be read, settle repeated pairs, sort."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.arrays import Coded, trimmed
from csi_core.reading.cells.missing import missing_ids
from csi_core.reading.cells.numbers import JESTER_UNRATED, is_rating, to_number, to_numbers
from csi_core.reading.cells.times import to_times
from csi_core.reading.cleaning.ids import equal_to, sorted_ids, warn_of_crowds
from csi_core.reading.cleaning.repeats import by_order, merge_repeats
from csi_core.reading.cleaning.values import as_marks, what_values_are
from csi_core.reading.layouts.long import REPEATED_HEADER
from csi_core.reading.notes import Notes, brief, quoted
from csi_core.reading.options import ReadOptions, is_none
from csi_core.reading.ratings import Ratings, ReadReport, Skipped
from csi_core.reading.roles import chosen_rows
from csi_core.reading.table import EMPTY_LINE, TOTALS_ROW, Entries

PREVIEW_ROWS = 10
DAY_WORDS = "date", "datum", "fecha"
NO_USER, NO_ITEM = "no user", "no item"
NO_RATING, UNRATED, UNREADABLE = "no rating", "marked as unrated", "the rating is not a number"
HARMLESS = {NO_RATING, UNRATED, REPEATED_HEADER, TOTALS_ROW, EMPTY_LINE, "a comment"}
LINES_SHOWN = 10


def clean(entries: Entries, options: ReadOptions, notes: Notes) -> Ratings:
    table, users, items = entries.table, trimmed(entries.users), trimmed(entries.items)
    faults = dict(entries.faults)
    if header := entries.header:
        faults[REPEATED_HEADER] = equal_to(users, header[0]) & equal_to(items, header[1])
    faults |= {NO_USER: missing_ids(users), NO_ITEM: missing_ids(items)}
    values = _values(entries, faults, options, notes)
    unwanted = chosen_rows.not_chosen(table, options, notes)
    good, skipped, not_chosen = _tally(entries, faults, unwanted)
    rows = np.flatnonzero(good)
    _check_enough(len(rows), skipped, entries, notes)
    # Indexing with a slice copies nothing.
    chosen = slice(None) if good.all() else rows
    user_ids, user_codes = sorted_ids(users, chosen, "user", notes)
    item_ids, item_codes = sorted_ids(items, chosen, "item", notes)
    if entries.rows is None:
        warn_of_crowds(user_ids, user_codes, table, notes)
    preview = _preview(entries, users, items, values, rows[:PREVIEW_ROWS])
    values = None if values is None else values[chosen]
    times = None
    if entries.times is not None:
        spelled = entries.times if good.all() else arrays.take(entries.times, rows)
        is_dated = names.meaning(notes.assumed.get("Time column", "")).word in DAY_WORDS
        times = to_times(spelled, options.date_order, is_dated)
        if entries.order is not None and times.are_dates:
            orders = trimmed(
                table.cells(entries.order, rows if entries.rows is None else entries.rows[rows])
            )
            if (dated := by_order(times, orders, user_codes)) is not None:
                times, notes.assumed["Visits"] = dated, f"one for each {table.label(entries.order)}"
    pairs = user_codes * np.int64(len(item_ids))
    pairs += item_codes
    rows_are = options.rows_are or ("ratings" if options.like_values else "")
    if not rows_are and values is not None:
        rows_are = what_values_are(entries, values, notes)
    merged = merge_repeats(
        pairs, values, times, rows_are == "amounts", entries.lines[chosen], notes
    )
    repeated = len(rows) - len(merged.rows)
    if not rows_are:
        rows_are = "events" if entries.has_events or (times is not None and repeated) else "pairs"
    notes.assumed["Rows are"] = rows_are
    report = ReadReport(
        name="",
        layout=entries.layout,
        rows=len(rows) + not_chosen + sum(group.count for group in skipped),
        skipped=skipped,
        repeated=repeated,
        assumed=dict(notes.assumed),
        warnings=tuple(dict.fromkeys(notes.warnings)),
        columns=tuple(brief(column, 200) for column in table.names),
        preview=preview,
        not_chosen=not_chosen,
        rows_are=rows_are,
        verb=entries.verb,
    )
    return Ratings(
        user_ids,
        item_ids,
        user_codes[merged.rows],
        item_codes[merged.rows],
        merged.values,
        merged.seconds,
        report,
        {} if entries.titles is None else _titles(entries.titles, rows, item_ids, item_codes),
        has_dates=merged.seconds is not None and times is not None and times.are_dates,
        visits=merged.visits,
    )


def _values(
    entries: Entries, faults: dict[str, np.ndarray], options: ReadOptions, notes: Notes
) -> np.ndarray | None:
    """Each entry's rating or amount. Those without one are added to `faults`."""
    if entries.ratings is None or options.rows_are in ("events", "pairs"):
        if options.like_values is not None:
            raise ReadError.of(
                "bad-option",
                "",
                "No column of answers was found for {like_values}. Clear it, or check "
                "{rating_column} and {rows_are}.",
            )
        if options.rows_are == "ratings":
            raise ReadError.of(
                "no-rating-column", "No column was found to hold ratings.", "Set {rating_column}."
            )
        return np.ones(len(entries.users)) if options.rows_are == "amounts" else None
    cells = trimmed(entries.ratings)
    marks = as_marks(cells, entries, options, notes)
    is_amount = options.rows_are == "amounts" or names.meaning(entries.heading).kind == "amount"
    numbers = to_numbers(marks, options.decimal, entries.table.separator, is_amount, notes)
    values = numbers[cells.codes]
    if options.like_values is None:
        unrated = options.unrated
        if unrated is None and not is_amount:
            unrated = _usual_unrated(numbers, entries.layout, notes)
        if unrated is not None and not is_none(unrated):
            notes.assumed["Unrated value"] = brief(text := str(unrated).strip())
            faults[UNRATED] = equal_to(cells, text) | (values == to_number(text))
    faults[NO_RATING] = ~arrays.filled(marks)[cells.codes]
    faults[UNREADABLE] = np.isnan(values)
    return values


def _usual_unrated(numbers: np.ndarray, layout: str, notes: Notes) -> int | None:
    others = numbers[(numbers != JESTER_UNRATED) & ~np.isnan(numbers)]
    if JESTER_UNRATED in numbers and len(others) > 1 and np.abs(others).max() <= 10:
        if layout == "wide" or others.min() < 0:
            return JESTER_UNRATED
        notes.doubt("unrated-value", "", "If 99 means not rated, set {unrated}.")
    return None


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


def _tally(
    entries: Entries, faults: dict[str, np.ndarray], not_chosen: np.ndarray | None
) -> tuple[np.ndarray, tuple[Skipped, ...], int]:
    """Which entries are good, the faulty ones under their first fault, and how many were not
    chosen. `not_chosen` marks rows of the table."""
    table, left_out = entries.table, dict(entries.table.left_out)
    good = np.ones(len(entries.lines), bool)
    if not_chosen is not None:
        good = ~(not_chosen if entries.rows is None else not_chosen[entries.rows])
    unchosen = len(good) - int(np.count_nonzero(good))
    if entries.rows is not None:
        empty = table.lines[np.bincount(entries.rows, minlength=len(table)) == 0]
        left_out[EMPTY_LINE] = np.r_[left_out.get(EMPTY_LINE, empty[:0]), empty]
    for reason, faulty in faults.items():
        earlier = left_out.get(reason, entries.lines[:0])
        left_out[reason] = np.r_[earlier, entries.lines[faulty & good]]
        good &= ~faulty
    skipped = tuple(
        Skipped(reason, len(where), tuple(np.unique(where[:1000])[:LINES_SHOWN].tolist()))
        for reason, where in left_out.items()
        if len(where)
    )
    return good, skipped, unchosen


def _check_enough(good: int, skipped: tuple[Skipped, ...], entries: Entries, notes: Notes) -> None:
    # Under a heading that names the users, rows without one are guests, however many.
    harmless = HARMLESS | ({NO_USER} if entries.header and good else set())
    faulty = [group for group in skipped if group.reason not in harmless]
    bad = sum(group.count for group in faulty)
    if bad > good:
        worst = max(faulty, key=lambda group: group.count)
        example, remedy = "", "Check {separator} and {layout}."
        if worst.reason == UNREADABLE and entries.ratings is not None:
            remedy = "Check {rating_column} and {unrated}."
            if entries.layout == "wide":
                remedy = "Set {columns} or {like_values}."
            row = int(np.searchsorted(entries.lines, worst.lines[0]))
            cells = entries.ratings[row : row + 1000].to_pylist()
            example = f" ({quoted(next((each for each in cells if not is_rating(each)), ''))})"
        cause = f"Most rows cannot be read as ratings ({bad:,} of {bad + good:,}). "
        cause += f"Line {worst.lines[0]:,}: {worst.reason}{example}."
        raise ReadError.of("unreadable-rows", cause, remedy)
    if not good:
        blank = any(group.reason == NO_RATING for group in skipped)
        remedy = "To count every row as a like, set {rating_column} to none."
        raise ReadError.of("empty", "There are no ratings in the table.", remedy * blank)
    if bad > good / 9:
        notes.doubt("unreadable-rows", f"{bad:,} of {bad + good:,} rows could not be read.")
    guests = sum(group.count for group in skipped if group.reason in harmless - HARMLESS)
    if guests > good:
        notes.doubt(
            "guests",
            f"Most rows have no user ({guests:,} of {guests + bad + good:,}).",
            "If another column names them, set {user_column}.",
        )
