"""`item-knn` and `rp3beta-pruned`. In the paper's example o1, o2 and o3 have 2, 5 and 2 fans;
o1 shares one with each of the others, and they share two."""

import math

import numpy as np
import pytest

from csi_core import compare
from csi_core.compute.workers import Workers
from csi_core.methods import parse_method
from csi_core.methods.training import Context, Training
from csi_core.paper.example import LIKES
from tests.helpers import rows_of


def similarities(spec, likes=LIKES, tie_order=None):
    """A row for each liked item and a column for each candidate."""
    training = Training(rows_of(likes), context=Context(tie_order=tie_order))
    items = np.arange(training.by_user.width)
    return parse_method(spec).fit(training).terms(items, items)


def test_each_candidate_keeps_its_nearest():
    close = 2 / (math.sqrt(10) + 1)
    expected = [[0, 0, 0], [0, 0, close], [1 / 3, close, 0]]
    assert similarities("item-knn:neighbours=1,shrink=1") == pytest.approx(np.array(expected))


def test_the_walk_is_pruned_for_each_like_and_then_for_each_candidate():
    # With beta = 0, o1 leads to o2 and o3 with 1/6 each, o2 to o3 with 1/6 and o3 to o2 with 5/12.
    spec = "rp3beta-pruned:beta=0,neighbours=1"
    expected = [[0, 0, 0], [0, 0, 1 / 6], [0, 5 / 12, 0]]
    assert similarities(spec, tie_order=np.arange(3)) == pytest.approx(np.array(expected))
    # Scaled to 1 they all tie: o1 now picks o3, and o3 prefers o1 to o2.
    scaled = similarities(f"{spec},normalize=1", tie_order=np.array([2, 0, 1]))
    assert scaled.tolist() == [[0, 0, 1], [0, 0, 0], [0, 1, 0]]


def test_a_large_tie_is_cut_by_the_tie_order():
    order = np.random.RandomState(0).permutation(300)
    kept = similarities("item-knn:neighbours=7", np.ones((1, 300)), order)
    assert set(np.flatnonzero(kept[:, order[-1]])) == set(order[:7])
    assert set(np.flatnonzero(kept[:, order[0]])) == set(order[1:8])


@pytest.mark.parametrize("spec", ["item-knn:neighbours=5", "rp3beta-pruned:neighbours=5"])
def test_blocks_and_threads_change_nothing(spec):
    likes = rows_of(np.random.RandomState(0).rand(80, 60) < np.geomspace(0.01, 0.3, 60))
    trainings = Training(likes), Training(likes, Workers(2, block_size=7))
    assert np.array_equal(*(parse_method(spec).fit(t)(np.arange(80)) for t in trainings))


@pytest.mark.slow
def test_the_published_table(shared):
    """Ferrari Dacrema, Boglio, Cremonesi and Jannach (2021): recall per user at 20 and 100."""
    published = {
        "grm": (0.0382, 0.2286),
        "ease:l2=292": (0.0956, 0.2651),
        "rp3beta-pruned:alpha=0.7551,beta=0.5412,neighbours=537": (0.0916, 0.3171),
        "rp3beta-pruned:alpha=1.0075,beta=0,neighbours=332,normalize=1": (0.1218, 0.3583),
    }
    train, test = (shared / f"data/spectralcf-ml1m/{part}_users.dat" for part in ("train", "test"))
    for column, length in enumerate((20, 100)):
        found = compare(train, test=test, methods=list(published), length=length)
        expected = [figures[column] for figures in published.values()]
        assert [r.mean("user_recall") for r in found.results] == pytest.approx(expected, rel=0.01)
