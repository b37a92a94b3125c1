"""Tables as CSV, Excel and LaTeX, in which users' text stays text and numbers stay numbers."""

import csv
import io
import os
import re
from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from csi_core.errors import CsiError
from csi_core.evaluation.metrics import METRICS
from csi_core.results import tables, verdict
from csi_core.results.findings import Findings
from csi_core.results.tables import TABLES, Table
from csi_core.saving.writing import write_atomically

ENDINGS = (".csv", ".xlsx", ".tex")
_SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?\Z)\s*[=+\-@]|[\t\r]")
_LATEX = str.maketrans(
    {
        **{character: f"\\{character}" for character in "&%$#_{}"},
        # These would join a neighbour in a ligature, or the \\ that ends the row before.
        **{character: f"{{{character}}}" for character in "[]*-`'"},
        **dict.fromkeys(map(chr, [*range(32), 127]), " "),
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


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
        about = [
            verdict.protocol(comparison),
            verdict.judge(comparison).text,
            *verdict.notes(comparison),
        ]
        sheets = {name: make(comparison) for name, make in TABLES.items()}
        return excel_bytes(sheets | {"about": {"about": [*about, *comparison.refused.values()]}})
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


def excel_bytes(sheets: Mapping[str, Table]) -> bytes:
    """A table too long for one sheet goes on in the next."""
    from xlsxwriter import Workbook

    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        bold, plain = book.add_format({"bold": True}), book.add_format()
        for name, table in sheets.items():
            rows = len(next(iter(table.values())))
            for part, first in enumerate(range(0, max(rows, 1), _SHEET_ROWS), 1):
                sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
                sheet.freeze_panes(1, 0)
                for column, (heading, values) in enumerate(table.items()):
                    sheet.set_column(column, column, max(12, len(heading) + 2))
                    sheet.write_string(0, column, heading, bold)
                    for row, value in enumerate(values[first : first + _SHEET_ROWS], 1):
                        if not isinstance(value, str):
                            sheet.write(row, column, value)
                        elif value.startswith("<r>"):  # XlsxWriter would pass it on as XML
                            sheet.write_rich_string(row, column, value[:1], plain, value[1:])
                        else:
                            sheet.write_string(row, column, value)
    return out.getvalue()


def latex_text(table: Table) -> str:
    def cell(value: Any) -> str:
        if value is None:
            return "--"
        if isinstance(value, str | bool):
            return str(value).translate(_LATEX)
        mantissa, _, exponent = (
            str(value) if isinstance(value, int) else f"{value:.5g}"
        ).partition("e")
        return rf"${mantissa}\times10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"

    alignment = "".join("l" if tables.is_text(column) else "r" for column in table.values())
    rows = [list(map(cell, row)) for row in zip(*table.values(), strict=True)]
    return _tabular(alignment, list(map(cell, table)), rows)


def latex_summary(comparison: Findings) -> str:
    """Mean ± spread, with each column's best in bold."""
    header, rows = ["Method"], [[r.label.translate(_LATEX)] for r in comparison.results]
    for key, metric in METRICS.items():
        arrow = r"\uparrow" if metric.higher_is_better else r"\downarrow"
        header.append(f"{metric.label} ${arrow}$")
        best = tables.best(comparison, key)
        for row, result in zip(rows, comparison.results, strict=True):
            mean, std = result.mean(key), result.std(key)
            if mean is None:
                row.append("--")
                continue
            shown = format(mean, metric.display)
            shown = rf"\mathbf{{{shown}}}" if result.name in best else shown
            row.append(f"${shown}$" if std is None else rf"${shown} \pm {std:{metric.display}}$")
    return _tabular("l" + "r" * len(METRICS), header, rows)


def _tabular(alignment: str, header: list[str], rows: list[list[str]]) -> str:
    top, *body = (" & ".join(row) + r" \\" for row in [header, *rows])
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", top, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])
