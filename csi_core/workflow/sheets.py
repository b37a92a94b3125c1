"""Making lists and sheets, for the command line, Python and the pages alike."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from csi_core.compute.progress import Estimate, Progress, stage
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.likes.declarations import given_for
from csi_core.likes.selection import Selection
from csi_core.likes.splits import SplitPlan, make_split, whole_network
from csi_core.reading.demo import DEMO_NAME
from csi_core.reading.item_list import read_item_list
from csi_core.results.findings import Findings
from csi_core.sheets.book import SheetSource
from csi_core.sheets.names import plain_words
from csi_core.sheets.recipe import Recipe, usual_method
from csi_core.sheets.recommending import Lister, Person, typical_user
from csi_core.sheets.stock import Catalogue, Stock
from csi_core.workflow.requests import Workflow
from csi_core.workflow.task import Task

__all__ = ["Lister", "Person", "Stock", "plain_words", "typical_user"]  # for the pages


def fitting(
    experiment: Experiment, specs: Sequence[str], plan: SplitPlan | None, fill: str, repeats: bool
) -> Task[list[Lister]]:
    """Methods for looking at a few people. Without a plan, they learn from all the likes."""

    def estimate() -> Estimate:
        """All are kept at once, and they build no table that methods share."""
        shape, (choices, _) = experiment.shape, experiment.runnable(specs, 1, repeats)
        costs = [choice.method.cost(shape) for choice in choices]
        tables = [cost for cost in costs if cost.memory and not cost.shared_seconds]
        return Estimate(
            sum(cost.metered_seconds or cost.seconds for cost in tables) / experiment.workers,
            sum(cost.memory for cost in tables) + len(costs) * shape.ranking(0).memory,
        )

    def run(progress: Progress) -> list[Lister]:
        network, fitted = experiment.network, []
        split = make_split(network, plan) if plan else whole_network(network, fill, repeats)
        for index, spec in enumerate(specs):
            part = stage(progress, index, len(specs))
            fitted.append(Lister(experiment, split, spec, few_users=True, progress=part))
            split = fitted[-1].split  # it now knows what each person has rated
        return fitted

    return Task("Making the lists", estimate, run)


@dataclass(frozen=True)
class SheetRequest:
    """`given` holds fields of `Recipe` and `Selection`, and `exclude`, `exclude_file` and `only`.
    Where they are missing or None, the comparison decides, if there is one."""

    work: Workflow
    comparison: Findings | None
    given: Mapping[str, Any]

    def recipe(self, *, personal: bool = False) -> Recipe:
        named, comparison = given_for(Recipe, self.given), self.comparison
        if comparison is None:
            return replace(Recipe(usual_method(named.get("repeats", False))), **named)
        if named.get("repeats") and not comparison.settings.repeats:
            raise CsiError(
                "That advice is about new items. For buying again, compare with --repeats first."
            )
        return replace(Recipe.advised(comparison, personal=personal), **named)

    @cached_property
    def source(self) -> SheetSource:
        work, comparison, selection = self.work, self.comparison, Selection()
        if comparison:
            if work.data is None and comparison.data.name != DEMO_NAME:
                raise CsiError(f"The advice needs its data: give {comparison.data.name}.")
            work = replace(work, options={**comparison.data.read_options, **work.options})
            selection = comparison.settings.selection
        paths = _several(self.given.get("exclude_file"))
        lists = [(os.path.basename(path), read_item_list(path, str(path))) for path in paths]
        experiment = work.experiment(replace(selection, **given_for(Selection, self.given)))
        catalogue = Catalogue(experiment.ratings, experiment.network)
        exclude, doubts = _several(self.given.get("exclude")), list[str]()
        for name, columns in lists:
            items, more = catalogue.listed(name, columns)
            exclude, doubts = [*exclude, *items], [*doubts, *more]
        stock = catalogue.stock(exclude, self.given.get("only"), doubts)
        return SheetSource(experiment, stock, comparison)


def _several(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
