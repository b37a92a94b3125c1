"""The split `next`, repeats, `again`, `timely` and `others_recall`, from the outside."""

import importlib.util
import json
import shlex
import sys
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

from csi_core import CsiError, Method, Recommender, best, compare, load, read_ratings, rerun, sweep
from csi_core.compute.costs import DataSize
from csi_core.engine.experiment import Experiment
from csi_core.evaluation import others
from csi_core.evaluation.settings import Settings
from csi_core.likes.selection import Selection
from csi_core.results import tables
from csi_core.saving.repeat import command_for
from tests.helpers import ROUTES, likes_frame, log_frame
from tests.logs import random_log

SHOP = log_frame({"a": "xy x xz", "b": "y yz", "c": "xz"})
FIGURES = "recall", "user_recall", "hit_rate", "others_recall"


def test_buying_again_on_paper():
    """Training visits: xy, x | y | xz, so k is 3, 2 and 1. Hidden: a takes xz, b takes yz."""
    found = compare(SHOP, repeats=True, split="next", length=1, methods=["grm", "again:popular=1"])
    grm, again = found.results
    assert (found.split.test_links, found.split.repeat_share) == (4, 0.5)
    assert (grm.mean("recall"), again.mean("recall")) == (1 / 4, 2 / 4)
    assert grm.mean("popularity") == 3
    assert grm.mean("ranking_score") == pytest.approx((1 + 3 + 2 + 3) / 3 / 4)
    assert again.mean("others_recall") == (2 / 4 + 2 / 4) / 4  # x and y are a quarter of the picks
    assert found.history[0].users == 2


def test_others_recall_on_paper():
    """p is 1/1 for x, which only c can take, and 2/3 for z. Everybody is offered x or else y."""
    frame = log_frame({"a": "x z", "b": "xy z", "c": "y x", "d": "x"})
    [grm] = compare(frame, split="next", length=1, methods="grm").results
    assert grm.user_values["others_recall"][:3] == pytest.approx([0, 1, 1 / (1 + 2 / 3)])
    assert np.isnan(grm.user_values["others_user_recall"][3])
    assert grm.mean("others_recall") == pytest.approx(1.6 / 3)


def test_lists_of_everything_expect_exactly_what_they_find():
    [csi] = compare(random_log(0), methods="csi", length=99, seeds=[0, 1]).results
    np.testing.assert_array_equal(csi.user_values["others_recall"], csi.user_values["recall"])


@pytest.mark.parametrize("kept", [others._KEPT_SHARES, 0])
def test_others_recall_is_the_same_from_deeper_lists(monkeypatch, kept):
    monkeypatch.setattr(others, "_KEPT_SHARES", kept)
    frame = random_log(1)
    deep = Experiment(read_ratings(frame), Selection(), min_depth=20)
    for length in (7, 5, 3):
        settings = Settings(methods=("csi",), seeds=(0, 1), length=length)
        assert bool(deep.plan(settings).tasks) == (length == 7 or (length == 3 and not kept))
        found = deep.run(settings)
        [ours], [fresh] = found.results, Experiment(deep.ratings, Selection()).run(settings).results
        assert ours.values["others_recall"] == fresh.values["others_recall"]
        np.testing.assert_equal(ours.user_values, fresh.user_values)
        by_user = np.nan_to_num(ours.user_values["others_recall"]) @ found.user_weights["recall"]
        assert by_user == pytest.approx(ours.mean("others_recall"))


def test_others_recall_is_no_merit():
    found = compare(random_log(0), methods=["grm", "csi"], length=3, seeds=[0])
    assert found.table()["others_recall"].nunique() == 2
    assert not tables.best(found, "others_recall")
    with pytest.raises(CsiError, match="no metric 'others_recall'"):
        compare(SHOP, tune="others_recall")


def test_who_has_history_is_saved(tmp_path):
    frame = log_frame({"a": "x - y", "b": "- - x", "c": "y"})
    compare(frame, split_date="2024-01-03", methods="grm").save(tmp_path / "saved.json")
    assert load(tmp_path / "saved.json").user_has_history.tolist() == [True, False, True]


