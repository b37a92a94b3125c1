"""Tell a file's form by its content, never by its name, and find the tables in it."""

from collections.abc import Callable

from csi_core.reading.decode import to_utf8
from csi_core.reading.delimited import read_grid
from csi_core.reading.frames import parquet_table
from csi_core.reading.header import find_table
from csi_core.reading.notes import Notes
from csi_core.reading.options import Limits, ReadOptions
from csi_core.reading.table import Table


def file_table(data: bytes, options: ReadOptions, limits: Limits, notes: Notes) -> Table:
    if data.startswith(b"PAR1"):
        return parquet_table(data, limits)
    text = to_utf8(data, options.encoding, notes)
    return find_table(read_grid(text, options.separator, limits, notes), options.header, notes)
