"""The sheets of an .ods file.

The format gives a count for repeated rows and cells. The library that reads Excel's formats would
lay all of them out on opening the file, so the cells are gathered here.
"""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from csi_core.reading.formats.sheets.area import CELL_BYTES, Cell, Filled, sparse_grid
from csi_core.reading.grid import Grid
from csi_core.reading.limits import Limits
from csi_core.reading.memory import reserve
from csi_core.reading.notes import Notes
from csi_core.reading.unpacking.unpack import Member

NOT_CELL_TEXT = ("office:annotation", "draw:frame", "draw:custom-shape", "table:table-row")
BLANKS = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
DURATION = re.compile(r"^PT(\d\d)H(\d\d)M([\d.]+)S$")  # PT09H30M00S is 09:30:00
MOST_REPEATS = 2**31


class OpenDocumentBook:
    def __init__(self, files: list[Member]) -> None:
        content = next(member for member in files if member.name == "content.xml")
        reserve(2 * content.size, "this workbook", 12 * content.size)
        self.is_visible: dict[str, bool] = {}
        self._sheets: dict[str, tuple[Filled, list[tuple[Cell, Cell]]]] = {}
        self._hidden_styles: set[str] = set()
        self._rows: Filled = {}
        self._merged: list[tuple[Cell, Cell]] = []
        self._height, self._repeated_bytes = 0, 0
        parser, tree = expat.ParserCreate(), TreeBuilder()
        parser.StartElementHandler, parser.CharacterDataHandler = tree.start, tree.data
        parser.EndElementHandler = lambda tag: self._take(tree.end(tag))
        parser.EntityDeclHandler = _refuse_entity
        parser.Parse(content.read(), True)

    def grid(self, title: str, limits: Limits, notes: Notes) -> Grid:
        return sparse_grid(*self._sheets[title], limits, notes)

    def _take(self, element: Element) -> None:
        """Each element as it ends, so that the tree never holds more than a row."""
        tag, about = element.tag, element.attrib
        if tag in BLANKS:
            self._weigh(count := _count(about, "text:c"), 3)
            element.text = BLANKS[tag] * count
        elif tag == "table:table-row":
            self._add_row(element)
        elif tag == "table:table":
            title = about.get("table:name", "") or f"Sheet{len(self._sheets) + 1}"
            self._sheets[title] = self._rows, self._merged
            self._rows, self._merged, self._height = {}, [], 0
            self.is_visible[title] = about.get("table:style-name") not in self._hidden_styles
        elif tag == "style:style" and any(each.get("table:display") == "false" for each in element):
            self._hidden_styles.add(about.get("style:name", ""))
        if tag in NOT_CELL_TEXT:
            element.clear()

    def _add_row(self, row: Element) -> None:
        top, column, cells = self._height, 0, dict[int, object]()
        self._height += _count(row.attrib, "table:number-rows-repeated")
        for cell in row:
            repeats = _count(cell.attrib, "table:number-columns-repeated")
            if (value := _stated_value(cell.attrib)) is None:
                value = "\n".join("".join(each.itertext()) for each in cell if each.tag == "text:p")
            if value != "":
                self._weigh(repeats * (self._height - top), CELL_BYTES + 2 * len(str(value)))
                cells |= dict.fromkeys(range(column, column + repeats), value)
            if (tall := _count(cell.attrib, "table:number-rows-spanned")) > 1:
                wide = _count(cell.attrib, "table:number-columns-spanned")
                self._merged.append(((top, column), (top + tall - 1, column + wide - 1)))
            column += repeats
        if cells:
            self._rows |= dict.fromkeys(range(top, self._height), cells)

    def _weigh(self, count: int, size: int) -> None:
        """Repeats, before they are counted out."""
        if count > 1:
            self._repeated_bytes += count * size
            reserve(self._repeated_bytes, "the repeated cells and spaces in this workbook")


def _stated_value(about: dict[str, str]) -> object:
    """A cell's value, where its text is only how that value is shown."""
    if "office:value" in about:
        return float(about["office:value"])
    if "office:boolean-value" in about:
        return about["office:boolean-value"].lower() == "true"
    if "office:time-value" in about:
        return DURATION.sub(r"\1:\2:\3", about["office:time-value"])
    return about.get("office:date-value") or about.get("office:string-value") or None


def _count(about: dict[str, str], name: str) -> int:
    return min(max(int(about[name]), 1), MOST_REPEATS) if name in about else 1


def _refuse_entity(*_: object) -> None:
    raise ValueError("an entity can unfold to any size, and no spreadsheet writes one")
