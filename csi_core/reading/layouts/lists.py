"""One line a user, followed by that user's items: a cell each, or all in one cell."""

import re
from collections import Counter
from collections.abc import Callable

import pyarrow.compute as pc

from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.answers import is_answer
from csi_core.reading.cells.listing import BRACKETED, list_mark, split_cells
from csi_core.reading.cells.numbers import is_number, to_number
from csi_core.reading.cells.times import is_date
from csi_core.reading.notes import Notes
from csi_core.reading.options import ReadOptions, is_none
from csi_core.reading.profile import Profile
from csi_core.reading.table import Entries, Table, chosen, numbered

PLAIN_USER = re.compile(r"[^\s<>=(){}]+( [^\s<>=(){}]+){0,2}")
ITEM_CODE = re.compile(r"[\w:.-]*\d[\w-]*,?")
RATED_ITEM = r"^[^:]+:-?\d+(\.\d+)?$"  # "m7:4.5"


def is_lists(profile: Profile) -> bool:
    table = profile.table
    if choice_columns(profile):
        return True
    if len(table.names) == 2 and table.share(1, BRACKETED.fullmatch) > 0.9:
        return True
    rows = [[cell.removesuffix(",") for cell in row] for row in table.sample_rows if row]
    if len(table.names) < 2 or table.share(0, PLAIN_USER.fullmatch) < 0.9:
        return False
    usual_width, count = Counter(map(len, rows)).most_common(1)[0]
    is_ragged, is_regular = count < len(rows) / 3, count > 0.8 * len(rows)
    if not (is_ragged or table.is_unique(0) or starts_with_count(rows)):
        return False
    if max(map(len, rows)) <= 2:
        if table.has_header and (profile[0].holds_dates or profile[0].list_mark):
            return False  # the columns' names and contents tell their roles
        return _inner_separator(table, 1) is not None
    if table.has_header and not _is_list_header(table, rows):
        return False
    later = [cell for row in rows for cell in row[1:50]][:2000]
    if sum(not cell or is_date(cell) for cell in later) > len(later) / 10:
        return False
    if is_regular and sum(len(set(row[1:])) < len(row) - 1 for row in rows) > len(rows) / 2:
        return False
    # In a list the second and third cells are of a kind, as an item and its rating are not.
    seconds, thirds = ([row[at] for row in rows if len(row) > 2] for at in (1, 2))
    if _mostly(is_number, seconds) != _mostly(is_number, thirds):
        return False
    if not _mostly(is_number, seconds):
        return _are_names_of_items(table, later)
    if (is_regular and usual_width <= 5) or (_is_scale(thirds) and not _is_scale(seconds)):
        return False
    return sum(map(str.isdigit, later)) > 0.9 * len(later)


def choice_columns(profile: Profile) -> list[int]:
    """Such as "First choice" to "Third choice": named columns that draw on the same items."""
    if not profile.table.has_header or profile.table.grid is None or len(profile.table) < 8:
        return []
    is_one_row_each = profile[0].holds_dates or any(
        profile.table.is_unique(column.index) for column in profile.named("user", "title")[:3]
    )
    pools = {
        column.index: set(profile.table.sample(column.index)) - {""}
        for column in profile.named("", "question", "item")
        if is_one_row_each and len(column.counts) > 3 and column.share(is_answer) < 0.5
        if not column.holds_dates and not column.list_mark
    }
    for pool in pools.values():
        alike = [at for at, other in pools.items() if len(pool & other) > len(other) / 2]
        if len(alike) > 2 and len(alike) > len(pools) - 2:
            return alike
    return []


def _mostly(test: Callable[[str], object], cells: list[str], share: float = 0.5) -> bool:
    return sum(1 for cell in cells if test(cell)) > share * len(cells)


def _is_scale(cells: list[str]) -> bool:
    return all(abs(to_number(cell)) <= 10 for cell in cells)


def _is_list_header(table: Table, rows: list[list[str]]) -> bool:
    """Such as "user items" above longer rows, or "user, item1, item2, item3"."""
    stems = {re.sub(r"[\W_]*\d+$", "", name) for name in table.names[1:]}
    longer = sum(len(row) > len(table.names) for row in rows) > len(rows) / 2
    return len(stems) == 1 and (longer or len(table.names) > 2)


def _are_names_of_items(table: Table, cells: list[str]) -> bool:
    """Prose and source code also have lines of any length, of words that come up again."""
    if table.separator == " ":
        return _mostly(ITEM_CODE.fullmatch, cells, 0.9)
    shared = set(table.sample(1)) & {cell for row in table.sample_rows for cell in row[2:]}
    return table.share(0, re.compile(r"[\w@.' -]{1,40}").fullmatch) > 0.9 and bool(shared - {""})


def starts_with_count(rows: list[list[str]]) -> bool:
    """Whether lines start with their length instead of a user, as CiteULike's do."""
    return len(set(map(len, rows))) > 2 and all(row[0] == str(len(row) - 1) for row in rows)


def _inner_separator(table: Table, index: int) -> str | None:
    is_plural = table.has_header and table.names[index].lower().endswith(("s", "list"))
    return list_mark(table.sample(index), is_plural, is_expected=True)


def lists_entries(profile: Profile, options: ReadOptions, notes: Notes) -> Entries:
    table = profile.table
    key = chosen(table, options, "user")
    if key is None:
        people = [each.index for each in profile.columns[:3] if each.meaning.may_be_a_person]
        key = next(iter(names.ranked(table.names, "user") + people), 0)
    users = pc.replace_substring_regex(table.column(key), r":\s*$", "")
    notes.assumed["User column"] = table.label(key)
    notes.columns["user"] = key
    is_counted = starts_with_count([row for row in table.sample_rows if row])
    if is_counted or is_none(options.user_column):
        users = arrays.from_texts(numbered(len(table)))
        notes.assumed["User column"] = "row numbers"
    index = chosen(table, options, "item")
    if index is None and max(map(len, table.sample_rows)) == 2 and key < 2:
        index = 1 - key
    if index is not None and (mark := _inner_separator(table, index)):
        items, rows = split_cells(table.column(index), mark)
        notes.columns["item"] = index
    else:
        width = table.widest
        is_listed = len(table.names) == width and not _is_list_header(table, table.sample_rows)
        choices = (is_listed and choice_columns(profile)) or list(range(width))
        choices = [at for at in choices if at != key]
        items, rows, _ = table.filled_cells(choices, "^$")
    if table.separator == " ":
        items = pc.utf8_rtrim(items, ",")
    entries = Entries("lists", table, rows, arrays.take(users, rows), items)
    # Cells like "m7:4" and "m8:2" hold ratings, and IDs like "movie:7" and "movie:8" do not.
    starts = {text.partition(":")[0] for text in items[:1000].to_pylist()}
    if len(starts) > 1 and arrays.matches(items[:1000], RATED_ITEM).all():
        entries.items = pc.replace_substring_regex(items, ":[^:]*$", "")
        entries.ratings = pc.replace_substring_regex(items, "^.*:", "")
    return entries
