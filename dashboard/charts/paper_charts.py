"""The paper's table and figure, and the marks on a sweep."""

from collections.abc import Sequence
from html import escape

import numpy as np
import plotly.graph_objects as go

from csi_core.evaluation.metrics import METRICS
from csi_core.results import tables
from csi_core.saving.figures import Panel
from csi_core.workflow.paper import COLUMNS, Block, Cell
from csi_core.workflow.sweeps import Sweep
from dashboard.charts import look

_SYMBOLS = dict(zip(COLUMNS, ("⟨r⟩", "P", "AUC", "I", "H", "⟨k⟩"), strict=True))
_CELL = "padding: 0.2rem 0.6rem; text-align: left; font-variant-numeric: tabular-nums"


def paper_table(blocks: Sequence[Block]) -> str:
    """HTML, whose headings wrap where those of a data frame would be cut."""

    def heading(key: str) -> str:
        metric = METRICS[key]
        return (
            f'<th scope="col" style="{_CELL}" title="{escape(metric.explained)}">'
            f'<i>{_SYMBOLS[key]}</i><br><span style="font-weight: 400">{metric.label}'
            f"&nbsp;{metric.arrow}</span></th>"
        )

    def figure(cell: Cell) -> str:
        gap = "" if cell.gap is None else f"{cell.gap:+.1%} from the published figure"
        style = (
            _CELL + "; font-weight: 700" * cell.is_best + "; background: #e69f0030" * cell.is_far
        )
        return f'<td style="{style}" title="{gap}">{cell.text}{"*" * cell.is_far}</td>'

    rows = [f"<td></td>{''.join(map(heading, COLUMNS))}"]
    for block in blocks:
        style = f"{_CELL}; padding-top: 0.6rem; border-top: 1px solid #8888"
        rows.append(f'<th colspan="7" style="{style}">{block.name}: {block.title}</th>')
        rows += [
            f'<th scope="row" style="{_CELL}; font-weight: 400">{name}</th>'
            + "".join(map(figure, cells))
            for name, cells in block.rows.items()
        ]
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    table = f'<table style="border-collapse: collapse; width: 100%">{body}</table>'
    return f'<div style="overflow-x: auto">{table}</div>'


def paper_curves(panel: Panel) -> go.Figure:
    traces: list[go.Scatter] = []
    for line in panel.lines:
        is_again = any(trace.line.color == look.colour(line.method) for trace in traces)
        traces.append(
            go.Scatter(
                x=line.x,
                y=line.y,
                customdata=line.steps,
                name=line.label,
                mode="lines+markers",
                line={"color": look.colour(line.method), "dash": "dash" if is_again else "solid"},
                marker=look.marker(line.method) | {"size": 11 * np.isin(line.steps, line.marked)},
                hovertemplate="Lists of %{customdata}<br>precision %{x:.4f}<br>recall %{y:.4f}",
            )
        )
    return look.figure(traces, panel.x_label, panel.y_label, height=420)


def with_marks(figure: go.Figure, sweep: Sweep, metric: str) -> go.Figure:
    """Ring the value in use, and name the points that are methods of their own."""
    points = [(r["method"], r["value"], r[metric]) for r in tables.records(sweep.table)]
    if ringed := [(x, y) for spec, x, y in points if sweep.in_use.get(spec) == x]:
        across, up = zip(*ringed, strict=True)
        ring = {"symbol": "circle-open", "size": 18, "color": look.NEUTRAL, "line": {"width": 2}}
        figure.add_scatter(
            x=across, y=up, mode="markers", marker=ring, name="Value in use", hoverinfo="skip"
        )
    for spec, x, y in points:
        if y is not None and (name := sweep.names(spec).get(x)):
            figure.add_annotation(x=x, y=y, text=f"<b>{name}</b>", ax=0, ay=32)
    return figure.update_xaxes(autorange="reversed") if sweep.is_ablation else figure
