"""The sheets of an .xlsx, .xlsb or .xls file, each measured before it is laid out."""

import io
import posixpath
import re
import struct
import zipfile
from collections import Counter
from typing import Any
from xml.etree import ElementTree

from csi_core.reading.formats.sheets.area import (
    Area,
    Filled,
    cell_name,
    column_name,
    column_number,
    sparse_grid,
)
from csi_core.reading.grid import Grid
from csi_core.reading.limits import MEGABYTE, Limits
from csi_core.reading.memory import require_guard, reserve
from csi_core.reading.notes import Notes
from csi_core.reading.unpacking.unpack import Member

ROW, FILLED_CELLS = 0, range(2, 12)  # kinds of record; each starts with its row or column
PARSER_CELL_BYTES = 32
# The record in which an .xls sheet states its first and last row, and its first and last column.
XLS_EXTENT = re.compile(
    rb"(?s)\x00\x02\x0e\x00(..\x00\x00..[\x00\x01]\x00.\x00.[\x00\x01])\x00\x00"
)
BOOK, LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
PLACE = rb' r="([A-Z]{1,3})([1-9]\d{0,6})"'
FILLED_CELL = re.compile(PLACE + rb"(?=[^<>]*+(?<!/)>\s*+<[^/])")
UNPLACED_CELLS = [re.compile(tag + rb"(?=[>\s])(?![^<>]*?%s)" % PLACE) for tag in (b"<c", b":c")]
SHARED_TEXT = re.compile(rb"""t=["']s["'][^<>]*+>\s*+<(?:\w+:)?v>(\d{1,10})""")


class ExcelBook:
    def __init__(self, data: bytes, files: list[Member]) -> None:
        from python_calamine import SheetVisibleEnum

        self._parts = None
        if any(member.name == BOOK for member in files):
            self._parts = _XlsxParts(files)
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


class _XlsxParts:
    """A look into the file before its parser, which lays out each sheet up to its last cell."""

    def __init__(self, files: list[Member]) -> None:
        self._files = {member.name.lower(): member for member in files}
        shared = self._read("xl/sharedstrings.xml")
        reserve(3 * len(shared), "the workbook's texts", 20 * len(shared))
        self._lengths = dict(enumerate(map(len, re.split(rb"<(?:\w+:)?si[ >/]", shared)[1:])))
        stated = re.findall(rb"""[cC]ount\s*=\s*["'](\d{1,30})""", shared)
        others = [each for each in files if re.search(r"(?i)styles|workbook", each.name)]
        if max(map(int, stated), default=0) > 10**7 or sum(each.size for each in others) > MEGABYTE:
            require_guard()  # the parser sets aside what a count asks for
        self._paths = self._sheet_paths()

    def measured(self, title: str, limits: Limits) -> tuple[Area | None, bytes | None]:
        """A sheet's area, if it can be told, and if that is packed, a workbook to match."""
        xml = self._read(path := self._paths.get(title, ""))
        if not xml or any(cell.search(xml) for cell in UNPLACED_CELLS):
            require_guard()
            return None, None
        reserve(len(xml), "this sheet", 12 * len(xml))
        if (area := _area(xml)) is None:
            return None, None
        used = Counter(SHARED_TEXT.findall(xml)).items()
        area.check(limits, sum(self._lengths.get(int(text), 0) * times for text, times in used))
        return area, self._with_sheet(path, _packed(xml, area)) if area.is_packed else None

    def _read(self, path: str) -> bytes:
        return self._files[path].read() if path in self._files else b""

    def _sheet_paths(self) -> dict[str, str]:
        links, book = (ElementTree.fromstring(self._read(name)) for name in (LINKS, BOOK))
        targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
        paths = {}
        for sheet in book.iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            path = posixpath.join("/xl", targets.get(link, ""))
            paths[sheet.get("name", "")] = posixpath.normpath(path).lstrip("/")
        return paths

    def _with_sheet(self, path: str, xml: bytes) -> bytes:
        others = set(self._paths.values()) - {path}
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            for name, member in self._files.items():
                if name not in others and name.endswith((".xml", ".rels")):
                    archive.writestr(member.name, xml if name == path else member.read())
        return buffer.getvalue()


def _area(xml: bytes) -> Area | None:
    if not (cells := FILLED_CELL.findall(xml)):
        return None
    columns = {letters: column_number(letters) for letters in {cell[0] for cell in cells}}
    rows = {digits: int(digits) - 1 for digits in {cell[1] for cell in cells}}
    edges = max(reversed(cells), key=lambda c: rows[c[1]]), max(cells, key=lambda c: columns[c[0]])
    lowest, rightmost = ((rows[digits], columns[letters]) for letters, digits in edges)
    return Area.of(rows.values(), columns.values(), lowest, rightmost)


def _packed(xml: bytes, area: Area) -> bytes:
    rows = {b"%d" % (row + 1): at for at, row in enumerate(area.rows, 1)}
    columns = {
        column_name(column).encode(): column_name(at).encode()
        for at, column in enumerate(area.columns)
    }
    return FILLED_CELL.sub(lambda cell: b' r="%s%d"' % (columns[cell[1]], rows[cell[2]]), xml)
