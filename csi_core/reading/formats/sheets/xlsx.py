"""A look into an .xlsx file before its parser, which lays out each sheet up to its last cell."""

import io
import posixpath
import re
import zipfile
from collections import Counter
from xml.etree import ElementTree

from csi_core.reading.formats.sheets.area import Area, column_name, column_number
from csi_core.reading.limits import MEGABYTE, Limits
from csi_core.reading.memory import require_guard, reserve
from csi_core.reading.unpacking.unpack import Member

BOOK, LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
PLACE = rb' r="([A-Z]{1,3})([1-9]\d{0,6})"'
FILLED_CELL = re.compile(PLACE + rb"(?=[^<>]*+(?<!/)>\s*+<[^/])")
UNPLACED_CELLS = [re.compile(tag + rb"(?=[>\s])(?![^<>]*?%s)" % PLACE) for tag in (b"<c", b":c")]
SHARED_TEXT = re.compile(rb"""t=["']s["'][^<>]*+>\s*+<(?:\w+:)?v>(\d{1,10})""")


class Parts:
    """The files inside the workbook."""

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
