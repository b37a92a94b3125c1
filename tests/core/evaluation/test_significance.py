import numpy as np
import pytest
from scipy import stats

from csi_core import Method, compare, read_ratings
from csi_core.evaluation.metrics import ACCURACY
from csi_core.evaluation.significance import holm, pairwise
from csi_core.methods import METHODS
from csi_core.results import tables, verdict
from tests.helpers import ratings_frame


def test_holm_on_paper():
    assert holm([0.04, 0.01, 0.03, 0.5]) == pytest.approx([0.09, 0.04, 0.09, 0.5])


def test_equal_weights_give_scipys_paired_t_test():
    a, b = np.random.RandomState(0).rand(2, 40)
    [ours] = pairwise({"a": a, "b": b}, np.full(40, 1 / 40))
    theirs = stats.ttest_rel(a, b)
    assert (ours.p, ours.low, ours.high) == pytest.approx(
        (theirs.pvalue, *theirs.confidence_interval())
    )


@pytest.mark.parametrize(("gaps", "p"), [([0, 0, 0], 1), ([1, 1, 1], 0.25), ([1], None)])
def test_few_users_prove_nothing(gaps, p):
    users = len(gaps)
    [test] = pairwise({"a": np.array(gaps), "b": np.zeros(users)}, np.full(users, 1 / users))
    assert (test.p, test.significant) == (p, False)


@pytest.mark.parametrize("metric", ACCURACY)
def test_the_difference_is_the_one_in_the_table(metric):
    comparison = compare(ratings_frame(), methods=["csi", "grm"], length=5)
    means, test = comparison.table()[metric], comparison.differences(metric).iloc[0]
    assert test["difference"] == pytest.approx(means["csi"] - means["grm"])
    assert test["low"] < test["difference"] < test["high"]


def noisy(name, seed):
    """Popularity with a noise of its own, which stays with each user from seed to seed."""

    def fit(training):
        shape = len(training.user_degrees), len(training.item_degrees)
        noise = np.random.RandomState(seed).lognormal(size=shape)
        return lambda users: noise[users] * (1 + training.item_degrees)

    return Method(name, fit)


def test_equally_good_methods_are_called_different_about_one_time_in_twenty():
    ratings, trials = read_ratings(ratings_frame(100, 40)), 400
    alarms = dict.fromkeys(ACCURACY, 0)
    for trial in range(trials):
        twins = [noisy("a", 2 * trial), noisy("b", 2 * trial + 1)]
        comparison = compare(
            ratings, methods=twins, seeds=range(4), test_fraction=0.4, length=8, workers=1
        )
        for metric in ACCURACY:
            alarms[metric] += tables.paired_tests(comparison, metric)[0].significant
    print({metric: count / trials for metric, count in alarms.items()})
    low, high = stats.binom.interval(0.99, trials, 0.05)
    assert all(low <= count <= high for count in alarms.values()), alarms


def test_the_verdict_names_a_winner_and_its_lead():
    comparison = compare(ratings_frame(200), methods=["grm", "csi"], length=5)
    judged, recall = verdict.judge(comparison), comparison.table()["recall"]
    assert (judged.winner, len(judged.sentences)) == ("csi", 3)
    assert f"CSI finds {recall['csi']:.1%}" in judged.sentences[0]
    assert f"{recall['csi'] / recall['grm'] - 1:.1%} more" in judged.sentences[0]
    assert judged.sentences[2].startswith("The lists of CSI are the most personal, are the least")


def test_the_verdict_says_when_other_measures_disagree():
    def fit(training):
        """CSI's top five, and then the rest in reverse."""
        model = METHODS["csi"].fit(training)
        liked = training.matrix.toarray() > 0

        def score(users):
            scores = np.where(liked[users], 0, model(users))
            return np.where(scores >= np.sort(scores)[:, [-5]], scores, -scores)

        return score

    comparison = compare(ratings_frame(200), methods=["grm", Method("top", fit)], length=5)
    judged = verdict.judge(comparison)
    assert judged.headline == "top finds the most, but the measures disagree"
    assert "GRM is clearly better on" in judged.sentences[1]
    assert "(AUC)" in judged.sentences[1]


def test_level_methods_get_no_star():
    comparison = compare(ratings_frame(), length=100)
    for metric in ("intra_similarity", "recall", "hamming", "popularity"):
        assert tables.best(comparison, metric) == set()


def test_the_verdict_names_the_price():
    comparison = compare(ratings_frame(200), methods=["hybrid:mix=0", "nbi"], length=5)
    assert verdict.judge(comparison).winner == "nbi"
    assert "less personal than those of Hybrid mix=0" in comparison.verdict()


@pytest.mark.parametrize("twin", ["hybrid:mix=0.5", "hybrid:mix=0.49"])
def test_twins_have_no_clear_winner(twin):
    comparison = compare(ratings_frame(200), methods=["grm", "csi", twin], length=5)
    assert verdict.judge(comparison).winner is None
    assert "no clear winner" in comparison.verdict()


def test_the_pareto_front_leaves_out_what_is_beaten_on_both():
    comparison = compare(ratings_frame(200), methods=["grm", "nbi", "hybrid:mix=0"], length=5)
    front = tables.pareto_front(comparison, "hamming", "recall")
    assert [result.name for result in front] == ["nbi", "hybrid:mix=0"]
