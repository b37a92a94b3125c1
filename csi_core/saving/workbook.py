"""Tables as an Excel workbook, in which text is stored as typed."""

import io
from collections.abc import Callable, Mapping
from itertools import islice
from tempfile import TemporaryDirectory
from typing import Any

from csi_core.compute.progress import Progress, silent
from csi_core.errors import CsiError
from csi_core.results.tables import Table
from csi_core.saving.atomic_files import tidy_if_terminated

SECONDS_PER_CELL = 6e-6
_SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_SHEET_COLUMNS = 16_384
_CELL_UNITS = 32_767  # Excel's limit, in UTF-16 units; a character takes one or two
_PIECE = _CELL_UNITS // 2
_LONG_SHEET = "long_text"
_CELLS_PER_REPORT = 20_000
_WRITING_SHARE = 0.85  # packing takes the rest of the time
_MEASURED_ROWS, _NARROWEST, _WIDEST = 100, 12, 60


def cell_count(sheets: Mapping[str, Table]) -> int:
    return sum(len(column) for table in sheets.values() for column in table.values())


def excel_bytes(sheets: Mapping[str, Table], progress: Progress = silent) -> bytes:
    """Row by row through temporary files, so that only the packed workbook is ever in memory.

    Text too long for a cell is kept in pieces on a last sheet, to which the cell points.
    """
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    out, long_texts = io.BytesIO(), dict[str, int]()
    total, done = cell_count(sheets), 0

    def written(cells: int) -> None:
        nonlocal done
        done += cells
        if done // _CELLS_PER_REPORT > (done - cells) // _CELLS_PER_REPORT:
            progress(_WRITING_SHARE * done / total, total * SECONDS_PER_CELL)

    try:
        with tidy_if_terminated(), TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            book = Workbook(out, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
            for name, table in sheets.items():
                _add_sheets(book, name, table, long_texts, written)
            if long_texts:
                _add_sheets(book, _LONG_SHEET, _in_pieces(long_texts), {}, lambda _: None)
            book.close()  # not after a failure or a stop, when packing would only be a wait
    except (OSError, FileCreateError) as error:
        raise CsiError(f"Cannot write the workbook's temporary files: {error}.") from error
    return out.getvalue()


def _add_sheets(
    book: Any, name: str, table: Table, long_texts: dict[str, int], written: Callable[[int], None]
) -> None:
    """A table too long for one sheet goes on in the next."""
    if len(table) > _SHEET_COLUMNS:
        raise CsiError(
            f"An Excel sheet holds {_SHEET_COLUMNS:,} columns, not {len(table):,}. "
            "Shorten the lists, or write CSV."
        )
    bold = book.add_format({"bold": True})
    prose = book.add_format({"text_wrap": True, "valign": "top"}) if "about" in table else None
    rows, count = zip(*table.values(), strict=True), len(next(iter(table.values()), []))
    for part in range(1, max(count - 1, 0) // _SHEET_ROWS + 2):
        sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
        sheet.freeze_panes(1, 0)
        for column, (heading, values) in enumerate(table.items()):
            sheet.set_column(column, column, _width(heading, values), prose)
            sheet.write_string(0, column, _fitted(heading, long_texts), bold)
        for row, cells in enumerate(islice(rows, _SHEET_ROWS), 1):
            for column, value in enumerate(cells):
                if isinstance(value, str):
                    sheet.write_string(row, column, _fitted(value, long_texts))
                elif isinstance(value, bool):
                    sheet.write_boolean(row, column, value)
                elif value is not None:
                    sheet.write_number(row, column, value)
            written(len(cells))


def _width(heading: str, values: list[Any]) -> int:
    if heading == "about":
        return 120
    texts = [heading, *(value for value in values[:_MEASURED_ROWS] if isinstance(value, str))]
    return max(_NARROWEST, min(max(map(len, texts)) + 3, _WIDEST))


def _in_pieces(long_texts: dict[str, int]) -> Table:
    pieces = [
        (number, text[first : first + _PIECE])
        for text, number in long_texts.items()
        for first in range(0, len(text), _PIECE)
    ]
    return {"number": [number for number, _ in pieces], "piece": [piece for _, piece in pieces]}


def _fitted(text: str, long_texts: dict[str, int]) -> str:
    text = text.encode(errors="backslashreplace").decode()  # a file name may hold surrogates
    if len(text) <= _PIECE or len(text.encode("utf-16-le")) <= 2 * _CELL_UNITS:
        return text
    number = long_texts.setdefault(text, len(long_texts) + 1)
    return f"{text[:50]}… [too long for a cell: see number {number} on the sheet {_LONG_SHEET}]"
