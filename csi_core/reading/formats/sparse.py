"""A SciPy sparse matrix, in memory or saved as .npz: a row a user and a column an item.

The arrays are checked and unfolded here, since SciPy's own loops trust their indices.
"""

import io
import math
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.formats.frames import column_texts
from csi_core.reading.limits import Limits
from csi_core.reading.memory import reserve, reserve_entries
from csi_core.reading.notes import Notes, as_damage, listed
from csi_core.reading.table import Table
from csi_core.reading.unpacking.unpack import Member

Parts = Mapping[str, Any]
Cells = tuple[np.ndarray, np.ndarray, np.ndarray]  # rows, columns and values

PARTS = ("format", "shape", "data", "indices", "indptr", "offsets", "row", "col", "coords")
SHAPE = "Matrix"  # the report's line for it
DAMAGED = "The sparse matrix is damaged: its indices do not fit its shape or its values."


def is_sparse(source: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")  # whoever holds a matrix has imported it
    return sparse is not None and sparse.issparse(source)


def is_npz(files: list[Member]) -> bool:
    return all(member.name.endswith(".npy") for member in files)


def matrix_table(matrix: Any, limits: Limits, notes: Notes, first: int = 0) -> Table:
    matrix = matrix.tocoo() if matrix.format in ("lil", "dok") else matrix
    parts = {name: getattr(matrix, name) for name in PARTS if hasattr(matrix, name)}
    return parts_table(parts, limits, notes, first)


def npz_table(files: list[Member], limits: Limits, notes: Notes) -> Table:
    found = {member.name.removesuffix(".npy"): member for member in files}
    if not {"format", "shape", "data"} <= found.keys():
        raise ReadError.of(
            "not-a-table",
            f"This .npz file holds NumPy arrays ({listed(list(found))}), not a sparse matrix. "
            "Save the matrix with scipy.sparse.save_npz, or the ratings as CSV.",
        )
    wanted = {name: found[name] for name in PARTS if name in found}
    size = sum(member.size for member in wanted.values())
    limits.check("unpacked_mb", size)
    reserve(2 * size, "its unpacked arrays")
    parts = {name: _array(member.read()) for name, member in wanted.items()}
    return parts_table(parts, limits, notes)


def _array(data: bytes) -> np.ndarray:
    """A view of the bytes, so that a header cannot ask for more than there is."""
    stream, npy = io.BytesIO(data), np.lib.format
    with as_damage(".npz file", Exception):  # the header is parsed as Python, with all its errors
        is_old = npy.read_magic(stream) == (1, 0)
        header = npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0
        shape, by_column, kind = header(stream)
        if not kind.hasobject:
            values = np.frombuffer(data, kind, math.prod(shape), stream.tell())
            return values.reshape(shape, order="F" if by_column else "C")
    raise ReadError.of(
        "not-a-table", "The .npz file holds pickled Python objects, which are never opened."
    )


def parts_table(parts: Parts, limits: Limits, notes: Notes, first: int = 0) -> Table:
    """`first` is the ID of the first row, and of the first column."""
    shape, values = np.asarray(parts["shape"]), parts["data"]
    if shape.shape != (2,):
        raise ReadError.of(
            "not-a-table", "A sparse matrix needs two dimensions: a row a user, a column an item."
        )
    if values.dtype.kind not in "biuf":
        raise ReadError.of(
            "not-a-table", f"The sparse matrix holds {values.dtype.name} values, not real numbers."
        )
    height, width = _indices(shape, 2**63).tolist()
    limits.check("rows", values.size)
    reserve_entries(values.size)
    try:
        users, items, values = _cells(parts, height, width)
    except (KeyError, IndexError, TypeError, ValueError, ZeroDivisionError) as error:
        raise ReadError.of("damaged", DAMAGED) from error
    users, items, values = _summed(users, items, values)
    filled = values != 0
    if not filled.any():
        raise ReadError.of("empty", "The sparse matrix is empty.")
    notes.assumed["Format"] = "SciPy sparse matrix (line numbers count its entries)"
    notes.assumed[SHAPE] = (
        f"{height:,} users (rows) × {width:,} items (columns), numbered from {first}"
    )
    if zeros := len(values) - np.count_nonzero(filled):
        notes.assumed["Stored zeros"] = f"{zeros:,}, read as empty cells"
    columns = [users[filled] + first, items[filled] + first, values[filled]]
    names = ["user", "item"] if (columns[2] == 1).all() else ["user", "item", "value"]
    return Table.of_columns(names, list(map(arrays.to_arrow, columns)), column_texts)


def _cells(parts: Parts, height: int, width: int) -> Cells:
    form, values = np.asarray(parts["format"]).astype(str).item(), parts["data"]
    if form == "coo":
        rows, columns = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
    elif form == "csr":
        rows, columns, values = _unfolded(parts, height)
    elif form == "csc":
        columns, rows, values = _unfolded(parts, width)
    elif form == "bsr":
        _, tall, wide = values.shape
        rows, columns, blocks = _unfolded(parts, height // tall)
        block, down, across = np.nonzero(blocks)
        rows, columns = rows[block] * tall + down, _indices(columns, width)[block] * wide + across
        values = blocks[block, down, across]
    elif form == "dia":
        (offsets, values) = parts["offsets"], values[:, :width]
        if offsets.dtype.kind != "i" or offsets.shape != values.shape[:1]:
            raise ValueError
        diagonal, columns = np.nonzero(values)
        rows, values = columns - offsets[diagonal], values[diagonal, columns]
        inside = (rows >= 0) & (rows < height)  # a diagonal is padded to the full width
        rows, columns, values = rows[inside], columns[inside], values[inside]
    else:
        raise ValueError
    if not rows.shape == columns.shape == values.shape == (len(values),):
        raise ValueError
    return _indices(rows, height), _indices(columns, width), values


def _unfolded(parts: Parts, count: int) -> Cells:
    """Of compressed rows (or columns): each entry's row, its place in the row, and its value."""
    starts = _indices(parts["indptr"], len(parts["data"]) + 1)
    if starts.shape != (count + 1,) or starts[0] or len(parts["indices"]) != len(parts["data"]):
        raise ValueError
    rows = np.repeat(np.arange(count), np.diff(starts))  # refuses starts that go backwards
    return rows, parts["indices"][: len(rows)], parts["data"][: len(rows)]


def _indices(numbers: np.ndarray, bound: int) -> np.ndarray:
    is_whole = numbers.dtype.kind in "iu"
    if not is_whole or (numbers.size and not 0 <= int(numbers.min()) <= int(numbers.max()) < bound):
        raise ReadError.of("damaged", DAMAGED)
    return numbers.astype(np.int64, copy=False)


def _summed(users: np.ndarray, items: np.ndarray, values: np.ndarray) -> Cells:
    """In SciPy, the entries for one cell add up. Single precision stays, so that 0.1 is 0.1."""
    kind = values.dtype
    values = values.astype(np.float32 if kind.kind == "f" and kind.itemsize <= 4 else np.float64)
    down, across = np.diff(users), np.diff(items)
    if ((down > 0) | ((down == 0) & (across > 0))).all():
        return users, items, values
    order = np.lexsort((items, users))
    users, items = users[order], items[order]
    starts = np.flatnonzero(np.r_[True, (np.diff(users) != 0) | (np.diff(items) != 0)])
    with np.errstate(all="ignore"):
        add = np.maximum if kind.kind == "b" else np.add
        return users[starts], items[starts], add.reduceat(values[order], starts)
