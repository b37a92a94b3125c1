"""The contract that every registered method keeps, and the values worked out on paper."""

import math

import numpy as np
import pytest
from hypothesis import given, settings

from csi_core import CsiError
from csi_core.compute.workers import Workers
from csi_core.evaluation.ranking import rank
from csi_core.likes.splits import Split
from csi_core.methods import METHODS, parse_method, parse_methods
from csi_core.methods.ease import negated_inverse
from csi_core.methods.training import Training
from csi_core.paper.example import LIKES, work_out
from tests.helpers import ROUTES, matrices, rows_of, training_of

WITH_OWN_TESTS = ("ials", "recent", "timely", "again")
every_method = pytest.mark.parametrize("key", METHODS)


def scores_of(spec, matrix, route=None):
    return parse_method(spec).fit(training_of(matrix, route))(np.arange(len(matrix)))


def by_definition(key, a):
    """Default parameters, entry by entry. So few items leave nothing to prune."""
    users, items = range(a.shape[0]), range(a.shape[1])
    ku, ki = a.sum(1), a.sum(0)

    def to(degree, exponent):
        return degree**exponent if degree else 0.0

    def square(indices, entry):
        return np.array([[entry(i, j) for j in indices] for i in indices])

    m = square(items, lambda i, j: sum(a[u, i] * a[u, j] * to(ku[u], -1) for u in users))
    w = square(items, lambda i, j: m[i, j] * to(ki[j], -1))
    c = square(users, lambda u, v: (u != v) * (a[u] @ a[v]) * to(ku[u] * ku[v], -0.5))
    p = np.linalg.inv(a.T @ a + 500 * np.eye(len(ki)))
    direct = {
        "grm": lambda u, i: ki[i],
        "cf": lambda u, i: c[u] @ a[:, i] * to(c[u].sum(), -1),
        "cf-normalized": lambda u, i: sum(a[v, i] * c[u, v] * to(c[v].sum(), -1) for v in users),
    }
    if key in direct:
        return np.array([[direct[key](u, i) for i in items] for u in users])
    similarity = {
        "nbi": lambda i, j: w[i, j],
        "ic-nbi": lambda i, j: to(ki[j], -0.8) * w[i, j],
        "csi": lambda i, j: math.sqrt(w[i, j] * w[j, i]),
        "csi-product": lambda i, j: w[i, j] * w[j, i] * to(w[j].sum(), -1),
        "hybrid": lambda i, j: m[i, j] * to(ki[i], -0.8) * to(ki[j], -0.2),
        "rp3beta": lambda i, j: w[i, j] * to(ki[i], -0.6),
        "item-cosine": lambda i, j: a[:, i] @ a[:, j] * to(ki[i] * ki[j], -0.5),
        "item-knn": lambda i, j: a[:, i] @ a[:, j] / (math.sqrt(ki[i] * ki[j]) + 10),
        "rp3beta-pruned": lambda i, j: w[i, j] * to(ki[i], -0.6),
        "ease": lambda i, j: -p[i, j] / p[i, i],
    }[key]
    return a @ square(items, similarity).T


@pytest.mark.parametrize("key", [key for key in METHODS if key not in WITH_OWN_TESTS])
@settings(max_examples=25)
@given(matrices())
def test_scores_follow_the_definition_by_every_route(key, a):
    expected = by_definition(key, a)
    for route in ROUTES:
        scores = scores_of(key, a, route)
        assert np.isfinite(scores).all()
        assert scores[a == 0] == pytest.approx(expected[a == 0], rel=1e-9, abs=1e-14)


@settings(max_examples=15)
@given(matrices())
def test_ease_on_the_best_known_items_is_ease_on_their_columns_alone(a):
    known = np.sort(np.argsort(-a.sum(axis=0), kind="stable")[:4])
    expected = np.zeros(a.shape)
    expected[:, known] = by_definition("ease", a[:, known])
    assert scores_of("ease:items=4", a)[a == 0] == pytest.approx(expected[a == 0], abs=1e-14)


