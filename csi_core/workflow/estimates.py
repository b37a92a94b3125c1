"""The wait and the peak memory to expect of writing a table to a file."""

from csi_core.compute.progress import Estimate
from csi_core.saving.workbook import SECONDS_PER_CELL

_SECONDS_PER_CSV_CELL = 1e-6
_BYTES_PER_CELL = 50


def of_file(cells: int, ending: str) -> Estimate:
    seconds = SECONDS_PER_CELL if ending == ".xlsx" else _SECONDS_PER_CSV_CELL
    return Estimate(cells * seconds, cells * _BYTES_PER_CELL)
