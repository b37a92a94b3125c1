import numpy as np
import pytest

from csi_core import CsiError, compare
from csi_core.methods import parse_method
from csi_core.methods.training import Context, Training
from tests.helpers import ratings_frame, rows_of

LIKES = (np.random.RandomState(0).rand(40, 30) < 0.2).astype(float)
LIKES[0], LIKES[:, 0] = 0, 0


def scores(spec, seed=0):
    model = parse_method(spec).fit(Training(rows_of(LIKES), context=Context(seed=seed)))
    return model(np.arange(len(LIKES)))


def loss(predicted, confidence, l2):
    """The least ‖X‖² + ‖Y‖² for given scores is twice the sum of their singular values."""
    misfit = ((1 + confidence * LIKES) * (LIKES - predicted) ** 2).sum()
    return misfit + 2 * l2 * np.linalg.svd(predicted, compute_uv=False).sum()


def test_without_confidence_it_shrinks_the_singular_values_by_l2():
    left, values, right = np.linalg.svd(LIKES, full_matrices=False)
    expected = left * np.maximum(values - 1, 0) @ right
    assert scores("ials:confidence=0,l2=1") == pytest.approx(expected, abs=0.01)


def test_it_reaches_the_minimum_that_proximal_gradients_find():
    confidence, l2, best = 5, 4, np.zeros(LIKES.shape)
    for _ in range(2000):
        moved = best + (1 + confidence * LIKES) * (LIKES - best) / (1 + confidence)
        left, values, right = np.linalg.svd(moved, full_matrices=False)
        best = left * np.maximum(values - l2 / (1 + confidence), 0) @ right
    found = scores(f"ials:confidence={confidence},l2={l2}")
    assert loss(found, confidence, l2) == pytest.approx(loss(best, confidence, l2), rel=1e-3)


def test_it_starts_from_the_seed_and_scores_nothing_without_likes():
    first, again, other = (scores("ials:factors=3,l2=1", seed) for seed in (0, 0, 1))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert not first[0].any()
    assert not first[:, 0].any()


@pytest.mark.parametrize("values", ["l2=1e6", "l2=0.01,confidence=1000", "factors=1"])
def test_the_ends_of_the_ranges_give_finite_scores(values):
    assert np.isfinite(scores(f"ials:{values}")).all()


def test_factors_are_whole():
    with pytest.raises(CsiError, match="whole number"):
        compare(ratings_frame(), methods="ials:factors=2.5")
