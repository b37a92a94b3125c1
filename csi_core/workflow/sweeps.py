"""Sweeps as tasks, the settings that are worth sweeping, and a sweep's files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from csi_core.comparing.sweep_plot import sweep_plot
from csi_core.comparing.sweeps import ABLATION, Sweep, default_thresholds, run_sweep, sweep_needs
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import Settings
from csi_core.methods import METHODS, parse_method
from csi_core.reading.ratings import Ratings
from csi_core.results.findings import Findings
from csi_core.results.naming import short_name
from csi_core.results.standings import DECIDING_METRIC
from csi_core.saving import exports
from csi_core.saving.figures import FIGURE_ENDINGS, figure_bytes
from csi_core.workflow.requests import Workflow
from csi_core.workflow.task import Task

__all__ = ["Sweep"]


@dataclass(frozen=True)
class SweepOption:
    """A sweep that a page can offer."""

    title: str
    axis: str
    meaning: str
    settings: Settings
    parameter: str
    values: tuple[float, ...]
    is_compared: bool = True  # or else no value is in use


def sweeping(
    experiment: Experiment,
    settings: Settings,
    parameter: str,
    values: Sequence[float] | None = None,
) -> Task[Sweep]:
    """Without `values`: the parameter's grid, the ratings found, or a ladder of lengths."""
    asked = experiment, settings, parameter, values
    return Task("Trying each value", partial(sweep_needs, *asked), partial(run_sweep, *asked))


def swept(work: Workflow, asked: Mapping[str, Any], parameter: str, values: Any) -> Sweep:
    sweep = work.run(sweeping(*work.prepared(asked, "sweep"), parameter, values))
    work.warn(sweep.notes)
    return sweep


def sweep_bytes(sweep: Sweep, ending: str, metrics: Sequence[str] | None = None) -> bytes:
    """`metrics` are the panels of a figure, or the columns of a LaTeX table."""
    if ending in FIGURE_ENDINGS:
        return figure_bytes(sweep_plot(sweep, metrics or [DECIDING_METRIC]), ending)
    table = sweep.table
    if ending == ".tex" and metrics:
        figures = (column for key in metrics for column in (key, f"{key}_std"))
        table = {name: table[name] for name in ("method", "parameter", "value", *figures)}
    return exports.table_bytes(table, ending, "sweep")


def sweep_options(comparison: Findings, settings: Settings, ratings: Ratings) -> list[SweepOption]:
    """The paper's ablation, each parameter of the methods compared, and the threshold."""
    options = [] if settings.repeats else [_ablation(settings)]
    for result in comparison.results:
        if result.outside or result.method not in METHODS:
            continue
        used = parse_method(result.name).fixing(result.parameters[0])
        alone = replace(settings, methods=(used.spec,), tune=None)
        for each in filter(lambda parameter: parameter.grid, used.method.parameters):
            words = f"{each.plain} ({each.key})" if each.plain else each.key
            title, now = f"{short_name(comparison, result)}: {words}", used.values[each.key]
            axis, values = words[0].upper() + words[1:], tuple(sorted({*each.grid, now}))
            options.append(SweepOption(title, axis, each.meaning, alone, each.key, values))
    if ratings.values is not None and (threshold := comparison.data.threshold) is not None:
        values = tuple(sorted({*default_thresholds(ratings.values), threshold}))
        title, meaning = "Like threshold", "It is the lowest rating that counts as a like."
        options.append(SweepOption(title, title, meaning, settings, "threshold", values))
    return options


def _ablation(settings: Settings) -> SweepOption:
    key, parameter = ABLATION
    [grid] = (each.grid for each in METHODS[key].parameters if each.key == parameter)
    return SweepOption(
        "From NBI to CSI and beyond",
        "More correction for popularity → (mix)",
        "NBI does not correct for an item's popularity. CSI goes half of the way.",
        replace(settings, methods=(key,), tune=None),
        parameter,
        grid,
        is_compared=False,
    )
