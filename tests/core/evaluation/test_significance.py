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


def equally_good(count, trials):
    ratings = read_ratings(ratings_frame(100, 40))
    settings = {"seeds": range(4), "test_fraction": 0.4, "length": 8, "workers": 1}
    for trial in range(trials):
        equals = [noisy(f"m{n}", count * trial + n) for n in range(count)]
        yield compare(ratings, methods=equals, **settings)


@pytest.mark.slow
def test_two_equal_methods_differ_about_one_time_in_twenty_and_win_no_more_often():
    alarms, winners, trials = dict.fromkeys(ACCURACY, 0), 0, 400
    for comparison in equally_good(2, trials):
        winners += comparison.winner is not None
        for metric in ACCURACY:
            alarms[metric] += tables.paired_tests(comparison, metric)[0].significant
    print({metric: count / trials for metric, count in alarms.items()}, winners / trials)
    low, high = stats.binom.interval(0.99, trials, 0.05)
    assert all(low <= count <= high for count in alarms.values()), alarms
    assert winners / trials <= 0.05


@pytest.mark.slow
def test_four_equal_methods_give_a_false_winner_in_at_most_one_trial_in_twenty():
    share = np.mean([comparison.winner is not None for comparison in equally_good(4, 200)])
    print(share)
    assert share <= 0.05


def test_level_methods_get_no_star():
    comparison = compare(ratings_frame(), length=100)
    for metric in ("intra_similarity", "recall", "hamming", "popularity"):
        assert tables.best(comparison, metric) == set()


def test_the_pareto_front_leaves_out_what_is_beaten_on_both():
    comparison = compare(ratings_frame(200), methods=["grm", "nbi", "hybrid:mix=0"], length=5)
    front = tables.pareto_front(comparison, "hamming", "recall")
    assert [result.name for result in front] == ["nbi", "hybrid:mix=0"]
