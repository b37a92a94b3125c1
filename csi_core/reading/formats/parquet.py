"""A Parquet file to a `Table` of text."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.formats.frames import column_texts
from csi_core.reading.limits import Limits
from csi_core.reading.table import Table, numbered

SAVED_INDEX = "__index_level_"


def parquet_table(data: bytes, limits: Limits) -> Table:
    try:
        table = _read(data, limits)
    except (pa.ArrowException, OSError) as error:
        raise ReadError("The Parquet file is damaged or cut short.") from error
    if not table.num_rows:
        raise ReadError("There are no ratings in the Parquet file.")
    # pandas saves a frame's index after its columns.
    about = table.schema.pandas_metadata or {}
    index = [name for name in about.get("index_columns", []) if isinstance(name, str)]
    table = table.flatten()
    order = sorted(range(table.num_columns), key=lambda at: table.column_names[at] not in index)
    table = table.select(order)

    def cells(position: int, rows: np.ndarray | None) -> pa.Array:
        column = table.column(position)
        column = (column if rows is None else arrays.take(column, rows)).combine_chunks()
        if pa.types.is_dictionary(column.type):
            lengths = pc.binary_length(column_texts(column.dictionary)).take(column.indices)
            limits.check("unpacked_mb", pc.sum(lengths).as_py() or 0)
        return column_texts(column)

    names = ["" if name.startswith(SAVED_INDEX) else name.strip() for name in table.column_names]
    has_header = names != [str(position) for position in range(len(names))]
    lines = np.arange(table.num_rows) + 1
    return Table(names if has_header else numbered(len(names)), has_header, lines, cells)


def _read(data: bytes, limits: Limits) -> pa.Table:
    from pyarrow.parquet import ParquetFile

    about = ParquetFile(pa.BufferReader(data)).metadata
    limits.check("rows", about.num_rows)
    groups = [about.row_group(index) for index in range(about.num_row_groups)]
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    limits.check("cells", sum(chunk.num_values for chunk in chunks))
    limits.check("unpacked_mb", sum(chunk.total_uncompressed_size for chunk in chunks))
    # Repeated texts stay packed until their full size has been checked.
    texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    packed = [name for name in texts if "." not in name]
    return ParquetFile(pa.BufferReader(data), read_dictionary=packed).read()
