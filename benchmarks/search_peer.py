"""irspack's search, in its own venv: `python search_peer.py TRAIN TEST FAMILY...`.

Each family gets 20 trials on a tenth of the training links. The best is refitted on all of them,
and its name and test NDCG at 20 are printed.
"""

import contextlib
import json
import sys
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_matrix

LENGTH, TRIALS = 20, 20


def search(train: pd.DataFrame, test: pd.DataFrame, families: list[str]) -> dict[str, Any]:
    import irspack

    shape = tuple(pd.concat([train, test]).max() + 1)

    def matrix(links: pd.DataFrame) -> Any:
        return csr_matrix((np.ones(len(links)), (links["user"], links["item"])), shape)

    held = train.sample(frac=0.1, random_state=0)
    known, validator = (
        matrix(train.drop(held.index)),
        irspack.Evaluator(matrix(held), cutoff=LENGTH),
    )
    found = []
    for family in families:
        method = getattr(irspack, f"{family}Recommender")
        parameters, trials = method.tune(known, validator, n_trials=TRIALS, tuning_random_seed=0)
        found.append((trials[f"ndcg@{LENGTH}"].max(), family, method, parameters))
    _, family, method, parameters = max(found, key=lambda entry: entry[0])
    model = method(matrix(train), **parameters).learn()
    return {
        "chosen": family,
        "ndcg": irspack.Evaluator(matrix(test), cutoff=LENGTH).get_score(model)["ndcg"],
    }


if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        result = search(pd.read_csv(sys.argv[1]), pd.read_csv(sys.argv[2]), sys.argv[3:])
    print(json.dumps(result))
