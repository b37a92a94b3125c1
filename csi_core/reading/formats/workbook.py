"""The sheets of an Excel or OpenDocument workbook, each as a `Grid`."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from csi_core.errors import ReadError
from csi_core.reading.formats.frames import cell_text
from csi_core.reading.grid import Grid
from csi_core.reading.limits import Limits
from csi_core.reading.notes import listed, quoted
from csi_core.reading.options import control
from csi_core.reading.unpacking.unpack import Member

OLD_EXCEL = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
FILLED_CELL = re.compile(rb'r="([A-Z]{1,7})(\d{1,10})"[^<>]*(?<!/)>')
SHARED_TEXT = re.compile(rb't="s"[^<>]*><(?:\w+:)?v>(\d{1,10})')
CELL_BYTES = 32  # in memory, even for an empty cell inside a sheet's bounds


def is_workbook(files: list[Member]) -> bool:
    found = {member.name for member in files}
    return (
        bool({"xl/workbook.xml", "xl/workbook.bin"} & found) or {"mimetype", "content.xml"} <= found
    )


def sheets(
    data: bytes, files: list[Member], wanted: str | int | None, limits: Limits
) -> tuple[dict[str, Callable[[], Grid]], str | None]:
    """The sheets by title, hidden ones only on request, and the title of the one that was set."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    limits.check("unpacked_mb", sum(member.size for member in files))
    _check_memory(files, limits)
    with _damage():
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheet = None if wanted is None else _named(book.sheet_names, str(wanted).strip())
    titles = [
        each.name
        for each in book.sheets_metadata
        if each.visible == SheetVisibleEnum.Visible or each.name == sheet
    ]
    if not titles:
        raise ReadError("The workbook is empty.")
    return {title: partial(_grid, book, title, limits) for title in titles}, sheet


def _named(titles: list[str], wanted: str) -> str:
    for title in titles:
        if title.strip().casefold() == wanted.casefold():
            return title
    if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
        return titles[int(wanted) - 1]
    raise ReadError(
        f"There is no sheet {quoted(wanted)}; the sheets are {listed(titles)}. "
        f"Set {control('sheet')}."
    )


def _check_memory(files: list[Member], limits: Limits) -> None:
    """A small sheet can ask for much memory, by a far cell or by one long text used many times."""
    shared = b"".join(
        each.read() for each in files if each.name.lower().endswith("sharedstrings.xml")
    )
    lengths = dict(enumerate(map(len, re.split(rb"<(?:\w+:)?si[ >/]", shared)[1:])))
    for member in files:
        if "sheet" in member.name.lower() and member.name.endswith(".xml"):
            xml = member.read()
            texts = sum(lengths.get(int(found[1]), 0) for found in SHARED_TEXT.finditer(xml))
            limits.check("unpacked_mb", texts + CELL_BYTES * _area(xml))


def _area(xml: bytes) -> int:
    """The number of cells up to the farthest one that holds a value."""
    last_row, letters = 0, set()
    for found in FILLED_CELL.finditer(xml):
        letters.add(found[1])
        last_row = max(last_row, int(found[2]))
    last = max(letters, key=lambda name: (len(name), name), default=b"")
    return last_row * sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1]))


def _grid(book: Any, title: str, limits: Limits) -> Grid:
    with _damage():
        sheet = book.get_sheet_by_name(title)
        limits.check("rows", sheet.height - 1)
        limits.check("cells", sheet.height * sheet.width)
        rows = sheet.to_python(skip_empty_area=False) if sheet.height else []
        _fill_merged_rows(rows, sheet.merged_cell_ranges or [])
    margin = sheet.start[1] if rows else 0
    return Grid.of_rows([list(map(cell_text, row[margin:])) for row in rows] or [[""]])


def _fill_merged_rows(rows: list[list[Any]], ranges: list[tuple[Any, Any]]) -> None:
    """A user's name merged down beside their ratings is stored in the first row only."""
    budget = len(rows) * len(rows[0]) if rows else 0  # ranges that overlap are damage
    for (top, left), (bottom, right) in ranges:
        if left == right and top < len(rows) and left < len(rows[top]) and budget > 0:
            covered = rows[top + 1 : bottom + 1]
            budget -= len(covered)
            for row in covered:
                row[left] = rows[top][left]


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (ReadError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust library is no Exception
        raise ReadError(
            "The file cannot be opened as a workbook: it is another kind of document, damaged, "
            "cut short or protected by a password."
        ) from error
