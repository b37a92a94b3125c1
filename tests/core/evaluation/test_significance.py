import numpy as np
import pytest
from scipy import stats

from csi_core import compare, read_ratings
from csi_core.evaluation.metrics import ACCURACY
from csi_core.evaluation.significance import holm, pairwise
from csi_core.results import tables
from tests.helpers import noisy, ratings_frame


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


@pytest.mark.slow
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


def test_level_methods_get_no_star():
    comparison = compare(ratings_frame(), length=100)
    for metric in ("intra_similarity", "recall", "hamming", "popularity"):
        assert tables.best(comparison, metric) == set()


def test_the_pareto_front_leaves_out_what_is_beaten_on_both():
    comparison = compare(ratings_frame(200), methods=["grm", "nbi", "hybrid:mix=0"], length=5)
    front = tables.pareto_front(comparison, "hamming", "recall")
    assert [result.name for result in front] == ["nbi", "hybrid:mix=0"]
