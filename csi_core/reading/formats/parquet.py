"""A Parquet file to a `Table` of text."""

from typing import Any

import pyarrow as pa

from csi_core.reading.formats.columnar import check_size, check_types, columnar_table, damage
from csi_core.reading.limits import Limits
from csi_core.reading.memory import Size, require_guard
from csi_core.reading.table import Table


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and not data[4:5].isalnum()


def parquet_table(data: bytes, limits: Limits) -> Table:
    with damage("Parquet"):
        check_size(stated_size(data), limits)
        file = _open(data)
        check_types(file.schema_arrow)
        texts = [chunk for chunk in _chunks(file) if chunk.physical_type == "BYTE_ARRAY"]
        # Texts stored as differences have no stated size, and cannot be kept packed.
        deltas = {chunk.path_in_schema for chunk in texts if "DELTA" in "".join(chunk.encodings)}
        if deltas:
            require_guard()
        # Repeated texts stay packed until their full size has been checked.
        packed = {chunk.path_in_schema for chunk in texts} - deltas
        table = _open(data, [name for name in packed if "." not in name]).read()
    return columnar_table(table, "Parquet", limits)


def stated_size(data: bytes) -> Size:
    file = _open(data)
    chunks = _chunks(file)
    cells = sum(chunk.num_values for chunk in chunks)
    size = sum(chunk.total_uncompressed_size for chunk in chunks)
    return Size(file.metadata.num_rows, cells, size)


def _open(data: bytes, packed: list[str] | None = None) -> Any:
    from pyarrow.parquet import ParquetFile

    return ParquetFile(pa.BufferReader(data), read_dictionary=packed)


def _chunks(file: Any) -> list[Any]:
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    return [group.column(index) for group in groups for index in range(group.num_columns)]
