"""Which column is the user, the item, the rating and the time: by name, else by content."""

import re
from dataclasses import dataclass

from csi_core.errors import ReadError
from csi_core.reading import names
from csi_core.reading.notes import Notes, brief, listed, quoted
from csi_core.reading.numbers import is_missing, is_number, is_rating, to_number
from csi_core.reading.options import ReadOptions, control, is_none
from csi_core.reading.table import Table
from csi_core.reading.times import is_date, is_epoch

MOST_COLUMNS = 60  # examined by content
AMAZON_ITEM, AMAZON_USER = re.compile(r"B0\w{8}|\d{9}[\dX]"), re.compile(r"A[0-9A-Z]{8,27}")
SET_IDS = f"Set {control('user_column')} and {control('item_column')}."


@dataclass(frozen=True)
class Columns:
    user: int
    item: int
    rating: int | None
    time: int | None
    title: int | None


def chosen(table: Table, options: ReadOptions, role: str) -> int | None:
    """The position of the column that the user named for a role."""
    value = getattr(options, f"{role}_column")
    if value is None or (is_none(value) and role in ("rating", "time")):
        return None
    text = str(value).strip()
    for fold in (str, str.casefold, names.words):
        same = [at for at, name in enumerate(table.names) if fold(name) == fold(text)]
        if same and not (text.isdecimal() and int(text) in range(1, len(table.names) + 1)):
            return same[0]
    if text.isdecimal() and 1 <= int(text) <= len(table.names):
        return int(text) - 1
    raise ReadError(
        f"There is no column {quoted(text)}; the columns are {listed(table.names)}. "
        f"Set {control(f'{role}_column')} to a name, or a number from 1."
    )


def label(table: Table, index: int | None) -> str:
    if index is None:
        return "none"
    return brief(table.names[index]) if table.has_header and table.names[index] else str(index + 1)


def find_columns(table: Table, options: ReadOptions, notes: Notes) -> Columns:
    found: dict[str, int | None] = {}
    for role in ("user", "item", "rating", "time"):
        if getattr(options, f"{role}_column") is not None:
            index = chosen(table, options, role)
            if index is not None and index in found.values():
                raise ReadError(
                    f"Column {quoted(label(table, index))} is chosen twice. "
                    f"Set {control(f'{role}_column')} to another."
                )
            found[role] = index
    if table.has_header:
        _by_name(table, found)
    if "user" not in found or "item" not in found:
        _ids_by_content(table, found, notes)
    if "time" not in found:
        found["time"] = next((at for at in _free(table, found) if _is_time(table, at)), None)
    if "rating" not in found:
        found["rating"] = _rating_by_content(table, found, notes)
    for role in ("user", "item", "rating", "time"):
        notes.assumed[f"{role.capitalize()} column"] = label(table, found[role])
    user, item = found["user"], found["item"]
    assert user is not None
    assert item is not None
    return Columns(user, item, found["rating"], found["time"], found.get("title"))


def _by_name(table: Table, found: dict[str, int | None]) -> None:
    for role in ("user", "item", "rating", "time", "title"):
        candidates = [at for at in names.ranked(table.names, role) if at not in found.values()]
        if role == "time":
            candidates = [at for at in candidates if _is_named_time(table, at)]
        if role == "rating":
            # "Note" and "label" are ratings only if they hold some; "rating" always is.
            usable = [at for at in candidates if table.share(at, _is_rating_or_missing) > 0.5]
            sure = [at for at in candidates if (names.role_of(table.names[at]) or ("", 0))[1] < 6]
            candidates = usable or sure
        if role in found or not candidates:
            continue
        best = candidates[0]
        twins = [
            at
            for at in candidates
            if names.words(table.names[at]) == names.words(table.names[best])
        ]
        if role != "title" and any(table.sample(at) != table.sample(best) for at in twins):
            raise ReadError(
                f"Several columns are called {quoted(table.names[best])}. "
                f"Set {control(f'{role}_column')} to the number of the right one."
            )
        found[role] = best
    titles = [at for at in names.ranked(table.names, "title") if at not in found.values()]
    title = found.get("title")
    if title is not None and "user" not in found and table.names[title].lower() == "name":
        if "item" in found and not table.is_unique(found["item"] or 0) or titles:
            found["user"] = found.pop("title")
            found |= {"title": titles[0]} if titles else {}
    if "item" not in found and "title" in found and "user" in found:
        found["item"] = found.pop("title")


