"""Comparison → Figure. No Streamlit calls, so the HTML report uses the same charts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from csi_core.evaluation.metrics import METRICS
from csi_core.results import tables
from csi_core.results.findings import Findings, Result
from csi_core.results.naming import method_name
from dashboard import markup
from dashboard.charts import look, point_labels
from dashboard.charts.palette import Palette

_EVERY_LENGTH_UP_TO = 200  # beyond it a curve is thinned, to keep the page light
_LENGTHS_IN_VIEW = 4  # times the chosen one; further out all curves run together
_MARGIN = 0.12  # around the points of a scatter plot, as a share of their span


def precision_recall(
    comparison: Findings, paper_axes: bool = False, height: int = 440
) -> go.Figure:
    """The paper puts precision on the horizontal axis, and shows every length."""
    x, y = ("precision", "recall") if paper_axes else ("recall", "precision")
    palette, length = Palette(comparison), comparison.settings.length
    hover = f"Lists of %{{customdata}}<br>{x} %{{x:.4f}}<br>{y} %{{y:.4f}}"
    bands, lines, furthest = [], [], 0.0
    for result in palette.back_to_front:
        longest = len(result.recall_curve)  # lists made elsewhere end before the catalogue does
        chosen, early = min(length, longest), np.arange(1, min(longest, _EVERY_LENGTH_UP_TO) + 1)
        later = np.geomspace(early[-1], longest, 200).round().astype(int)
        lengths = np.unique([*early, *later, chosen])
        curve = {key: part[lengths - 1] for key, part in tables.curve(comparison, result).items()}
        furthest = max(furthest, result.recall_curve[: _LENGTHS_IN_VIEW * chosen][-1])
        legend = palette.legend(result)
        if "recall_std" in curve and result in palette.stressed:
            edges = (_there_and_back(curve[key], curve[f"{key}_std"]).clip(0, 1) for key in (x, y))
            bands.append(_band(*edges, colour=palette.colour(result), group=result.name))
        # A marker of its own: sizing one among hundreds would draw them all.
        for mode, shown in (("lines", slice(None)), ("lines+markers", lengths == chosen)):
            lines.append(
                go.Scatter(
                    legend | ({"showlegend": False} if mode == "lines" else {}),
                    x=curve[x][shown],
                    y=curve[y][shown],
                    customdata=lengths[shown],
                    mode=mode,
                    line=palette.line(result),
                    marker=palette.marker(result, 13),
                    hovertemplate=palette.hover(result, hover),
                )
            )
    across, up = (
        look.axis(key, comparison.terms(f"{METRICS[key].plain} ({key})")) for key in (x, y)
    )
    if furthest and not paper_axes:
        across["range"] = [0, 1.03 * furthest]
    corner = {"orientation": "v", "x": 0.96, "xanchor": "right", "y": 1, "yanchor": "top"}
    inside = {"legend": corner | {"bgcolor": "rgba(0,0,0,0)", "tracegroupgap": 0}, "margin_t": 10}
    placed = inside if _falls_steeply(comparison, furthest) else {"legend_tracegroupgap": 0}
    return look.figure(bands + lines, height=height, xaxis=across, yaxis=up, **placed)


def _falls_steeply(comparison: Findings, furthest: float) -> bool:
    """Whether the curves leave the top right corner free for the legend."""
    curves = [tables.curve(comparison, result) for result in comparison.results]
    recall, precision = (
        np.concatenate([c[key] for c in curves]) for key in ("recall", "precision")
    )
    return bool(precision.max(where=recall > 0.6 * furthest, initial=0) < precision.max() / 2)


def _there_and_back(middle: np.ndarray, spread: np.ndarray) -> np.ndarray:
    return np.r_[middle + spread, (middle - spread)[::-1]]


def _band(*edges: np.ndarray, colour: str, group: str) -> go.Scatter:
    return go.Scatter(
        x=edges[0],
        y=edges[1],
        mode="none",
        fill="toself",
        fillcolor=look.translucent(colour, 0.14),
        legendgroup=group,
        showlegend=False,
        hoverinfo="skip",
    )


def _style(palette: Palette, result: Result, metric: str) -> dict[str, Any]:
    return palette.legend(result) | {
        "line": palette.line(result),
        "marker": palette.marker(result, 8),
        "hovertemplate": palette.hover(result, f"%{{x}}: %{{y:{METRICS[metric].display}}}"),
    }


def _measure(comparison: Findings, metric: str) -> dict[str, Any]:
    return look.axis(metric, comparison.terms(look.axis_title(metric)))


def across_seeds(comparison: Findings, metric: str) -> go.Figure:
    palette, seeds = Palette(comparison), [str(seed) for seed in comparison.run_seeds]
    traces = [
        go.Scatter(_style(palette, r, metric), x=seeds, y=r.values[metric], mode="lines+markers")
        for r in palette.back_to_front
    ]
    return look.figure(
        traces, "Seed", xaxis={"type": "category"}, yaxis=_measure(comparison, metric)
    )


def by_group(comparison: Findings, table: tables.Table, metric: str, x_title: str) -> go.Figure:
    """A bar for each stressed method, and beside them a column of dots for the rest."""
    palette, rows, traces = Palette(comparison), tables.records(table), []
    for result in palette.back_to_front[::-1]:
        own = [row for row in rows if row["method"] == result.name]
        groups = (markup.plotly(comparison.terms(row["group"])) for row in own)
        trace = palette.legend(result) | {
            "x": [group.replace(" (", "<br>(") for group in groups],
            "y": [row[metric] for row in own],
            "hovertemplate": palette.hover(result, "%{y:.4f}"),
        }
        trace["offsetgroup"] = trace["legendgroup"]
        if result in palette.stressed:
            # The long tail's bars are often too low to compare by eye.
            figures = "%{y:.1%}" if metric in look.SHARES else "%{y:.3f}"
            traces.append(
                go.Bar(
                    trace,
                    marker={"color": palette.colour(result)},
                    texttemplate=figures,
                    textposition="outside",
                    textangle=-90,
                    constraintext="none",
                    cliponaxis=False,
                )
            )
        else:
            traces.append(go.Scatter(trace, mode="markers", marker=palette.marker(result, 12)))
    top = 1.2 * max(value or 0 for value in table[metric]) or 1
    up = _measure(comparison, metric) | {"range": [0, top]}
    return look.figure(traces, comparison.terms(x_title), yaxis=up, scattermode="group")


def trade_off(comparison: Findings, x: str, y: str) -> go.Figure:
    """A stressed method has its name at its point or, where there is no room, in the legend."""
    palette, front = Palette(comparison), tables.pareto_front(comparison, x, y)
    shown = [r for r in palette.back_to_front[::-1] if None not in (r.mean(x), r.mean(y))]
    (across, xs), (up, ys) = (_spread_out(comparison, shown, metric) for metric in (x, y))
    named = [result for result in shown if result in palette.stressed]
    found = point_labels.positions(list(zip(xs, ys, strict=True)), list(map(palette.name, named)))
    places = dict(zip(named, found, strict=True))
    hover = f"%{{x:{METRICS[x].display}}}, %{{y:{METRICS[y].display}}}"
    points = [
        go.Scatter(
            palette.legend(result) | ({"showlegend": False} if places.get(result) else {}),
            x=[result.mean(x)],
            y=[result.mean(y)],
            mode="markers+text" if places.get(result) else "markers",
            text=[palette.name(result)],
            textposition=places.get(result),
            cliponaxis=False,
            marker=palette.marker(result, 14),
            hovertemplate=palette.hover(result, hover),
        )
        for result in shown[::-1]
    ]
    rings = go.Scatter(
        x=[result.mean(x) for result in front],
        y=[result.mean(y) for result in front],
        showlegend=False,
        mode="lines+markers",
        line={"color": look.NEUTRAL, "dash": "dot", "width": 1},
        marker={"symbol": "circle-open", "size": 20},
        hoverinfo="skip",
    )
    return look.figure([rings, *points], height=440, xaxis=across, yaxis=up, showlegend=True)


def _spread_out(
    comparison: Findings, results: Sequence[Result], metric: str
) -> tuple[dict[str, Any], list[float]]:
    """An axis that ends with the better values, and where on it each result lies, from 0 to 1."""
    values = [result.mean(metric) or 0 for result in results]
    low, high = min(values, default=0), max(values, default=0)
    margin = _MARGIN * (high - low or high or 1)
    start, end = [low - margin, high + margin][:: 1 if METRICS[metric].higher_is_better else -1]
    axis = _measure(comparison, metric) | {"range": [start, end]}
    return axis, [(value - start) / (end - start) for value in values]


def along(
    comparison: Findings, table: tables.Table, metric: str, x_title: str, log: bool = False
) -> go.Figure:
    """One line a method through a sweep's table."""
    palette, specs = Palette(comparison), list(dict.fromkeys(table["method"]))
    styles: Mapping[str, dict[str, Any]] = {
        r.name: _style(palette, r, metric) for r in palette.back_to_front if r.name in specs
    }
    if len(specs) == 1 or len(styles) < len(specs):
        styles = {spec: _own_style(spec) for spec in specs}
    bands, lines, top = [], [], np.inf if metric == "popularity" else 1
    measured = [row for row in tables.records(table) if row[metric] is not None]
    for spec, style in styles.items():
        rows = [row for row in measured if row["method"] == spec]
        x, y, spread = (
            np.array([r[key] or 0 for r in rows]) for key in ("value", metric, f"{metric}_std")
        )
        if (colour := style["line"]["color"]) != look.FAINT:
            edge = _there_and_back(y, spread).clip(0, top)
            bands.append(_band(np.r_[x, x[::-1]], edge, colour=colour, group=spec))
        lines.append(go.Scatter(style, x=x, y=y, mode="lines+markers"))
    axis = {"type": "log" if log else "linear"}
    return look.figure(bands + lines, x_title, xaxis=axis, yaxis=_measure(comparison, metric))


def _own_style(spec: str) -> dict[str, Any]:
    return {
        "name": markup.plotly(method_name(spec)),
        "legendgroup": spec,
        "showlegend": True,
        "line": {"color": look.colour(spec), "width": 2},
        "marker": look.marker(spec, 8),
    }