def test_repeats_alone_look_ahead_with_the_methods_that_can_run():
    frame = random_log(2)
    settings = compare(frame, repeats=True).settings
    assert (settings.split, settings.fill) == ("next", "popular")
    assert settings.methods == ("grm", "recent", "again")
    numbered = frame.assign(date=frame["date"].rank(method="dense")).rename(
        columns={"date": "time"}
    )
    assert compare(numbered, repeats=True).settings.methods == ("grm", "again")
    with pytest.warns(UserWarning, match="finds new items only"):
        assert list(compare(frame, repeats=True, methods=["csi", "grm"]).refused) == ["csi"]


@pytest.mark.parametrize(
    ("data", "given", "cause"),
    [
        (likes_frame({"a": "x y", "b": "x"}), {}, "needs times"),
        (SHOP, {"split": "random"}, "cannot be combined with the random split"),
        (SHOP, {"last_n": 1}, "cannot be combined with the last split"),
        (SHOP, {"test": SHOP}, "cannot be combined with a test file"),
        (SHOP, {"methods": "ease"}, "finds new items only"),
    ],
)
def test_repeats_are_refused_with_the_cause(data, given, cause):
    with pytest.raises(CsiError, match=cause):
        compare(data, repeats=True, **given)


def test_doubts_name_a_visit_cut_apart_and_again_without_repeats():
    def doubts(**given):
        return " ".join(compare(log_frame({"a": "x yz", "b": "x y"}), seeds=[0], **given).doubts)

    assert "For 50% of the people tested" in doubts(split="last", methods="grm")
    assert "visit" not in doubts(split="next", methods="grm")
    assert "Again is for buying again" in doubts(split="next", methods="again")


def test_a_method_of_ones_own_gets_the_training_visits():
    seen = {}

    def fit(training):
        users, items, times = training.visits
        days = (times - times.min()) // 86_400
        rows = zip(training.user_ids[users], training.item_ids[items], days, strict=True)
        seen[training.repeats] = [f"{u}{i}{day:g}" for u, i, day in rows], training.item_degrees
        return lambda users: np.zeros((len(users), 3))

    for repeats in (False, True):
        compare(SHOP, split="next", repeats=repeats, methods=Method("mine", fit))
    assert seen[True][0] == ["ax0", "ax1", "ay0", "by0", "cx0", "cz0"]
    assert seen[False][0] == ["ax0", "ay0", "by0", "cx0", "cz0"]
    assert (seen[True][1].tolist(), seen[False][1].tolist()) == ([3, 2, 1], [2, 2, 1])


