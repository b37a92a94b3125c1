"""What all charts share: one colour a method, and the frame around a figure."""

from typing import Any

import plotly.graph_objects as go

from csi_core.evaluation.metrics import METRICS
from csi_core.methods import described

NEUTRAL = "#8A97A5"
FAINT = "rgba(138,151,165,0.42)"
ACCENT = "#2B87C8"
SHARES = {"recall", "user_recall", "precision", "hit_rate", "coverage"}  # drawn as per cent
# The camera button saves a vector picture, at a size that suits a printed page.
CHART_CONFIG = {
    "displaylogo": False,
    "toImageButtonOptions": {"format": "svg", "filename": "chart", "width": 720, "height": 440},
}


def colour(spec: str) -> str:
    return described(spec).mark[0]


def marker(spec: str, size: int = 10) -> dict[str, Any]:
    return {"color": colour(spec), "symbol": described(spec).mark[1], "size": size}


def translucent(hex_colour: str, alpha: float = 0.18) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{alpha})"


def axis_title(metric: str) -> str:
    return f"{METRICS[metric].plain} ({METRICS[metric].direction} is better)"


def axis(metric: str, title: str) -> dict[str, Any]:
    return {"title": {"text": title}, "tickformat": "~%" if metric in SHARES else None}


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
        "legend_itemsizing": "constant",
    }
    return go.Figure(traces, frame).update_layout(layout)
