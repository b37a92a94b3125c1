"""The tables of the Compare page, which the HTML report shows too."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pandas.io.formats.style import Styler

from csi_core.evaluation.metrics import METRICS, REPORTED
from csi_core.methods import METHODS
from csi_core.methods.base import Method
from csi_core.results import tables
from csi_core.results.advice import Case
from csi_core.results.findings import Findings
from csi_core.results.naming import full_name, short_name
from csi_core.results.standings import BOTH, is_personal

MAIN = "recall", "ranking_score", "precision", "auc", "intra_similarity", "hamming", "popularity"
GROUPS = {"Recall and the paper's six measures": MAIN}
_LONGEST_ROW_NAME = 27
_BEST = "font-weight: 700; background-color: rgba(0, 158, 115, 0.16)"


def further_measures(comparison: Findings) -> list[str]:
    """Those beyond MAIN that have a value here."""
    keys = (key for key in REPORTED if key not in MAIN)
    return [k for k in keys if any(r.mean(k) is not None for r in comparison.results)]


def captions(comparison: Findings) -> list[str]:
    """What stands under the main table, apart from the key to its signs."""
    return [*tables.why_unranked(comparison), *why_popular_lists_differ(comparison)]


def why_popular_lists_differ(comparison: Findings) -> list[str]:
    plain = [r for r in comparison.results if not is_personal(r) and r.mean("hamming")]
    why = comparison.terms(
        "ranks the items alike for everybody, but each list leaves out what that person already has"
    )
    return [
        f"“{short_name(comparison, result)}” {why}. That alone gives it "
        f"{result.mean('hamming'):.2f} on “{METRICS['hamming'].plain}”."
        for result in plain[:1]
    ]


def methods_used(comparison: Findings) -> list[Method]:
    """The built-in ones, each once."""
    used = {result.method for result in comparison.results}
    return [method for key, method in METHODS.items() if key in used]


def cell_texts(comparison: Findings, metric: str) -> list[str]:
    best = tables.best(comparison, metric) if metric in METRICS else set()
    return [
        ("★ " if result.name in best else "") + tables.mean_and_spread(result, metric)
        for result in comparison.results
    ]


def heading(comparison: Findings, key: str) -> tuple[str, str]:
    metric = REPORTED[key]
    return comparison.terms(metric.plain), f"{metric.label} {metric.arrow}".strip()


def row_names(comparison: Findings) -> list[str]:
    """They stay in view while a table scrolls, so the longest drop their bracket."""
    names = ((full_name(comparison, r), short_name(comparison, r)) for r in comparison.results)
    return [full if len(full) <= _LONGEST_ROW_NAME else short for full, short in names]


def sortable(comparison: Findings, keys: Sequence[str]) -> Styler:
    """Cells hold the mean, so they sort as numbers, and show mean ± spread."""
    results = comparison.results
    names = {("", "Method"): row_names(comparison)}
    means = {heading(comparison, key): [r.mean(key) for r in results] for key in keys}
    texts = dict(zip(means, (cell_texts(comparison, key) for key in keys), strict=True))
    frame = pd.DataFrame(names | {name: pd.Series(means[name], dtype=float) for name in means})
    # A formatter sees only the value, and equal means can have unequal spreads.
    forms = {name: dict(zip(means[name], texts[name], strict=True)).get for name in means}
    stars = [
        [""] + [_BEST * t.startswith("★") for t in row] for row in zip(*texts.values(), strict=True)
    ]
    styler = frame.style.format(forms, na_rep="–").apply(lambda _: np.array(stars), axis=None)
    for name, column in means.items():
        for row, text in enumerate(texts[name]):
            if forms[name](column[row]) != text:
                styler.format(text, pd.IndexSlice[[row], [name]])
    return styler


def leaders_pairs(comparison: Findings) -> tables.Table:
    """The tests that the verdict rests on."""
    standings = Case(comparison).standings
    leader, rows = standings.leader, []
    for other in (result for result in standings.ranked[1:] if not result.doubted):
        row = {
            f"{short_name(comparison, leader)} against": full_name(comparison, other),
            "Ahead beyond chance?": "Yes" if standings.beats(leader, other) else "No",
        }
        for key in BOTH:
            test = standings.test(leader, other, key)
            lead = f"{test.difference:+.4f} (p {_p_text(test.p, '= ')})" if test else "–"
            row[f"Lead in “{comparison.terms(METRICS[key].plain)}”"] = lead
        rows.append(row)
    return tables.from_records(rows)


def _p_text(p: float | None, equals: str = "") -> str:
    return "–" if p is None else "< 0.001" if p < 0.001 else f"{equals}{p:.3f}"


def pairs(comparison: Findings, metric: str) -> tables.Table:
    """Each pair with the better method first."""
    labels = {r.name: full_name(comparison, r) for r in tables.ranked_results(comparison)}
    rows = []
    for test in tables.paired_tests(comparison, metric):
        if not labels.keys() >= {test.first, test.second}:
            continue
        sign = 1 if test.difference >= 0 else -1
        first_is_ahead = METRICS[metric].merit(test.difference) >= 0
        ahead, behind = (test.first, test.second) if first_is_ahead else (test.second, test.first)
        interval = p = "–"
        if test.low is not None and test.high is not None and test.p_holm is not None:
            low, high = sorted([sign * test.low, sign * test.high])
            interval = f"{low:.4f} to {high:.4f}"
            p = _p_text(test.p_holm)
        rows.append(
            {
                "Ahead": labels[ahead],
                "Behind": labels[behind],
                "Beyond chance, among all pairs?": "Yes" if test.significant else "No",
                "Lead": f"{abs(test.difference):.4f}",
                "95% interval": interval,
                "p (Holm)": p,
            }
        )
    leads = [row["Ahead"] for row in rows]
    return tables.from_records(
        sorted(rows, key=lambda r: (-leads.count(r["Ahead"]), r["Ahead"], r["Lead"]))
    )
