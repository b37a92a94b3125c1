import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import rankdata

from csi_core import CsiError
from csi_core.compute.workers import Workers
from csi_core.evaluation.ranking import rank
from csi_core.likes.splits import Split
from tests.helpers import rows_of

AWKWARD = [0.0, -0.0, 1.0, 1 + 1e-12, -1.0, 1e-40, -1e-40, np.inf, -np.inf]


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.integers(1, 400), st.integers(1, 70), st.booleans())
def test_agrees_with_a_full_sort(seed, items, depth, many_ties):
    rng = np.random.RandomState(seed)
    scores = rng.choice(AWKWARD, (4, items)) if many_ties else rng.randn(4, items).round(2)
    cells = rng.rand(4, items)
    train, test = cells < np.array([[0], [0.3], [0.8], [1]]), cells > 0.9
    test &= ~train
    split = Split(rows_of(train), rows_of(test), rng.permutation(items))

    ranking = rank(lambda users: scores[users], split, depth, Workers())

    positions, midranks = [], []
    for user in range(4):
        level = scores[user].astype(np.float32)
        order = sorted((i for i in split.tie_order if not train[user, i]), key=lambda i: -level[i])
        assert [i for i in ranking.lists[user] if i < items] == order[:depth]
        places = [order.index(item) for item in np.flatnonzero(test[user])]
        positions += [place + 1 for place in places]
        midranks += list(rankdata(-level[order])[places])
    assert ranking.positions.tolist() == positions
    assert ranking.midranks.tolist() == midranks


@pytest.mark.parametrize(
    ("scores", "message"), [(np.array([[1, np.nan]]), "NaN"), (np.ones(2), r"shape \(2,\)")]
)
def test_unusable_scores_are_refused(scores, message):
    split = Split(rows_of([[1, 0]]), rows_of([[0, 1]]), np.arange(2))
    with pytest.raises(CsiError, match=message):
        rank(lambda users: scores, split, 1, Workers())
