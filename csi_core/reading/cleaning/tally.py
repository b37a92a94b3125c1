"""Where every row goes, and whether enough of them are left."""

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells.numbers import is_rating
from csi_core.reading.layouts.long import REPEATED_HEADER
from csi_core.reading.notes import Notes, quoted
from csi_core.reading.ratings import Skipped
from csi_core.reading.table import EMPTY_LINE, TOTALS_ROW, Entries

NO_USER, NO_ITEM = "no user", "no item"
NO_RATING, UNRATED, UNREADABLE = "no rating", "marked as unrated", "the rating is not a number"
HARMLESS = {NO_RATING, UNRATED, REPEATED_HEADER, TOTALS_ROW, EMPTY_LINE, "a comment"}
LINES_SHOWN = 10


def tally(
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


def check_enough(good: int, skipped: tuple[Skipped, ...], entries: Entries, notes: Notes) -> None:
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
