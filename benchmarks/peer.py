"""One peer's fit and evaluation at L = 50: `python peer.py NAME TRAIN TEST`, in the peers' venv.

It prints the number of hits, by which the benchmark checks that like is compared with like.
"""

import contextlib
import json
import sys
from typing import Any

import pandas as pd

LENGTH = 50


def rectools(train: pd.DataFrame, test: pd.DataFrame) -> dict[str, float]:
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
    return {"hits": calc_metrics(metrics, lists, test)["precision"] * len(users) * LENGTH}


def cornac(train: pd.DataFrame, test: pd.DataFrame) -> dict[str, float]:
    from cornac.eval_methods import BaseMethod
    from cornac.metrics import NDCG, Precision, Recall
    from cornac.models import EASE

    triples = [list(part.assign(like=1.0).itertuples(index=False)) for part in (train, test)]
    method = BaseMethod.from_splits(*triples, rating_threshold=1, exclude_unknowns=True)
    metrics = [Precision(LENGTH), Recall(LENGTH), NDCG(LENGTH)]
    result, _ = method.evaluate(EASE(lamb=500, posB=False, verbose=False), metrics, user_based=True)
    precision = result.metric_avg_results[f"Precision@{LENGTH}"]
    return {"hits": precision * test["user"].nunique() * LENGTH}


def irspack_ease(train: pd.DataFrame, test: pd.DataFrame) -> dict[str, float]:
    from irspack import DenseSLIMRecommender

    return _by_irspack(lambda likes: DenseSLIMRecommender(likes, reg=500), train, test)


def irspack_rp3beta(train: pd.DataFrame, test: pd.DataFrame) -> dict[str, float]:
    from irspack import RP3betaRecommender

    return _by_irspack(lambda likes: RP3betaRecommender(likes, alpha=1, beta=0.6), train, test)


def _by_irspack(model_of: Any, train: pd.DataFrame, test: pd.DataFrame) -> dict[str, float]:
    from irspack import Evaluator

    likes, hidden = _matrices(train, test)
    found = Evaluator(hidden, cutoff=LENGTH).get_score(model_of(likes).learn())
    return {"hits": found["precision"] * test["user"].nunique() * LENGTH}


def implicit_cosine(train: pd.DataFrame, test: pd.DataFrame) -> dict[str, float]:
    from implicit.nearest_neighbours import CosineRecommender

    return _by_implicit(CosineRecommender(K=100), train, test)


def implicit_als(train: pd.DataFrame, test: pd.DataFrame) -> dict[str, float]:
    from implicit.als import AlternatingLeastSquares
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, "blas"):  # as it asks
        # Its alpha is the whole weight of a like, which is 1 + confidence in `ials`.
        model = AlternatingLeastSquares(factors=64, regularization=30, alpha=4, random_state=0)
        return _by_implicit(model, train, test)


def _by_implicit(model: Any, train: pd.DataFrame, test: pd.DataFrame) -> dict[str, float]:
    from implicit.evaluation import ranking_metrics_at_k

    likes, hidden = _matrices(train, test)
    model.fit(likes, show_progress=False)
    found = ranking_metrics_at_k(model, likes, hidden, K=LENGTH, show_progress=False)
    # Its "precision" divides the hits by the most that were possible.
    possible = test["user"].value_counts().clip(upper=LENGTH).sum()
    return {"hits": found["precision"] * possible, "ndcg": found["ndcg"]}


def _matrices(train: pd.DataFrame, test: pd.DataFrame) -> list[Any]:
    from scipy.sparse import csr_matrix

    shape = tuple(train.max() + 1)
    return [
        csr_matrix((pd.Series(1.0, part.index), (part["user"], part["item"])), shape)
        for part in (train, test)
    ]


PEERS = {
    "rectools EASE": rectools,
    "cornac EASE": cornac,
    "irspack EASE": irspack_ease,
    "irspack RP3beta": irspack_rp3beta,
    "implicit cosine": implicit_cosine,
    "implicit ALS": implicit_als,
}

if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        figures = PEERS[sys.argv[1]](pd.read_csv(sys.argv[2]), pd.read_csv(sys.argv[3]))
    print(json.dumps(figures))
