"""How often a search gives personal advice to shops whose customers have no taste."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.rows import Row, external, met
from csi_core import best, read_ratings
from csi_core.results.advice import Case
from tests.core.results.planted import shuffled

SHOPS, LATEST_ROWS = 60, 6000


def rows(folder: Path) -> Iterator[Row]:
    ratings = read_ratings(external("inputs/advice/no-taste.csv"))
    baskets = [set(ratings.items[ratings.users == user]) for user in range(len(ratings.user_ids))]
    log = pd.read_csv(external("data/logs/journey.csv.gz"))
    log = log[log["item"].isin(log["item"].value_counts().index[:200])]
    log = log.sort_values("time", kind="stable").tail(LATEST_ROWS)

    def dealt_again(seed: int) -> pd.DataFrame:
        """Each row goes to another customer, so the items keep their trends."""
        return log.assign(user=np.random.RandomState(seed).permutation(log["user"]))

    kinds = {
        "model-cars with all degrees kept, random split": lambda seed: shuffled(baskets, seed),
        "a grocer's log with its trends kept, looking ahead": dealt_again,
    }
    for kind, shop in kinds.items():
        with warnings.catch_warnings(action="ignore"):
            found = (best(shop(n), effort="quick", length=10, workers=1) for n in range(SHOPS))
            counts = np.sum([(case.pays, case.is_better_bet) for case in map(Case, found)], axis=0)
        measured = f"{counts[0]} as proved and {counts[1]} as the better bet, of {SHOPS}"
        work = f"personal advice on shuffled shops: {kind}"
        yield work, measured, "at most 5%", met(counts.sum() <= 0.05 * SHOPS)
