"""Tables as LaTeX that needs no package, in which users' text stays text."""

from typing import Any

from csi_core.evaluation.metrics import METRICS
from csi_core.results import tables
from csi_core.results.findings import Findings
from csi_core.results.tables import Table
from csi_core.saving.text_report import CONTROL

_LATEX = str.maketrans(
    {
        **{character: f"\\{character}" for character in "&%$#_{}"},
        # These would join a neighbour in a ligature, or the \\ that ends the row before.
        **{character: f"{{{character}}}" for character in "[]*-`'"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def escaped(text: str) -> str:
    return CONTROL.sub(" ", text).translate(_LATEX)


def latex_text(table: Table) -> str:
    def cell(value: Any) -> str:
        if value is None:
            return "--"
        if isinstance(value, str | bool):
            return escaped(str(value))
        mantissa, _, exponent = (
            str(value) if isinstance(value, int) else f"{value:.5g}"
        ).partition("e")
        return rf"${mantissa}\times10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"

    alignment = "".join("l" if tables.is_text(column) else "r" for column in table.values())
    rows = [list(map(cell, row)) for row in zip(*table.values(), strict=True)]
    return _tabular(alignment, list(map(cell, table)), rows)


def latex_summary(comparison: Findings) -> str:
    """Mean ± spread, with each column's best in bold."""
    header, rows = ["Method"], [[escaped(r.label)] for r in comparison.results]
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
