"""Typed columns, from a data frame or an Arrow table, to a `Table` of text."""

import datetime
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.cells.names import role
from csi_core.reading.limits import Limits
from csi_core.reading.table import Table, numbered

FLOATS = (float, np.floating)


def cell_text(value: object) -> str:
    """A typed value as a person would have typed it: 12.0 is "12", and NaN is nothing."""
    if isinstance(value, str):
        return value
    if isinstance(value, FLOATS):
        return "" if value != value else str(int(value)) if value.is_integer() else str(value)
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, list | tuple | np.ndarray):
        return f"[{', '.join(map(cell_text, value))}]"
    return "" if value is None else str(value)


def frame_table(frame: Any, limits: Limits) -> Table:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise ReadError.of(
            "not-a-table",
            "A path, bytes, a pandas DataFrame or a SciPy sparse matrix is needed, "
            f"not {type(frame).__name__}.",
        )
    limits.check("rows", len(frame))
    if frame.empty:
        raise ReadError.of("empty", "The data frame is empty.")
    # A pivot of one value has that value's name above each item.
    labels = [name[-1] if isinstance(name, tuple) else name for name in frame.columns]
    columns = [frame.iloc[:, index] for index in range(len(labels))]
    has_header = labels != list(range(len(labels)))
    levels = [
        at for at, name in enumerate(frame.index.names) if name is not None and name not in labels
    ]
    if frame.index.names == [None] and (
        frame.columns.name or not pd.api.types.is_integer_dtype(frame.index) or _is_matrix(frame)
    ):
        levels = [0]
    columns = [frame.index.get_level_values(at).to_series() for at in levels] + columns
    labels = [frame.index.names[at] for at in levels] + labels

    def cells(index: int, rows: np.ndarray | None) -> pa.Array:
        column = columns[index] if rows is None else columns[index].iloc[rows]
        try:
            return column_texts(pa.array(column, from_pandas=True))
        except (pa.ArrowException, TypeError, ValueError, OverflowError):
            values = zip(column, column.isna(), strict=True)
            return arrays.from_texts(["" if absent else cell_text(cell) for cell, absent in values])

    has_header = has_header or bool(levels)
    names = [cell_text(name).strip() for name in labels] if has_header else numbered(len(labels))
    return Table(names, has_header, np.arange(len(frame)) + 1, cells)


def _is_matrix(frame: Any) -> bool:
    """Whether a frame holds nothing but ratings, so that its row labels must be the users."""
    if any(role(str(name)) for name in frame.columns[:3]):
        return False
    numbers = frame.head(100).select_dtypes(["number", "bool"])
    if numbers.shape[1] < frame.shape[1]:
        return False
    has_gaps = numbers.iloc[:, 0].isna().any()
    return bool(
        has_gaps or (frame.shape[1] > 4 and not (numbers.astype(float).abs() > 10).any(axis=None))
    )


def column_texts(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    if isinstance(column, pa.ChunkedArray):
        column = column.combine_chunks()
    kind = column.type
    if pa.types.is_dictionary(kind):
        texts = column_texts(column.dictionary).take(column.indices)
    elif pa.types.is_floating(kind):
        texts = _float_texts(column)
    elif pa.types.is_timestamp(kind):
        texts = column.cast(pa.timestamp("us"), safe=False).cast(arrays.TEXT)
    else:
        try:
            texts = column.cast(arrays.TEXT)
        except pa.ArrowException:
            texts = arrays.from_texts([cell_text(value) for value in column.to_pylist()])
    return texts.fill_null(arrays.from_texts([""])[0]) if texts.null_count else texts


def _float_texts(column: pa.Array) -> pa.Array:
    """Arrow would write large whole numbers with an exponent."""
    coded = column.cast(
        pa.float32() if column.type == pa.float16() else column.type
    ).dictionary_encode()
    values = arrays.to_numpy(coded.dictionary)
    whole = (np.abs(values) < 2**63) & (values == np.floor(values))
    integers = arrays.to_arrow(np.where(whole, values, 0).astype(np.int64)).cast(arrays.TEXT)
    texts = pc.if_else(arrays.to_arrow(whole), integers, coded.dictionary.cast(arrays.TEXT))
    return pc.replace_substring_regex(texts, "^-?nan$", "").take(coded.indices)
