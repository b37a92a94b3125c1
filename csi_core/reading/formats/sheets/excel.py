"""The sheets of an .xlsx, .xlsb or .xls file."""

import io
import re
from collections.abc import Iterator
from typing import Any

from csi_core.reading.formats.sheets import binary, xlsx
from csi_core.reading.formats.sheets.area import Merged
from csi_core.reading.formats.sheets.runs import Run, Runs
from csi_core.reading.grid import Grid
from csi_core.reading.limits import Limits
from csi_core.reading.memory import require_guard
from csi_core.reading.notes import Notes
from csi_core.reading.unpacking.unpack import Member


class ExcelBook:
    def __init__(self, data: bytes, files: list[Member]) -> None:
        from python_calamine import SheetVisibleEnum

        self._parts = None
        if any(member.name == xlsx.BOOK for member in files):
            self._parts = xlsx.Parts(files)
        else:
            if not files:
                binary.check_xls(data)
            for member in files:
                if re.fullmatch(r"xl/worksheets/[^/]*\.bin", member.name):
                    binary.check_xlsb_sheet(member.read())
            require_guard()
        self._book = _open(data)
        self.is_visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
        }

    def grid(self, title: str, limits: Limits, notes: Notes) -> Grid:
        area, packed = self._parts.measured(title, limits) if self._parts else (None, None)
        sheet = (self._book if packed is None else _open(packed)).get_sheet_by_name(title)
        merged: Merged = sheet.merged_cell_ranges or []
        if not sheet.height:
            return Grid.of_rows([[""]])
        if area is None:
            return Runs(list(_filled_rows(sheet)), list(merged)).grid(limits, notes)
        area.note(notes)
        return area.grid(sheet.to_python(skip_empty_area=False), merged, sheet.start[1])


def _open(data: bytes) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(data))


def _filled_rows(sheet: Any) -> Iterator[tuple[range, list[Run]]]:
    """The rows come from the top of the sheet, but start at its first filled column."""
    margin = sheet.start[1]
    for row, values in enumerate(sheet.iter_rows()):
        if values.count("") < len(values):
            cells = [(at, 1, value) for at, value in enumerate(values, margin) if value != ""]
            yield range(row, row + 1), cells
