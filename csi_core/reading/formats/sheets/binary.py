"""How far a sheet of an .xlsb or .xls file reaches, told before its parser lays it out."""

import re
import struct
from collections.abc import Iterator

from csi_core.reading.formats.sheets.area import cell_name
from csi_core.reading.memory import reserve

ROW, FILLED_CELLS = 0, range(2, 12)  # kinds of record; each starts with its row or column
PARSER_CELL_BYTES = 32
# The record in which an .xls sheet states its first and last row, and its first and last column.
XLS_EXTENT = re.compile(
    rb"(?s)\x00\x02\x0e\x00(..\x00\x00..[\x00\x01]\x00.\x00.[\x00\x01])\x00\x00"
)


def check_xls(data: bytes) -> None:
    """Its parser lays out all sheets on opening, and copies the one that is read."""
    extents = [struct.unpack("<2I2H", found) for found in XLS_EXTENT.findall(data)]
    areas = [((end - top) * (right - left), (end, right)) for top, end, left, right in extents]
    area, (end, right) = max(areas, default=(0, (0, 0)))
    if area > 0:
        what = f"a sheet that reaches the cell {cell_name((end - 1, right - 1))}"
        reserve(2 * PARSER_CELL_BYTES * area, what)


def check_xlsb_sheet(data: bytes) -> None:
    row, lowest, rightmost = 0, (0, 0), (0, 0)
    for kind, start in _records(data):
        if kind == ROW:
            row = int.from_bytes(data[start : start + 4], "little")
        elif kind in FILLED_CELLS:
            cell = row, int.from_bytes(data[start : start + 4], "little")
            lowest = max(lowest, cell)
            rightmost = cell if cell[1] > rightmost[1] else rightmost
    names = " and ".join(map(cell_name, sorted({lowest, rightmost})))
    area = (lowest[0] + 1) * (rightmost[1] + 1)
    reserve(PARSER_CELL_BYTES * area, f"a sheet with cells as far as {names}")


def _records(data: bytes) -> Iterator[tuple[int, int]]:
    """Each record's kind, and where its content starts."""
    position = 0
    while position < len(data):
        kind, position = _number(data, position)
        size, position = _number(data, position)
        yield kind, position
        position += size


def _number(data: bytes, position: int) -> tuple[int, int]:
    """Seven bits a byte, the lowest first; the eighth says that another byte follows."""
    value = 0
    for place, byte in enumerate(data[position : position + 4]):
        value |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return value, position + place + 1
    return value, len(data)
