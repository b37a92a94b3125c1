"""Guesses from position and content, for the roles that no column's name gives away."""

import re

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.cells.numbers import is_number, is_rating, is_rating_or_missing, to_number
from csi_core.reading.cells.times import CLOCK_ONLY, is_date, is_epoch
from csi_core.reading.notes import Notes, listed, quoted
from csi_core.reading.options import control
from csi_core.reading.table import Table

Roles = dict[str, int | None]  # role → column; None once it is known that there is none
MOST_COLUMNS = 60
AMAZON_ITEM, AMAZON_USER = re.compile(r"B0\w{8}|\d{9}[\dX]"), re.compile(r"A[0-9A-Z]{8,27}")
ID_CONTROLS = f"{control('user_column')} and {control('item_column')}"


def is_time(table: Table, index: int) -> bool:
    if table.share(index, is_date) > 0.7:
        return True
    is_other = table.has_header and names.is_attribute(table.names[index])
    return not is_other and table.share(index, is_epoch) > 0.7


def is_scale(table: Table, index: int) -> bool:
    """Whether a column's values could be those of a rating scale."""
    values = [to_number(cell) for cell in set(table.sample(index)) if is_rating(cell)]
    is_small = bool(values) and max(map(abs, values)) <= 10
    return is_small and table.share(index, is_rating_or_missing) >= 0.9


def may_hold_ids(table: Table, index: int) -> bool:
    """Whether neither a column's name nor its content shows it to be something else."""
    name = table.names[index]
    if names.role(name) or names.is_attribute(name) or names.is_index(name):
        return False
    return any(table.sample(index)) and not (is_scale(table, index) or is_time(table, index))


def guess_ids(table: Table, found: Roles) -> list[str]:
    """Give the first free columns to the user and the item; returns the roles so guessed."""
    missing = [role for role in ("user", "item") if role not in found]
    if not missing:
        return []
    free = _id_candidates(table, found, len(missing))
    if len(free) < len(missing) and "item" in missing and "title" in found:
        free = [*free, found.pop("title") or 0]
    if len(free) < len(missing):
        remedy = ID_CONTROLS if len(table.names) > 1 else control("separator")
        raise ReadError(
            "A user column and an item column are needed; "
            f"the columns are {listed(table.names)}. Check {remedy}."
        )
    if len(missing) == 2:
        if "rating" not in found and (rating := _rating_before_id(table, free)) is not None:
            found["rating"] = rating
            free.remove(rating)
        # Amazon's dumps of 2018 put the item first, and have no header to say so.
        shares = (
            table.share(free[0], AMAZON_ITEM.fullmatch),
            table.share(free[1], AMAZON_USER.fullmatch),
        )
        if min(shares) > 0.9:
            missing.reverse()
    found.update(zip(missing, free, strict=False))
    return missing


def guess_time(table: Table, found: Roles) -> int | None:
    return next((at for at in _free(table, found) if is_time(table, at)), None)


def guess_rating(table: Table, found: Roles, notes: Notes) -> int | None:
    if table.has_header:
        return _unnamed_rating(table, found, notes)
    beside = max(found["user"] or 0, found["item"] or 0) + 1
    rest = [at for at in _free(table, found) if at != beside and not _counts_rows(table, at)]
    if beside < len(table.names) and beside not in found.values():
        filled = sum(map(bool, table.sample(beside))) / len(table.sample(beside))
        rest = [beside] * (filled > 0.1) + rest
    rest = [
        at for at in rest if not is_time(table, at) and table.share(at, CLOCK_ONLY.fullmatch) < 0.5
    ]
    numeric = [at for at in rest if table.share(at, is_rating) > 0.5]
    # A column of spoiled ratings is still the rating: that is refused, not read as likes.
    numeric = numeric or [at for at in rest if at == beside and table.share(at, is_number) > 0.15]
    if rest and not numeric:
        notes.warnings.append(f"Column {rest[0] + 1} holds no ratings, so every row is a like.")
    return numeric[0] if numeric else None


def _free(table: Table, found: Roles) -> list[int]:
    """The columns without a role that are filled in at least half of the rows."""
    columns = [at for at in range(min(len(table.names), MOST_COLUMNS)) if at not in found.values()]
    return [at for at in columns if 2 * sum(map(bool, table.sample(at))) >= len(table.sample(at))]


def _counts_rows(table: Table, index: int) -> bool:
    cells = table.sample(index)
    if table.has_header:
        is_leading = all(map(names.is_index, table.names[: index + 1]))
        return is_leading and len(set(cells)) == len(cells) > 1
    counts = [[str(row + start) for row in range(min(len(cells), 100))] for start in (0, 1)]
    return len(cells) > 4 and cells[:100] in counts


def _id_candidates(table: Table, found: Roles, needed: int) -> list[int]:
    """The free columns, less dates, attributes, and row numbers or times at the front."""
    free = [at for at in _free(table, found) if table.share(at, is_date) <= 0.7]
    free = [at for at in free if table.share(at, CLOCK_ONLY.fullmatch) < 0.9]
    if table.has_header:
        free = [at for at in free if table.names[at].lower() not in names.ATTRIBUTES]
        while len(free) > needed and _counts_rows(table, free[0]):
            free = free[1:]
    elif len(free) > 3 and (_counts_rows(table, free[0]) or is_time(table, free[0])):
        is_rated = table.share(free[3], is_rating) > 0.5 and not is_time(table, free[3])
        if is_rated and table.is_unique(free[0]) and not table.is_unique(free[1]):
            free = free[1:] if is_scale(table, free[3]) or not is_scale(table, free[2]) else free
    return free


def _rating_before_id(table: Table, free: list[int]) -> int | None:
    """In "u1, 4.5, m7" the rating stands where an ID usually does."""
    scales = [at for at in free[:2] if is_scale(table, at)]
    later = [at for at in free[2:] if not is_time(table, at)]
    if len(scales) != 1 or not later or any(is_scale(table, at) for at in later):
        return None
    if table.share(scales[0], str.isdigit) < 0.9:
        return scales[0]
    if table.share(later[0], is_rating_or_missing) < 0.5 and len(set(table.sample(later[0]))) > 4:
        raise ReadError(
            f"Column {quoted(table.label(scales[0]))} may hold ratings or IDs. Set {ID_CONTROLS}."
        )
    return None


def _unnamed_rating(table: Table, found: Roles, notes: Notes) -> int | None:
    """Under a header, a column of an unknown name is the rating only if nothing else can be."""
    rest = [
        at
        for at, name in enumerate(table.names[:MOST_COLUMNS])
        if at not in found.values() and any(table.sample(at))
        if not (_counts_rows(table, at) or names.role(name) in ("user", "item", "title"))
    ]
    numeric = [at for at in rest if table.share(at, is_rating) > 0.5 and not is_time(table, at)]
    possible = [at for at in numeric if not names.is_attribute(table.names[at])]
    scales = [at for at in possible if is_scale(table, at)]
    if len(scales) > 1:
        raise ReadError(
            f"Any of {listed([table.names[at] for at in scales])} may be the rating. "
            f"Set {control('rating_column')} to one of them or to none, or set {control('layout')}."
        )
    guess = next(iter(scales or (possible if len(rest) == 1 else [])), None)
    if rest:
        outcome = (
            "every row is a like" if guess is None else f"{quoted(table.label(guess))} is used"
        )
        notes.warnings.append(
            f"No column is named as the rating, so {outcome}. To change that, set "
            f"{control('rating_column')}."
        )
    return guess
