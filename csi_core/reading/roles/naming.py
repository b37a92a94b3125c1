"""The column that an option names."""

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.notes import listed, quoted
from csi_core.reading.options import ReadOptions, is_none
from csi_core.reading.table import Table


def position(table: Table, value: object, option: str) -> int:
    """Of the column that an option names, by its heading or its number."""
    text = str(value).strip()
    # A saved data frame may call its columns 0, 1, 2.
    is_name = value in table.names and all(name.isdecimal() for name in table.names if name)
    if not is_name and text.isdecimal() and 1 <= int(text) <= len(table.names):
        return int(text) - 1
    for fold in (str, str.casefold, names.words):
        same = [at for at, name in enumerate(table.names) if fold(name) == fold(text)]
        if same and fold(text):
            return same[0]
    cause = f"There is no column {quoted(text)}; the columns are {listed(table.names)}."
    raise ReadError.of("no-column", cause, f"Set {{{option}}} to a name, or a number from 1.")


def chosen(table: Table, options: ReadOptions, role: str) -> int | None:
    """The position of the column that the user set for a role."""
    value = getattr(options, f"{role}_column")
    if value is None or (is_none(value) and role != "item" and value not in table.names):
        return None
    return position(table, value, f"{role}_column")
