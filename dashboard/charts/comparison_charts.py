"""Comparison → Figure. No Streamlit calls, so the HTML report uses the same charts."""

from collections.abc import Mapping, Sequence
from html import escape

import numpy as np
import plotly.graph_objects as go

from csi_core.evaluation.metrics import METRICS
from csi_core.results import tables
from csi_core.results.findings import Findings, Result
from csi_core.results.naming import full_name, short_name
from csi_core.results.standings import DECIDING_METRIC, Standings, merit
from dashboard import markup
from dashboard.charts import look

_EVERY_LENGTH_UP_TO = 200  # beyond it a curve is thinned, to keep the page light


def labels(comparison: Findings) -> dict[str, str]:
    return {
        result.name: markup.plotly(short_name(comparison, result)) for result in comparison.results
    }


def leaderboard(comparison: Findings) -> str:
    """Bars in plain HTML, which show with the verdict while the browser still loads Plotly."""
    standings = Standings(comparison)
    found = [(full_name(comparison, r), look.colour(r.name), merit(r)) for r in standings.ranked]
    blind = "Blind guessing", look.translucent(look.NEUTRAL, 0.5), standings.blind_guess
    return bars(look.axis_title(DECIDING_METRIC), [*found, blind])


def bars(caption: str, shares: Sequence[tuple[str, str, float]], form: str = ".1%") -> str:
    """One for each name, colour and value."""
    longest = max(share for _, _, share in shares) or 1
    rows = "".join(
        f'<span style="text-align: right; line-height: 1.2">{escape(name)}</span>'
        '<span style="display: flex; gap: 0.4rem; align-items: center">'
        f'<span style="width: {75 * share / longest:.1f}%; height: 1.4rem; border-radius: 3px; '
        f'background: {colour}"></span>{share:{form}}</span>'
        for name, colour, share in shares
    )
    return (
        '<figure class="leaderboard" style="margin: 0.5rem 0; max-width: 36rem">'
        f'<figcaption style="margin-bottom: 0.5rem">{escape(caption)}</figcaption>'
        '<div style="display: grid; grid-template-columns: fit-content(55%) 1fr; '
        f'gap: 0.35rem 0.6rem; align-items: center">{rows}</div></figure>'
    )


def precision_recall(comparison: Findings, paper_axes: bool = False) -> go.Figure:
    """The paper puts precision on the horizontal axis."""
    x, y = ("precision", "recall") if paper_axes else ("recall", "precision")
    items = comparison.data.items
    chosen = min(comparison.settings.length, items)
    early = np.arange(1, min(items, _EVERY_LENGTH_UP_TO) + 1)
    lengths = np.unique([*early, *np.geomspace(early[-1], items, 200).round().astype(int), chosen])
    hover = f"L = %{{customdata}}<br>{x} %{{x:.4f}}<br>{y} %{{y:.4f}}"
    bands, lines = [], []
    for result in comparison.results:
        curve = {key: part[lengths - 1] for key, part in tables.curve(comparison, result).items()}
        if "recall_std" in curve:
            edges = {
                key: np.r_[
                    curve[key] + curve[f"{key}_std"], (curve[key] - curve[f"{key}_std"])[::-1]
                ]
                for key in (x, y)
            }
            bands.append(_band(edges[x].clip(0, 1), edges[y].clip(0, 1), result.name))
        # A marker of its own: sizing one among hundreds would draw them all.
        for mode, shown in (("lines", slice(None)), ("lines+markers", lengths == chosen)):
            lines.append(
                go.Scatter(
                    x=curve[x][shown],
                    y=curve[y][shown],
                    customdata=lengths[shown],
                    mode=mode,
                    line={"color": look.colour(result.name), "width": 2},
                    marker=look.marker(result.name, 13),
                    name=markup.plotly(short_name(comparison, result)),
                    legendgroup=result.name,
                    showlegend=mode != "lines",
                    hovertemplate=hover,
                )
            )
    x_title, y_title = (f"{METRICS[key].plain} ({key})" for key in (x, y))
    return look.figure(bands + lines, x_title, y_title, 440, legend={"itemsizing": "constant"})


def _band(x: np.ndarray, y: np.ndarray, spec: str) -> go.Scatter:
    return go.Scatter(
        x=x,
        y=y,
        mode="none",
        fill="toself",
        fillcolor=look.translucent(look.colour(spec)),
        legendgroup=spec,
        showlegend=False,
        hoverinfo="skip",
    )


