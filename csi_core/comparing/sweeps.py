"""Every metric along one parameter, the threshold or the list length."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from csi_core.checks import finite_number, list_length
from csi_core.compute.progress import Estimate, Progress, silent, stage
from csi_core.engine.experiment import Experiment, Work
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import measure
from csi_core.evaluation.settings import PAPER_METHODS, Settings
from csi_core.methods import Choice, parse_method, parse_methods
from csi_core.results import tables

LENGTHS = (1, 2, 3, 5, 10, 15, 20, 30, 40, 50, 75, 100)
ABLATION = "hybrid", "mix"  # it passes through the paper's method and the one that it corrects
_ON_THE_WAY = {1.0: "NBI", 0.5: "CSI"}
_MOST_THRESHOLDS = 10

Points = list[tuple[str, float, Mapping[str, Sequence[float | None]]]]  # method, value, metrics


@dataclass(frozen=True)
class Sweep:
    table: tables.Table  # method, parameter, value, then the columns of Comparison.table
    notes: tuple[str, ...]  # points that could not be measured
    parameter: str
    length: int
    labels: Mapping[str, str]  # each method of the table → its name in the literature
    in_use: Mapping[str, float]  # method → the value that a comparison would take

    def names(self, spec: str) -> Mapping[float, str]:
        """The values at which this method is a better-known one."""
        return _ON_THE_WAY if (spec, self.parameter) == ABLATION else {}

    @property
    def is_ablation(self) -> bool:
        return all(map(self.names, self.labels))

    @property
    def is_wide(self) -> bool:
        """Whether the values need a logarithmic axis."""
        return max(self.table["value"]) > 100 * min(self.table["value"]) > 0


def run_sweep(
    experiment: Experiment,
    settings: Settings,
    parameter: str,
    values: Sequence[float] | None = None,
    progress: Progress = silent,
) -> Sweep:
    sweeper = _Sweeper(experiment, settings, parameter, _checked(parameter, values), progress)
    along = {"threshold": sweeper.along_thresholds, "length": sweeper.along_lengths}
    points = along.get(parameter, sweeper.along_parameter)()
    methods = list(dict.fromkeys(name for name, _, _ in points))
    rows = [
        {"method": name, "parameter": parameter, "value": value, **tables.metric_columns(found)}
        for name, value, found in sorted(points, key=lambda p: (methods.index(p[0]), p[1]))
    ]
    labels = {spec: parse_method(spec, experiment.own_methods).label for spec in methods}
    notes = tuple(dict.fromkeys(sweeper.notes))
    return Sweep(
        tables.from_records(rows), notes, parameter, settings.length, labels, sweeper.in_use()
    )


def sweep_needs(
    experiment: Experiment, settings: Settings, parameter: str, values: Sequence[float] | None
) -> Estimate:
    needs = Estimate(0, 0)
    for work in _Sweeper(experiment, settings, parameter, _checked(parameter, values)).works():
        needs = needs.then(Estimate(work.seconds, work.memory))
    return needs


def default_thresholds(ratings: np.ndarray) -> list[float]:
    found = np.unique(ratings)
    if len(found) > _MOST_THRESHOLDS:
        shares = np.arange(_MOST_THRESHOLDS) / _MOST_THRESHOLDS
        found = np.unique(np.quantile(ratings, shares, method="lower"))
    return found.tolist()


def _checked(parameter: str, values: Sequence[float] | None) -> list[float] | None:
    if values is None:
        return None
    if not len(values):
        raise CsiError("Give at least one value to sweep over.")
    return list(dict.fromkeys(finite_number(f"A value of {parameter}", v) for v in values))


@dataclass
class _Sweeper:
    experiment: Experiment
    settings: Settings
    key: str
    values: Sequence[float] | None
    progress: Progress = silent
    notes: list[str] = field(default_factory=list)

    def works(self) -> Iterator[Work]:
        experiment, settings = self.experiment, self.settings
        if self.key == "length":
            yield experiment.plan(settings, longest=max(self._lengths()))
        elif self.key == "threshold":
            for at_value in self._thresholds().values():
                with suppress(CsiError):  # the sweep leaves such a point out
                    yield experiment.reselected(at_value.selection).plan(at_value)
        else:
            yield experiment.plan(replace(settings, methods=tuple(self._origins())))

    def in_use(self) -> dict[str, float]:
        usual = {"length": self.settings.length, "threshold": self.experiment.network.threshold}
        if (value := usual.get(self.key)) is not None:
            return {choice.spec: value for choice in self._choices()}
        return {
            self._without_key(choice).spec: choice.values[self.key]
            for choice in self._choices()
            if self.key in (dict(choice.fixed) if self.settings.tune else choice.values)
        }

    def along_thresholds(self) -> Points:
        runs, points = self._thresholds(), Points()
        for index, (value, at_value) in enumerate(runs.items()):
            try:
                reselected = self.experiment.reselected(at_value.selection)
                comparison = reselected.run(at_value, stage(self.progress, index, len(runs)))
            except CsiError as error:
                if not points:  # the lowest threshold keeps the most links, so no other would do
                    raise
                self.notes.append(f"Threshold {value:g} was left out. {error}")
                continue
            self.notes += comparison.refused.values()
            points += [(result.name, value, result.values) for result in comparison.results]
        return points

    def along_lengths(self) -> Points:
        [work] = self.works()
        self.notes += work.refused.values()
        return [
            (choice.spec, length, measure(runs, length))
            for choice, runs in self.experiment.carry_out(work, self.progress).items()
            for length in self._lengths()
        ]

    def along_parameter(self) -> Points:
        origins, settings = self._origins(), self.settings
        if settings.methods[: len(PAPER_METHODS)] != PAPER_METHODS:  # somebody chose them
            without = [choice for choice in self._choices() if self.key not in choice.values]
            self.notes += [f"{each.label} was left out: it has no {self.key}." for each in without]
        comparison = self.experiment.run(replace(settings, methods=tuple(origins)), self.progress)
        self.notes += {origins[spec][0]: why for spec, why in comparison.refused.items()}.values()
        return [(*origins[result.name], result.values) for result in comparison.results]

    def _thresholds(self) -> dict[float, Settings]:
        if self.experiment.ratings.values is None:
            raise CsiError("There is no rating column, so there is no threshold to sweep.")
        values = self.values or default_thresholds(self.experiment.ratings.values)
        return {value: replace(self.settings, threshold=value) for value in sorted(values)}

    def _lengths(self) -> set[int]:
        items = self.experiment.network.shape[1]
        ladder = [min(length, items) for length in (*LENGTHS, self.settings.length)]
        return set(map(list_length, self.values or ladder))

    def _choices(self) -> list[Choice]:
        experiment = self.experiment
        return parse_methods(experiment.resolved(self.settings).methods, experiment.own_methods)

    def _without_key(self, choice: Choice) -> Choice:
        return Choice(choice.method, tuple(pair for pair in choice.fixed if pair[0] != self.key))

    def _origins(self) -> dict[str, tuple[str, float]]:
        """Each method to run → the method that it is a point of, and the parameter's value."""
        parameters = [(c, p) for c in self._choices() for p in c.method.parameters]
        origins = {
            rest.fixing({self.key: value}).spec: (rest.spec, float(value))
            for rest, each in ((self._without_key(c), p) for c, p in parameters)
            if each.key == self.key
            for value in self.values or each.grid or [each.default]
        }
        if not origins:
            offered = dict.fromkeys(parameter.key for _, parameter in parameters)
            raise CsiError(
                f"None of the chosen methods has a parameter {self.key!r}. Choose from "
                f"{', '.join([*offered, 'threshold', 'length'])}, or name another method."
            )
        return origins
