"""Tables as CSV, Excel and LaTeX, in which users' text stays text and numbers stay numbers."""

import codecs
import csv
import io
import os
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from csi_core.compute.progress import Progress, silent
from csi_core.errors import CsiError
from csi_core.results import about, verdict
from csi_core.results.findings import Findings
from csi_core.results.tables import TABLES, Table
from csi_core.saving.atomic_files import write_atomically
from csi_core.saving.latex import latex_summary, latex_text
from csi_core.saving.protocol_text import protocol_text, references
from csi_core.saving.text_report import cautions
from csi_core.saving.thesis_table import thesis_table
from csi_core.saving.workbook import excel_bytes

ENDINGS = (".csv", ".xlsx", ".tex")
COMPARISON_ENDINGS = (*ENDINGS, ".txt", ".bib")
THESIS = "thesis"  # the main table, which in LaTeX gets a caption and significance marks
TABLE_CHOICES = (*TABLES, THESIS)
_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?\Z)\s*[=+\-@]|[\t\r]")


def ending_of(path: str | os.PathLike[str], allowed: tuple[str, ...] = COMPARISON_ENDINGS) -> str:
    ending = Path(path).suffix.lower()
    if ending not in allowed:
        raise CsiError(f"Cannot export to {path}: the name must end in {', '.join(allowed)}.")
    return ending


def export(comparison: Findings, path: str | os.PathLike[str], table: str | None = None) -> None:
    write_atomically(path, comparison_bytes(comparison, ending_of(path), table))


def comparison_bytes(
    comparison: Findings, ending: str, table: str | None = None, progress: Progress = silent
) -> bytes:
    if table is not None and table not in TABLE_CHOICES:
        raise CsiError(f"There is no table {table!r}. Choose from {', '.join(TABLE_CHOICES)}.")
    name = "table" if table is None or table == THESIS else table
    if ending == ".txt":
        return protocol_text(comparison).encode()
    if ending == ".bib":
        return references(comparison).encode()
    if ending == ".xlsx":
        return excel_bytes(_sheets(comparison, table and name), progress)
    if ending == ".tex" and name == "table":
        return (thesis_table if table == THESIS else latex_summary)(comparison).encode()
    return table_bytes(TABLES[name](comparison), ending, name)


def most_cells(comparison: Findings) -> int:
    """Of the two tables that grow with the data: per user, and the curves."""
    users, items = len(comparison.user_ids), comparison.data.items
    return sum(users * (3 + len(result.user_values)) + 6 * items for result in comparison.results)


def _sheets(comparison: Findings, only: str | None) -> dict[str, Table]:
    sheets = {name: TABLES[name](comparison) for name in ([only] if only else TABLES)}
    sheets["about"] = {
        "about": [
            about.protocol(comparison),
            verdict.judge(comparison).text,
            *cautions(comparison),
            *about.notes(comparison),
        ]
    }
    if not only:
        sheets["by_history"] = sheets.pop("by_history")  # the released sheets keep their places
    return sheets


def table_bytes(table: Table, ending: str, name: str, progress: Progress = silent) -> bytes:
    if ending == ".xlsx":
        return excel_bytes({name: table}, progress)
    if ending == ".tex":
        return latex_text(table).encode()
    out = io.BytesIO()
    out.writelines(line.encode(errors="backslashreplace") for line in csv_lines(table))
    content = out.getvalue()
    return content if content.isascii() else codecs.BOM_UTF8 + content  # the mark tells Excel


def csv_lines(table: Table) -> Iterator[str]:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def cell(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value

    # The writer quotes a bare \r only when its own line end has one, so that is swapped later.
    writer = csv.writer(SimpleNamespace(write=lambda line: line.removesuffix("\r\n") + "\n"))
    for row in chain([tuple(table)], zip(*table.values(), strict=True)):
        yield writer.writerow(map(cell, row))
