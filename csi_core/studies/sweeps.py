"""Every metric along one parameter, the threshold or the list length."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from csi_core.checks import finite_number, list_length
from csi_core.compute.progress import Progress, silent, stage
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import measure
from csi_core.evaluation.settings import PAPER_METHODS, Settings
from csi_core.methods import Choice, parse_methods
from csi_core.results import tables

LENGTHS = (1, 2, 3, 5, 10, 15, 20, 30, 40, 50, 75, 100)
_MOST_THRESHOLDS = 10

Points = list[tuple[str, float, Mapping[str, Sequence[float | None]]]]  # method, value, metrics


@dataclass(frozen=True)
class Sweep:
    table: tables.Table  # method, parameter, value, then the columns of Comparison.table
    notes: tuple[str, ...]  # points that could not be measured


def run_sweep(
    experiment: Experiment,
    settings: Settings,
    parameter: str,
    values: Sequence[float] | None = None,
    progress: Progress = silent,
) -> Sweep:
    """Without `values`: the parameter's grid, the ratings found, or a ladder of lengths."""
    if values is not None:
        values = list(dict.fromkeys(finite_number(f"A value of {parameter}", v) for v in values))
        if not values:
            raise CsiError("Give at least one value to sweep over.")
    notes: list[str] = []
    if parameter == "threshold":
        points = _thresholds(experiment, settings, values, progress, notes)
    elif parameter == "length":
        points = _lengths(experiment, settings, values, progress, notes)
    else:
        points = _parameter(experiment, settings, parameter, values, progress, notes)
    methods = list(dict.fromkeys(name for name, _, _ in points))
    rows = [
        {"method": name, "parameter": parameter, "value": value, **tables.metric_columns(found)}
        for name, value, found in sorted(points, key=lambda p: (methods.index(p[0]), p[1]))
    ]
    return Sweep(tables.from_records(rows), tuple(dict.fromkeys(notes)))


def default_thresholds(ratings: np.ndarray) -> list[float]:
    found = np.unique(ratings)
    if len(found) > _MOST_THRESHOLDS:
        shares = np.arange(_MOST_THRESHOLDS) / _MOST_THRESHOLDS
        found = np.unique(np.quantile(ratings, shares, method="lower"))
    return found.tolist()


def points_along(
    choices: Sequence[Choice], key: str, values: Sequence[float] | None = None
) -> dict[str, tuple[str, float]]:
    """Each method to run → the method that it is a point of, and the parameter's value."""
    origin: dict[str, tuple[str, float]] = {}
    for choice in choices:
        rest = Choice(choice.method, tuple(pair for pair in choice.fixed if pair[0] != key))
        for parameter in choice.method.parameters:
            if parameter.key == key:
                for value in values or parameter.grid or [parameter.default]:
                    origin[rest.fixing({key: value}).spec] = rest.spec, float(value)
    return origin


def _thresholds(
    experiment: Experiment,
    settings: Settings,
    values: Sequence[float] | None,
    progress: Progress,
    notes: list[str],
) -> Points:
    if experiment.ratings.values is None:
        raise CsiError("There is no rating column, so there is no threshold to sweep.")
    values = values or default_thresholds(experiment.ratings.values)
    points: Points = []
    for index, value in enumerate(sorted(values)):
        at_value = replace(settings, threshold=value)
        try:
            reselected = experiment.reselected(at_value.selection)
            comparison = reselected.run(at_value, stage(progress, index, len(values)))
        except CsiError as error:
            if not points:  # the lowest threshold keeps the most links, so no other would do
                raise
            notes.append(f"Threshold {value:g} was left out. {error}")
            continue
        notes += comparison.refused.values()
        points += [(result.name, value, result.values) for result in comparison.results]
    return points


def _lengths(
    experiment: Experiment,
    settings: Settings,
    values: Sequence[float] | None,
    progress: Progress,
    notes: list[str],
) -> Points:
    items = experiment.network.shape[1]
    lengths = {
        list_length(value)
        for value in values or [min(length, items) for length in (*LENGTHS, settings.length)]
    }
    work = experiment.plan(settings, longest=max(lengths))
    notes += work.refused.values()
    return [
        (choice.spec, length, measure(runs, length))
        for choice, runs in experiment.carry_out(work, progress).items()
        for length in lengths
    ]


def _parameter(
    experiment: Experiment,
    settings: Settings,
    key: str,
    values: Sequence[float] | None,
    progress: Progress,
    notes: list[str],
) -> Points:
    choices = parse_methods(experiment.resolved(settings).methods, experiment.own_methods)
    origin = points_along(choices, key, values)
    if not origin:
        offered = dict.fromkeys(p.key for choice in choices for p in choice.method.parameters)
        raise CsiError(
            f"None of the chosen methods has a parameter {key!r}. "
            f"Choose from {', '.join([*offered, 'threshold', 'length'])}, or name another method."
        )
    if settings.methods != PAPER_METHODS:
        without = [c for c in choices if all(p.key != key for p in c.method.parameters)]
        notes += [f"{choice.label} was left out: it has no {key}." for choice in without]
    comparison = experiment.run(replace(settings, methods=tuple(origin)), progress)
    notes += {origin[spec][0]: why for spec, why in comparison.refused.items()}.values()
    return [(*origin[result.name], result.values) for result in comparison.results]