def across_seeds(comparison: Findings, metric: str) -> go.Figure:
    seeds = [str(seed) for seed in comparison.run_seeds]
    traces = [
        _line(
            result.name,
            markup.plotly(short_name(comparison, result)),
            seeds,
            result.values[metric],
            metric,
        )
        for result in comparison.results
    ]
    return look.figure(traces, "Seed", look.axis_title(metric), xaxis={"type": "category"})


def _line(spec: str, label: str, x: object, y: object, metric: str) -> go.Scatter:
    return go.Scatter(
        x=x,
        y=y,
        name=label,
        legendgroup=spec,
        showlegend=True,
        mode="lines+markers",
        line={"color": look.colour(spec), "width": 1.5},
        marker=look.marker(spec, 8),
        hovertemplate=f"%{{x}}: %{{y:{METRICS[metric].display}}}",
    )


def by_group(comparison: Findings, table: tables.Table, metric: str, x_title: str) -> go.Figure:
    rows = tables.records(table)
    traces = [
        go.Bar(
            x=[
                markup.plotly(r["group"]).replace(" (", "<br>(")
                for r in rows
                if r["method"] == name
            ],
            y=[r[metric] for r in rows if r["method"] == name],
            name=label,
            showlegend=True,
            marker={"color": look.colour(name)},
            hovertemplate="%{y:.4f}",
            texttemplate="%{y:.3f}",  # the long tail's bars are often too low to compare by eye
            textposition="outside",
            textangle=-90,
            constraintext="none",
            cliponaxis=False,
        )
        for name, label in labels(comparison).items()
    ]
    top = 1.2 * max(value or 0 for value in table[metric]) or 1
    return look.figure(traces, x_title, look.axis_title(metric), yaxis={"range": [0, top]})


def trade_off(comparison: Findings, x: str, y: str) -> go.Figure:
    def point(result: Result) -> go.Scatter:
        label = markup.plotly(short_name(comparison, result))
        return go.Scatter(
            x=[result.mean(x)],
            y=[result.mean(y)],
            name=label,
            text=[label]
            if len(places) == len(comparison.results) and (result in front or not crowded)
            else None,
            textposition="top center" if result in front else "bottom center",
            cliponaxis=False,
            mode="markers+text",
            marker=look.marker(result.name, 14),
            hovertemplate=f"%{{x:{METRICS[x].display}}}, %{{y:{METRICS[y].display}}}",
        )

    places = {(result.mean(x), result.mean(y)) for result in comparison.results}
    crowded = len(comparison.results) > 6
    front = tables.pareto_front(comparison, x, y)
    rings = go.Scatter(
        x=[result.mean(x) for result in front],
        y=[result.mean(y) for result in front],
        name="Best trade-offs",
        mode="lines+markers",
        line={"color": look.NEUTRAL, "dash": "dot"},
        marker={"symbol": "circle-open", "size": 24},
        hoverinfo="skip",
    )
    return look.figure(
        [*map(point, comparison.results), rings],
        look.axis_title(x),
        look.axis_title(y),
        height=420,
        xaxis={"autorange": True if METRICS[x].higher_is_better else "reversed"},
        yaxis={"autorange": True if METRICS[y].higher_is_better else "reversed"},
    )


def along(
    table: tables.Table, names: Mapping[str, str], metric: str, x_title: str, log: bool = False
) -> go.Figure:
    """One line a method through a sweep's table; `names` maps a method to its label."""
    bands, lines, top = [], [], np.inf if metric == "popularity" else 1
    measured = [row for row in tables.records(table) if row[metric] is not None]
    for spec, label in names.items():
        rows = [row for row in measured if row["method"] == spec]
        x, y, spread = (
            np.array([r[key] or 0 for r in rows]) for key in ("value", metric, f"{metric}_std")
        )
        bands.append(
            _band(np.r_[x, x[::-1]], np.r_[y + spread, (y - spread)[::-1]].clip(0, top), spec)
        )
        lines.append(_line(spec, markup.plotly(label), x, y, metric))
    axis = {"type": "log" if log else "linear"}
    return look.figure(bands + lines, x_title, look.axis_title(metric), xaxis=axis)
