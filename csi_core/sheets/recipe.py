"""How a sheet's lists are made, and what a comparison advises for that."""

from dataclasses import dataclass
from typing import Self

from csi_core.checks import list_length
from csi_core.compute.progress import Progress, silent
from csi_core.engine.experiment import Experiment
from csi_core.likes.splits import whole_network
from csi_core.methods import METHODS
from csi_core.results.advice import Case, spec_of
from csi_core.results.findings import Findings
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
        advice, plain = case.to_run, cls.for_newcomers
        method = spec_of(case.personal) if case.personal else usual_method(settings.repeats)
        if advice and not personal:
            method = advice.method
        if advice and advice.for_newcomers.partition(":")[0] in METHODS:
            plain = advice.for_newcomers
        return cls(method, settings.length, settings.repeats, plain)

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
