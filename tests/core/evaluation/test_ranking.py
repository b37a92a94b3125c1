import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import coo_array, csr_array, csr_matrix
from scipy.stats import rankdata

from csi_core import CsiError
from csi_core.compute.workers import Workers
from csi_core.evaluation.ranking import rank
from csi_core.likes.splits import Split
from csi_core.methods import parse_method
from csi_core.methods.base import Model
from csi_core.methods.training import Training
from tests.helpers import rows_of

AWKWARD = [0.0, -0.0, 1.0, 1 + 1e-12, -1.0, 1e-40, -1e-40, np.inf, -np.inf]


class Common(Model):
    personal = False

    def __init__(self, split, scores):
        super().__init__(Training(split.train))
        self.scores = scores

    def sums(self, likes, rows):
        return np.tile(self.scores, (len(rows), 1))


def in_halves(scores):
    """CSR with every cell stored twice, in falling order."""
    stored = csr_array(np.where(np.isfinite(scores), scores / 2, scores)[:, ::-1])
    columns = scores.shape[1] - 1 - stored.indices
    return csr_matrix((stored.data.repeat(2), columns.repeat(2), 2 * stored.indptr), scores.shape)


FORMS = {"dense": np.array, "csr": csr_array, "coo": coo_array, "halves": in_halves, "common": None}


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=120)
@given(st.integers(0, 10**6), st.integers(1, 600), st.integers(1, 70), st.booleans(), st.booleans())
def test_agrees_with_a_full_sort(form, seed, items, depth, many_ties, popular):
    rng = np.random.RandomState(seed)
    scores = rng.choice(AWKWARD, (6, items)) if many_ties else rng.randn(6, items).round(2)
    scores[rng.rand(6, items) > rng.choice([0, 0.03, 0.2, 0.4, 1], (6, 1))] = 0
    cells = rng.rand(6, items)
    train = cells < np.array([[0], [0], [0.02], [0.3], [0.8], [1]])
    test = (cells > 0.9) & ~train
    degrees = rng.randint(4, size=items) * popular
    split = Split(
        rows_of(train), rows_of(test), rng.permutation(items), degrees if popular else None
    )
    if form == "common":
        scores[:] = scores[0]
    scorer = Common(split, scores[0]) if form == "common" else lambda u: FORMS[form](scores[u])

    ranking = rank(scorer, split, depth, Workers(block_size=4), keep_scores=True)

    positions, midranks = [], []
    for user in range(6):
        level = scores[user].astype(np.float32).astype(float)
        level = np.where(level == 0, 1e-200 * degrees, level)
        order = sorted((i for i in split.tie_order if not train[user, i]), key=lambda i: -level[i])
        listed = order[:depth]
        assert ranking.lists[user].tolist() == listed + [items] * (min(depth, items) - len(listed))
        assert ranking.scores[user, : len(listed)].tolist() == scores[user, listed].tolist()
        places = [order.index(item) for item in np.flatnonzero(test[user])]
        positions += [place + 1 for place in places]
        midranks += list(rankdata(-level[order])[places])
    assert ranking.positions.tolist() == positions
    assert ranking.midranks.tolist() == midranks


@pytest.mark.parametrize("key", ["grm", "csi"])
def test_users_with_the_same_likes_are_not_offered_what_each_is_barred_from(key):
    likes = rows_of([[1, 0, 0], [1, 0, 0], [1, 0, 0], [1, 1, 0], [1, 1, 1]])
    barred = rows_of([[1, 0, 0], [1, 1, 0], [1, 0, 0], [1, 1, 0], [1, 1, 1]])
    split = Split(likes, rows_of(np.zeros((5, 3))), np.arange(3), barred=barred)
    ranking = rank(parse_method(key).fit(Training(likes)), split, 2, Workers())
    assert ranking.lists.tolist() == [[1, 2], [2, 3], [1, 2], [2, 3], [3, 3]]


@pytest.mark.parametrize(
    ("scores", "message"),
    [
        (np.array([[1, np.nan]]), "NaN"),
        (csr_array([[0, np.nan]]), "NaN"),
        (np.ones(2), r"shape \(2,\)"),
        (csr_array((1, 3)), r"shape \(1, 3\)"),
        (csr_array(([1.0], [7], [0, 1]), shape=(1, 2)), "outside their shape"),
    ],
)
def test_unusable_scores_are_refused(scores, message):
    split = Split(rows_of([[1, 0]]), rows_of([[0, 1]]), np.arange(2))
    with pytest.raises(CsiError, match=message):
        rank(lambda users: scores, split, 1, Workers())


@pytest.mark.parametrize("form", ["dense", "csr", "common"])
@given(st.integers(0, 10**6), st.integers(1, 40))
def test_items_that_are_not_offered_leave_the_lists_and_nothing_else_moves(form, seed, items):
    rng = np.random.RandomState(seed)
    scores, offered = rng.choice([-1.0, 0, 0, 1, 2], (5, items)), rng.rand(items) < 0.6
    train = rng.rand(5, items) < 0.2
    split = Split(rows_of(train), rows_of(train * 0), rng.permutation(items), train.sum(0))
    scorer = Common(split, scores[0]) if form == "common" else lambda u: FORMS[form](scores[u])
    whole = rank(scorer, split, items, Workers(), keep_scores=True)
    fewer = rank(scorer, split, items, Workers(), keep_scores=True, offered=offered)
    kept, listed = np.append(offered, False)[whole.lists], fewer.lists < items
    assert kept.sum(1).tolist() == listed.sum(1).tolist()
    assert whole.lists[kept].tolist() == fewer.lists[listed].tolist()
    assert whole.scores[kept].tolist() == fewer.scores[listed].tolist()
