"""A Parquet file to a `Table` of text."""

import re
from typing import Any

import pyarrow as pa

from csi_core.reading.formats.columnar import check_types, columnar_table, damage
from csi_core.reading.limits import Limits
from csi_core.reading.memory import Size, require_guard, reserve_table
from csi_core.reading.table import Table

# In Thrift's compact form: a version, the list of the schema's fields, then the number of rows.
NUMBER = rb"[\x80-\xff]{0,9}[\x00-\x7f]"
FOOTER = re.compile(
    rb"(?s)\x15.\x19(?:\xfc(?P<many>%s)|(?P<few>.)).*?\x00\x16(?P<rows>%s)\x19" % (NUMBER, NUMBER)
)


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and not data[4:5].isalnum()


def parquet_table(data: bytes, limits: Limits) -> Table:
    with damage("Parquet"):
        file = _open(data)
        reserve_table(_stated_size(file), limits)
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


def rough_size(data: bytes) -> Size:
    """From the start of the footer, without the parser."""
    footer = data[-8 - int.from_bytes(data[-8:-4], "little") :]
    if not (found := FOOTER.match(footer)):
        return Size(0, 0, len(data))
    fields = _whole_number(found["many"]) if found["many"] else found["few"][0] >> 4
    rows = _whole_number(found["rows"]) // 2  # the lowest bit is the sign
    return Size(rows, rows * (fields - 1), 4 * len(data))


def _whole_number(digits: bytes) -> int:
    return sum((digit & 0x7F) << 7 * place for place, digit in enumerate(digits))


def _stated_size(file: Any) -> Size:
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
