"""The tables of the Compare page, which the HTML report shows too."""

from collections.abc import Sequence

import pandas as pd
from pandas.io.formats.style import Styler

from csi_core.evaluation.metrics import ACCURACY, METRICS, REPORTED
from csi_core.methods import METHODS
from csi_core.methods.base import Method
from csi_core.results import tables
from csi_core.results.findings import Findings
from csi_core.results.naming import short_name
from csi_core.results.standings import BOTH, Standings

GROUPS = {
    "Accuracy": tuple(sorted(ACCURACY, key=lambda key: key not in BOTH)),
    "Diversity and popularity": tuple(key for key in METRICS if key not in ACCURACY),
}
_BEST = "font-weight: 700; background-color: rgba(0, 158, 115, 0.16)"


def methods_used(comparison: Findings) -> list[Method]:
    """The built-in ones, each once."""
    used = {result.method for result in comparison.results}
    return [method for key, method in METHODS.items() if key in used]


def cell_texts(comparison: Findings, metric: str) -> list[str]:
    best = tables.best(comparison, metric)
    return [
        ("★ " if result.name in best else "") + tables.mean_and_spread(result, metric)
        for result in comparison.results
    ]


def sortable(comparison: Findings, keys: Sequence[str]) -> Styler:
    """Cells hold the mean, so they sort as numbers, and show mean ± spread."""
    results = comparison.results
    headings = {
        key: (REPORTED[key].plain, f"{REPORTED[key].label} {REPORTED[key].arrow}".strip())
        for key in keys
    }
    means = {
        heading: pd.Series([result.mean(key) for result in results], dtype=float)
        for key, heading in headings.items()
    }
    styler = pd.DataFrame(
        {("", "Method"): [short_name(comparison, r) for r in results]} | means
    ).style
    for key, heading in headings.items():
        for row, text in enumerate(cell_texts(comparison, key)):
            cell = pd.IndexSlice[[row], [heading]]
            styler.format(text, cell, na_rep=text)
            if text.startswith("★"):
                styler.map(lambda _: _BEST, cell)
    return styler


def leaders_pairs(comparison: Findings) -> tables.Table:
    """The tests that the verdict rests on."""
    standings = Standings(comparison)
    leader, rows = standings.leader, []
    for other in standings.ranked[1:]:
        row = {
            f"{short_name(comparison, leader)} against": short_name(comparison, other),
            "Ahead beyond chance?": "Yes" if standings.beats(leader, other) else "No",
        }
        for key in BOTH:
            test = standings.test(leader, other, key)
            lead = f"{test.difference:+.4f} (p {_p_text(test.p, '= ')})" if test else "–"
            row[f"Lead in “{METRICS[key].plain}”"] = lead
        rows.append(row)
    return tables.from_records(rows)


def _p_text(p: float | None, equals: str = "") -> str:
    return "–" if p is None else "< 0.001" if p < 0.001 else f"{equals}{p:.3f}"


def pairs(comparison: Findings, metric: str) -> tables.Table:
    """Each pair with the better method first."""
    labels = {result.name: short_name(comparison, result) for result in comparison.results}
    rows = []
    for test in tables.paired_tests(comparison, metric):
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
