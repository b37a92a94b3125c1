import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from csi_core import CsiError, compare, read_ratings
from csi_core.likes.network import build_network
from csi_core.likes.selection import Selection
from csi_core.likes.splits import SplitPlan, make_split
from tests.helpers import likes_frame, pairs_of, ratings_frame

IN_TIME_ORDER = ["ax", "by", "az", "cx", "bx", "ay"]
TIMED = pd.DataFrame(
    [(*link, 1_600_000_000 + day * 86400) for day, link in enumerate(IN_TIME_ORDER)],
    columns=["user", "item", "timestamp"],
)


def hidden(frame, kind, amount):
    network = build_network(read_ratings(frame), Selection())
    test = make_split(network, SplitPlan(kind, 0, amount)).test
    return {network.user_ids[user] + network.item_ids[item] for user, item in pairs_of(test)}


def test_the_random_split_draws_ties_first_and_links_second():
    rng = np.random.RandomState(0)
    rng.permutation(3)
    in_order = np.array(["ax", "ay", "az", "bx", "by", "cx"])
    assert hidden(TIMED, "random", 0.5) == set(in_order[rng.permutation(6)[:3]])


def test_a_global_cut_hides_the_latest():
    assert hidden(TIMED, "time", 0.5) == {"cx", "bx", "ay"}


def test_a_cut_never_parts_equal_times():
    times = 1_600_000_000 + np.array([1, 2, 2, 2, 2, 3])
    assert hidden(TIMED.assign(timestamp=times), "time", 1 / 3) == {"ay"}


def test_last_n_leaves_every_user_something_to_train_on():
    assert hidden(TIMED, "last", 1) == {"ay", "bx"}
    assert hidden(TIMED, "last", 2) == {"az", "ay"}


@pytest.mark.parametrize("kind", ["random", "time", "last"])
def test_validation_divides_the_training_links_only(kind):
    network = build_network(read_ratings(ratings_frame()), Selection())
    plan = SplitPlan(kind, 4, 1 if kind == "last" else 0.2)
    outer, inner = make_split(network, plan), make_split(network, plan, validation=True)
    assert pairs_of(inner.train) | pairs_of(inner.test) == pairs_of(outer.train)
    assert pairs_of(inner.test)
    assert not pairs_of(inner.train) & pairs_of(inner.test)


@pytest.mark.parametrize("split", ["time", "last"])
def test_a_split_without_randomness_has_no_spread(split):
    comparison = compare(ratings_frame(), split=split, length=5)
    assert comparison.table()["recall_std"].isna().all()
    assert comparison.per_seed()["seed"].unique().tolist() == [0]
    assert "±" not in repr(comparison)


def test_a_test_files_overlap_and_cold_links_are_counted():
    train = likes_frame({"a": "x y", "b": "x z"})
    comparison = compare(train, test=likes_frame({"a": "x z", "b": "new", "c": "x new"}))
    split, data = comparison.split, comparison.data
    assert (split.test_links, split.overlap, split.cold_users, split.cold_items) == (
        4,
        1,
        (1,),
        (1,),
    )
    assert (data.users, data.items, data.links) == (3, 4, 8)
    assert "1 test like also among the training likes" in repr(comparison)


def test_filtered_users_do_not_return_through_the_test_file():
    train = likes_frame({"a": "x y", "b": "x z", "c": "x"})
    comparison = compare(train, test=likes_frame({"a": "z", "c": "y"}), min_user_likes=2)
    assert (comparison.user_ids, comparison.split.filtered) == (("a", "b"), 1)


def test_the_lightgcn_pair(shared):
    train, test = (shared / "data/lightgcn-lastfm" / name for name in ("train.txt", "test.txt"))

    def links(path):
        lines = map(str.split, path.read_text().splitlines())
        return {(user, item) for user, *items in lines for item in items}

    split = compare(train, test=test, methods="csi", length=20).split
    assert split.test_links == len(links(test) - links(train))
    assert split.overlap == len(links(test) & links(train))
    assert split.cold_items == (len({i for _, i in links(test)} - {i for _, i in links(train)}),)


