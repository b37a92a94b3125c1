"""The results as captioned LaTeX tables that fit the page of a standard class, with no package.

The metrics come a few at a time, and a table that would be too tall goes on in another.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TypeVar

from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.results import about, tables
from csi_core.results.findings import Findings, Result
from csi_core.saving.latex import (
    DAGGER,
    MARKS_KEY,
    RULE,
    captioned,
    escaped,
    flowing,
    heading,
    label_for,
    mean_and_spread,
    row_lines,
    shortened,
    with_needs,
)
from csi_core.saving.protocol_text import bare_label, parameters_text

T = TypeVar("T")

_TITLE = "Comparison of recommenders"
# What `article` holds at 10 to 12 points, in \footnotesize.
_COLUMNS = 3
_NAME_WIDTH = 21  # in small letters
_LINE_CHARACTERS = 80
_LINES = 30  # of a page, less the caption and the key to the marks


def thesis_table(comparison: Findings, metrics: Sequence[str] | None = None) -> str:
    names = _names(comparison.results)
    measured = (key for key in METRICS if any(r.mean(key) is not None for r in comparison.results))
    shown = metrics or sorted(measured, key=lambda key: key not in ACCURACY)
    marks = {key: tables.marks(comparison, key) for key in shown}
    columns = math.ceil(len(shown) / math.ceil(len(shown) / _COLUMNS))  # four are two and two
    doubts = len(" ".join(tables.why_unranked(comparison)))
    floats: list[str] = []
    for results in _pages_of_methods(names):
        details = " ".join(filter(None, (_detail(result, names[result]) for result in results)))
        room = _LINES - (len(details) + doubts) // _LINE_CHARACTERS
        blocks = _in_parts(shown, columns)
        for on_page in _in_parts(blocks, max(1, room // (len(results) + 1))):
            rows = []
            for keys in on_page:
                gaps = [""] * (columns - len(keys))
                rows += [RULE, [r"Method\rule[-1ex]{0pt}{3.6ex}", *map(heading, keys), *gaps], RULE]
                for result in results:
                    cells = (_cell(result, key, marks[key].get(result.name)) for key in keys)
                    rows.append([escaped(names[result]), *cells, *gaps])
            floats.append(_float(comparison, rows, details, len(floats) + 1))
    return with_needs("\n".join(floats))


def _in_parts(values: Sequence[T], size: int) -> list[Sequence[T]]:
    return [values[first : first + size] for first in range(0, len(values), size)]


def _pages_of_methods(names: dict[Result, str]) -> Iterator[list[Result]]:
    page: list[Result] = []
    lines = 1.0
    for result, name in names.items():
        needs = 1 + len(_detail(result, name)) / _LINE_CHARACTERS
        if page and lines + needs > _LINES:
            yield page
            page, lines = [], 1
        page.append(result)
        lines += needs
    yield page


def _names(results: Sequence[Result]) -> dict[Result, str]:
    """Short, and numbered where they would be the same. The note has them in full."""
    short = {result: shortened(bare_label(result), _NAME_WIDTH) for result in results}
    counts, seen = Counter(short.values()), Counter[str]()
    for result, name in short.items():
        seen[name] += 1
        if counts[name] > 1:
            short[result] = f"{name} ({seen[name]})"
    return short


def _detail(result: Result, name: str) -> str:
    label = bare_label(result)
    parts = ", ".join(filter(None, ["" if label in name else label, parameters_text(result)]))
    return f"{name}: {parts}." if parts else ""


def _cell(result: Result, key: str, mark: str | None) -> str:
    figure = mean_and_spread(result, key, mark == tables.BEST, r"{\pm}")
    return figure + DAGGER * (mark == tables.BEHIND)


def _float(comparison: Findings, rows: list[list[str]], details: str, number: int) -> str:
    runs, title = len(comparison.run_seeds), _TITLE
    label = label_for(f"recommenders {comparison.data.title or ''}")
    if comparison.data.title:
        title += f" on {flowing(comparison.data.title)}"
    short = f"{title}, with lists of {comparison.settings.length:,}"
    doubts = tables.why_unranked(comparison)
    if number == 1:
        caption = flowing(" ".join([f"{_TITLE} on", about.protocol(comparison), *doubts]))
    else:
        short += ", continued"
        caption = " ".join([f"{short}.", *map(flowing, doubts)])
    key = [
        rf"Mean $\pm$ standard deviation over {runs} splits." if runs > 1 else "",
        r"$\uparrow$~Higher is better; $\downarrow$~lower is better.",
        MARKS_KEY * (len(comparison.results) > 1),
        flowing(details),
    ]
    columns = r"l@{\extracolsep{\fill}}" + "r" * (len(rows[1]) - 1)
    body = [
        r"\footnotesize\setlength{\tabcolsep}{4pt}\renewcommand{\arraystretch}{1.1}",
        rf"\begin{{tabular*}}{{\linewidth}}{{{columns}}}",
        row_lines([*rows, RULE]),
        r"\end{tabular*}",
    ]
    return captioned(caption, label + f"-{number}" * (number > 1), "\n".join(body), key, short)
