"""The sheets of an .xlsx, .xlsb or .xls file."""

import io
import re
import struct
from typing import Any

from csi_core.reading.formats.sheets import xlsx
from csi_core.reading.formats.sheets.area import Filled, cell_name, sparse_grid
from csi_core.reading.grid import Grid
from csi_core.reading.limits import Limits
from csi_core.reading.memory import require_guard, reserve
from csi_core.reading.notes import Notes
from csi_core.reading.unpacking.unpack import Member

ROW, FILLED_CELLS = 0, range(2, 12)  # kinds of record; each starts with its row or column
PARSER_CELL_BYTES = 32
# The record in which an .xls sheet states its first and last row, and its first and last column.
XLS_EXTENT = re.compile(
    rb"(?s)\x00\x02\x0e\x00(..\x00\x00..[\x00\x01]\x00.\x00.[\x00\x01])\x00\x00"
)


class ExcelBook:
    def __init__(self, data: bytes, files: list[Member]) -> None:
        from python_calamine import SheetVisibleEnum

        self._parts = None
        if any(member.name == xlsx.BOOK for member in files):
            self._parts = xlsx.Parts(files)
        else:
            if not files:
                _check_xls(data)
            for member in files:
                if re.fullmatch(r"xl/worksheets/[^/]*\.bin", member.name):
                    _check_xlsb_sheet(member.read())
            require_guard()
        self._book = _open(data)
        self.is_visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
        }

    def grid(self, title: str, limits: Limits, notes: Notes) -> Grid:
        area, packed = self._parts.measured(title, limits) if self._parts else (None, None)
        sheet = (self._book if packed is None else _open(packed)).get_sheet_by_name(title)
        merged = sheet.merged_cell_ranges or []
        if area is None or not sheet.height:
            return sparse_grid(_filled(sheet), merged, limits, notes)
        return area.grid(sheet.to_python(skip_empty_area=False), merged, sheet.start[1], notes)


def _open(data: bytes) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(data))


def _filled(sheet: Any) -> Filled:
    """The rows come from the top of the sheet, but start at its first filled column."""
    return {
        row: {at: value for at, value in enumerate(values, sheet.start[1]) if value != ""}
        for row, values in enumerate(sheet.iter_rows() if sheet.height else ())
        if values.count("") < len(values)
    }


def _check_xls(data: bytes) -> None:
    """Its parser lays out all sheets on opening, and copies the one that is read."""
    extents = [struct.unpack("<2I2H", found) for found in XLS_EXTENT.findall(data)]
    areas = [((end - top) * (right - left), (end, right)) for top, end, left, right in extents]
    area, (end, right) = max(areas, default=(0, (0, 0)))
    if area > 0:
        what = f"a sheet that reaches the cell {cell_name((end - 1, right - 1))}"
        reserve(2 * PARSER_CELL_BYTES * area, what)


def _check_xlsb_sheet(data: bytes) -> None:
    row, lowest, rightmost, position = 0, (0, 0), (0, 0), 0
    while position < len(data):
        kind, position = _number(data, position)
        size, position = _number(data, position)
        place = int.from_bytes(data[position : position + 4], "little")
        position += size
        if kind == ROW:
            row = place
        elif kind in FILLED_CELLS:
            lowest = max(lowest, (row, place))
            rightmost = (row, place) if place > rightmost[1] else rightmost
    names = " and ".join(map(cell_name, sorted({lowest, rightmost})))
    area = (lowest[0] + 1) * (rightmost[1] + 1)
    reserve(PARSER_CELL_BYTES * area, f"a sheet with cells as far as {names}")


def _number(data: bytes, position: int) -> tuple[int, int]:
    """Seven bits a byte, the lowest first; the eighth says that another byte follows."""
    value = 0
    for place, byte in enumerate(data[position : position + 4]):
        value |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return value, position + place + 1
    return value, len(data)
