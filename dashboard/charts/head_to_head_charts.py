"""Who wins where, as bars. Each bar carries its name in `customdata`, for a click to report."""

from collections.abc import Mapping, Sequence
from textwrap import shorten

import plotly.graph_objects as go

from csi_core.results.head_to_head import Gap, HeadToHead
from csi_core.words import percents
from dashboard import markup
from dashboard.charts import look
from dashboard.charts.palette import Palette

_LONGEST_LABEL, _ROW_HEIGHT = 34, 25
_SPARE = "#D55E00"
_STILL = {"fixedrange": True, "automargin": True}
_SAME_WHEN_CLICKED = {
    "selected": {"marker": {"opacity": 1}},
    "unselected": {"marker": {"opacity": 1}},
}


def colours(duel: HeadToHead) -> tuple[str, str]:
    """Two settings of one method would otherwise look alike."""
    ours, theirs = map(Palette(duel.comparison).own_colour, (duel.method, duel.rival))
    return ours, _SPARE if ours == theirs else theirs


def outcomes(duel: HeadToHead, names: Sequence[str], chosen: str) -> go.Figure:
    """`names` are those of the people for whom the method wins, ties and loses."""
    ours, theirs = colours(duel)
    counts = [int(mask.sum()) for mask in duel.outcomes]
    bars = go.Bar(
        _SAME_WHEN_CLICKED,
        x=counts,
        y=[0, 1, 2],
        customdata=[[name] for name in names],
        orientation="h",
        marker={"color": [ours, look.FAINT, theirs]},
        text=[f"{count:,}" for count in counts],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="none",
    )
    labels = [_label(name, name == chosen) for name in names]
    return _figure([bars], labels, {"visible": False, "range": [0, 1.15 * max(counts)]}, 30)


def gaps(duel: HeadToHead, sections: Mapping[str, Sequence[Gap]], chosen: str) -> go.Figure:
    """A bar goes right where the method is ahead. A lead that could be luck is hollow."""
    ours, theirs = colours(duel)
    labels, rows = list[str](), dict[int, tuple[str, Gap]]()
    for title, section in sections.items():
        labels.append(f"<b>{markup.plotly(title.upper())}</b>")
        for gap in section:
            name = bar_name(title, gap)
            rows[len(labels)] = name, gap
            labels.append(_label(gap.group, name == chosen))
    shown = [gap for _, gap in rows.values()]
    sides = [ours if gap.lead >= 0 else theirs for gap in shown]
    leads = [100 * gap.lead for gap in shown]
    low, high = min(*leads, 0), max(*leads, 0)
    span = high - low or 1
    fills = [
        side if gap.is_sure else look.translucent(side, 0.12)
        for side, gap in zip(sides, shown, strict=True)
    ]
    both = {
        "y": list(rows),
        "customdata": [[name] for name, _ in rows.values()],
        "orientation": "h",
    }
    bars = go.Bar(
        _SAME_WHEN_CLICKED | both,
        x=leads,
        marker={"color": fills, "line": {"color": sides, "width": 1.5}},
        hoverinfo="skip",
    )
    # An unseen bar across each row takes the click, since a small lead is too thin to hit.
    targets = go.Bar(
        _SAME_WHEN_CLICKED | both,
        base=low - 0.03 * span,
        x=[1.03 * span] * len(shown),
        marker={"color": "rgba(0,0,0,0)"},
        text=[f"{gap.found:.1%} vs {gap.rival_found:.1%}" for gap in shown],
        textposition="outside",
        cliponaxis=False,
        constraintext="none",
        hovertext=[_hover(duel, gap) for gap in shown],
        hovertemplate="%{hovertext}<extra></extra>",
    )
    across: dict[str, object] = {
        "title": {"text": "Lead in percentage points"},
        "zeroline": True,
        "zerolinecolor": look.NEUTRAL,
    }
    # Plotly drops the figures of a bar that ends beyond the axis, if only by a rounding error.
    across["range"] = [low - 0.03 * span, low + 1.01 * span]
    return _figure([bars, targets], labels, across, 70, 100)


def bar_name(section: str, gap: Gap) -> str:
    return f"{section}: {gap.group}"


def _hover(duel: HeadToHead, gap: Gap) -> str:
    names = map(Palette(duel.comparison).name, (duel.method, duel.rival))
    found = zip(names, percents(gap.found, gap.rival_found), strict=True)
    luck = ["The difference could be luck."] * (gap.p is not None and not gap.is_sure)
    lines = [f"<b>{markup.plotly(gap.group)}</b>", *(f"{n} finds {s}" for n, s in found), *luck]
    return "<br>".join(lines)


def _label(name: str, is_chosen: bool) -> str:
    short = shorten(name, _LONGEST_LABEL, placeholder="…")
    short = markup.plotly(name[: _LONGEST_LABEL - 1] + "…" if short == "…" else short)
    return f"<b>▸ {short}</b>" if is_chosen else short


def _figure(
    bars: list[go.Bar], labels: Sequence[str], across: dict[str, object], more: int, right: int = 10
) -> go.Figure:
    places = list(range(len(labels)))
    rows = {"tickvals": places, "ticktext": labels, "range": [len(labels) - 0.5, -0.5]}
    return look.figure(
        bars,
        height=_ROW_HEIGHT * len(labels) + more,
        margin={"t": 4, "b": 4, "r": right},
        xaxis=_STILL | across,
        yaxis=_STILL | rows | {"showgrid": False, "zeroline": False},
        barmode="overlay",
        showlegend=False,
        dragmode=False,
    )
