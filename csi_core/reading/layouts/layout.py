"""Tell whether a table has one row a rating, one column an item, a list a user, or baskets."""

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.layouts.baskets import baskets_entries, is_baskets
from csi_core.reading.layouts.lists import is_lists, lists_entries
from csi_core.reading.layouts.long import long_entries
from csi_core.reading.layouts.wide import is_wide, wide_entries
from csi_core.reading.layouts.wide_columns import Matrix
from csi_core.reading.notes import Notes
from csi_core.reading.options import ReadOptions
from csi_core.reading.profile import Profile
from csi_core.reading.table import Entries, Table

READERS = {"long": long_entries, "lists": lists_entries, "baskets": baskets_entries}


def find_entries(table: Table, options: ReadOptions, notes: Notes) -> Entries:
    profile = Profile(table)
    matrix = Matrix(profile, options)
    if options.columns is not None and (
        options.layout not in (None, "wide") or options.item_column
    ):
        raise ReadError.of(
            "bad-option",
            "",
            "{columns} is for the wide layout, which has a column for each item. Clear it, or "
            "else {layout} and {item_column}.",
        )
    layout = options.layout or _guess(matrix, options)
    if layout in ("wide", "lists") and len(table.names) < 2:
        raise ReadError.of(
            "layout", f"The {layout} layout needs two columns or more.", "Set {separator}."
        )
    notes.assumed["Layout"] = layout
    # Beside other columns, a column of lists gets its role as any column of items does.
    if layout == "lists" and len(table.names) > 2 and _has_lists_in_cells(profile):
        layout = "long"
    if layout == "wide":
        return wide_entries(matrix, options, notes)
    entries = READERS[layout](profile, options, notes)
    notes.assumed["Layout"] = entries.layout
    return entries


def _guess(matrix: Matrix, options: ReadOptions) -> str:
    profile, table = matrix.profile, matrix.table
    if options.columns is not None:
        return "wide"
    if options.item_column is not None or options.rating_column is not None or table.own:
        return "long"
    if options.user_column is None and _is_only_baskets(profile):
        return "baskets"
    roles = {names.role(name) for name in table.names} if table.has_header else set()
    if {"user", "item", "rating"} <= roles and len(table.names) < 200 and not matrix.is_survey:
        return "long"
    if is_wide(matrix):
        return "wide"
    is_plain = len(table.names) == 2 or not _has_lists_in_cells(profile)
    return "lists" if "rating" not in roles and is_plain and is_lists(profile) else "long"


def _is_only_baskets(profile: Profile) -> bool:
    if len(profile.table.names) == 1 and profile[0].list_mark:
        return True
    return is_baskets(profile.table)


def _has_lists_in_cells(profile: Profile) -> bool:
    return len(profile.table.names) < 50 and any(
        column.filled > 0.5 and column.list_mark for column in profile.columns
    )
