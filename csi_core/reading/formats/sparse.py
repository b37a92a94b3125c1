"""A SciPy sparse matrix, in memory or saved as .npz: a row a user and a column an item."""

import io
import sys
from typing import Any

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.formats.frames import column_texts
from csi_core.reading.limits import Limits
from csi_core.reading.memory import require_guard, reserve, reserve_entries
from csi_core.reading.notes import Notes, as_damage, listed
from csi_core.reading.table import Table

SHAPE = "Matrix"  # the report's line for it


def is_sparse(source: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")  # whoever holds a matrix has imported it
    return sparse is not None and sparse.issparse(source)


def npz_table(data: bytes, size: int, limits: Limits, notes: Notes) -> Table:
    limits.check("unpacked_mb", size)
    reserve(2 * size, "its unpacked arrays")
    require_guard()  # SciPy's loops trust a matrix's indices
    from scipy.sparse import load_npz

    with as_damage(".npz file holds pickled objects, which are never opened, or"):
        parts = np.load(io.BytesIO(data), allow_pickle=False)
        if not {"format", "shape", "data"} <= set(parts):
            cause = (
                f"This .npz file holds NumPy arrays ({listed(list(parts))}), not a sparse matrix."
            )
            remedy = "Save the matrix with scipy.sparse.save_npz, or the ratings as CSV."
            raise ReadError.of("not-a-table", cause, remedy)
        if any(parts[name].dtype.kind == "f" for name in parts if name != "data"):
            raise ValueError("SciPy would round these indices")
        matrix = load_npz(io.BytesIO(data))
    return matrix_table(matrix, limits, notes)


def matrix_table(matrix: Any, limits: Limits, notes: Notes, first: int = 0) -> Table:
    """`first` is the ID of the first row, and of the first column."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        cause = f"The sparse matrix has the shape {matrix.shape}, and {matrix.dtype.name} values."
        raise ReadError.of("not-a-table", cause, "It needs two dimensions, and real numbers.")
    limits.check("rows", matrix.nnz)
    reserve_entries(matrix.nnz)
    with as_damage("sparse matrix"):
        if hasattr(matrix, "check_format"):
            matrix.check_format()
            if (np.diff(matrix.indptr.astype(float)) < 0).any():
                raise ValueError("SciPy misses this where the last one is not above 0")
        cells = matrix.tocoo(copy=True)
    if cells.dtype not in (bool, np.float32):  # sums must not overflow, and 0.1 must stay 0.1
        cells.data = cells.data.astype(float)
    cells.sum_duplicates()
    stored = cells.nnz
    cells.eliminate_zeros()
    if not cells.nnz:
        raise ReadError.of("empty", "The sparse matrix is empty.")
    height, width = matrix.shape
    notes.assumed["Format"] = "SciPy sparse matrix (line numbers count its entries)"
    notes.assumed[SHAPE] = (
        f"{height:,} users (rows) × {width:,} items (columns), numbered from {first}"
    )
    if stored > cells.nnz:
        notes.assumed["Stored zeros"] = f"{stored - cells.nnz:,}, read as empty cells"
    columns = [cells.row + first, cells.col + first, cells.data]
    names = ["user", "item"] if (cells.data == 1).all() else ["user", "item", "value"]
    return Table.of_columns(names, [column_texts(arrays.to_arrow(each)) for each in columns])
