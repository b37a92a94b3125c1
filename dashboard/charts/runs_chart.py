"""Several runs → Figure."""

import textwrap
from itertools import cycle

import plotly.graph_objects as go

from csi_core.evaluation.metrics import METRICS
from csi_core.methods.plugins import BUILT_IN
from csi_core.results.overview import Overview
from dashboard import markup
from dashboard.charts import look
from dashboard.charts.palette import GUEST_COLOURS


def by_run(overview: Overview) -> go.Figure:
    """A group of bars for each run, from zero, with the spread over its seeds."""
    metric = overview.metric
    runs = ["<br>".join(map(markup.plotly, textwrap.wrap(title, 18))) for title in overview.titles]
    guests = [
        k for k, row in overview.rows.items() if next(filter(None, row)).method not in BUILT_IN
    ]
    colours = dict(zip(guests, cycle(GUEST_COLOURS)))
    traces = [
        go.Bar(
            x=runs,
            y=[result and result.mean(metric) for result in results],
            error_y={
                "array": [result and result.std(metric) for result in results],
                "color": look.NEUTRAL,
                "thickness": 1,
            },
            name=markup.plotly(overview.labels[key]),
            showlegend=True,
            marker={"color": colours.get(key) or look.colour(key)},
            hovertemplate=f"%{{y:{METRICS[metric].display}}}",
        )
        for key, results in overview.rows.items()
    ]
    return look.figure(traces, "", look.axis_title(metric), 420, xaxis={"type": "category"})