def _is_rating_or_missing(cell: str) -> bool:
    return is_rating(cell) or is_missing(cell)


def _is_named_time(table: Table, index: int) -> bool:
    """ "Play time" holds durations and "data" anything, but "timestamp" is taken at its word."""
    _, rank = names.role_of(table.names[index]) or ("", 0)
    return (
        rank < 10
        or _is_time(table, index)
        or (rank < 100 and table.share(index, is_number) > 0.5)
        or ("date" in names.words(table.names[index]))
    )


def _is_time(table: Table, index: int) -> bool:
    if table.share(index, is_date) > 0.7:
        return True
    is_other = table.has_header and names.is_attribute(table.names[index])
    return not is_other and table.share(index, is_epoch) > 0.7


def _free(table: Table, found: dict[str, int | None]) -> list[int]:
    """The columns without a role that are filled in at least half of the rows."""
    columns = [at for at in range(min(len(table.names), MOST_COLUMNS)) if at not in found.values()]
    return [at for at in columns if 2 * sum(map(bool, table.sample(at))) >= len(table.sample(at))]


def _counts_rows(table: Table, index: int) -> bool:
    cells = table.sample(index)
    if table.has_header:
        return names.is_index(table.names[index]) and len(set(cells)) == len(cells) > 1
    counts = [[str(row + start) for row in range(min(len(cells), 100))] for start in (0, 1)]
    return len(cells) > 4 and cells[:100] in counts


def _scale(table: Table, index: int) -> list[float] | None:
    """A column's distinct values, if they could be those of a rating scale."""
    if table.share(index, _is_rating_or_missing) < 0.9:
        return None
    values = [to_number(cell) for cell in set(table.sample(index)) if is_rating(cell)]
    return values if values and max(map(abs, values)) <= 10 else None


def _ids_by_content(table: Table, found: dict[str, int | None], notes: Notes) -> None:
    missing = [role for role in ("user", "item") if role not in found]
    if "title" in found and (len(missing) == 2 or "rating" in found) and "item" in missing:
        if len(_free(table, found)) < len(missing):
            del found["title"]
    free = [at for at in _free(table, found) if table.share(at, is_date) <= 0.7]
    if table.has_header:
        free = [
            at
            for at in free
            if "".join(names.words(table.names[at])) not in names.ATTRIBUTES.split()
        ]
    needs_rating = not table.has_header and "rating" not in found
    if len(free) > len(missing) + needs_rating and _counts_rows(table, free[0]):
        if table.has_header or not _scale(table, free[2]) or _scale(table, free[-1]):
            free = free[1:]
    if len(free) > 3 and _is_time(table, free[0]) and table.is_unique(free[0]):
        free = free[1:]
    if len(free) < len(missing):
        raise ReadError(
            f"A user column and an item column are needed; the columns are {listed(table.names)}. "
            + (
                f"If there are more, set {control('separator')}."
                if len(table.names) < 2
                else SET_IDS
            )
        )
    if len(missing) == 2 and "rating" not in found and len(free) > 2:
        free = _without_leading_rating(table, free, found)
    if len(missing) == 2 and table.share(free[0], AMAZON_ITEM.fullmatch) > 0.9:
        if table.share(free[1], AMAZON_USER.fullmatch) > 0.9:
            missing.reverse()
    found.update(zip(missing, free, strict=False))
    _check_guessed_ids(table, found, missing)
    if table.has_header:
        guesses = " and ".join(
            f"{quoted(label(table, found[role]))} as the {role}" for role in missing
        )
        notes.warnings.append(f"Going by position, the reader took {guesses}.")


