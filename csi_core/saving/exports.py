"""Tables as CSV, Excel and LaTeX, in which users' text stays text and numbers stay numbers."""

import codecs
import csv
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from csi_core.compute.progress import Progress, silent
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import REPORTED
from csi_core.results import about, verdict
from csi_core.results.findings import Findings
from csi_core.results.tables import TABLES, Table, why_unranked
from csi_core.saving.figures import FIGURE_ENDINGS, curves_plot, figure_bytes
from csi_core.saving.latex import latex_summary, latex_text
from csi_core.saving.protocol_text import protocol_text, references
from csi_core.saving.text_report import cautions
from csi_core.saving.thesis_table import thesis_table
from csi_core.saving.workbook import excel_bytes

ENDINGS = (".csv", ".xlsx", ".tex")
SWEEP_ENDINGS = (*ENDINGS, *FIGURE_ENDINGS)
PAPER_ENDINGS = (*SWEEP_ENDINGS, ".bib")
COMPARISON_ENDINGS = (*PAPER_ENDINGS, ".txt")
THESIS = "thesis"  # the main table, which in LaTeX gets a caption and significance marks
TABLE_CHOICES = (*TABLES, THESIS)
_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?\Z)\s*[=+\-@]|[\t\r]")


def ending_of(path: str | os.PathLike[str], allowed: tuple[str, ...] = COMPARISON_ENDINGS) -> str:
    ending = Path(path).suffix.lower()
    if ending not in allowed:
        raise CsiError(f"Cannot export to {path}: the name must end in {', '.join(allowed)}.")
    return ending


def checked_metrics(metrics: str | Iterable[str] | None) -> list[str] | None:
    """From names, or from texts with commas between the names."""
    if metrics is None:
        return None
    text = metrics if isinstance(metrics, str) else ",".join(map(str, metrics))
    keys = list(dict.fromkeys(text.replace(",", " ").split())) or [""]
    for key in keys:
        if key not in REPORTED:
            raise CsiError(f"There is no metric {key!r}. Choose from {', '.join(REPORTED)}.")
    return keys


def comparison_bytes(
    comparison: Findings,
    ending: str,
    table: str | None = None,
    progress: Progress = silent,
    metrics: Sequence[str] | None = None,
) -> bytes:
    """`metrics` are the columns of the main table in LaTeX."""
    if table is not None and table not in TABLE_CHOICES:
        raise CsiError(f"There is no table {table!r}. Choose from {', '.join(TABLE_CHOICES)}.")
    name = "table" if table is None or table == THESIS else table
    if ending in FIGURE_ENDINGS:
        return figure_bytes(curves_plot(comparison), ending)
    if ending == ".txt":
        return protocol_text(comparison).encode()
    if ending == ".bib":
        return references(comparison).encode()
    if ending == ".xlsx":
        return excel_bytes(_sheets(comparison, table and name), progress)
    if ending == ".tex" and name == "table":
        return (thesis_table if table == THESIS else latex_summary)(comparison, metrics).encode()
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
            *why_unranked(comparison),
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
