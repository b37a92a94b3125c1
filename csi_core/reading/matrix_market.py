"""The Matrix Market exchange format: a banner, a line of sizes, then row, column and value."""

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.grid import Grid
from csi_core.reading.header import grid_table
from csi_core.reading.notes import Notes
from csi_core.reading.table import Table

BANNER = b"%%matrixmarket"


def is_matrix_market(data: bytes) -> bool:
    return data[: len(BANNER)].lower() == BANNER


def matrix_market_table(grid: Grid, notes: Notes) -> Table:
    banner = [word.lower() for word in grid.rows(slice(1))[0]]
    if "coordinate" not in banner or "general" not in banner or "complex" in banner:
        raise ReadError(
            'Only "coordinate" and "general" Matrix Market files, of real numbers, hold ratings.'
        )
    content = np.flatnonzero(~grid.starts_with(b"%") & (grid.widths > 1))
    sizes = grid.rows(content[:1])[0] if len(content) else []
    if len(sizes) != 3 or not sizes[2].isdecimal():
        raise ReadError("The Matrix Market file lacks its line of sizes.")
    if len(content) - 1 < max(int(sizes[2]), 1):
        raise ReadError(
            f"The Matrix Market file is empty or cut short: it has {len(content) - 1:,} "
            f"of {int(sizes[2]):,} entries."
        )
    notes.assumed["Format"] = "Matrix Market"
    labels = ["user", "item"] if "pattern" in banner else ["user", "item", "value"]
    return grid_table(grid.select(content[1:]), labels, True, {})
