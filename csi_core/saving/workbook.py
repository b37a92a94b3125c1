"""Tables as an Excel workbook, in which text is stored as typed."""

import io
from collections.abc import Mapping
from typing import Any

from csi_core.results.tables import Table

_SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_CELL_UNITS = 32_767  # Excel's limit, in UTF-16 units; a character takes one or two
_PIECE = _CELL_UNITS // 2
_LONG_SHEET = "long_text"


def excel_bytes(sheets: Mapping[str, Table]) -> bytes:
    """Text too long for a cell is kept in pieces on a last sheet, to which the cell points."""
    from xlsxwriter import Workbook

    out, long_texts = io.BytesIO(), dict[str, int]()
    with Workbook(out, {"in_memory": True}) as book:
        for name, table in sheets.items():
            _add_sheets(book, name, table, long_texts)
        if long_texts:
            pieces = [
                (number, text[first : first + _PIECE])
                for text, number in long_texts.items()
                for first in range(0, len(text), _PIECE)
            ]
            numbers, texts = map(list, zip(*pieces, strict=True))
            _add_sheets(book, _LONG_SHEET, {"number": numbers, "piece": texts}, {})
    return out.getvalue()


def _add_sheets(book: Any, name: str, table: Table, long_texts: dict[str, int]) -> None:
    """A table too long for one sheet goes on in the next."""
    bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True})
    rows = len(next(iter(table.values()), []))
    for part, first in enumerate(range(0, max(rows, 1), _SHEET_ROWS), 1):
        sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
        sheet.freeze_panes(1, 0)
        for column, (heading, values) in enumerate(table.items()):
            if heading == "about":
                sheet.set_column(column, column, 120, wrapped)
            else:
                sheet.set_column(column, column, max(12, len(heading) + 2))
            sheet.write_string(0, column, _fitted(heading, long_texts), bold)
            for row, value in enumerate(values[first : first + _SHEET_ROWS], 1):
                if isinstance(value, str):
                    sheet.write_string(row, column, _fitted(value, long_texts))
                else:
                    sheet.write(row, column, value)


def _fitted(text: str, long_texts: dict[str, int]) -> str:
    text = text.encode(errors="backslashreplace").decode()  # a file name may hold surrogates
    if len(text) <= _PIECE or len(text.encode("utf-16-le")) <= 2 * _CELL_UNITS:
        return text
    number = long_texts.setdefault(text, len(long_texts) + 1)
    return f"{text[:50]}… [too long for a cell: see number {number} on the sheet {_LONG_SHEET}]"