def test_saved_rerun_and_the_repeat_command_agree(tmp_path, csi, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = random_log(3)
    frame.to_csv("log.csv", index=False)
    found = compare("log.csv", repeats=True, length=3, tune="recall")
    found.save("saved.json")
    assert load("saved.json").split == found.split
    pd.testing.assert_frame_equal(rerun("saved.json", "log.csv").table(), found.table())
    printed = json.loads(csi(*shlex.split(command_for(found))[1:], "--format", "json")[1])
    recalls = [result["metrics"]["recall"]["mean"] for result in printed["results"]]
    assert recalls == found.table()["recall"].tolist()
    later = frame.sort_values("date").duplicated(["user", "item"])
    frame.drop(later.index[later][-1]).to_csv("log.csv", index=False)
    with pytest.warns(UserWarning, match="fingerprint differs"):
        rerun("saved.json", "log.csv")


def test_a_sweep_with_repeats_moves_the_methods_that_have_the_parameter():
    swept = sweep(random_log(3), "decay", [0.5, 1], repeats=True, length=3)
    alone = compare(random_log(3), repeats=True, length=3, methods="again:decay=0.5")
    assert swept["recall"].iloc[0] == alone.results[0].mean("recall")


def test_the_search_tries_what_fits_the_question():
    def tried(**given):
        found = best(random_log(4), effort="quick", length=3, **given)
        assert found.settings.split == "next"
        return {attempt.name.partition(":")[0] for attempt in found.search.attempts}

    assert tried(repeats=True) == {"grm", "recent", "again"}
    assert tried(split="ahead") & {"timely", "again"} == {"timely"}


def test_the_hidden_visit_has_no_part_in_the_search():
    frame = random_log(5)
    days = frame.groupby("user")["date"]
    hidden = (frame["date"] == days.transform("max")) & (frame["date"] > days.transform("min"))
    other = frame.assign(item=frame["item"].mask(hidden, "new"))
    one, two = (best(log, split="next", repeats=True, length=3) for log in (frame, other))
    assert one.search == two.search
    assert one.results[0].mean("recall") > two.results[0].mean("recall") == 0


@pytest.mark.parametrize("route", ROUTES)
def test_timely_on_paper(monkeypatch, route):
    """a took x and then y. Each leads to z through one fan with two likes: w = 1/2 · 1/2."""
    monkeypatch.setattr(DataSize, "route", route)
    frame = log_frame({"a": "x y", "b": "xz", "c": "- yz"})
    model = Recommender(frame, "timely:memory=1,half_life=1,beta=1")
    trend = (1 / 2 + 1) / 2
    assert model.for_user("a")["score"][0] == pytest.approx(trend / 2 * (1 / 8 + 1 / 4))
    reasons = model.explain("z", user="a")
    assert reasons["item"].tolist() == ["y", "x"]
    assert reasons["contribution"].tolist() == pytest.approx([trend / 8, trend / 16])


@pytest.fixture(scope="module")
def reference(shared):
    with patch.object(sys, "path", [str(shared), *sys.path]):
        spec = importlib.util.spec_from_file_location("ahead", shared / "reference_ahead.py")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("repeats", [False, True])
def test_random_logs_agree_with_the_reference(reference, tmp_path, monkeypatch, seed, repeats):
    monkeypatch.setattr(DataSize, "route", ROUTES[seed % len(ROUTES)])
    random_log(seed, 10 + 5 * seed, 6 + 4 * seed).to_csv(path := tmp_path / "log.csv", index=False)
    methods = ["grm", "recent:half_life=3", "again", "again:decay=0.5,popular=0"]
    methods += [] if repeats else ["timely", "timely:beta=0.5,memory=1,half_life=2,trend=0.5"]
    date, length = "2024-01-16" if seed % 4 < 2 else None, 1 + seed % 7
    split = {"split_date": date} if date else {"split": "next"}
    found = compare(path, methods=methods, length=length, repeats=repeats, **split)
    expected = reference.compare(path, methods, length, repeats, date)
    for result, figures in zip(found.results, expected.values(), strict=True):
        ours = [*map(result.mean, FIGURES), result.history_values["recall"][0]]
        assert ours == pytest.approx(list(figures.values()), abs=1e-6), result.name


def test_the_figures_on_ta_feng(shared):
    path = shared / "data/ta-feng/baskets.csv.gz"
    table = compare(path, split="next", repeats=True, length=10).table()
    figures = table.loc[["grm", "again"], ["user_recall", "hit_rate"]].to_numpy(float)
    assert figures.round(4).tolist() == [[0.0803, 0.2489], [0.1359, 0.4172]]


@pytest.mark.parametrize(
    ("path", "date", "figures"),
    [
        ("ml-100k/u.data", "1998-04-01", [0.050, 0.062, 0.065, 0.075]),
        ("ml-100k/u.data", None, [0.093, 0.090, 0.147, 0.134]),
        ("movietweetings-100k/ratings.dat", "2013-08-18", [0.096, 0.136, 0.086, 0.116, 0.164]),
        ("movietweetings-100k/ratings.dat", None, [0.164, 0.162, 0.164, 0.199]),
    ],
)
def test_the_figures_of_timely(shared, path, date, figures):
    methods = ["grm", "recent", "timely:memory=1e9,trend=0", "timely"]
    methods = [*methods, "timely:memory=16,half_life=7,beta=0"][: len(figures)]
    split = {"split_date": date} if date else {"split": "next"}
    found = compare(shared / "data" / path, methods=methods, length=10, **split)
    assert [r.history_values["recall"][0] for r in found.results] == pytest.approx(
        figures, abs=1e-3
    )
