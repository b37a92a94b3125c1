"""Figures of the paper's small example."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from csi_core.workflow.exploring import papers_example
from dashboard.charts import look

USERS, ITEMS = papers_example.USERS, papers_example.ITEMS
_FOCUS = "#D55E00"
_HIDDEN = {"visible": False, "fixedrange": True}


def network(likes: np.ndarray, user: int) -> go.Figure:
    user_x, item_x = np.linspace(0, 1, len(USERS)), np.linspace(0.15, 0.85, len(ITEMS))
    links = [
        go.Scatter(
            x=[user_x[liker], item_x[item]],
            y=[1, 0],
            mode="lines",
            line={"color": _FOCUS if liker == user else look.NEUTRAL, "width": 2},
        )
        for liker, item in np.argwhere(likes)
    ]

    def nodes(
        x: np.ndarray, y: int, names: Sequence[str], colour: object, shape: str
    ) -> go.Scatter:
        return go.Scatter(
            x=x,
            y=[y] * len(x),
            text=names,
            mode="markers+text",
            textfont={"color": "white", "size": 15},
            marker={"size": 40, "color": colour, "symbol": shape},
        )

    people = [_FOCUS if index == user else "#5F6F80" for index in range(len(USERS))]
    traces = [
        *links,
        nodes(user_x, 1, USERS, people, "circle"),
        nodes(item_x, 0, ITEMS, look.ACCENT, "square"),
    ]
    return look.figure(
        traces, height=280, showlegend=False, hovermode=False, xaxis=_HIDDEN, yaxis=_HIDDEN
    )


def heat_map(matrix: np.ndarray, liked: np.ndarray) -> go.Figure:
    """The outlined cells lead from what the person likes to what they could be offered."""
    cells = go.Heatmap(
        z=matrix,
        x=ITEMS,
        y=ITEMS,
        zmin=0,
        zmax=1,
        colorscale=[[0, "#EEF5FB"], [1, "#005A8F"]],
        showscale=False,
        texttemplate="%{z:.3f}",
        textfont={"size": 14},
        xgap=3,
        ygap=3,
        hovertemplate="from %{x} to %{y}: %{z:.4f}<extra></extra>",
    )
    outlines = [
        {"x0": j - 0.47, "x1": j + 0.47, "y0": i - 0.47, "y1": i + 0.47}
        | {"type": "rect", "line": {"color": _FOCUS, "width": 3}}
        for j in np.flatnonzero(liked)
        for i in np.flatnonzero(~liked)
    ]
    return look.figure(
        [cells],
        "from the liked item",
        "to the candidate",
        240,
        margin={"t": 0},
        yaxis={"autorange": "reversed"},
        shapes=outlines,
    )
