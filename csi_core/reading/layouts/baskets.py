"""One basket a line and no user: each line counts as one."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
import pyarrow as pa

from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.listing import list_mark, split_cells
from csi_core.reading.cells.missing import MISSING, is_missing
from csi_core.reading.cells.numbers import DIGIT, is_number, is_rating
from csi_core.reading.cells.times import is_date
from csi_core.reading.grid import Grid
from csi_core.reading.layouts.lists import starts_with_count
from csi_core.reading.notes import Notes
from csi_core.reading.options import ReadOptions
from csi_core.reading.profile import Profile
from csi_core.reading.table import Entries, Table, chosen, numbered

MOST_TITLES = 3
CODE = re.compile(r"[\w:.-]*[\d_][\w-]*")
Rows = list[list[str]]


def is_baskets(table: Table) -> bool:
    """Whether the first column holds the same things as the rest."""
    rows = _sample(table)
    if len(rows) < 4 or max(map(len, rows)) < 3 or starts_with_count(rows):
        return False
    firsts, later = [row[0] for row in rows], Counter(cell for row in rows for cell in row[1:])
    cells = firsts + list(later.elements())[:2000]
    shared = sum(cell in later for cell in firsts) / len(firsts)
    widths = Counter(map(len, rows))
    is_ragged = len(widths) > 2 and max(widths.values()) < 0.8 * len(rows)
    if sum(len(set(row)) < len(row) for row in rows) > len(rows) / 2 or _has_inner_gaps(table):
        return False
    if sum(map(is_rating, cells)) > 0.9 * len(cells):
        # Users and items may both be numbered, but a user has one line, or lines that adjoin.
        runs = 1 + sum(first != second for first, second in pairwise(firsts))
        recur = runs - len(set(firsts)) > len(rows) / 20
        are_ids = all(map(str.isdigit, cells)) and not all(int(cell) <= 5 for cell in later)
        is_sorted = are_ids and _ascend(rows) and firsts != sorted(firsts, key=int)
        return are_ids and is_ragged and shared > 0.3 and (is_sorted or (recur and shared > 0.5))
    if table.separator == " " and np.mean([bool(CODE.fullmatch(c)) for c in cells]) < 0.9:
        return False  # the words of prose recur too
    if is_ragged:
        # Of a large range few items recur in a sample, but first and later ones do so alike.
        recurring = sum(count for count in later.values() if count > 1) / later.total()
        return shared > max(0.1, recurring / 2)
    starters = set(firsts)
    columns = [[row[at] for row in rows if at < len(row)] for at in range(1, min(max(widths), 4))]
    return shared > 0.5 and all(
        sum(cell in starters for cell in column) > len(column) / 4
        and not any(map(is_number, column))
        for column in columns
    )


def _sample(table: Table) -> Rows:
    start = _is_dated(table)
    rows = ([cell for cell in row[start:] if not is_missing(cell)] for row in table.sample_rows)
    return [row for row in rows if row]


def _is_dated(table: Table) -> bool:
    return table.share(0, is_date) > 0.9


def _has_inner_gaps(table: Table) -> bool:
    rows = table.sample_rows
    return sum(any(b and not a for a, b in pairwise(row)) for row in rows) > len(rows) / 5


def _ascend(rows: Rows) -> bool:
    return all(int(first) < int(second) for row in rows for first, second in pairwise(row[:50]))


def baskets_entries(profile: Profile, options: ReadOptions, notes: Notes) -> Entries:
    table = profile.table
    notes.assumed["User column"] = "row numbers"
    listing = _listing_column(profile, options)
    if options.header is None and (listing is None or listing[0] == 0):
        table = _from_first_basket(table, notes)
    if listing is not None:
        return _entries(table, *split_cells(table.column(listing[0]), listing[1]))
    sample = _sample(table)
    are_numbers = all(cell.isdigit() for row in sample for cell in row[:50])
    if options.layout is None and are_numbers and not _ascend(sample):
        notes.doubt(
            "layout",
            "Each line was read as a basket, since its first number recurs among the items.",
            "If that number is the user, set {layout} to lists.",
        )
    is_dated = _is_dated(table)
    start = is_dated or starts_with_count(sample) or _has_row_numbers(table)
    items, rows, _ = table.filled_cells(list(range(start, table.widest)), MISSING)
    entries = _entries(table, items, rows)
    entries.times = arrays.take(table.column(0), rows) if is_dated else None
    return entries


def _entries(table: Table, items: pa.Array, rows: np.ndarray) -> Entries:
    users = arrays.take(arrays.from_texts(numbered(len(table))), rows)
    return Entries("baskets", table, rows, users, items, verb="in the basket")


def _has_row_numbers(table: Table) -> bool:
    return table.has_header and names.is_index(table.names[0]) and table.is_unique(0)


def _listing_column(profile: Profile, options: ReadOptions) -> tuple[int, str] | None:
    """The one column that holds whole baskets, and what separates their items."""
    table = profile.table
    if (index := chosen(table, options, "item")) is not None:
        return index, list_mark(table.sample(index), True, True) or ","
    listing = [each for each in profile.columns[:20] if each.filled > 0.5 and each.list_mark]
    listing.sort(key=lambda column: column.meaning.kind != "item")
    return (listing[0].index, listing[0].list_mark or ",") if listing else None


def _title_rows(grid: Grid) -> int:
    """Short lines at the top that hold nobody else's items, and stand out in another way too."""
    rows = grid.rows(arrays.spread(len(grid), 2000))
    counts = Counter(cell for row in rows for cell in row if cell)
    items = [cell for row in rows[MOST_TITLES:] for cell in row if cell]
    if len(items) < 20:
        return 0
    have_digits = any(map(DIGIT.search, items))
    longest = np.quantile([len(cell.split()) for cell in items], 0.98)
    have_capitals = any(cell[0].isupper() for cell in items)
    found = 0
    for at, row in enumerate(rows[:MOST_TITLES]):
        if len(row) > 2 or any(counts[cell] > 1 for cell in row):
            break
        is_apart = grid.lines[at + 1] - grid.lines[at] > 1
        is_phrase = any(len(cell.split()) > longest or cell.endswith(":") for cell in row)
        is_capital = not have_capitals and len(row) == 1 and row[0][:1].isupper()
        if is_apart or is_phrase or is_capital or (not have_digits and any(map(DIGIT.search, row))):
            found = at + 1
    return found


def _from_first_basket(table: Table, notes: Notes) -> Table:
    """Any basket can look like a title or a header, so the header is looked for afresh."""
    if table.grid is None or table.above is None:
        return table
    grid = table.above.followed_by(table.grid)
    titles = _title_rows(grid)
    grid = grid.select(slice(titles, None))
    first, *others = grid.rows(arrays.spread(len(grid), 200))
    are_numbered = len({re.sub(r"[\W_]*\d+$", "", cell) for cell in first[1:]}) == 1
    are_numbered &= len(first) > 2 and len(first) >= max(map(len, others), default=0)
    are_numbered &= not all(map(str.isdigit, first)) or first[:3] in (list("012"), list("123"))
    is_named = len(first) == table.widest and any(map(names.role, first))
    is_new = set(first).isdisjoint(cell for row in others for cell in row)
    has_header = bool(others) and is_new and (are_numbered or (is_named and table.has_header))
    notes.assumed["Header"] = "yes" if has_header else "no"
    notes.assumed.pop("Rows above the table", None)
    if titles:
        notes.assumed["Rows above the table"] = str(titles)
    labels = first if has_header else numbered(int(grid.widths.max()))
    return Table.of_grid(grid.select(slice(has_header, None)), labels, has_header, table.left_out)
