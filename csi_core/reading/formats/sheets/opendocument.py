"""The sheets of an .ods file.

The format gives a count for repeated rows and cells. The library that reads Excel's formats would
lay all of them out on opening the file, so the cells are gathered here.
"""

import datetime
import re
from contextlib import suppress
from xml.parsers import expat

from csi_core.reading.formats.sheets.runs import Run, Runs
from csi_core.reading.grid import Grid
from csi_core.reading.limits import Limits
from csi_core.reading.memory import reserve
from csi_core.reading.notes import Notes
from csi_core.reading.unpacking.unpack import Member

CELLS = ("table:table-cell", "table:covered-table-cell")
NOT_CELL_TEXT = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes")
BREAKS = {"text:tab": "\t", "text:line-break": "\n"}
MOST_REPEATS = 2**31


class OpenDocumentBook:
    def __init__(self, files: list[Member]) -> None:
        content = next(member for member in files if member.name == "content.xml")
        reserve(2 * content.size, "this workbook", 12 * content.size)
        self.is_visible: dict[str, bool] = {}
        self._sheets: dict[str, Runs] = {}
        self._hidden_styles: set[str] = set()
        self._style, self._sheet, self._aside, self._spaces = "", Runs(), 0, 0
        self._rows, self._runs = range(0), list[Run]()
        self._column, self._repeats = 0, 1
        self._value: object = None
        self._text: list[str] = []
        self._is_in_text = False
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._letters, _refuse_entity
        parser.Parse(content.read(), True)

    def grid(self, title: str, limits: Limits, notes: Notes) -> Grid:
        return self._sheets[title].grid(limits, notes)

    def _start(self, tag: str, about: dict[str, str]) -> None:
        if self._aside or tag in NOT_CELL_TEXT:
            self._aside += 1
        elif tag in CELLS:
            self._start_cell(about)
        elif tag == "text:p":
            self._is_in_text = self._value is None
            self._text.append("\n" if self._text else "")
        elif tag == "table:table-row":
            first = self._rows.stop
            self._rows = range(first, first + _count(about, "table:number-rows-repeated"))
            self._runs, self._column = [], 0
        elif tag == "text:s":
            self._add_spaces(_count(about, "text:c"))
        elif tag in BREAKS:
            self._letters(BREAKS[tag])
        elif tag == "table:table":
            title = about.get("table:name", "") or f"Sheet{len(self._sheets) + 1}"
            self._sheet = self._sheets[title] = Runs()
            self._rows = range(0)
            self.is_visible[title] = about.get("table:style-name") not in self._hidden_styles
        elif tag == "style:style":
            self._style = about.get("style:name", "")
        elif tag == "style:table-properties" and about.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def _start_cell(self, about: dict[str, str]) -> None:
        self._value, self._text = _stated_value(about), []
        self._repeats = _count(about, "table:number-columns-repeated")
        if "table:number-rows-spanned" in about:
            tall = _count(about, "table:number-rows-spanned")
            top, right = (
                self._rows.start,
                self._column + _count(about, "table:number-columns-spanned"),
            )
            self._sheet.merged.append(((top, self._column), (top + tall - 1, right - 1)))

    def _end(self, tag: str) -> None:
        if self._aside:
            self._aside -= 1
        elif tag == "text:p":
            self._is_in_text = False
        elif tag in CELLS:
            value = "".join(self._text) if self._value is None else self._value
            if value != "":
                self._runs.append((self._column, self._repeats, value))
            self._column += self._repeats
        elif tag == "table:table-row" and self._runs:
            self._sheet.rows.append((self._rows, self._runs))
            self._runs = []

    def _letters(self, text: str) -> None:
        if self._is_in_text and not self._aside:
            self._text.append(text)

    def _add_spaces(self, count: int) -> None:
        self._spaces += count
        if count > 100:
            reserve(3 * self._spaces, "the spaces in this workbook")
        self._letters(" " * count)


def _stated_value(about: dict[str, str]) -> object:
    """A cell's value, where its text is only how that value is shown."""
    if "office:value" in about:
        return float(about["office:value"])
    if "office:boolean-value" in about:
        return about["office:boolean-value"].lower() == "true"
    if "office:time-value" in about:
        return _clock(about["office:time-value"])
    return about.get("office:date-value") or about.get("office:string-value") or None


def _clock(duration: str) -> str:
    """PT09H30M00S is 09:30:00."""
    with suppress(ValueError):
        return datetime.time.fromisoformat(re.sub("[HM]", ":", duration[2:-1])).isoformat()
    return duration


def _count(about: dict[str, str], name: str) -> int:
    return min(max(int(about[name]), 1), MOST_REPEATS) if name in about else 1


def _refuse_entity(*_: object) -> None:
    raise ValueError("an entity can unfold to any size, and no spreadsheet writes one")
