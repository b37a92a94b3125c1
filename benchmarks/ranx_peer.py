"""Lists from `implicit` for a folder that `csi split` wrote, and ranx's figures for them.

It runs in a venv without csi_core: python ranx_peer.py FOLDER LENGTH
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from implicit.als import AlternatingLeastSquares
from implicit.nearest_neighbours import CosineRecommender
from ranx import Qrels, Run, evaluate
from scipy.sparse import csr_matrix

METRICS = {"user_recall": "recall", "ndcg": "ndcg", "mrr": "mrr", "map": "map"}


def main(folder: Path, length: int) -> None:
    train, test = (pd.read_csv(folder / f"{part}-0.csv", dtype=str) for part in ("train", "test"))
    (rows, users), (columns, items) = pd.factorize(train.user), pd.factorize(train.item)
    likes = csr_matrix((np.ones(len(train)), (rows, columns)))
    hidden = Qrels({user: dict.fromkeys(own, 1) for user, own in test.groupby("user").item})
    models = {"als": AlternatingLeastSquares(32, random_state=0), "cosine": CosineRecommender(20)}
    figures = {}
    for name, model in models.items():
        model.fit(likes, show_progress=False)
        listed, _ = model.recommend(np.arange(len(users)), likes, N=length)
        # Scores by place, since the two tools need not break ties alike. −1 pads a short list.
        lists = {
            user: {
                items[item]: float(length - place) for place, item in enumerate(row) if item >= 0
            }
            for user, row in zip(users, listed, strict=True)
        }
        run = Run({user: own for user, own in lists.items() if own}, name=name)
        run.save(str(folder / f"{name}.trec"), kind="trec")
        wanted = [f"{metric}@{length}" for metric in METRICS.values()]
        found = evaluate(hidden, run, wanted, make_comparable=True)
        figures[name] = {
            key: float(found[theirs]) for key, theirs in zip(METRICS, wanted, strict=True)
        }
    print(json.dumps(figures))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
