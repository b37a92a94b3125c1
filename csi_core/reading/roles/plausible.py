"""Prose, source code and tables of other things split into columns too. They are refused here."""

import re

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.cells.numbers import is_number, is_rating
from csi_core.reading.cells.times import is_date
from csi_core.reading.notes import quoted
from csi_core.reading.options import control
from csi_core.reading.roles.content import ID_CONTROLS, Roles, is_scale, may_hold_ids
from csi_core.reading.table import Table

FRACTION = re.compile(r"-?\d+[.,]\d*[1-9]0*(e[-+]\d+)?")
CODE_LIKE = re.compile(r"^[=(){}]+$|[({;:]$|^@[A-Z]+ |[{<].*[:=]|^[(\[][^)\]]*$")
PLAIN_ID = re.compile(r"[\w-]*\d")
FEW_ROWS = 30  # so few that nothing need come up twice


def check_plausible(table: Table, found: Roles, guessed: list[str]) -> None:
    """`guessed` are the roles, of user and item, that only their position speaks for."""
    user, item = found["user"] or 0, found["item"] or 0
    rating = found.get("rating", max(user, item) + 1)
    if rating is not None and (rating >= len(table.names) or table.share(rating, is_rating) <= 0.5):
        rating = None
    problem = None
    # Any sentence may hold "from" and "to", so between spaces even known names prove little.
    if (guessed or table.separator == " ") and not _is_regular(table, rating is not None):
        problem = "its lines do not split into the same columns"
    elif any(table.share(found[role] or 0, FRACTION.fullmatch) > 0.5 for role in guessed):
        problem = "the columns hold measurements, not IDs"
    elif guessed:
        problem = _network_problem(table, user, item, rating, guessed)
    if problem:
        raise ReadError(
            f"This does not look like a table of ratings: {problem}. If it is one, set "
            f"{ID_CONTROLS}, or {control('layout')}."
        )
    if guessed and table.has_header and _rivals(table, found) > (rating is not None):
        raise ReadError(f"No name tells which column holds the {guessed[0]}s. Set {ID_CONTROLS}.")


def _network_problem(
    table: Table, user: int, item: int, rating: int | None, guessed: list[str]
) -> str | None:
    if "item" not in guessed and len(table) > 3 and table.is_unique(item):
        return "it lists each item once and names no users"
    if "user" not in guessed:
        lists_users = rating is None and len(table) > 3 and table.is_unique(user)
        return "it lists each user once and names no items" if lists_users else None
    column = quoted(table.label(user))
    if len(table) > FEW_ROWS and len(set(table.sample(user))) == 1:
        return f"column {column} holds a single user"
    if table.is_unique(user) and not _may_rate_once(table, user, item, rating):
        return f"no user comes up twice in column {column}"
    return None


def _may_rate_once(table: Table, user: int, item: int, rating: int | None) -> bool:
    if (
        table.has_header
        and len(table) > 5
        and any(names.role(name) == "title" for name in table.names)
    ):
        return False  # one person's list of films
    if rating is not None:
        return len(table) <= FEW_ROWS or is_scale(table, rating)
    if len(table) <= 3:
        return all(table.share(index, PLAIN_ID.fullmatch) == 1 for index in (user, item))
    return len(table.names) == 2 and not table.is_unique(item)


def _rivals(table: Table, found: Roles) -> int:
    others = set(range(min(len(table.names), 20))) - set(found.values())
    return sum(may_hold_ids(table, index) for index in others)


def _is_regular(table: Table, is_rated: bool) -> bool:
    rows = [row for row in table.sample_rows if row]
    if table.grid is None or not rows:
        return True
    if sum(any(map(CODE_LIKE.search, row[:2])) for row in rows) > len(rows) / 2:
        return False
    with_values = sum(any(is_number(cell) or is_date(cell) for cell in row) for row in rows)
    if is_rated and (with_values > len(rows) / 2 or table.separator not in " :"):
        return True
    widths = [len(row) for row in rows]
    usual = max(set(widths), key=widths.count)
    is_labelled = table.has_header and len(table.names) == usual
    is_wordy = table.separator in " :" and usual > 2 and with_values < len(rows) / 2
    is_prose = sum(row[0].count(" ") > 3 for row in rows) > len(rows) / 3
    is_even = usual > 1 and widths.count(usual) >= 0.7 * len(rows)
    return is_even and not is_prose and (is_labelled or not is_wordy)
