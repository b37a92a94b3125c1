import numpy as np
import pandas as pd
import pytest

from csi_core import CsiError, read_ratings
from csi_core.likes.ahead import repeat_share, share_cut_apart, split_to_look_ahead
from csi_core.likes.network import build_network, fingerprint
from csi_core.likes.selection import Selection
from csi_core.likes.splits import SplitPlan, make_split
from csi_core.likes.validation import validation_splits
from tests.helpers import log_frame, pairs_of

SHOP = {"a": "xy x xz", "b": "y yz", "c": "xz"}


def network_of(frame, **selection):
    return build_network(read_ratings(frame), Selection(**selection))


def named(split, rows):
    return {split.ids[0][user] + split.ids[1][item] for user, item in pairs_of(rows)}


def taken(network):
    rows = network.by_visit
    days = (rows.times - np.nanmin(rows.times)) / 86_400
    ids = zip(rows.user_ids[rows.users], rows.item_ids[rows.items], days, strict=True)
    return [f"{user}{item}{day:g}" for user, item, day in ids]


def test_every_visit_is_kept_once_in_any_order_of_the_rows():
    frame = log_frame(SHOP)
    expected = ["ax0", "ax1", "ax2", "ay0", "az2", "by0", "by1", "bz1", "cx0", "cz0"]
    assert taken(network_of(frame)) == expected
    assert taken(network_of(pd.concat([frame[::-1], frame]))) == expected
    assert taken(network_of(frame, min_user_likes=3)) == expected[:5]
    baskets = network_of(frame).baskets()
    assert [baskets[v].tolist() for v in range(6)] == [[0, 1], [0], [0, 2], [1], [1, 2], [0, 2]]


def test_a_return_is_no_visit_and_a_full_return_leaves_none():
    frame = log_frame({"a": "xy x xy", "b": "x"}).assign(quantity=[2, 1, -1, 3, -1, 1])
    assert taken(network_of(frame)) == ["ax0", "ax2", "bx0"]


def test_rows_without_a_time_are_one_oldest_visit():
    frame = log_frame({"a": "x x x y", "b": "x y z"})
    frame.loc[[0, 2], "date"] = None
    network = network_of(frame)
    assert taken(network)[:3] == ["axnan", "ax1", "ay3"]
    split = make_split(network, SplitPlan("next", 0, 0.1, repeats=True))
    assert named(split, split.test) == {"ay", "bz"}


def test_nothing_is_kept_without_repeats():
    frame = log_frame({"a": "x yz", "b": "x"})
    assert read_ratings(frame).visits is None
    assert read_ratings(pd.concat([frame, frame])).visits is None


def test_the_fingerprint_covers_later_visits_only_if_asked():
    one, other = (read_ratings(log_frame({"a": days, "b": "y"})) for days in ("x y x", "x xy"))
    assert fingerprint(one, times=True) == fingerprint(other, times=True)
    assert fingerprint(one, True, visits=True) != fingerprint(other, True, visits=True)


def test_next_hides_the_last_visit_of_those_with_an_earlier_one():
    network = network_of(log_frame(SHOP))
    new = make_split(network, SplitPlan("next", 0, 0.1))
    assert named(new, new.test) == {"az", "bz"}
    plan = SplitPlan("next", 0, 0.1, "popular", repeats=True)
    again = make_split(network, plan)
    assert named(again, again.test) == {"ax", "az", "by", "bz"}
    assert named(again, again.train) == {"ax", "ay", "by", "cx", "cz"}
    assert again.fill_degrees.tolist() == [3, 2, 1]
    assert repeat_share(network, plan) == repeat_share(network, SplitPlan("next", 0, 0.1)) == 0.5
    assert repeat_share(network, SplitPlan("random", 0, 0.1)) is None


def test_validation_hides_the_visit_before():
    network, plan = network_of(log_frame(SHOP)), SplitPlan("next", 0, 0.1, repeats=True)
    [searched] = validation_splits(network, [plan], 100, 3)
    for split in (searched, make_split(network, plan, validation=True)):
        assert named(split, split.test) == {"ax"}
        assert len(split.visits.times) == 5


def test_validation_goes_by_time_if_one_visit_each_is_left():
    frame = log_frame({"a": "x y", "b": "- y z", "c": "- - x z"})
    split = make_split(network_of(frame), SplitPlan("next", 0, 0.3), validation=True)
    assert named(split, split.test) == {"cx"}


def test_next_needs_a_second_visit():
    with pytest.raises(CsiError, match="no next visit"):
        make_split(network_of(log_frame({"a": "xy", "b": "- x"})), SplitPlan("next", 0, 0.1))


@pytest.mark.parametrize(
    ("late", "early", "kind"),
    [(99, 99, "next"), (99, 98, "time"), (100, 300, "time"), (0, 0, "time")],
)
def test_looking_ahead_takes_next_only_where_time_tests_few(late, early, kind):
    people = {f"l{n}": "x - y" for n in range(late)} | {f"e{n}": "x y" for n in range(early)}
    network = network_of(log_frame(people | {"new": "- - x", "old": "x"}))
    assert split_to_look_ahead(network, (late + 1) / len(network)) == kind


def test_last_can_cut_a_visit_apart():
    network = network_of(log_frame({"a": "x yz", "b": "x y", "c": "x"}))
    assert share_cut_apart(network, SplitPlan("last", 0, 1)) == 0.5
    assert share_cut_apart(network, SplitPlan("last", 0, 2)) == 0
