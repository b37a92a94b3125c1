"""Tables as CSV, Excel and LaTeX, in which users' text stays text and numbers stay numbers."""

import csv
import os
import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from csi_core.errors import CsiError
from csi_core.results import about, verdict
from csi_core.results.findings import Findings
from csi_core.results.tables import TABLES, Table
from csi_core.saving.latex import latex_summary, latex_text
from csi_core.saving.workbook import excel_bytes
from csi_core.saving.writing import write_atomically

ENDINGS = (".csv", ".xlsx", ".tex")
TABLE_CHOICES = (*TABLES,)
_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?\Z)\s*[=+\-@]|[\t\r]")


def ending_of(path: str | os.PathLike[str]) -> str:
    ending = Path(path).suffix.lower()
    if ending not in ENDINGS:
        raise CsiError(f"Cannot export to {path}: the name must end in {', '.join(ENDINGS)}.")
    return ending


def export(comparison: Findings, path: str | os.PathLike[str], table: str | None = None) -> None:
    write_atomically(path, comparison_bytes(comparison, ending_of(path), table))


def comparison_bytes(comparison: Findings, ending: str, table: str | None = None) -> bytes:
    if table is not None and table not in TABLES:
        raise CsiError(f"There is no table {table!r}. Choose from {', '.join(TABLES)}.")
    if ending == ".xlsx" and table is None:
        words = [
            about.protocol(comparison),
            verdict.judge(comparison).text,
            *about.notes(comparison),
        ]
        sheets = {name: make(comparison) for name, make in TABLES.items()}
        sheets["about"] = {"about": [*words, *comparison.refused.values()]}
        sheets["by_history"] = sheets.pop("by_history")  # the released sheets keep their places
        return excel_bytes(sheets)
    name = table or "table"
    if ending == ".tex" and name == "table":
        return latex_summary(comparison).encode()
    return table_bytes(TABLES[name](comparison), ending, name)


def table_bytes(table: Table, ending: str, name: str) -> bytes:
    if ending == ".xlsx":
        return excel_bytes({name: table})
    if ending == ".tex":
        return latex_text(table).encode()
    text = csv_text(table)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # the mark tells Excel


def csv_text(table: Table) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def cell(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value

    # The writer quotes a bare \r only when its own line end has one, so that is swapped later.
    lines: list[str] = []
    writer = csv.writer(SimpleNamespace(write=lines.append))
    writer.writerow(map(cell, table))
    writer.writerows(zip(*(map(cell, column) for column in table.values()), strict=True))
    return "".join(line.removesuffix("\r\n") + "\n" for line in lines)
