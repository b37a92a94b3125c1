"""Several comparisons as text, CSV, Excel, and LaTeX in the layout of the paper's table."""

from collections.abc import Iterator

from csi_core.compute.progress import Progress, silent
from csi_core.evaluation.metrics import METRICS
from csi_core.results import tables
from csi_core.results.findings import Result
from csi_core.results.overview import Overview
from csi_core.saving import paper_layout
from csi_core.saving.exports import table_bytes
from csi_core.saving.latex import DAGGER, MARKS_KEY, flowing, label_for, with_needs
from csi_core.saving.protocol_text import bare_label
from csi_core.saving.text_report import paragraphs, table_text
from csi_core.saving.workbook import excel_bytes
from csi_core.words import joined

# What a page of `article` holds in \scriptsize, less the caption and the key.
_LINES, _RUNS_ACROSS = 30, 3


def overview_text(overview: Overview) -> str:
    notes = paragraphs([overview.legend]), paragraphs(overview.notes())
    return "\n\n".join([table_text(overview.shown()), *notes])


def overview_bytes(overview: Overview, ending: str, progress: Progress = silent) -> bytes:
    if ending == ".tex":
        return overview_latex(overview).encode()
    if ending == ".csv":
        return table_bytes(overview.table(), ending, "table")
    sheets = {
        "table": overview.table(),
        "every_measure": overview.stacked("table"),
        "differences": overview.stacked("differences"),
        "about": {"about": [overview.legend, *overview.warnings, *overview.notes()]},
    }
    return excel_bytes(sheets, progress)


def overview_latex(overview: Overview) -> str:
    """The paper's six metrics, a block for each run; then the chosen one, with average ranks."""
    lengths = [f"{run.settings.length:,}" for run in overview.runs]
    length = lengths[0] if len(set(lengths)) == 1 else f"{joined(lengths)} respectively"
    doubts = dict.fromkeys(why for run in overview.runs for why in tables.why_unranked(run))
    about = flowing(" ".join([f"on {joined(overview.titles)}, with lists of {length}.", *doubts]))
    key = [
        "In brackets: the standard deviation over the splits. --~Not measured.",
        MARKS_KEY,
        *map(flowing, overview.protocol_warnings),
    ]
    ranks = "Ranks count the methods that have a value in every run."
    floats = [
        *(("Performance", rows, paper_layout.SYMBOLS_KEY) for rows in _blocks(overview)),
        *((METRICS[overview.metric].label, rows, ranks) for rows in _ranked(overview)),
    ]
    label = label_for("runs " + " ".join(overview.titles))
    made = (
        paper_layout.table(f"{what} {about}", label + f"-{n}" * (n > 1), rows, [more, *key])
        for n, (what, rows, more) in enumerate(floats, 1)
    )
    return with_needs("\n".join(made))


def _blocks(overview: Overview) -> Iterator[list[list[str]]]:
    """The rows of each page."""
    page: list[list[str]] = []
    for at, (title, run) in enumerate(zip(overview.titles, overview.runs, strict=True)):
        marks = {key: tables.marks(run, key) for key in paper_layout.SYMBOLS}
        rows = [
            [
                paper_layout.name(_label(overview, row)),
                *(_cell(results[at], k, marks[k]) for k in marks),
            ]
            for row, results in overview.rows.items()
            if results[at]
        ]
        for first in range(0, len(rows), _LINES):
            block = [*paper_layout.heading(title), *rows[first : first + _LINES]]
            if page and sum(map(_height, page + block)) > _LINES:
                yield page
                page = []
            page += block
    yield page


def _ranked(overview: Overview) -> Iterator[list[list[str]]]:
    for first in range(0, len(overview.runs), _RUNS_ACROSS):
        runs = range(len(overview.runs))[first : first + _RUNS_ACROSS]
        columns = [*(paper_layout.name(overview.titles[at]) for at in runs), "Average rank"]
        rows = [
            [
                paper_layout.name(_label(overview, row)),
                *(_cell(results[at], overview.metric, overview.marks[at]) for at in runs),
                f"{overview.average_ranks[row]:.2f}" if row in overview.average_ranks else "--",
            ]
            for row, results in overview.rows.items()
        ]
        for top in range(0, len(rows), _LINES):
            yield [*paper_layout.heading("Method", columns), *rows[top : top + _LINES]]


def _height(row: list[str]) -> int:
    """In lines; a name in a box takes several."""
    return 1 + row[0].count("hspace") // 2 + ("parbox" in row[0]) if row else 0


def _label(overview: Overview, row: str) -> str:
    """A paper has the literature's names."""
    first = next(filter(None, overview.rows[row]))
    return first.label if row == first.name else bare_label(first)


def _cell(result: Result | None, metric: str, marks: dict[str, str]) -> str:
    if result is None or (mean := result.mean(metric)) is None:
        return "--"
    text, mark = paper_layout.figure_text(metric, mean, result.std(metric)), marks.get(result.name)
    if mark == tables.BEST:
        return rf"\textbf{{{text}}}"
    return text + DAGGER * (mark == tables.BEHIND)
