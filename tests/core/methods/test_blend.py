import numpy as np
import pandas as pd
import pytest

from csi_core import Method, Recommender, compare
from csi_core.methods import METHODS
from csi_core.methods.softmax import likeliest_weights
from csi_core.methods.training import Training
from tests.helpers import ROUTES, ratings_frame

LIKES = ratings_frame(150).drop(columns="rating")


def crazes():
    """Everybody buys what is in fashion, whatever they bought before."""
    rng = np.random.RandomState(0)
    days = rng.randint(0, 200, 3000)
    items = days // 10 + rng.randint(0, 8, len(days))
    dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D")
    return pd.DataFrame({"user": rng.randint(0, 600, len(days)), "item": items, "date": dates})


def scores_in_a_comparison(frame, **split):
    seen = []

    def fit(training):
        model = METHODS["blend"].fit(training)
        seen.append(model(np.arange(len(training.user_degrees))))
        return model

    compare(frame, methods=Method("spy", fit), length=5, split="time", **split)
    return seen[0]


def test_changing_the_hidden_likes_changes_no_score():
    cut = LIKES["timestamp"].quantile(0.8, interpolation="higher")
    train, hidden = LIKES.query(f"timestamp < {cut}"), LIKES.query(f"timestamp >= {cut}")
    other = hidden.assign(item=hidden["item"].to_numpy()[::-1], timestamp=cut + 10**7)
    first, second = (
        scores_in_a_comparison(pd.concat([train, rest]), split_date=pd.Timestamp(cut, unit="s"))
        for rest in (hidden, other)
    )
    assert len(np.unique(first)) > 1000
    np.testing.assert_array_equal(first, second)


def test_every_route_gives_the_same_scores(monkeypatch):
    expected = scores_in_a_comparison(LIKES)
    listed = expected > 1e-10
    for route in ROUTES:
        monkeypatch.setattr(Training, "route", route)
        assert scores_in_a_comparison(LIKES)[listed] == pytest.approx(expected[listed])


def test_the_weights_on_paper():
    """The first of two is picked in 300 of 400 lists, so 300 − 400·σ(w) = 10·w."""
    features, sizes = np.tile([[1.0], [0]], (400, 1)), np.full(400, 2)
    picked = np.array([True, False] * 300 + [False, True] * 100)
    [weight] = likeliest_weights(features, picked, sizes, np.zeros(1))
    assert 300 - 400 / (1 + np.exp(-weight)) == pytest.approx(10 * weight, abs=0.1)


@pytest.mark.parametrize(("frame", "start"), [(LIKES, "Because you"), (crazes(), "Popular with")])
def test_the_reason_comes_from_the_strongest_part(frame, start):
    recommender = Recommender(frame, "blend")
    wide = recommender.wide(1)
    assert wide["reason_1"].str.startswith(start).mean() > 0.5
    for row in wide.head(15).itertuples():
        why = recommender.explain(row.item_1, user=row.user)
        score = recommender.for_user(row.user, 1)["score"][0]
        assert why["contribution"].sum() == pytest.approx(score)
        is_own = why["item"][0] == row.item_1
        assert row.reason_1.startswith("Popular") if is_own else row.reason_1.endswith(why.title[0])


def test_similar_items_owe_nothing_to_trends():
    lonely = pd.DataFrame({"user": "x", "item": ["a", "b"], "timestamp": LIKES["timestamp"].max()})
    similar = Recommender(pd.concat([LIKES, lonely]), "blend").similar("a")
    assert similar["similar_item"].tolist() == ["b"]
