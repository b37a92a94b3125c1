"""LaTeX tables in the layout of the paper's: six metrics by their symbols, in blocks of rows."""

from collections.abc import Sequence

from csi_core.evaluation.metrics import METRICS
from csi_core.saving.latex import RULE, captioned, escaped, flowing, row_lines, shortened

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


def heading(title: str, columns: Sequence[str] = ()) -> list[list[str]]:
    """Between two rules. The columns are the six symbols, unless others are given."""
    return [RULE, [name(title), *(columns or (f"${s}$" for s in SYMBOLS.values()))], RULE]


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
    body = [
        r"\scriptsize\setlength{\tabcolsep}{2.5pt}\renewcommand{\arraystretch}{1.25}\noindent",
        # Six figures with their spreads are a little wider than a narrow text, so it is centred.
        rf"\makebox[\linewidth]{{\begin{{tabular}}{{l{'c' * (len(rows[1]) - 1)}}}",
        row_lines([RULE, *rows, RULE, RULE]),
        r"\end{tabular}}",
    ]
    return captioned(caption, label, "\n".join(body), key)