@pytest.mark.parametrize("key", [*METHODS, "ease:items=100"])
@pytest.mark.parametrize("shape", [(230, 410), (410, 230)])
def test_block_size_and_worker_count_change_nothing(key, shape):
    rng = np.random.RandomState(0)
    cells = rng.rand(*shape)
    split = Split(rows_of(cells < 0.05), rows_of(cells > 0.99), rng.permutation(shape[1]))

    def ranked(workers):
        scorer = parse_method(key).fit(Training(split.train, workers))
        return vars(rank(scorer, split, 20, workers, keep_scores=True))

    plain = ranked(Workers())
    for workers in (Workers(1, block_size=1), Workers(3, block_size=7), Workers(2)):
        np.testing.assert_equal(ranked(workers), plain)


@pytest.mark.parametrize(
    "key",
    [*(k for k in METHODS if METHODS[k].personal and k != "again"), "ease:items=3"],
)
@settings(max_examples=15)
@given(matrices())
def test_terms_add_up_to_the_score_by_every_route(key, a):
    liked, others = np.flatnonzero(a[0]), np.flatnonzero(a[0] == 0)
    for route in ROUTES:
        model = parse_method(key).fit(training_of(a, route))
        total = model.terms(liked, others).sum(axis=0) * model.scale(liked, 0)
        assert total == pytest.approx(model(np.arange(1))[0, others])


@every_method
def test_is_described_and_its_grid_is_allowed(key):
    method = METHODS[key]
    assert method.description.endswith(".")
    assert method.formula
    choice = parse_method(key)
    assert choice.values in [candidate.values for candidate in choice.candidates()]


def test_the_papers_example():
    worked = work_out(np.array(LIKES))
    assert worked.scores["NBI"][0, 1:] == pytest.approx([1 / 6, 1 / 6])
    assert worked.scores["CSI"][0, 1:] == pytest.approx([1 / (3 * math.sqrt(10)), 1 / 6])
    assert worked.backward[1:, 0] == pytest.approx([1 / 15, 1 / 6])
    assert worked.favourites("NBI", 0) == [1, 2]
    assert worked.favourites("CSI", 0) == [2]
    assert worked.favourites("CSI", 1) == []


@given(matrices())
def test_columns_of_w_sum_to_one_and_csi_is_symmetric(a):
    worked = work_out(a)
    assert worked.forward.sum(axis=0) == pytest.approx(a.any(axis=0).astype(float))
    assert worked.corrected == pytest.approx(worked.corrected.T)
    assert worked.corrected == pytest.approx(np.sqrt(worked.forward * worked.backward))


@pytest.mark.parametrize(
    ("spec", "same"),
    [
        ("hybrid:mix=1", "nbi"),
        ("hybrid:mix=0.5", "csi"),
        ("ic-nbi:beta=0", "nbi"),
        ("rp3beta:alpha=1,beta=0", "nbi"),
    ],
)
def test_parameters_reduce_to_known_methods(spec, same):
    assert scores_of(spec, LIKES) == pytest.approx(scores_of(same, LIKES))


@pytest.mark.parametrize("ridge", [1e-3, 500])
def test_inverse_over_several_panels(ridge):
    a = (np.random.RandomState(1).rand(300, 450) < 0.1).astype(float)
    table = a.T @ a
    expected = -np.linalg.inv(table + ridge * np.eye(450))
    negated_inverse(table, ridge, Workers(2))
    assert np.abs(table - expected).max() < 1e-8 * np.abs(expected).max()


def test_a_spec_is_normalised():
    assert parse_method(" RP3beta: beta=.50, alpha=1.0").spec == "rp3beta:alpha=1,beta=0.5"


@pytest.mark.parametrize(
    ("specs", "message"),
    [
        (["svd"], "no method 'svd'. Choose from grm"),
        (["csi:beta=1"], "no parameter 'beta'. It has none"),
        (["ease:l2"], "write key=number"),
        (["ease:l2=0"], "must be from"),
        (["ease:l2=nan"], "finite"),
        (["ease:l2=1,l2=2"], "twice"),
        (["csi", "CSI"], "twice"),
    ],
)
def test_a_bad_spec_names_the_cause(specs, message):
    with pytest.raises(CsiError, match=message):
        parse_methods(specs)
