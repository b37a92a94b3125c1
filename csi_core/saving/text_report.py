"""Tables and comparisons as text for a terminal."""

import re
import textwrap
from collections.abc import Iterable
from typing import Any

from csi_core.evaluation.metrics import METRICS
from csi_core.results import about, tables, verdict
from csi_core.results.findings import Findings

# Control codes, line separators, and the marks that reverse the direction of what follows.
CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_METRICS_PER_BLOCK = 5


def printable(text: str) -> str:
    """Control characters in users' text would otherwise drive the terminal."""
    return CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def paragraphs(texts: Iterable[str]) -> str:
    return "\n".join(textwrap.fill(printable(text), 100, break_on_hyphens=False) for text in texts)


def table_text(table: tables.Table) -> str:
    def cell(value: Any) -> str:
        if value is None:
            return "–"
        return format(value, ".5g") if isinstance(value, float) else printable(str(value))

    columns = []
    for name, values in table.items():
        cells = [cell(value) for value in [name, *values]]
        pad, width = (str.ljust if tables.is_text(values) else str.rjust), max(map(len, cells))
        columns.append([pad(text, width) for text in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def comparison_text(comparison: Findings) -> str:
    columns = []
    for key, metric in METRICS.items():
        best = tables.best(comparison, key)
        cells = [
            tables.mean_and_spread(result, key) + (" *" if result.name in best else "")
            for result in comparison.results
        ]
        columns.append((f"{key} {metric.arrow}", cells))
    names = {"method": [result.name for result in comparison.results]}
    blocks = [
        table_text(names | dict(columns[first : first + _METRICS_PER_BLOCK]))
        for first in range(0, len(columns), _METRICS_PER_BLOCK)
    ]
    legend = "* best   ↑ higher is better   ↓ lower is better"
    if len(comparison.run_seeds) > 1:
        legend += "   ± standard deviation over seeds"
    heading = paragraphs([about.protocol(comparison)])
    closing = paragraphs([verdict.judge(comparison).text, *about.notes(comparison)])
    return "\n\n".join([heading, *blocks, legend, closing])
