"""LaTeX tables in the layout of the paper's: six metrics by their symbols, in blocks of rows."""

from csi_core.evaluation.metrics import METRICS
from csi_core.saving.latex import escaped, flowing, shortened

SYMBOLS = {
    "ranking_score": r"\langle r\rangle",
    "precision": "P",
    "auc": "AUC",
    "intra_similarity": "I",
    "hamming": "H",
    "popularity": r"\langle k\rangle",
}
SYMBOLS_KEY = "; ".join(f"${sign}$: {METRICS[key].label}" for key, sign in SYMBOLS.items()) + "."
_NAME_WIDTH = 13  # in small letters


def heading(title: str) -> list[str]:
    return [
        r"\rule[-1ex]{0pt}{3.6ex}" + name(title),
        *(f"${symbol}$" for symbol in SYMBOLS.values()),
    ]


def name(text: str) -> str:
    """A long one takes several lines, since the figures need the width."""
    if shortened(text, _NAME_WIDTH) == text:
        return escaped(text)
    return rf"\parbox[t]{{5.8em}}{{\raggedright {flowing(text, 12, 4)}\strut}}"


def figure_text(metric: str, mean: float | None, std: float | None) -> str:
    display = METRICS[metric].display
    if mean is None:
        return "–"
    return format(mean, display) + ("" if std is None else f"({std:{display}})")


def table(caption: str, label: str, rows: list[list[str]], key: list[str]) -> str:
    """An empty row is a rule."""
    columns = "l" + "c" * (len(rows[1]) - 1)
    lines = [
        r"\begin{table}[htbp]",
        rf"\caption{{{caption}}}",
        rf"\label{{{label}}}",
        r"\smallskip\scriptsize\setlength{\tabcolsep}{2pt}\noindent",
        # Six figures with their spreads are a little wider than a narrow text, so it is centred.
        rf"\makebox[\linewidth]{{\begin{{tabular}}{{{columns}}}",
        r"\hline",
        *(" & ".join(row) + r" \\" if row else r"\hline" for row in rows),
        r"\hline\hline",
        r"\end{tabular}}\par\smallskip\raggedright",
        *key,
        r"\end{table}",
    ]
    return "\n".join([*lines, ""])
