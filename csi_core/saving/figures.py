"""Figures for print: a column wide, legible in black and white, and with their text as text."""

import io
import threading
import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import numpy as np

from csi_core.errors import CsiError
from csi_core.methods import described
from csi_core.results import tables
from csi_core.results.findings import Findings, Result
from csi_core.saving.text_report import CONTROL

FIGURE_ENDINGS = (".pdf", ".svg", ".png")
_WIDTH, _PANEL_HEIGHT, _LEGEND_ROW = 3.4, 2.3, 0.16  # inches
_TWO_COLUMNS_UP_TO = 20  # letters in the legend's longest name
_LONGEST_LINE = 45
_LENGTHS_IN_VIEW = 4  # times the list length
# Seven dashes and eleven markers give 77 lines before a pair comes again.
_DASHES = (), (5, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (2.5, 2.5), (5, 1.2, 1, 1.2, 1, 1.2), (10, 2)
_MARKERS = "os^vDPX<>p*"
_FONT = "DejaVu Sans"  # it comes with Matplotlib
_STYLE = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "csi",  # with no date either, the same results give the same file
}
_UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
_drawing = threading.Lock()  # Matplotlib's settings belong to the whole process


@dataclass(frozen=True, eq=False)
class Line:
    """`marked`, `ringed` and the keys of `named` are values of `steps`, one for each point."""

    label: str
    method: str
    steps: np.ndarray  # the list lengths, or the values that were swept
    x: np.ndarray
    y: np.ndarray
    marked: Sequence[float]
    spread: np.ndarray | None = None  # of y
    ringed: Sequence[float] = ()
    named: Mapping[float, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Panel:
    lines: Sequence[Line]
    x_label: str
    y_label: str
    title: str = ""
    log_x: bool = False
    falling_x: bool = False


@dataclass(frozen=True)
class Plot:
    panels: Sequence[Panel]
    note: str  # above the legend: what the marks mean, and the list length


def curve_line(
    comparison: Findings, result: Result, label: str, x: str, y: str, longest: int | None = None
) -> Line:
    """Precision and recall as the lists grow, marked at the comparison's length."""
    curve, chosen = tables.curve(comparison, result), comparison.settings.length
    last = min(len(result.recall_curve), longest or comparison.data.items)
    steps = np.unique([*np.geomspace(1, last, 300).round().astype(int), min(chosen, last)])
    points = curve[x][steps - 1], curve[y][steps - 1]
    return Line(label, result.method, steps, *points, marked=[min(chosen, last)])


def curves_plot(comparison: Findings) -> Plot:
    length = comparison.settings.length
    longest = min(_LENGTHS_IN_VIEW * length, comparison.data.items)
    lines = [
        curve_line(
            comparison, r, r.label + " (doubted)" * bool(r.doubted), "recall", "precision", longest
        )
        for r in comparison.results
    ]
    note = f"Lists of 1 to {longest:,}; markers at L = {length:,}"
    return Plot([Panel(lines, "Recall", "Precision")], note)


def figure_bytes(plot: Plot, ending: str) -> bytes:
    from matplotlib import style
    from matplotlib.figure import Figure

    labels = list(dict.fromkeys(line.label for panel in plot.panels for line in panel.lines))
    shown = [_literal(label) for label in labels]
    looks = dict(zip(labels, zip(cycle(_DASHES), cycle(_MARKERS)), strict=False))
    columns = 2 if max(map(len, shown), default=0) <= _TWO_COLUMNS_UP_TO else 1
    rows = 2 + sum(1 + text.count("\n") for text in shown) / columns
    size = _WIDTH, _PANEL_HEIGHT * len(plot.panels) + _LEGEND_ROW * rows
    fonts = _fonts_for("".join(shown), must_draw=ending != ".svg")
    out = io.BytesIO()
    with _drawing, style.context(["default", _STYLE | {"font.family": fonts}]):
        figure, handles = Figure(size, layout="constrained"), dict[str, Any]()
        for place, panel in enumerate(plot.panels, 1):
            handles |= _draw(figure.add_subplot(len(plot.panels), 1, place), panel, looks)
        figure.legend(
            [handles[label] for label in labels],
            shown,
            loc="outside lower center",
            ncols=columns,
            handlelength=3.6,
            columnspacing=1,
            title=plot.note,
            title_fontsize=7,
        )
        with warnings.catch_warnings():  # an SVG's viewer finds its own fonts
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            figure.savefig(out, format=ending[1:], dpi=300, metadata=_UNDATED.get(ending))
    return out.getvalue()


def _draw(axes: Any, panel: Panel, looks: Mapping[str, tuple[Any, str]]) -> dict[str, Any]:
    handles = {}
    for line in panel.lines:
        (dashes, marker), colour = looks[line.label], described(line.method).mark[0]
        marked, ringed = (np.isin(line.steps, steps) for steps in (line.marked, line.ringed))
        [handles[line.label]] = axes.plot(
            line.x, line.y, color=colour, dashes=dashes, marker=marker, markevery=marked
        )
        if line.spread is not None:
            edges = line.y - line.spread, line.y + line.spread
            axes.fill_between(line.x, *edges, color=colour, alpha=0.15, linewidth=0)
        axes.plot(line.x[ringed], line.y[ringed], "o", ms=9, mfc="none", mec="black", mew=0.7)
        for step, x, y in zip(line.steps, line.x, line.y, strict=True):
            if name := line.named.get(step):
                axes.annotate(name, (x, y), (0, 7), textcoords="offset points", ha="center")
    axes.set(xlabel=_literal(panel.x_label), ylabel=panel.y_label, title=panel.title)
    axes.set_xscale("log" if panel.log_x else "linear")
    axes.xaxis.set_inverted(panel.falling_x)
    axes.margins(y=0.1)
    return handles


def _literal(text: str) -> str:
    """Between two dollar signs Matplotlib would read a formula."""
    text = CONTROL.sub(" ", unicodedata.normalize("NFC", text))
    pieces = (text[start : start + _LONGEST_LINE] for start in range(0, len(text), _LONGEST_LINE))
    return "\n".join(pieces).replace("$", r"\$")


def _fonts_for(text: str, must_draw: bool) -> list[str]:
    """The usual font, and installed ones for the letters that it lacks."""
    from matplotlib.font_manager import fontManager, get_font

    fonts, lacking = [], {letter for letter in text if not letter.isspace()} | {"a"}
    usable = (font for font in fontManager.ttflist if not font.name.startswith("Last Resort"))
    for font in sorted(usable, key=lambda font: font.name != _FONT):
        if font.style == "normal" and font.weight == 400:
            drawn = get_font(font.fname).get_charmap()
            if found := {letter for letter in lacking if ord(letter) in drawn}:
                fonts.append(font.name)
                lacking -= found
        if not lacking:
            return fonts
    if must_draw:
        raise CsiError(
            f"No installed font has {' '.join(sorted(lacking))}, which a method's name needs. "
            "Export the figure as .svg, or rename the method."
        )
    return fonts
