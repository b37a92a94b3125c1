"""The variables of a MATLAB file before 7.3: triples, a matrix, or a vector for each column."""

import io
import re
import struct
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.formats import sparse
from csi_core.reading.formats.frames import column_texts
from csi_core.reading.limits import Limits
from csi_core.reading.memory import Size, require_guard, reserve_entries, reserve_table
from csi_core.reading.notes import Notes, as_damage, brief
from csi_core.reading.options import ReadOptions
from csi_core.reading.table import Table, numbered

BANNER = re.compile(rb"MATLAB (\d\.\d) MAT-file")
MOST_FIELDS = 8  # of a row that is one rating
AS_CSV = (
    "In MATLAB, save the ratings as a numeric array with save(..., '-v7'), or as CSV: with "
    "writetable for a table, or for a matrix R with a row a user, with "
    "[u, i, r] = find(R); writematrix([u i r], 'ratings.csv')."
)


def is_matlab(data: bytes) -> bool:
    """Version 4 has no banner: it starts with a type, two sizes, a flag and a name."""
    if BANNER.match(data):
        return True
    if len(data) < 24:
        return False
    kind, rows, columns, is_complex, letters = struct.unpack("<5i", data[:20])
    is_header = 0 <= kind <= 52 and min(rows, columns) > 0 and is_complex in (0, 1)
    return is_header and 1 < letters < 65 and bool(re.fullmatch(rb"\w+\0", data[20 : 20 + letters]))


def variables(
    data: bytes, options: ReadOptions, limits: Limits
) -> dict[str, Callable[[Notes], Table]]:
    if (banner := BANNER.match(data)) and banner[1] == b"7.3":
        raise ReadError.of(
            "not-a-table", f"This is a MATLAB file of version 7.3, which is not read. {AS_CSV}"
        )
    require_guard()  # SciPy's parser may crash on a damaged file, and unpacks without a bound
    from scipy.io import loadmat

    with as_damage("MATLAB file"), warnings.catch_warnings(action="ignore"):
        found = dict(_arrays(loadmat(io.BytesIO(data))))
    tables = {
        name: partial(_table, name, array, options, limits)
        for name, array in found.items()
        if min(array.shape) > 1
    }
    vectors: dict[tuple[str, int], dict[str, np.ndarray]] = {}
    for name, array in found.items():
        if isinstance(array, np.ndarray) and min(array.shape) == 1 < array.size:
            structure, _, field = name.rpartition(".")
            vectors.setdefault((structure, array.size), {})[field] = array.ravel()
    groups = {key: group for key, group in vectors.items() if len(group) > 1}
    for (structure, _), group in groups.items():
        has_twin = sum(other.keys() == group.keys() for other in groups.values()) > 1
        name = structure if structure and has_twin else ", ".join(group)
        tables[name] = partial(_columns, name, list(group.values()), list(group), limits)
    if not tables:
        raise ReadError.of("not-a-table", f"This MATLAB file holds no array of ratings. {AS_CSV}")
    return dict(tables)


def _arrays(found: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Of real numbers in two dimensions, also in the fields of a structure."""
    for name, value in found.items():
        if name.startswith("__") or not hasattr(value, "dtype"):
            continue
        if value.dtype.names and value.size == 1:
            fields = {field: value[field].item() for field in value.dtype.names}
            yield from _arrays(fields, f"{prefix}{name}.")
        elif value.dtype.kind in "biuf" and value.ndim == 2:
            yield prefix + name, value


def _table(name: str, array: Any, options: ReadOptions, limits: Limits, notes: Notes) -> Table:
    from scipy.sparse import coo_array

    if isinstance(array, np.ndarray):
        if options.layout == "wide":
            return _columns(name, list(np.where(array == 0, np.nan, array).T), None, limits, notes)
        tall = array if array.shape[0] >= array.shape[1] else array.T
        if options.layout == "long" or _are_triples(tall):
            return _columns(name, list(tall.T), None, limits, notes)
        reserve_entries(int(np.count_nonzero(array := np.where(array == array, array, 0))))
        array = coo_array(array)
    table = sparse.matrix_table(array, limits, notes, first=1)
    notes.assumed |= {"Format": "MATLAB (line numbers count its entries)", "Sheet": brief(name)}
    if options.user_column is None and options.item_column is None:
        notes.doubt(
            "matrix-sides",
            f"The matrix's {array.shape[0]:,} rows were taken as the users, and its "
            f"{array.shape[1]:,} columns as the items.",
            "If it is the other way round, set {user_column} to 2 and {item_column} to 1.",
        )
    return table


def _are_triples(array: np.ndarray) -> bool:
    """Two columns of whole numbers whose pairs seldom recur, as those of two items' marks do."""
    if array.shape[1] > MOST_FIELDS:
        return False
    ids = array[:20_000, :2].astype(float)
    if not (np.isfinite(ids) & (ids >= 0) & (ids == np.floor(ids))).all():
        return False
    return bool(ids.max() > 20 or len(np.unique(ids, axis=0)) > 0.9 * len(ids))


def _columns(
    name: str, columns: list[np.ndarray], headings: list[str] | None, limits: Limits, notes: Notes
) -> Table:
    rows = len(columns[0])
    reserve_table(Size(rows, rows * len(columns), 0), limits)
    notes.assumed |= {"Format": "MATLAB (line numbers count its rows)", "Sheet": brief(name)}
    native = [arrays.to_arrow(each.astype(each.dtype.newbyteorder("="))) for each in columns]
    table = Table.of_columns(headings or numbered(len(columns)), list(map(column_texts, native)))
    return replace(table, has_header=bool(headings))
