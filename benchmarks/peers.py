"""One peer's fit and evaluation at L = 50: `python peers.py NAME TRAIN TEST`, in the peers' venv.

It prints the number of hits, by which the benchmark checks that like is compared with like.
"""

import contextlib
import sys

import pandas as pd

LENGTH = 50


def rectools(train: pd.DataFrame, test: pd.DataFrame) -> float:
    from rectools.dataset import Dataset
    from rectools.metrics import NDCG, Precision, Recall, calc_metrics
    from rectools.models import EASEModel

    names = {"user": "user_id", "item": "item_id"}
    train, test = train.rename(columns=names), test.rename(columns=names)
    dataset = Dataset.construct(train.assign(weight=1.0, datetime=pd.Timestamp(0)))
    model = EASEModel(regularization=500).fit(dataset)
    users = test["user_id"].unique()
    lists = model.recommend(users, dataset, k=LENGTH, filter_viewed=True)
    metrics = {"precision": Precision(LENGTH), "recall": Recall(LENGTH), "ndcg": NDCG(LENGTH)}
    return calc_metrics(metrics, lists, test)["precision"] * len(users) * LENGTH


def cornac(train: pd.DataFrame, test: pd.DataFrame) -> float:
    from cornac.eval_methods import BaseMethod
    from cornac.metrics import NDCG, Precision, Recall
    from cornac.models import EASE

    triples = [list(part.assign(like=1.0).itertuples(index=False)) for part in (train, test)]
    method = BaseMethod.from_splits(*triples, rating_threshold=1, exclude_unknowns=True)
    metrics = [Precision(LENGTH), Recall(LENGTH), NDCG(LENGTH)]
    result, _ = method.evaluate(EASE(lamb=500, posB=False, verbose=False), metrics, user_based=True)
    return result.metric_avg_results[f"Precision@{LENGTH}"] * test["user"].nunique() * LENGTH


def implicit(train: pd.DataFrame, test: pd.DataFrame) -> float:
    from implicit.evaluation import ranking_metrics_at_k
    from implicit.nearest_neighbours import CosineRecommender
    from scipy.sparse import csr_matrix

    shape = tuple(train.max() + 1)
    likes, hidden = (
        csr_matrix((pd.Series(1.0, part.index), (part["user"], part["item"])), shape)
        for part in (train, test)
    )
    model = CosineRecommender(K=100)
    model.fit(likes, show_progress=False)
    found = ranking_metrics_at_k(model, likes, hidden, K=LENGTH, show_progress=False)
    # Its "precision" divides the hits by the most that were possible.
    return found["precision"] * test["user"].value_counts().clip(upper=LENGTH).sum()


if __name__ == "__main__":
    peer = {"rectools": rectools, "cornac": cornac, "implicit": implicit}[sys.argv[1]]
    with contextlib.redirect_stdout(sys.stderr):
        hits = peer(pd.read_csv(sys.argv[2]), pd.read_csv(sys.argv[3]))
    print(round(hits))
