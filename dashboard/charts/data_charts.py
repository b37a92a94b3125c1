"""Figures of the data itself."""

from collections.abc import Callable, Mapping
from html import escape

import numpy as np
import plotly.graph_objects as go

from csi_core.workflow.exploring import Activity, Counts
from dashboard.charts import look

_MOST_BARS = 40
_PERIOD_NAMES = {
    "hour": "%-d %B %Y, %H:00",
    "day": "%-d %B %Y",
    "week": "Week of %-d %B %Y",
    "month": "%B %Y",
    "year": "%Y",
}


def ranked_bars(rankings: Mapping[str, Counts]) -> str:
    """Side by side under their headings. As HTML, so that a long name does not squeeze the bars."""

    def bars(counts: Counts) -> str:
        return "".join(
            f'<li style="--share: {count / counts[0][1]:.1%}" title="{escape(name)}">'
            f"<span>{escape(name)}</span><b>{count:,}</b></li>"
            for name, count in counts
        )

    shown = (
        f"<section><header>{escape(heading)}</header><ol>{bars(counts)}</ol></section>"
        for heading, counts in rankings.items()
    )
    return f'<div class="ranked">{"".join(shown)}</div>'


def activity_bars(activity: Activity, say: Callable[[str], str] = str) -> go.Figure:
    bars = go.Bar(
        x=activity.starts,
        y=activity.counts,
        marker={"color": look.ACCENT},
        hovertemplate=f"%{{x|{_PERIOD_NAMES[activity.period]}}}: %{{y:,}}<extra></extra>",
    )
    return look.figure([bars], y=say(f"Likes per {activity.period}"), height=260)


def rating_histogram(
    values: np.ndarray, threshold: float, are_amounts: bool = False, say: Callable[[str], str] = str
) -> go.Figure:
    """No bar straddles the threshold, so each is all likes or none."""
    found, counts = np.unique(values, return_counts=True)
    may_be_long = are_amounts or found[0] >= 0  # returns share the first bar
    long_tailed = may_be_long and found[-1] > (20 if are_amounts else 100) * np.median(values) > 0
    axis, noun = (
        ("Amount", say("pairs of person and item")) if are_amounts else ("Rating", "ratings")
    )
    if len(found) > _MOST_BARS:
        edges = np.linspace(found[0], found[-1], _MOST_BARS + 1)[:-1]
        if long_tailed:
            edges = np.r_[found[0], np.geomspace(found[found > 0][0], found[-1], 20)[:-1]]
        if (found % 1 == 0).all():
            edges = np.ceil(edges)
        edges = np.unique([*(float(f"{edge:.2g}") for edge in edges[1:]), found[0], threshold])
        counts, found = np.histogram(found, [*edges, np.inf], weights=counts)[0], edges
        found, counts = found[counts > 0], counts[counts > 0]
        names = [f"from {edge:g}" for edge in found]
    else:
        names = [f"{value:g}" for value in found]
    liked, places = found >= threshold, np.arange(len(found))
    bars = [
        go.Bar(
            x=places[chosen],
            y=counts[chosen],
            customdata=np.array(names)[chosen],
            name=name,
            marker={"color": colour},
            hovertemplate=f"%{{customdata}}, {noun}: %{{y:,}}",
        )
        for name, chosen, colour in (
            ("Left out", ~liked, look.NEUTRAL),
            (say("Likes"), liked, look.ACCENT),
        )
    ]
    step = -(-len(found) // 11)
    ticks = {"tickvals": places[::step], "ticktext": names[::step]}
    figure = look.figure(
        bars, axis, "Pairs" if are_amounts else "Ratings", 300, barmode="overlay", xaxis=ticks
    )
    return figure.add_vline(
        (~liked).sum() - 0.5,
        line={"dash": "dash", "color": "#D55E00"},
        annotation_text=f"threshold {threshold:g}",
        annotation_position="top" if liked.all() else "top left",  # clear of the legend
    )


def degree_distribution(
    degrees: np.ndarray, what: str, say: Callable[[str], str] = str
) -> go.Figure:
    likes, counts = np.unique(degrees, return_counts=True)
    points = go.Scatter(
        x=likes,
        y=counts,
        mode="markers",
        marker={"color": look.ACCENT, "size": 6, "opacity": 0.7},
        hovertemplate=say(f"Likes: %{{x:,}}<br>{what.title()}s with that many: %{{y:,}}")
        + "<extra></extra>",
    )

    def log_axis(largest: int) -> dict[str, object]:
        steps = (1, 2, 5) if largest < 1000 else (1,)
        return {"type": "log", "tickvals": [step * 10**n for n in range(9) for step in steps]}

    axes = {"xaxis": log_axis(likes.max()), "yaxis": log_axis(counts.max())}
    titles = say(f"Likes per {what}"), say(f"Number of {what}s")
    return look.figure([points], *titles, 300).update_layout(axes)