def _without_leading_rating(
    table: Table, free: list[int], found: dict[str, int | None]
) -> list[int]:
    """In "u1, 4.5, m7" the rating stands where an ID usually does."""
    scales = [at for at in free[:2] if _scale(table, at)]
    later = [at for at in free[2:] if not _is_time(table, at)]
    if len(scales) != 1 or not later or any(_scale(table, at) for at in later):
        return free
    if table.share(scales[0], str.isdigit) < 0.9:
        found["rating"] = scales[0]
        return [at for at in free if at != scales[0]]
    if table.share(later[0], _is_rating_or_missing) < 0.5 and len(set(table.sample(later[0]))) > 4:
        raise ReadError(
            f"Column {quoted(label(table, scales[0]))} may hold ratings or IDs. "
            f"{SET_IDS[:-1]}, and {control('rating_column')}."
        )
    return free


def _check_guessed_ids(table: Table, found: dict[str, int | None], guessed: list[str]) -> None:
    """Refuse prose, source code and tables of other things, which split into columns too."""
    user, item = found["user"] or 0, found["item"] or 0
    rating = found.get("rating")
    rated = (
        table.share(max(user, item) + 1, is_rating) > 0.5
        if rating is None and len(table.names) > max(user, item) + 1
        else rating is not None
    )
    problem = None
    if any(
        table.share(found[role] or 0, re.compile(r"-?\d+\.\d*[1-9]").fullmatch) > 0.5
        for role in guessed
    ):
        problem = "the columns hold measurements, not IDs"
    elif not rated and not _is_regular(table):
        problem = "its lines do not split into the same columns"
    elif "user" in guessed and len(table) > (3 if not rated else 30) and table.is_unique(user):
        if (
            not rated
            or "item" not in guessed
            or table.is_unique(item)
            and not _scale(table, rating or max(user, item) + 1)
        ):
            problem = f"no user comes up twice in column {quoted(label(table, user))}"
    elif "item" not in guessed and len(table) > 3 and "title" in found and table.is_unique(item):
        problem = "it lists each item once, as a file of titles does"
    if problem:
        raise ReadError(
            f"This does not look like a table of ratings: {problem}. If it is one, "
            f"set {control('user_column')} and {control('item_column')}, or {control('layout')}."
        )


def _is_regular(table: Table) -> bool:
    rows = table.sample_rows
    if table.grid is None:
        return True
    widths = [len(row) for row in rows]
    usual = max(set(widths), key=widths.count)
    wordy = (
        table.grid.separator in " :"
        and usual > 2
        and not any(is_number(cell) or is_date(cell) for cell in rows[len(rows) // 2])
    )
    code = sum(any(re.search(r"^[=(){}]+$|[({;]$", cell) for cell in row[:3]) for row in rows)
    return (
        usual > 1 and widths.count(usual) >= 0.7 * len(rows) and not wordy and code < len(rows) / 3
    )


def _rating_by_content(table: Table, found: dict[str, int | None], notes: Notes) -> int | None:
    taken = found.values()
    rest = [
        at
        for at in range(min(len(table.names), MOST_COLUMNS))
        if at not in taken and any(table.sample(at))
    ]
    if table.has_header:
        rest = [
            at
            for at in rest
            if not (names.is_index(table.names[at]) or names.role(table.names[at]))
        ]
    else:
        beside = max(found["user"] or 0, found["item"] or 0) + 1
        rest = [
            at
            for at in rest
            if (at == beside or at in _free(table, found))
            and not _counts_rows(table, at)
            or at == beside
        ]
    numeric = [at for at in rest if table.share(at, is_rating) > 0.2 and not _is_time(table, at)]
    if not table.has_header:
        if rest and not numeric:
            notes.warnings.append(
                f"Column {rest[0] + 1} holds no numbers, so every row counts as a like."
            )
        return numeric[0] if numeric else None
    open_names = [at for at in numeric if not names.is_attribute(table.names[at])]
    scales = [at for at in open_names if _scale(table, at)]
    if len(scales) > 1:
        raise ReadError(
            f"Any of {listed([table.names[at] for at in scales])} may be the rating. "
            f"Set {control('rating_column')} to one of them, or to none."
        )
    guess = scales[0] if scales else open_names[0] if len(open_names) == len(rest) == 1 else None
    if numeric:
        outcome = (
            "every row counts as a like"
            if guess is None
            else f"{quoted(label(table, guess))} was taken for it"
        )
        notes.warnings.append(
            f"No column is named as the rating, so {outcome}. To change that, set {control('rating_column')}."
        )
    return guess
