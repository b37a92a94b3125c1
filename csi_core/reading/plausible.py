"""Prose, source code and tables of other things split into columns too. They are refused here."""

import re

from csi_core.errors import ReadError
from csi_core.reading.content import ID_CONTROLS, Roles, is_scale
from csi_core.reading.notes import quoted
from csi_core.reading.numbers import is_number, is_rating
from csi_core.reading.options import control
from csi_core.reading.table import Table
from csi_core.reading.times import is_date

FRACTION = re.compile(r"-?\d+[.,]\d*[1-9]0*")
CODE_LIKE = re.compile(r"^[=(){}]+$|[({;]$")
PLAIN_ID = re.compile(r"[\w-]*\d")


def check_guessed_ids(table: Table, found: Roles, guessed: list[str], is_layout_set: bool) -> None:
    if not is_layout_set and (problem := _problem(table, found, guessed)):
        raise ReadError(
            f"This does not look like a table of ratings: {problem}. If it is one, set "
            f"{ID_CONTROLS}, or {control('layout')}."
        )


def _problem(table: Table, found: Roles, guessed: list[str]) -> str | None:
    user, item = found["user"] or 0, found["item"] or 0
    rating = found.get("rating", max(user, item) + 1)
    if rating is not None and (rating >= len(table.names) or table.share(rating, is_rating) <= 0.5):
        rating = None
    if any(table.share(found[role] or 0, FRACTION.fullmatch) > 0.5 for role in guessed):
        return "the columns hold measurements, not IDs"
    if not _is_regular(table, is_rated=rating is not None):
        return "its lines do not split into the same columns"
    if "item" not in guessed and len(table) > 3 and table.is_unique(item):
        return "it lists each item once and names no users"
    if (
        "user" in guessed
        and table.is_unique(user)
        and not _may_rate_once(table, user, item, rating)
    ):
        return f"no user comes up twice in column {quoted(table.label(user))}"
    if "user" not in guessed and rating is None and len(table) > 3 and table.is_unique(user):
        return "it lists each user once and names no items"
    return None


def _may_rate_once(table: Table, user: int, item: int, rating: int | None) -> bool:
    if rating is not None:
        return len(table) <= 30 or is_scale(table, rating)
    is_short = len(table) <= 3 and all(
        table.share(at, PLAIN_ID.fullmatch) == 1 for at in (user, item)
    )
    return is_short or (
        len(table.names) == 2 and len(set(table.sample(item))) < len(table.sample(item))
    )


def _is_regular(table: Table, is_rated: bool) -> bool:
    rows = [row for row in table.sample_rows if row]
    if table.grid is None or not rows:
        return True
    widths = [len(row) for row in rows]
    usual = max(set(widths), key=widths.count)
    if is_rated:
        return sum(len(row) > 2 for row in rows) > len(rows) / 10 or table.has_header
    with_values = sum(any(is_number(cell) or is_date(cell) for cell in row) for row in rows)
    is_wordy = table.grid.separator in " :" and usual > 2 and with_values < len(rows) / 2
    is_code = sum(any(map(CODE_LIKE.search, row[:3])) for row in rows) > len(rows) / 3
    is_prose = sum(row[0].count(" ") > 3 for row in rows) > len(rows) / 3
    return (
        usual > 1
        and widths.count(usual) >= 0.7 * len(rows)
        and not (is_wordy or is_code or is_prose)
    )
