"""Tables and comparisons as text for a terminal."""

import re
import textwrap
from collections.abc import Container, Iterable, Iterator
from itertools import chain, repeat, starmap
from typing import Any

from csi_core.evaluation.metrics import REPORTED
from csi_core.results import about, tables, verdict
from csi_core.results.advice import Case
from csi_core.results.findings import Findings
from csi_core.results.naming import full_name
from csi_core.results.standings import found_among
from csi_core.words import percents

# Control codes, line separators, marks that reverse what follows, and undecodable bytes.
CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_METRICS_PER_BLOCK = 4
_SHORT = "recall", "user_recall", "hit_rate", "coverage"


def printable(text: str) -> str:
    """Control characters in users' text would otherwise drive the terminal."""
    return CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def paragraphs(texts: Iterable[str]) -> str:
    return "\n".join(textwrap.fill(printable(text), 100, break_on_hyphens=False) for text in texts)


def table_text(table: tables.Table) -> str:
    return "\n".join(table_lines(table))


def table_lines(table: tables.Table) -> Iterator[str]:
    """Each cell is worded twice, since keeping a million rows of text costs more."""

    def cell(value: Any) -> str:
        if value is None:
            return "–"
        if isinstance(value, str):
            return value if value.isprintable() else printable(value)
        return format(value, ".5g") if isinstance(value, float) else printable(str(value))

    def column(name: str, values: list[Any]) -> Iterator[str]:
        pad = str.ljust if tables.is_text(values) else str.rjust
        width = max(map(len, map(cell, chain([name], values))))
        return map(pad, map(cell, chain([name], values)), repeat(width))

    for row in zip(*starmap(column, table.items()), strict=True):
        yield "  ".join(row).rstrip()


def comparison_text(comparison: Findings, above: Container[str] = (), short: bool = False) -> str:
    """The advice comes last, where a terminal leaves the reader. `above` are the warnings that
    are on the screen already. A `short` text has one small table."""
    goal = [comparison.search.goal] if comparison.search else []
    keys = list(dict.fromkeys([*goal, *_SHORT]))[:_METRICS_PER_BLOCK] if short else list(REPORTED)
    columns = []
    for key in keys:
        best = tables.best(comparison, key)
        cells = [
            tables.mean_and_spread(result, key) + (" *" if result.name in best else "")
            for result in comparison.results
        ]
        columns.append((f"{key} {REPORTED[key].arrow}".strip(), cells))
    names = {"method": [result.name for result in comparison.results]}
    blocks = [
        table_text(names | dict(columns[first : first + _METRICS_PER_BLOCK]))
        for first in range(0, len(columns), _METRICS_PER_BLOCK)
    ]
    legend = "* best   ↑ higher is better" + "   ↓ lower is better" * (not short)
    legend += "   ± standard deviation over seeds" * (len(comparison.run_seeds) > 1)
    judged = verdict.judge(comparison)
    parts = [
        paragraphs([about.protocol(comparison)]),
        *blocks,
        paragraphs([legend + "   --all shows every measure" * short]),
        paragraphs(tables.why_unranked(comparison)),
        "" if short else table_text(history_table(comparison)),
        paragraphs(about.notes(comparison)),
        paragraphs(map(" ".join, judged.further)),
        paragraphs(cautions(comparison, above)),
        paragraphs(map(" ".join, filter(None, [judged.evidence, judged.practice]))),
        paragraphs([f"{judged.headline}.", *_on_the_command_line(comparison)]),
    ]
    return "\n\n".join(filter(None, parts))


def _on_the_command_line(comparison: Findings) -> list[str]:
    """The tables name methods by their keys, and the verdict by their plain names."""
    if (advice := Case(comparison).to_run) is None:
        return []
    others = f", and {advice.for_newcomers} for newcomers" * (advice.for_newcomers != advice.method)
    return [f"The advice is --method {advice.method}{others}."]


def cautions(comparison: Findings, above: Container[str] = ()) -> list[str]:
    """What must stand beside the verdict wherever that goes."""
    doubts = [*comparison.doubts, *comparison.refused.values()]
    new = [doubt for doubt in doubts if doubt not in above]
    if told := len(doubts) - len(new):
        new.append(f"See the {'warning' if told == 1 else 'warnings'} above the tables.")
    return [f"Caution: {doubt}" for doubt in new]


def history_table(comparison: Findings) -> tables.Table:
    """For display. Empty when everybody has history, or an older file does not say."""
    if not comparison.history or not comparison.history[1].share:
        return {}
    table: tables.Table = {
        comparison.terms("Hidden likes found"): [
            full_name(comparison, r) for r in comparison.results
        ]
    }
    for index, group in enumerate(comparison.history):
        found = (found_among(result)[index] for result in comparison.results)
        title = f"{tables.HISTORY_GROUPS[index]} ({percents(group.share)[0]} of them)"
        table[title] = ["–" if share is None else f"{share:.1%}" for share in found]
    return table
