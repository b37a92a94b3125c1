"""How often lists are doubted as made on another split: honest ones, and four kinds of leak."""

import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from benchmarks.rows import MOVIELENS, MOVIETWEETINGS, Row, external, met
from csi_core import read_ratings
from csi_core.compute.rows import Rows
from csi_core.compute.workers import Workers
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.fitting import training_on
from csi_core.evaluation.ranking import rank
from csi_core.evaluation.settings import Settings
from csi_core.external_lists.cells import read_lists
from csi_core.external_lists.judging import Judge
from csi_core.likes.splits import Split, SplitPlan, make_split, whole_network
from csi_core.methods import parse_method

LENGTH = 10
METHODS = ("cf", "csi", "hybrid:mix=0", "item-knn", "rp3beta-pruned", "ials:factors=16")
CASES = (
    (MOVIELENS, "random"),
    (MOVIELENS, "time"),
    (MOVIELENS, "last"),
    ("data/filmtrust/ratings.txt", "random"),
    ("data/model-cars/orders.csv", "random"),
    ("data/lightgcn-lastfm/train.txt", "random"),
    # These played no part in setting the thresholds.
    ("data/model-cars/orders.csv", "time"),
    ("data/groceries/groceries.csv", "random"),
    ("inputs/advice/no-taste.csv", "random"),
    (MOVIETWEETINGS, "random"),
    (MOVIETWEETINGS, "time"),
)
HONEST = "honest", "honest, with items that people have"


def rows(folder: Path) -> Iterator[Row]:
    tried, doubted = Counter[tuple[str, bool]](), Counter[tuple[str, bool]]()
    for name, split in CASES:
        for kind, is_doubted in _trials(
            name, Settings(methods=("grm",), length=LENGTH, seeds=(3,), split=split)
        ):
            tried[kind, split == "random"] += 1
            doubted[kind, split == "random"] += is_doubted
    for (kind, is_random), count in tried.items():
        found = doubted[kind, is_random]
        target = ("at most 2%", met(found <= count / 50)) if kind in HONEST else ("", "")
        work = f"lists doubted on {'random splits' if is_random else 'splits by time'}: {kind}"
        yield work, f"{found} of {count}", *target


def _trials(name: str, settings: Settings) -> Iterator[tuple[str, bool]]:
    with warnings.catch_warnings(action="ignore"):
        experiment = Experiment(read_ratings(external(name)), settings.selection)
    network, plan = experiment.network, settings.split_plans[0]
    ours, whole = make_split(network, plan), whole_network(network)
    nothing = Rows(ours.train.starts * 0, ours.train.members[:0], ours.train.width)
    other = make_split(network, SplitPlan("random", 1234, 0.2, "popular"))
    # What each kind learns from, and what it leaves out.
    kinds = {
        HONEST[0]: (ours, ours.train),
        HONEST[1]: (ours, nothing),
        "made on a random 80%": (other, other.train),
        "made on all the data": (whole, whole.train),
        "learnt from all the data, and left out only our training likes": (whole, ours.train),
    }
    if settings.split == "random":
        seed = make_split(network, replace(plan, seed=0))
        kinds["made on another seed"] = seed, seed.train
    files = [
        read_lists(f"{at} {number}", _lists(experiment, spec, replace(split, barred=barred)))
        for at, (split, barred) in enumerate(kinds.values())
        for number, spec in enumerate(METHODS)
    ]
    judge = Judge(experiment, settings, files)
    for result in judge.join(experiment.run(judge.settings)).results:
        if result.outside:
            yield list(kinds)[int(result.name.split()[0])], result.outside.leak is not None


def _lists(experiment: Experiment, spec: str, split: Split) -> pd.DataFrame:
    workers, network = Workers(experiment.workers), experiment.network
    scorer = parse_method(spec).fit(training_on(split, workers, experiment.shape))
    lists = rank(scorer, split, LENGTH, workers).lists
    users, places = (lists < network.shape[1]).nonzero()
    items = network.item_ids[lists[users, places]]
    return pd.DataFrame({"user": network.user_ids[users], "item": items, "rank": places + 1})
