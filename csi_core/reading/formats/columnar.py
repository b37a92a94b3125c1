"""A Parquet or Feather file, as Arrow reads it, to a `Table` of text."""

import re
import warnings

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.formats.frames import column_texts
from csi_core.reading.limits import Limits
from csi_core.reading.memory import Size, require_guard, reserve, reserve_table
from csi_core.reading.notes import Notes, as_damage
from csi_core.reading.table import Table, numbered

SAVED_INDEX = "__index_level_"
PLAIN_TYPES = (
    *(pa.types.is_primitive, pa.types.is_decimal, pa.types.is_null),
    *(pa.types.is_string, pa.types.is_large_string, pa.types.is_binary, pa.types.is_large_binary),
)
# In Thrift's compact form: a version, the list of the schema's fields, then the number of rows.
NUMBER = rb"[\x80-\xff]{0,9}[\x00-\x7f]"
FOOTER = re.compile(
    rb"(?s)\x15.\x19(?:\xfc(?P<many>%s)|(?P<few>.)).*?\x00\x16(?P<rows>%s)\x19" % (NUMBER, NUMBER)
)
FEATHER = re.compile(rb"(?s)ARROW1\x00\x00|FEA1\x00|\xff\xff\xff\xff...\x00")
FRAME_MARKS = (0x184D2204, 0xFD2FB528)  # LZ4 and Zstandard
HIGHEST_RATIO = 2**16  # neither of them packs tighter


def _check_types(schema: pa.Schema) -> None:
    """Lists, views and runs can unfold to any size, and a file does not say which."""
    for kind in schema.types:
        kind = kind.value_type if pa.types.is_dictionary(kind) else kind
        if not any(is_plain(kind) for is_plain in PLAIN_TYPES):
            require_guard()


def _table(table: pa.Table, form: str, limits: Limits, notes: Notes) -> Table:
    notes.assumed["Format"] = form
    if not table.num_rows or not table.num_columns:
        raise ReadError.of("empty", f"There are no ratings in the {form} file.")
    with as_damage(f"{form} file"):
        table.validate(full=True)  # Arrow trusts offsets, and would read past its buffers
        # pandas saves a frame's index after its columns.
        index = (table.schema.pandas_metadata or {}).get("index_columns", [])
        table = table.flatten()
        for at, field in enumerate(table.schema):
            if (kind := _takable(field.type)) != field.type:
                table = table.set_column(at, field.name, table.column(at).cast(kind))
        labels = table.column_names
    order = sorted(range(len(labels)), key=lambda at: labels[at] not in index)
    table, labels = table.select(order), [labels[at] for at in order]

    def cells(position: int, rows: np.ndarray | None) -> pa.Array:
        column = table.column(position)
        column = (column if rows is None else arrays.take(column, rows)).combine_chunks()
        if pa.types.is_dictionary(column.type):
            lengths = pc.binary_length(column_texts(column.dictionary)).take(column.indices)
            size = pc.sum(lengths).as_py() or 0
            limits.check("unpacked_mb", size)
            reserve(size, "its long texts, repeated", 12 * size)
        return column_texts(column)

    names = ["" if name.startswith(SAVED_INDEX) else name.strip() for name in labels]
    has_header = names != [str(position) for position in range(len(names))]
    lines = np.arange(table.num_rows) + 1
    return Table(names if has_header else numbered(len(names)), has_header, lines, cells)


def _takable(kind: pa.DataType) -> pa.DataType:
    """Polars writes texts as views, from which Arrow cannot take rows."""
    if pa.types.is_dictionary(kind):
        return pa.dictionary(kind.index_type, _takable(kind.value_type), kind.ordered)
    if pa.types.is_large_list(kind):
        return pa.large_list(kind.value_field.with_type(_takable(kind.value_type)))
    if pa.types.is_binary_view(kind):
        return pa.large_binary()
    return arrays.TEXT if pa.types.is_string_view(kind) else kind


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and not data[4:5].isalnum()


def parquet_table(data: bytes, limits: Limits, notes: Notes) -> Table:
    from pyarrow.parquet import ParquetFile

    with as_damage("Parquet file"):
        file = ParquetFile(pa.BufferReader(data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
        size = sum(chunk.total_uncompressed_size for chunk in chunks)
        reserve_table(Size(file.metadata.num_rows, sum(c.num_values for c in chunks), size), limits)
        _check_types(file.schema_arrow)
        texts = [chunk for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"]
        # Texts stored as differences have no stated size, and cannot be kept packed.
        deltas = {chunk.path_in_schema for chunk in texts if "DELTA" in "".join(chunk.encodings)}
        if deltas:
            require_guard()
        # Repeated texts stay packed until their full size has been checked.
        packed = [name for name in {c.path_in_schema for c in texts} - deltas if "." not in name]
        table = ParquetFile(pa.BufferReader(data), read_dictionary=packed).read()
    return _table(table, "Parquet", limits, notes)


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


def is_feather(data: bytes) -> bool:
    return FEATHER.match(data) is not None


def feather_table(data: bytes, limits: Limits, notes: Notes) -> Table:
    size = unpacked_bytes(data)
    limits.check("unpacked_mb", size)
    reserve(size, "its unpacked columns")
    with as_damage("Feather file"):
        table = _feather(data)
        _check_types(table.schema)
    reserve_table(Size(table.num_rows, table.num_rows * table.num_columns, size), limits)
    return _table(table, "Feather", limits, notes)


def unpacked_bytes(data: bytes) -> int:
    """Arrow does not tell without unpacking, but each packed buffer has its size in the eight
    bytes before its frame's mark, and starts at a multiple of eight."""
    words = np.frombuffer(data, "<u8", len(data) // 8)
    marks = words.view("<u4")[2::2]
    sizes = words[:-1][(marks == FRAME_MARKS[0]) | (marks == FRAME_MARKS[1])]
    return len(data) + int(sizes[sizes <= HIGHEST_RATIO * len(data)].sum(dtype=float))


def _feather(data: bytes) -> pa.Table:
    source = pa.BufferReader(data)
    if data.startswith(b"FEA1"):
        from pyarrow.feather import read_table

        require_guard()  # damage crashes the parser of this version
        with warnings.catch_warnings(action="ignore"):  # that version 1 is deprecated
            return read_table(source)
    opener = pa.ipc.open_file if data.startswith(b"ARROW1") else pa.ipc.open_stream
    return opener(source).read_all()
