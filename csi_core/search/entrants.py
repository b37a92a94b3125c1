"""The methods that enter a search: in which forms, and with how many trials."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from csi_core.compute.costs import DataSize, duration_text
from csi_core.engine.experiment import Experiment
from csi_core.engine.measuring import expected_seconds
from csi_core.evaluation.settings import Settings
from csi_core.methods import METHODS, Choice, family_of, parse_methods
from csi_core.methods.recent import RECENT, horizon, in_range
from csi_core.methods.timely import TIMELY
from csi_core.notices import Notice
from csi_core.search.efforts import Effort

_CSI = Choice(METHODS["csi"])  # the yardstick of time
# A trial is slow, or dear, if it takes longer than both these seconds and these runs of CSI.
_SLOW, _DEAR = (5, 10), (0.25, 5)
_MOST_TRIALS = 200
_RUNS_ALLOWED = 10  # a method's trials may take as long as this many of the longest run allowed
_USUAL_HORIZON = 30  # days; the grids of half-lives are written for it


@dataclass(frozen=True)
class Entrants:
    allowances: Mapping[Choice, int]  # each method, with the most trials that it may have
    slow: Collection[Choice] = ()  # they must earn even a first round
    wider: Mapping[Choice, Choice] = field(default_factory=dict)  # the same, on more items
    covered: Mapping[Choice, float] = field(default_factory=dict)  # its items' share of the links
    reserves: Collection[Choice] = ()  # tried only if their family ends near the top
    left_out: Mapping[str, str] = field(default_factory=dict)  # method → why

    @property
    def starters(self) -> list[Choice]:
        later = {*self.wider.values(), *self.reserves}
        return [choice for choice in self.allowances if choice not in later]


def always_compared(settings: Settings) -> tuple[str, ...]:
    return ("grm",) if settings.repeats else ("grm", "csi")


def entrants(
    experiment: Experiment,
    settings: Settings,
    effort: Effort,
    asked: Sequence[str],
    shape: DataSize,
    item_degrees: np.ndarray,
    times: np.ndarray | None,
) -> Entrants:
    """Those that were `asked` for, or else all that suit the data and the effort."""
    own, depth = experiment.own_methods, min(settings.length, shape.items)
    named = parse_methods(asked or experiment.fitting(settings), own)
    methods = dict.fromkeys([*parse_methods(always_compared(settings), own), *named])
    forms = {choice: _forms(choice, shape) for choice in methods}
    specs = list(dict.fromkeys(form.spec for each in forms.values() for form in each))
    _, refused = experiment.runnable(specs, depth, settings.repeats)

    def seconds(choice: Choice) -> float:
        return expected_seconds([choice], shape, depth)

    def bound(least: float, runs: float) -> float:
        return max(least, runs * seconds(_CSI))

    longest = bound(effort.seconds, effort.patience)
    days = _USUAL_HORIZON if times is None else horizon(times)
    wider: dict[Choice, Choice] = {}
    allowances, left_out = {}, {}
    for choice, each in forms.items():
        fitting = [form for form in each if form.spec not in refused]
        entered = [_dated(form, days) for form in fitting if asked or seconds(form) <= longest]
        if not fitting:
            left_out[choice.spec] = refused[choice.spec]
        elif not entered:
            left_out[choice.spec] = _too_slow(choice, seconds(fitting[0]) / experiment.workers)
        wider |= dict(pairwise(entered))
        for form in entered:
            allowances[form] = int(min(_RUNS_ALLOWED * longest / seconds(form), _MOST_TRIALS))
    slow = [choice for choice in allowances if seconds(choice) > bound(*_SLOW)]
    dear = [c for c in allowances if not c.method.parameters and seconds(c) > bound(*_DEAR)]
    reserves = [c for c in dear if not asked and _has_relative(c, allowances.keys() - dear)]
    shares = np.sort(item_degrees)[::-1].cumsum() / item_degrees.sum()
    covered = {form: shares[int(form.item_limit) - 1] for form in wider}
    return Entrants(allowances, slow, wider, covered, reserves, left_out)


def _forms(choice: Choice, shape: DataSize) -> list[Choice]:
    """The method on ever more of the best-known items, and then on all."""
    limit = choice.method.item_limit
    if limit is None or choice.item_limit:
        return [choice]
    forms, count = [], limit.default
    while 1.5 * count < min(shape.users, shape.items):  # else all of them cost little more
        forms.append(choice.fixing({limit.key: count}))
        count *= 2
    return [*forms, choice]


def _dated(choice: Choice, horizon_days: float) -> Choice:
    """With half-lives to try that follow the log's span."""
    if choice.method not in (RECENT, TIMELY):
        return choice

    def scaled(days: float) -> float:
        return in_range(days * horizon_days / _USUAL_HORIZON)

    parameters = tuple(
        replace(p, default=scaled(p.default), grid=tuple(map(scaled, p.grid)))
        if p.key == "half_life"
        else p
        for p in choice.method.parameters
    )
    return replace(choice, method=replace(choice.method, parameters=parameters))


def _has_relative(choice: Choice, others: Iterable[Choice]) -> bool:
    return family_of(choice.method.key) in {family_of(other.method.key) for other in others}


def _too_slow(choice: Choice, seconds: float) -> Notice:
    cause = f"{choice.label} was not tried: one run would take {duration_text(seconds)}."
    return Notice("too-slow", cause, "Raise {effort}, or {min_item_likes}.")
