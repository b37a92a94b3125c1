"""A comparison as one HTML file that needs no network."""

import json
from collections.abc import Iterable
from html import escape

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from csi_core.evaluation.metrics import REPORTED
from csi_core.reading.demo import DEMO_CREDIT, DEMO_NAME
from csi_core.results import about, tables, verdict
from csi_core.results.findings import Findings
from csi_core.results.naming import short_name
from csi_core.results.standings import DECIDING_METRIC
from csi_core.saving.repeat import command_for
from csi_core.saving.text_report import cautions, history_table, printable
from dashboard.charts import comparison_charts, look, result_tables

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1b2733; max-width: 76rem; margin: 2rem auto;
  padding: 0 1rem; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: 0.9rem; }
th, td { padding: 0.3rem 0.6rem; border-bottom: 1px solid #dde3ea; text-align: left; }
td { white-space: nowrap; }
pre { white-space: pre-wrap; background: #f1f5f9; padding: 0.8rem; }
aside { background: #fff7e0; border-left: 4px solid #e69f00; padding: 0.1rem 1rem; }
small { display: block; color: #52606d; margin: 0.3rem 0; font-size: 0.85rem; }
@media print { button { display: none; } }
"""
_SAVE_CHART = f"""
function saveChart(button) {{
  const options = {json.dumps(look.CHART_CONFIG["toImageButtonOptions"])};
  Plotly.downloadImage(button.parentNode.querySelector(".js-plotly-plot"), options);
}}
"""


def html_report(comparison: Findings) -> str:
    judged, metric = verdict.judge(comparison), DECIDING_METRIC
    doubts = cautions(comparison)
    parts = [
        _text("h1", judged.headline),
        _text("p", *(" ".join(sentences) for sentences in judged.paragraphs)),
        f"<aside>{_text('p', *doubts)}</aside>" if doubts else "",
        comparison_charts.leaderboard(comparison),
        _text("small", about.protocol(comparison), *about.notes(comparison)),
    ]
    for title, keys in result_tables.GROUPS.items():
        columns = {"Method": [short_name(comparison, result) for result in comparison.results]}
        for key in keys:
            metric = REPORTED[key]
            heading = f"{metric.plain} ({f'{metric.label} {metric.arrow}'.strip()})"
            columns[heading] = result_tables.cell_texts(comparison, key)
        parts += [_text("h2", title), _table(columns)]
    users, items = tables.by_user_activity(comparison), tables.by_item_popularity(comparison)
    glossary = [
        *(
            f"{m.plain} ({m.label}): {m.description}"
            for m in result_tables.methods_used(comparison)
        ),
        *(f"{m.plain} ({m.label}): {m.meaning}" for m in REPORTED.values()),
    ]
    parts += [
        _text("p", "★ best; ↑ higher is better; ↓ lower is better; ± spread over the seeds."),
        _text("h2", "Precision and recall"),
        _chart(comparison_charts.precision_recall(comparison)),
        _text("h2", "Is the difference in hidden likes found real?"),
        _text("p", "The verdict rests on the leader's own pairs, each tested on two measures."),
        _table(result_tables.leaders_pairs(comparison)),
        _text("p", "Asking about all pairs at once needs stronger evidence for each (Holm)."),
        _table(result_tables.pairs(comparison, metric)),
        _text("h2", "For whom, and for which items?"),
        _table(history) if (history := history_table(comparison)) else "",
        _chart(
            comparison_charts.by_group(
                comparison, users, metric, "People, by their number of likes"
            )
        ),
        _chart(
            comparison_charts.by_group(comparison, items, metric, "Items, by their number of likes")
        ),
        _text("h2", "Accuracy against diversity"),
        _chart(comparison_charts.trade_off(comparison, "hamming", metric)),
        _text("h2", "What the words mean"),
        f"<ul>{_text('li', *glossary)}</ul>",
        _text("h2", "To repeat it"),
        _text("pre", command_for(comparison)),
        _text(
            "p", f"CSI Lab {comparison.version}. Data fingerprint {comparison.data.fingerprint}."
        ),
        _text("p", DEMO_CREDIT) if comparison.data.name == DEMO_NAME else "",
    ]
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{_text('title', f'CSI Lab: {comparison.data.name}')}<style>{_STYLE}</style>"
        f"<script>{get_plotlyjs()}</script><script>{_SAVE_CHART}</script>"
        f"</head><body>{''.join(parts)}</body></html>"
    )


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
