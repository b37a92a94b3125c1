"""A sweep as a figure: a panel for each metric, and a line for each method."""

from collections.abc import Sequence

import numpy as np

from csi_core.comparing.sweeps import Sweep
from csi_core.evaluation.metrics import REPORTED
from csi_core.results import tables
from csi_core.saving.figures import Line, Panel, Plot

_AXES = {"length": "List length L", "threshold": "Like threshold"}


def sweep_plot(sweep: Sweep, metrics: Sequence[str]) -> Plot:
    rows = tables.records(sweep.table)

    def line(spec: str, key: str) -> Line:
        own = [row for row in rows if row["method"] == spec and row[key] is not None]
        x, y, spread = (np.array([r[k] or 0 for r in own]) for k in ("value", key, f"{key}_std"))
        ringed = [sweep.in_use[spec]] if spec in sweep.in_use else []
        return Line(sweep.labels[spec], spec, x, x, y, list(x), spread, ringed, sweep.names(spec))

    panels = [
        Panel(
            [line(spec, key) for spec in sweep.labels],
            _AXES.get(sweep.parameter, sweep.parameter),
            REPORTED[key].label,
            log_x=sweep.is_wide,
            falling_x=sweep.is_ablation,
        )
        for key in metrics
    ]
    lines = [line for panel in panels for line in panel.lines]
    notes = {
        f"L = {sweep.length:,}": sweep.parameter != "length",
        "ring: value in use": any(np.isin(line.ringed, line.steps).any() for line in lines),
        "band: ± 1 SD": any(np.any(line.spread) for line in lines if line.spread is not None),
    }
    return Plot(panels, "; ".join(note for note, applies in notes.items() if applies))
