"""The Python interface, reuse of earlier work, tuning and sweeps."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import csi_core
from csi_core import CsiError, Method, Parameter, compare, read_ratings, sweep
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import Settings
from csi_core.likes.network import build_network
from csi_core.likes.splits import SplitPlan, make_split
from csi_core.methods import METHODS
from tests.helpers import pairs_of, ratings_frame, table_of

QUICK = {"seeds": [0, 1], "length": 5}


def spy(key, seen):
    """A built-in method that records the training links and scores of each fit."""

    def fit(training, **values):
        model = METHODS[key].fit(training, **values)
        seen.append((pairs_of(training.by_user), model(np.arange(len(training.by_user)))))
        return model

    return replace(METHODS[key], key="spy", fit=fit)


def test_the_public_names():
    assert all(getattr(csi_core, name) for name in csi_core.__all__)
    assert not hasattr(csi_core, "Experiment")


def test_a_path_a_frame_and_shuffled_rows_give_the_same(ratings_file):
    expected = compare(ratings_file, methods=METHODS, **QUICK).per_seed()
    shuffled = ratings_frame().sample(frac=1, random_state=1)
    pd.testing.assert_frame_equal(compare(shuffled, methods=METHODS, **QUICK).per_seed(), expected)


def test_worker_count_changes_nothing():
    first, *others = (
        compare(ratings_frame(), methods=METHODS, seeds=range(3), workers=count).per_seed()
        for count in (1, 2, 5)
    )
    assert all(other.equals(first) for other in others)


def test_mean_and_spread_are_over_seeds():
    comparison = compare(ratings_frame(), methods="csi", seeds=[5, 1, 9], length=5)
    recalls = comparison.per_seed().set_index("seed")["recall"]
    row = comparison.table().loc["csi"]
    assert (row["recall"], row["recall_std"]) == pytest.approx(
        (recalls.mean(), recalls.std(ddof=1))
    )
    at_five = comparison.curves().iloc[4]
    for column in ("precision", "recall", "precision_std", "recall_std"):
        assert at_five[column] == pytest.approx(row[column])
    alone = compare(ratings_frame(), methods="csi", seeds=[9], length=5)
    assert alone.table().loc["csi", "recall"] == recalls[9]


@pytest.mark.parametrize("key", METHODS)
def test_changing_the_test_links_changes_no_score_and_no_tuned_value(key):
    frame = ratings_frame().query("rating >= 3")[["user", "item", "timestamp"]]
    train = frame.sample(frac=0.8, random_state=0)
    rest = frame.drop(train.index).query("user in @train.user and item in @train.item")
    fits, chosen = ([], []), []
    for seen, test in zip(fits, (rest[::2], rest[1::2]), strict=True):
        comparison = compare(train, test=test, methods=spy(key, seen), tune="ndcg", length=5)
        chosen.append(comparison.results[0].parameters)
    assert chosen[0] == chosen[1]
    for (links, scores), (other_links, other_scores) in zip(*fits, strict=True):
        assert links == other_links
        assert np.array_equal(scores, other_scores)


def test_tuning_never_trains_on_a_test_link():
    seen = []
    compare(ratings_frame(), methods=spy("hybrid", seen), tune="recall", seeds=[3])
    network = build_network(read_ratings(ratings_frame()), Settings())
    split = make_split(network, SplitPlan("random", 3, 0.1))
    *trials, final = (links for links, _ in seen)
    assert len(trials) == 11
    assert all(links < pairs_of(split.train) for links in trials)
    assert final == pairs_of(split.train)


@pytest.mark.parametrize(("metric", "sign"), [("auc", 1), ("ranking_score", 1), ("popularity", -1)])
def test_tuning_follows_the_metrics_direction_and_reports_each_seed(metric, sign):
    def fit(training, sign):
        return lambda users: np.tile(sign * training.item_degrees, (len(users), 1))

    signed = Method("signed", fit, parameters=(Parameter("sign", 0, -1, 1, (-1, 0, 1)),))
    comparison = compare(ratings_frame(200), methods=signed, tune=metric, **QUICK)
    assert comparison.per_seed()["sign"].tolist() == [sign, sign]


def test_a_given_parameter_is_not_tuned():
    [result] = compare(ratings_frame(), methods="rp3beta:alpha=0.9", tune="auc", **QUICK).results
    assert result.tuned == ("beta",)
    assert {values["alpha"] for values in result.parameters} == {0.9}


def test_only_what_is_new_is_computed():
    fits = []
    settings = Settings(methods=("spy",), seeds=(0, 1), length=5)
    experiment = Experiment(
        read_ratings(ratings_frame()), settings, own_methods=[spy("csi", fits)], min_depth=20
    )
    experiment.run(settings)
    longer = experiment.run(replace(settings, length=20, methods=("spy", "nbi")))
    assert len(fits) == 2
    fresh = compare(
        ratings_frame(), methods=["csi", "nbi"], seeds=[0, 1], length=20, fill="popular"
    )
    assert table_of(longer).iloc[:, 1:].to_numpy() == pytest.approx(fresh.table().to_numpy())
    experiment.run(replace(settings, seeds=(0, 1, 2)))
    assert len(fits) == 3
    experiment.run(replace(settings, length=21))
    assert len(fits) == 5


def test_remembered_work_is_bounded(monkeypatch):
    monkeypatch.setattr("csi_core.engine.experiment._REMEMBERED_BYTES", 30_000)
    experiment = Experiment(read_ratings(ratings_frame()), Settings())
    assert len(table_of(experiment.run(Settings(methods=("csi",))), "per_seed")) == 10
    assert 0 < len(experiment.plan(Settings(methods=("csi",))).known) < 10


@pytest.mark.parametrize(
    ("parameter", "value", "same"),
    [
        ("beta", -0.5, {"methods": "ic-nbi:beta=-0.5"}),
        ("threshold", 4, {"threshold": 4}),
        ("length", 3, {"length": 3}),
    ],
)
def test_a_sweep_point_equals_the_single_run(parameter, value, same):
    common = {"methods": "ic-nbi", **QUICK}
    swept = sweep(ratings_frame(), parameter, [value, 2], **common).set_index("value")
    expected = compare(ratings_frame(), **common | same).table().iloc[0]
    assert len(swept) == 2
    assert swept.loc[value, expected.index].tolist() == pytest.approx(expected.tolist())


def test_a_threshold_that_leaves_nothing_is_reported():
    with pytest.warns(UserWarning, match="Threshold 9 was left out"):
        assert sweep(ratings_frame(), "threshold", [3, 9], **QUICK)["value"].unique().tolist() == [
            3
        ]
    with pytest.raises(CsiError, match="Choose from beta, threshold, length"):
        sweep(ratings_frame(), "l2")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"length": 0}, "list length"),
        ({"length": 2.5}, "whole number"),
        ({"seeds": []}, "at least one seed"),
        ({"seeds": 3}, "list such as"),
        ({"seeds": [1, 1]}, "twice"),
        ({"seeds": [-1]}, "seed must be"),
        ({"test_fraction": 10}, "between 0 and 1"),
        ({"methods": []}, "at least one method"),
        ({"methods": Method("csi", print)}, "another name"),
        ({"tune": "f1"}, "no metric"),
        ({"lenght": 5}, "no setting 'lenght'"),
        ({"workers": 0}, "Workers"),
        ({"last_n": 2, "test_fraction": 0.5}, "does not apply to the last split"),
    ],
)
def test_bad_settings_name_the_cause(settings, message):
    with pytest.raises(CsiError, match=message):
        compare(ratings_frame(), **settings)


def test_skipped_rows_and_an_idle_threshold_are_warned_of(ratings_file):
    ratings_file.write_text(ratings_file.read_text() + "u1,i39,oops,1600000000\n")
    with pytest.warns(UserWarning, match="1 row skipped"):
        compare(ratings_file, **QUICK)
    with pytest.warns(UserWarning, match="threshold does not apply"):
        compare(ratings_frame()[["user", "item"]], threshold=4, **QUICK)


def test_the_demo_data():
    data = compare(methods="grm", seeds=[0]).data
    assert (data.users, data.threshold, data.name) == (671, 3, "MovieLens demo")
