"""The route, the company that a method keeps, the block size and the threads change no outcome."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from csi_core import Method
from csi_core.compute.costs import DataSize
from csi_core.compute.workers import Workers
from csi_core.engine.measuring import Measurer, expected_seconds
from csi_core.evaluation.ranking import rank
from csi_core.likes.splits import Split
from csi_core.methods import METHODS, Choice, parse_methods
from csi_core.methods.training import Training
from tests.helpers import ROUTES, rows_of

CHOICES = parse_methods(
    [
        *(key for key in METHODS if key not in ("ials", "recent", "ease")),
        "item-knn:neighbours=3",
        "rp3beta-pruned:neighbours=4,normalize=1",
    ]
)


def shop_split(seed, users=90, items=120, popular=False):
    """Mostly one like or two, so that many users are alike, and a few users with many."""
    rng = np.random.RandomState(seed)
    chance = np.outer(rng.lognormal(0, 1.3, users), 0.3 / np.arange(1, items + 1))
    liked, hidden = rng.rand(users, items) < chance, rng.rand(users, items) < 0.25
    liked[0, 0] = hidden[0, 0] = True
    train = liked & ~hidden
    degrees = train.sum(axis=0) if popular else None
    return Split(rows_of(train), rows_of(liked & hidden), rng.permutation(items), degrees)


def measured(split, choices, depth=10, route="sparse table", workers=None):
    with patch.object(DataSize, "route", route):
        measurer = Measurer(split, DataSize.of(split.train, 1e9), workers or Workers())
        outcomes = measurer.measure(choices, depth)
        return [(o.positions, o.midranks, o.profile and vars(o.profile)) for o in outcomes]


def plainly(choice):
    """As a method of one's own that gives dense scores, so that every shortcut is closed."""

    def fit(training):
        model = choice.fit(training)
        return lambda users: model(users)

    return Choice(Method("plain", fit))


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([1, 10, 120]))
def test_every_route_gives_what_plain_dense_scores_give(seed, popular, depth):
    split = shop_split(seed, popular=popular)
    expected = measured(split, list(map(plainly, CHOICES)), depth, "dense table")
    for route in ROUTES:
        workers = Workers(2, block_size=16) if seed % 2 else Workers()
        np.testing.assert_equal(measured(split, CHOICES, depth, route, workers), expected)


def test_a_method_alone_gives_what_it_gives_in_a_shared_pass():
    split = shop_split(1)
    np.testing.assert_equal([measured(split, [c])[0] for c in CHOICES], measured(split, CHOICES))


@pytest.mark.parametrize("popular", [False, True])
def test_sparse_scores_of_ones_own_rank_as_dense_ones_do(popular):
    def own(form):
        def fit(training):
            links = training.matrix
            table = (links.T @ links).tocsr()
            table.data -= 2  # negative, and stored zeros
            return lambda users: form(links[users] @ table)

        return [Choice(Method("own", fit))]

    split = shop_split(2, popular=popular)
    expected = measured(split, own(lambda scores: scores.toarray()), depth=120)
    np.testing.assert_equal(measured(split, own(lambda scores: scores), depth=120), expected)


def test_accuracy_alone_scores_only_the_users_with_test_links():
    split, scored = shop_split(3), []

    def fit(training):
        model = METHODS["csi"].fit(training)
        return lambda users: scored.extend(users) or model(users)

    choices = [*CHOICES, Choice(Method("spy", fit))]
    quick = measured(split, choices, depth=0)
    assert scored == np.flatnonzero(split.test.degrees).tolist()
    np.testing.assert_equal(quick, [(*ranks, None) for *ranks, _ in measured(split, choices)])


@pytest.mark.parametrize("depth", [0, 10])
def test_the_meter_ends_at_the_expected_time(depth):
    split, workers = shop_split(4), Workers()
    shape = DataSize.of(split.train, 1e9)
    list(Measurer(split, shape, workers).measure(CHOICES, depth))
    assert workers.meter.done == pytest.approx(expected_seconds(CHOICES, shape, depth))


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("key", ["cf", "cf-normalized", "csi", "item-knn", "ease"])
def test_a_model_scores_other_likes_as_newcomers(key, route):
    split, others = shop_split(5), shop_split(6, users=30)
    with patch.object(DataSize, "route", route):
        model = Choice(METHODS[key]).fit(Training(split.train))
    likes, rows = others.train, np.arange(30)
    scores = model.sums(likes, rows) * [[model.scale(likes[row], None)] for row in rows]
    found, expected = (
        rank(scorer, others, 5, Workers(), keep_scores=True)
        for scorer in (model.for_likes(likes), lambda users: scores[users])
    )
    assert found.lists.tolist() == expected.lists.tolist()
    assert found.scores == pytest.approx(expected.scores)
