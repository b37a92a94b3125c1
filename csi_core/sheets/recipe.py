"""How a sheet's lists are made, and what a comparison advises for that."""

from dataclasses import dataclass
from typing import Self

from csi_core.checks import list_length
from csi_core.compute.progress import Progress, silent
from csi_core.engine.experiment import Experiment
from csi_core.likes.splits import whole_network
from csi_core.methods import METHODS, parse_method
from csi_core.results.advice import Case
from csi_core.results.findings import Findings, Result
from csi_core.sheets.recommending import Lister


@dataclass(frozen=True)
class Recipe:
    method: str = "csi"
    length: int = 10
    repeats: bool = False
    for_newcomers: str = "grm"
    fill: str = "popular"
    include_rated: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", list_length(self.length))

    @classmethod
    def advised(cls, comparison: Findings, *, personal: bool = False) -> Self:
        """The advised method, the length that was judged and the question that was asked. With
        `personal`, the best personal method stands in for a plain one."""
        case, settings = Case(comparison), comparison.settings
        result = case.personal if personal else case.advised or case.personal
        method = spec_of(result) if result else usual_method(settings.repeats)
        plain = case.plain and case.plain.method in METHODS and spec_of(case.plain)
        return cls(method, settings.length, settings.repeats, plain or cls.for_newcomers)

    def fitted(
        self, experiment: Experiment, progress: Progress = silent, *, few_users: bool = False
    ) -> tuple[Lister, Progress]:
        """The method trained on all likes, and the progress function for what is to follow."""
        [choice], _ = experiment.runnable([self.method], 1, self.repeats)
        cost, shape = choice.method.cost(experiment.shape), experiment.shape
        seconds = cost.seconds + shape.ranking(min(self.length, shape.items)).seconds
        fitting = 1 if few_users else cost.metered_seconds / seconds
        expected = (cost.metered_seconds if few_users else seconds) / experiment.workers
        lister = Lister(
            experiment,
            whole_network(experiment.network, self.fill, self.repeats),
            self.method,
            few_users=few_users,
            include_rated=self.include_rated,
            progress=lambda done, _: progress(done * fitting, expected),
        )
        return lister, lambda done, _: progress(fitting + done * (1 - fitting), expected)


def usual_method(repeats: bool) -> str:
    return "again" if repeats else Recipe.method


def spec_of(result: Result) -> str:
    """After tuning, with the values chosen on the first seed."""
    if not result.tuned or result.method not in METHODS:
        return result.name
    return parse_method(result.name).fixing(result.parameters[0]).spec
