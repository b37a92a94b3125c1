"""A file that lists items: one a line, or in some column of a table."""

import csv
import io
import math
import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import zip_longest

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.formats.forms import Contents
from csi_core.reading.formats.text.decode import to_utf8
from csi_core.reading.limits import MEGABYTE, Limits
from csi_core.reading.notes import Notes, quoted
from csi_core.reading.options import ReadOptions
from csi_core.reading.reader import with_contents
from csi_core.reading.unpacking.unpack import load

MOST_MEGABYTES = 10
_MOST_COLUMNS = 60

Column = list[str]


def read_item_list(source: str | os.PathLike[str] | bytes, name: str) -> list[Column]:
    """Every way in which the file may list items, those under a heading for items first. Only
    the catalogue can tell which is meant."""
    limits = Limits.from_environment()
    data = source if isinstance(source, bytes) else load(source, limits)
    if len(data) > MOST_MEGABYTES * MEGABYTE:
        raise ReadError.of(
            "limit", f"{quoted(name)} is over {MOST_MEGABYTES} MB, too large for a list of items."
        )
    if not data.strip():
        return []  # nothing is sold out today
    try:
        columns = list(_of_text(to_utf8(data, None, Notes()).decode()))
    except ReadError:
        try:
            columns = with_contents(data, ReadOptions(header=False), limits, _of_tables)
        except ReadError as error:
            raise ReadError.of(
                "not-a-table",
                f"{quoted(name)} cannot be read as a list of items. Give a text file with an ID "
                "or title on each line, or a CSV or Excel file with a column of them.",
            ) from error
    filled = filter(None, ([cell.strip() for cell in column if cell.strip()] for column in columns))
    return sorted(filled, key=lambda c: names.meaning(c[0]).rank if is_heading(c[0]) else math.inf)


def is_heading(cell: str) -> bool:
    return names.role(cell) in ("item", "title")


def _of_text(text: str) -> Iterator[Column]:
    yield text.split("\n")
    for separator in ",;\t|":
        with suppress(csv.Error):
            lines = io.StringIO(text.strip("\n"))
            rows = [row[:_MOST_COLUMNS] for row in csv.reader(lines, delimiter=separator)]
            yield from map(list, zip_longest(*rows, fillvalue=""))
            if len(rows) == 1:
                yield next(csv.reader([text.strip()], delimiter=separator, skipinitialspace=True))


def _of_tables(found: Contents) -> list[Column]:
    if not found.tables:
        raise ReadError.of("not-a-table", "It holds no table.")
    table = next(iter(found.tables.values()))(Notes())
    indices = range(min(len(table.names), _MOST_COLUMNS))
    if table.grid is None:
        return [table.column(at).to_pylist() for at in indices]
    # What was taken for a title above the table, or split at its spaces, may be an item.
    grid = table.above.followed_by(table.grid) if table.above else table.grid
    whole = [] if table.separator == "\n" else [grid.rest(0)]
    return [column.to_pylist() for column in [*whole, *map(grid.column, indices)]]
