"""Tables as LaTeX that needs no package, in which users' text stays text."""

import re
import textwrap
import unicodedata
import zlib
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

from csi_core.evaluation.metrics import REPORTED
from csi_core.evaluation.significance import LEVEL
from csi_core.results import tables
from csi_core.results.findings import Findings, Result
from csi_core.results.tables import Table
from csi_core.saving.text_report import CONTROL

DAGGER = r"\rlap{$^\dagger$}"
MARKS_KEY = (
    r"Bold: best in its column. $^\dagger$~Significantly worse than the best (two-sided paired "
    rf"$t$-test over users, Holm-corrected over all pairs, $p<{LEVEL}$). Only the accuracy "
    "metrics are tested."
)
RULE: list[str] = []  # a row without cells
# LaTeX's usual font encoding lacks these, so each changes to the other one that LaTeX has.
_IN_T1 = {
    **{unicodedata.normalize("NFC", f"{base}\u0328"): rf"\k{{{base}}}" for base in "AaEeIiUuOo"},
    **{"Ð": r"\DH", "ð": r"\dh", "Þ": r"\TH", "þ": r"\th", "Đ": r"\DJ", "đ": r"\dj", "Ŋ": r"\NG"},
    **{"ŋ": r"\ng", "«": r"\guillemotleft", "»": r"\guillemotright", "„": r"\quotedblbase"},
}
_BEYOND_PDFLATEX = re.compile(r"[^\0-\u017eȘșȚț–—‘’“”…†€]|[ĦħĸĿŀŉŦŧ]")
_LATEX = str.maketrans(
    {
        **{character: f"\\{character}" for character in "&%$#_{}"},
        # These would join a neighbour in a ligature, or the \\ that ends the row before.
        **{character: f"{{{character}}}" for character in "[]*-`'"},
        **{letter: rf"{{\fontencoding{{T1}}\selectfont{code}}}" for letter, code in _IN_T1.items()},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def escaped(text: str) -> str:
    return CONTROL.sub(" ", unicodedata.normalize("NFC", text)).translate(_LATEX)


def with_needs(latex: str) -> str:
    """Under a comment that names the package, if pdfLaTeX lacks some of its letters."""
    if not (lacking := "".join(sorted(set(_BEYOND_PDFLATEX.findall(latex))))):
        return latex
    return (
        r"% Compile with XeLaTeX or LuaLaTeX, \usepackage{fontspec} and a font that has: "
        f"{lacking[:40]}\n{latex}"
    )


def flowing(text: str, longest: int = 20, piece: int = 8) -> str:
    """A long name without spaces may break anywhere, instead of running into the margin."""
    whole = unicodedata.normalize("NFC", text).split()
    words = (textwrap.wrap(word, piece) if len(word) > longest else [word] for word in whole)
    return " ".join(r"\hspace{0pt plus 1pt}".join(map(escaped, pieces)) for pieces in words)


def shortened(name: str, width: int) -> str:
    """`width` is in small letters."""
    name = unicodedata.normalize("NFC", name)
    widths = accumulate(1 + (letter.isupper() or letter in "mw%@#&") * 0.8 for letter in name)
    fitting = sum(so_far <= width for so_far in widths)
    return name if fitting == len(name) else f"{name[: fitting - 2].rstrip()}..."


def label_for(name: str) -> str:
    """Where letters are lost on the way to ASCII, a checksum keeps names apart."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.lower()))
    words = re.findall("[a-z0-9]+", letters)
    if not letters.isascii():
        words.append(f"{zlib.crc32(name.encode(errors='backslashreplace')):x}")
    return f"tab:{'-'.join(words)}"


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


def latex_summary(comparison: Findings, metrics: Sequence[str] | None = None) -> str:
    """Mean ± spread, with each column's best in bold."""
    best = {key: tables.best(comparison, key) for key in metrics or REPORTED}
    rows = [
        [escaped(r.label), *(mean_and_spread(r, key, r.name in best[key]) for key in best)]
        for r in comparison.results
    ]
    across = rf"\multicolumn{{{len(best) + 1}}}{{p{{0.9\linewidth}}}}"
    rows += [[f"{across}{{{flowing(why)}}}"] for why in tables.why_unranked(comparison)]
    return _tabular("l" + "r" * len(best), ["Method", *map(heading, best)], rows)


def heading(key: str) -> str:
    arrows = {"↑": r" $\uparrow$", "↓": r" $\downarrow$", "": ""}
    return REPORTED[key].label + arrows[REPORTED[key].arrow]


def mean_and_spread(result: Result, key: str, bold: bool, between: str = r" \pm ") -> str:
    mean, std, display = result.mean(key), result.std(key), REPORTED[key].display
    if mean is None:
        return "--"
    shown = rf"\mathbf{{{mean:{display}}}}" if bold else format(mean, display)
    return f"${shown}$" if std is None else f"${shown}{between}{std:{display}}$"


def row_lines(rows: Iterable[list[str]]) -> str:
    return "\n".join(" & ".join(row) + r" \\" if row else r"\hline" for row in rows)


def captioned(caption: str, label: str, body: str, key: Iterable[str], short: str = "") -> str:
    """`key` stands below the table, and `short` in the list of tables."""
    lines = [
        r"\begin{table}[htbp]",
        rf"\caption{f'[{short}]' if short else ''}{{{caption}}}",
        rf"\label{{{label}}}",
        rf"\smallskip{body}\par\smallskip\raggedright",
        *filter(None, key),
        r"\end{table}",
    ]
    return "\n".join([*lines, ""])


def _tabular(alignment: str, header: list[str], rows: list[list[str]]) -> str:
    lines = row_lines([RULE, header, RULE, *rows, RULE])
    return with_needs(f"\\begin{{tabular}}{{{alignment}}}\n{lines}\n\\end{{tabular}}\n")
