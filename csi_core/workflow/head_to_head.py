"""Who wins where: the groups of the data, and the lists behind a person's hits."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from csi_core.compute.progress import Progress, stage
from csi_core.engine.experiment import Experiment
from csi_core.exploring.portrait import largest_categories
from csi_core.exploring.tastes import Tastes
from csi_core.external_lists.cells import ListsFile
from csi_core.external_lists.entries import GivenLists, lists_in
from csi_core.external_lists.measuring import offered
from csi_core.likes.network import Network
from csi_core.likes.splits import Split, make_split
from csi_core.reading.cleaning.details import categories_in
from csi_core.reading.ratings import Ratings
from csi_core.results.advice import spec_of
from csi_core.results.findings import Findings, Result
from csi_core.sheets.recommending import Lister
from csi_core.workflow.sheets import fitting
from csi_core.workflow.task import Task


@dataclass(frozen=True)
class FixedLists:
    """Lists made elsewhere, for one seed."""

    lists: GivenLists
    network: Network
    seed: int

    def of(self, user: int, length: int) -> list[tuple[int, str]]:
        """Each place and the item's ID, which for an unknown item is what the file says."""
        everybody = self.network.shape[0] if self.lists.personal else 1
        entries = offered(self.lists, self.seed, everybody, length)
        own = entries.only(entries.users == user) if self.lists.personal else entries
        ids, unknown = self.network.item_ids, self.lists.unknown[1]
        named = (ids[item] if item >= 0 else unknown[-item - 1] for item in own.items)
        return list(zip(own.places.tolist(), named, strict=True))


def lists_as_judged(
    experiment: Experiment,
    comparison: Findings,
    results: Sequence[Result],
    run: int,
    files: Sequence[ListsFile],
) -> Task[list[Lister | FixedLists]]:
    """What gives each result's lists on the comparison's seed number `run`, from 0. Unlike the
    sheets, they may hold what a person has rated badly, since the comparison's lists may."""
    settings, network = comparison.settings, experiment.network
    plan = settings.split_plans[run]
    specs = {result: spec_of(result, run) for result in results if not result.outside}

    def source(result: Result, split: Split, progress: Progress) -> Lister | FixedLists:
        if spec := specs.get(result):
            return Lister(
                experiment, split, spec, few_users=True, include_rated=True, progress=progress
            )
        given = {lists.name: lists for file in files for lists in lists_in(file, network)}
        lists = given.get(result.name) or given[result.name.removesuffix(" (lists)")]
        return FixedLists(lists, network, plan.seed)

    def make(progress: Progress) -> list[Lister | FixedLists]:
        split = make_split(network, plan)
        return [source(r, split, stage(progress, at, len(results))) for at, r in enumerate(results)]

    alike = fitting(experiment, [*specs.values()] or ["grm"], plan, settings.fill, settings.repeats)
    return Task(alike.doing, alike.estimate, make)


def category_masks(ratings: Ratings, network: Network) -> dict[str, np.ndarray]:
    """The items of each of the largest categories, if the data has any."""
    heading, largest = largest_categories(ratings, network)
    texts, members = ratings.item_details.get(heading, {}), defaultdict(list)
    for place, item in enumerate(network.item_ids):
        for category in categories_in(texts.get(item, "")):
            members[category].append(place)
    return {name: _mask(network, members[name]) for name, _ in largest}


def taste_masks(tastes: Tastes, network: Network) -> dict[str, np.ndarray]:
    """The items of each taste group, which are among the best known only."""
    return {
        name: _mask(network, tastes.items[tastes.groups == group])
        for group, name in enumerate(tastes.names)
    }


def _mask(network: Network, items: Sequence[int] | np.ndarray) -> np.ndarray:
    return np.isin(np.arange(network.shape[1]), items)
