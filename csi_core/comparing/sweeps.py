"""Every metric along one parameter, the threshold or the list length."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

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
    sweeper = _Sweeper(experiment, settings, values, progress)
    along = {"threshold": sweeper.thresholds, "length": sweeper.lengths}
    points = along[parameter]() if parameter in along else sweeper.parameter(parameter)
    methods = list(dict.fromkeys(name for name, _, _ in points))
    rows = [
        {"method": name, "parameter": parameter, "value": value, **tables.metric_columns(found)}
        for name, value, found in sorted(points, key=lambda p: (methods.index(p[0]), p[1]))
    ]
    return Sweep(tables.from_records(rows), tuple(dict.fromkeys(sweeper.notes)))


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


@dataclass
class _Sweeper:
    experiment: Experiment
    settings: Settings
    values: Sequence[float] | None
    progress: Progress
    notes: list[str] = field(default_factory=list)

    def thresholds(self) -> Points:
        if self.experiment.ratings.values is None:
            raise CsiError("There is no rating column, so there is no threshold to sweep.")
        values = self.values or default_thresholds(self.experiment.ratings.values)
        points: Points = []
        for index, value in enumerate(sorted(values)):
            at_value = replace(self.settings, threshold=value)
            try:
                reselected = self.experiment.reselected(at_value.selection)
                comparison = reselected.run(at_value, stage(self.progress, index, len(values)))
            except CsiError as error:
                if not points:  # the lowest threshold keeps the most links, so no other would do
                    raise
                self.notes.append(f"Threshold {value:g} was left out. {error}")
                continue
            self.notes += comparison.refused.values()
            points += [(result.name, value, result.values) for result in comparison.results]
        return points

    def lengths(self) -> Points:
        items = self.experiment.network.shape[1]
        ladder = [min(length, items) for length in (*LENGTHS, self.settings.length)]
        lengths = set(map(list_length, self.values or ladder))
        work = self.experiment.plan(self.settings, longest=max(lengths))
        self.notes += work.refused.values()
        return [
            (choice.spec, length, measure(runs, length))
            for choice, runs in self.experiment.carry_out(work, self.progress).items()
            for length in lengths
        ]

    def parameter(self, key: str) -> Points:
        experiment, settings = self.experiment, self.settings
        choices = parse_methods(experiment.resolved(settings).methods, experiment.own_methods)
        origin = points_along(choices, key, self.values)
        if not origin:
            offered = dict.fromkeys(p.key for choice in choices for p in choice.method.parameters)
            raise CsiError(
                f"None of the chosen methods has a parameter {key!r}. Choose from "
                f"{', '.join([*offered, 'threshold', 'length'])}, or name another method."
            )
        if settings.methods != PAPER_METHODS:
            without = [c for c in choices if all(p.key != key for p in c.method.parameters)]
            self.notes += [f"{choice.label} was left out: it has no {key}." for choice in without]
        comparison = experiment.run(replace(settings, methods=tuple(origin)), self.progress)
        self.notes += {origin[spec][0]: why for spec, why in comparison.refused.items()}.values()
        return [(*origin[result.name], result.values) for result in comparison.results]