@pytest.mark.parametrize(
    ("frame", "settings", "message"),
    [
        (TIMED[:4], {}, "Too few likes to split.*none for testing"),
        (TIMED, {"test_fraction": 0.99}, "none for training"),
        (TIMED[["user", "item"]], {"split": "time"}, "needs times"),
        (TIMED.assign(timestamp=1_600_000_000), {"split": "time"}, "same time"),
        (TIMED, {"split": "last", "last_n": 3}, "No user has more than 3"),
        (TIMED, {"split": "file"}, "needs a test file"),
        (TIMED, {"test": TIMED}, "no likes of its own"),
        (TIMED, {"test": TIMED, "split": "time"}, "cannot be combined"),
        (TIMED, {"tune": "auc"}, "Tuning splits the training likes once more"),
    ],
)
def test_an_impossible_split_names_the_cause(frame, settings, message):
    with pytest.raises(CsiError, match=message):
        compare(frame, **settings)


def same_day(names):
    """Each user buys three of the named items on one day."""
    rng = np.random.RandomState(0)
    chance = 1 / (1 + np.arange(len(names)))
    picks = [rng.choice(names, 3, replace=False, p=chance / chance.sum()) for _ in range(30)]
    pairs = [(f"u{user}", item, "2024-05-01") for user, items in enumerate(picks) for item in items]
    return pd.DataFrame(pairs, columns=["user", "item", "date"])


@settings(max_examples=4)
@given(st.permutations("abcdefgh"))
def test_renaming_ids_changes_no_methods_expected_result(names):
    common = {"methods": ["grm", "csi"], "split": "last", "length": 2, "seeds": range(60)}
    first, second = (compare(same_day(list(n)), **common).table() for n in ("hgfedcba", names))
    error = np.hypot(first["recall_std"], second["recall_std"]) / np.sqrt(60)
    assert ((first["recall"] - second["recall"]).abs() < 4 * error).all()


def test_all_seeds_run_only_when_equal_times_meet_the_cut():
    def seeds_run(days):
        frame = TIMED.assign(timestamp=1_600_000_000 + 86400 * np.array(days))
        return len(compare(frame, split="last", methods="grm", seeds=range(3)).per_seed())

    assert seeds_run([0, 0, 0, 0, 1, 1]) == 1
    assert seeds_run([0, 0, 1, 0, 1, 1]) == 3


def test_a_repurchase_stays_in_training():
    again = pd.concat([TIMED, TIMED[:1].assign(timestamp=1_700_000_000)])
    assert hidden(again, "last", 1) == {"ay", "bx"}


@pytest.mark.parametrize(
    ("date", "hidden_likes"),
    [
        ("2020-09-17", 2),
        ("2020-09-17T12:26:41", 1),
        ("2020-09-17T13:00+02:00", 2),
        (dt.date(2020, 9, 15), 4),
    ],
)
def test_the_time_split_cuts_at_a_date(date, hidden_likes):
    comparison = compare(TIMED, split_date=date)  # the likes are at 12:26:40, from the 13th on
    assert (comparison.split.test_links, comparison.settings.split) == (hidden_likes, "time")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        (
            {"split_date": "2021-01-01"},
            "no likes for testing: they run from 2020-09-13 to 2020-09-18",
        ),
        ({"split_date": "2020-01-01"}, "no likes for training"),
        ({"split_date": "31/01/2020"}, "Write the date"),
        ({"split_date": "2020-09-17", "split": "random"}, "does not apply"),
        ({"split_date": "2020-09-17", "test_fraction": 0.2}, "does not apply"),
        ({"fill": "best"}, "no fill"),
    ],
)
def test_a_bad_date_or_fill_names_the_cause(keywords, message):
    with pytest.raises(CsiError, match=message):
        compare(TIMED, **keywords)


@pytest.mark.parametrize(
    ("split", "fill"), [("random", "random"), ("time", "popular"), ("last", "popular")]
)
def test_published_protocols_keep_the_papers_fill(split, fill):
    assert compare(ratings_frame(), split=split, methods="grm", seeds=[0]).settings.fill == fill


def test_the_small_files_of_ties_and_repeats(shared):
    folder = shared / "inputs/activity"
    assert len(compare(folder / "same-day.csv", split="last", methods="grm").per_seed()) == 10
    assert hidden(folder / "repurchase.csv", "last", 1) == {"ajam", "boat"}
