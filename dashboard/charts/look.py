"""What all charts share: one colour a method, and the frame around a figure."""

from typing import Any

import plotly.graph_objects as go

from csi_core.evaluation.metrics import METRICS

# From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol, less the shades that
# vanish on white or on black. The last four fill the gaps. So many cannot be told apart by
# colour alone, so each has a marker too.
_METHOD_STYLES = {
    "grm": ("#8C8C8C", "square"),
    "cf": ("#56B4E9", "diamond"),
    "nbi": ("#009E73", "triangle-up"),
    "ic-nbi": ("#E69F00", "triangle-down"),
    "csi": ("#0072B2", "circle"),
    "csi-product": ("#AA4499", "hexagon"),
    "cf-normalized": ("#44AA99", "diamond-wide"),
    "hybrid": ("#CC79A7", "cross"),
    "rp3beta": ("#999933", "x"),
    "item-cosine": ("#CC6677", "pentagon"),
    "ease": ("#D55E00", "star"),
    "item-knn": ("#B8577F", "triangle-left"),
    "rp3beta-pruned": ("#5C8F2E", "triangle-right"),
    "ials": ("#8A6FDF", "hexagram"),
    "recent": ("#A08060", "bowtie"),
}
_OTHER_STYLE = "#A6761D", "hourglass"
NEUTRAL = "#8A97A5"
ACCENT = "#2B87C8"
# The camera button saves a vector picture, at a size that suits a printed page.
CHART_CONFIG = {
    "displaylogo": False,
    "toImageButtonOptions": {"format": "svg", "filename": "chart", "width": 720, "height": 440},
}


def colour(spec: str) -> str:
    return _style(spec)[0]


def marker(spec: str, size: int = 10) -> dict[str, Any]:
    return {"color": colour(spec), "symbol": _style(spec)[1], "size": size}


def _style(spec: str) -> tuple[str, str]:
    return _METHOD_STYLES.get(spec.partition(":")[0], _OTHER_STYLE)


def translucent(hex_colour: str, alpha: float = 0.18) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{alpha})"


def axis_title(metric: str) -> str:
    return f"{METRICS[metric].plain} ({METRICS[metric].direction} is better)"


def figure(
    traces: list[Any], x: str = "", y: str = "", height: int = 380, **layout: Any
) -> go.Figure:
    frame = {
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
        "xaxis": {"title": {"text": x}, "automargin": True},
        "yaxis": {"title": {"text": y}, "automargin": True},
        "modebar": {"orientation": "v"},  # along the top it would cover the legend
        "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.02, "x": 0},
    }
    return go.Figure(traces, frame).update_layout(layout)
