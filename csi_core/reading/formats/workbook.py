"""The sheets of an Excel or OpenDocument workbook, each as a `Table`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from csi_core.errors import ReadError
from csi_core.reading.finding.header import find_table
from csi_core.reading.formats.sheets.excel import ExcelBook
from csi_core.reading.formats.sheets.opendocument import OpenDocumentBook
from csi_core.reading.formats.text.delimited import read_grid
from csi_core.reading.limits import LimitError, Limits
from csi_core.reading.memory import NeedsGuard
from csi_core.reading.notes import Notes, brief, listed, quoted
from csi_core.reading.options import ReadOptions
from csi_core.reading.table import Table
from csi_core.reading.unpacking.unpack import Member

OLD_EXCEL = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def is_workbook(files: list[Member]) -> bool:
    found = {member.name for member in files}
    return (
        bool({"xl/workbook.xml", "xl/workbook.bin"} & found) or {"mimetype", "content.xml"} <= found
    )


def sheets(
    data: bytes, files: list[Member], options: ReadOptions, limits: Limits
) -> tuple[dict[str, Callable[[Notes], Table]], list[str]]:
    """The sheets by title, hidden ones only on request, and the titles that were set."""

    def table(title: str, notes: Notes) -> Table:
        notes.assumed["Sheet"] = brief(title)
        with _damage():
            grid = book.grid(title, limits, notes)
        if grid.widths.max() == 1:
            # Opened with the wrong separator, a CSV file lands whole in the first column.
            grid = read_grid(grid.data, options.separator, limits, notes)
        return find_table(grid, options.header, notes)

    limits.check("unpacked_mb", sum(member.size for member in files))
    is_open_document = any(member.name == "content.xml" for member in files)
    with _damage():
        book = OpenDocumentBook(files) if is_open_document else ExcelBook(data, files)
    chosen = named(list(book.is_visible), options.sheet)
    titles = [title for title, shown in book.is_visible.items() if shown or title in chosen]
    if not titles:
        raise ReadError.of("empty", "The workbook is empty.")
    return {title: partial(table, title) for title in titles}, chosen


def named(titles: list[str], given: str | int | None) -> list[str]:
    """One sheet, several as A+B, or none."""
    if given is None:
        return []
    wanted = str(given).strip()
    for title in titles:
        if title.strip().casefold() == wanted.casefold():
            return [title]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
        return [titles[int(wanted) - 1]]
    if "+" in wanted:
        return [title for part in wanted.split("+") for title in named(titles, part)]
    raise ReadError.of(
        "no-sheet",
        f"There is no sheet {quoted(wanted)}; the sheets are {listed(titles)}.",
        "Set {sheet}.",
    )


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (ReadError, MemoryError, NeedsGuard, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust library is no Exception
        if "Cell limit" in str(error):
            raise LimitError.of(
                "limit",
                "A cell lies so far from the rest that the sheet is too large to read. Delete "
                "it (Ctrl+End leads there), or copy the table to a new workbook.",
            ) from error
        raise ReadError.of(
            "damaged",
            "The file cannot be opened as a workbook: it is another kind of document, damaged, "
            "cut short or protected by a password.",
        ) from error
