"""A comparison as one HTML file that needs no network."""

import json
from collections.abc import Iterable, Iterator
from html import escape

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from csi_core.compute.progress import silent
from csi_core.evaluation.metrics import REPORTED
from csi_core.reading.demo import DEMO_CREDIT, DEMO_NAME
from csi_core.results import about, tables, verdict
from csi_core.results.findings import Findings
from csi_core.results.naming import full_name, method_name, refusals
from csi_core.results.standings import DECIDING_METRIC
from csi_core.saving.repeat import command_for
from csi_core.saving.text_report import history_table, printable
from csi_core.words import Terms
from csi_core.workflow import exploring
from csi_core.workflow.comparisons import Experiment
from dashboard.charts import comparison_charts, data_charts, look, match_cards, result_tables
from dashboard.charts.bars import leaderboard
from dashboard.markup import without_flags

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1b2733; max-width: 76rem; margin: 2rem auto;
  padding: 0 1rem; }
h1 { line-height: 1.2; }
.answer { display: flex; flex-wrap: wrap; gap: 0 3rem; margin-bottom: 1.5rem; }
.answer > * { flex: 1 1 22rem; min-width: 0; }
.answer p:first-child { margin-top: 0; font-size: 1.15rem; }
details { margin: 0.8rem 0; }
summary { cursor: pointer; font-weight: 600; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: 0.9rem; }
th, td { padding: 0.3rem 0.6rem; border-bottom: 1px solid #dde3ea; text-align: left; }
td { white-space: nowrap; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; background: #f1f5f9; padding: 0.8rem; }
aside { background: #fff7e0; border-left: 4px solid #e69f00; padding: 0.1rem 1rem;
  margin-bottom: 1.5rem; }
small { display: block; color: #52606d; margin: 0.3rem 0; font-size: 0.85rem; }
@media print { button { display: none; } }
"""
_SCRIPT = f"""
onbeforeprint = () => document.querySelectorAll("details").forEach(part => part.open = true);
function saveChart(button) {{
  const options = {json.dumps(look.CHART_CONFIG["toImageButtonOptions"])};
  Plotly.downloadImage(button.parentNode.querySelector(".js-plotly-plot"), options);
}}
"""


def html_report(comparison: Findings, experiment: Experiment | None = None) -> str:
    """With the `experiment` that it was run on, it shows the data's titles too, but no people."""
    judged, terms = verdict.judge(comparison), comparison.terms
    doubts = [without_flags(doubt) for doubt in (*comparison.doubts, *refusals(comparison.refused))]
    parts = [
        _text("h1", judged.headline),
        f"<aside>{_text('p', *(f'Caution: {doubt}' for doubt in doubts))}</aside>"
        if doubts
        else "",
        '<div class="answer"><div>',
        _text("p", *(without_flags(" ".join(sentences)) for sentences in judged.paragraphs)),
        f"</div>{leaderboard(comparison)}</div>",
        _text("small", about.protocol(comparison, terms), *about.notes(comparison, terms)),
        *_evidence(comparison),
        *(_own_titles(experiment, terms) if experiment else ()),
        _folded("Is the difference real?", *_tests(comparison)),
        _folded("What the words mean", f"<ul>{_text('li', *_glossary(comparison))}</ul>"),
        _folded(
            "To repeat it",
            _text("pre", command_for(comparison)),
            _text("p", f"Data fingerprint {comparison.data.fingerprint}."),
        ),
        _text("small", f"CSI Lab {comparison.version}."),
        _text("small", DEMO_CREDIT) if comparison.data.name == DEMO_NAME else "",
    ]
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{_text('title', f'CSI Lab: {comparison.data.shown}')}<style>{_STYLE}</style>"
        f"<style>{match_cards.STYLE.read_text(encoding='utf-8') if experiment else ''}</style>"
        f"<script>{get_plotlyjs()}</script><script>{_SCRIPT}</script>"
        f"</head><body>{''.join(parts)}</body></html>"
    )


def _evidence(comparison: Findings) -> Iterator[str]:
    terms, metric = comparison.terms, DECIDING_METRIC
    for title, keys in result_tables.GROUPS.items():
        yield _text("h2", title) + _measures(comparison, keys)
    yield _text(
        "small",
        "★ best; ↑ higher is better; ↓ lower is better; ± spread over the seeds.",
        *result_tables.captions(comparison),
    )
    if further := result_tables.further_measures(comparison):
        yield _folded("More measures", _measures(comparison, further))
    yield _text("h2", "Precision and recall")
    yield _chart(comparison_charts.precision_recall(comparison))
    yield _text("h2", "Accuracy against diversity")
    yield _chart(comparison_charts.trade_off(comparison, "hamming", metric))
    yield _text("h2", terms("For whom, and for which items?"))
    if history := history_table(comparison):
        yield _table(history)
    for who, table in (("People", tables.by_user_activity), ("Items", tables.by_item_popularity)):
        axis = f"{who}, by their number of likes"
        yield _chart(comparison_charts.by_group(comparison, table(comparison), metric, axis))


def _own_titles(experiment: Experiment, terms: Terms) -> Iterator[str]:
    network = experiment.network
    portrait = exploring.portray(experiment.ratings, network)
    yield _text("h2", "The data at a glance")
    yield data_charts.ranked_bars(portrait.rankings(terms, with_people=False))
    correction = exploring.correcting(network).run(silent)
    matches = exploring.matches_of(network, correction.opening)
    if len(matches.others):
        yield _text("h2", f"Somebody {terms.liked} {matches.title}. What next?")
        yield match_cards.cards(matches, terms)
        yield _text("p", f"{correction.overall(terms)} {correction.price(terms)}")


def _measures(comparison: Findings, keys: Iterable[str]) -> str:
    columns = {"Method": [full_name(comparison, result) for result in comparison.results]}
    for key in keys:
        heading = "{} ({})".format(*result_tables.heading(comparison, key))
        columns[heading] = result_tables.cell_texts(comparison, key)
    return _table(columns)


def _tests(comparison: Findings) -> list[str]:
    return [
        _text("p", "The verdict rests on the leader's own pairs, each tested on two measures."),
        _table(result_tables.leaders_pairs(comparison)),
        _text("p", "Asking about all pairs at once needs stronger evidence for each (Holm)."),
        _table(result_tables.pairs(comparison, DECIDING_METRIC)),
    ]


def _glossary(comparison: Findings) -> list[str]:
    terms, methods = comparison.terms, result_tables.methods_used(comparison)
    return [
        *(f"{method_name(m.key)}: {terms(m.description)}" for m in methods),
        *(f"{terms(m.plain)} ({m.label}): {terms(m.meaning)}" for m in REPORTED.values()),
    ]


def _folded(title: str, *parts: str) -> str:
    return f"<details>{_text('summary', title)}{''.join(parts)}</details>"


def _text(tag: str, *texts: str) -> str:
    return "".join(f"<{tag}>{escape(printable(text))}</{tag}>" for text in texts)


def _table(table: tables.Table) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        return f"<tr>{_text(tag, *cells)}</tr>"

    if not table:
        return _text("p", "There is nothing to compare.")
    body = "".join(row("td", cells) for cells in zip(*table.values(), strict=True))
    return f'<div class="table"><table>{row("th", table)}{body}</table></div>'


def _chart(figure: go.Figure) -> str:
    figure.update_layout(template="plotly_white")
    drawn = figure.to_html(full_html=False, include_plotlyjs=False, config=dict(look.CHART_CONFIG))
    return f'<div>{drawn}<button onclick="saveChart(this)">Download as SVG</button></div>'
