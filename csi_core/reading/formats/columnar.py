"""An Arrow table, from a Parquet or Feather file, to a `Table` of text."""

from contextlib import AbstractContextManager

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.formats.frames import column_texts
from csi_core.reading.limits import Limits
from csi_core.reading.memory import require_guard, reserve
from csi_core.reading.notes import as_damage
from csi_core.reading.table import Table, numbered

SAVED_INDEX = "__index_level_"
PLAIN_TYPES = (
    *(pa.types.is_primitive, pa.types.is_decimal, pa.types.is_null),
    *(pa.types.is_string, pa.types.is_large_string, pa.types.is_binary, pa.types.is_large_binary),
)


def check_types(schema: pa.Schema) -> None:
    """Lists, views and runs can unfold to any size, and a file does not say which."""
    for kind in schema.types:
        kind = kind.value_type if pa.types.is_dictionary(kind) else kind
        if not any(is_plain(kind) for is_plain in PLAIN_TYPES):
            require_guard()


def columnar_table(table: pa.Table, form: str, limits: Limits) -> Table:
    if not table.num_rows or not table.num_columns:
        raise ReadError.of("empty", f"There are no ratings in the {form} file.")
    with damage(form):
        table.validate(full=True)  # Arrow trusts offsets, and would read past its buffers
        index = _index_names(table)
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


def _index_names(table: pa.Table) -> list[str]:
    """pandas saves a frame's index after its columns."""
    about = table.schema.pandas_metadata or {}
    return [name for name in about.get("index_columns", []) if isinstance(name, str)]


def damage(form: str) -> AbstractContextManager[None]:
    return as_damage(f"{form} file", pa.ArrowException, OSError, ValueError, KeyError)
