"""Tell whether a table has one row a rating, one column an item, or a list of items a user."""

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.layouts.lists import is_lists, lists_entries
from csi_core.reading.layouts.long import long_entries
from csi_core.reading.layouts.wide import is_wide, wide_entries
from csi_core.reading.notes import Notes
from csi_core.reading.options import ReadOptions, control
from csi_core.reading.table import Entries, Table

READERS = {"long": long_entries, "wide": wide_entries, "lists": lists_entries}


def find_entries(table: Table, options: ReadOptions, notes: Notes) -> Entries:
    layout = options.layout or _guess(table, options)
    if layout != "long" and len(table.names) < 2:
        raise ReadError(
            f"The {layout} layout needs two columns or more. Set {control('separator')}."
        )
    notes.assumed["Layout"] = layout
    return READERS[layout](table, options, notes)


def _guess(table: Table, options: ReadOptions) -> str:
    if options.item_column is not None or options.rating_column is not None:
        return "long"
    roles = {names.role(name) for name in table.names} if table.has_header else set()
    if {"user", "item", "rating"} <= roles and len(table.names) < 200:
        return "long"
    if is_wide(table, options):
        return "wide"
    return "lists" if "rating" not in roles and is_lists(table) else "long"
