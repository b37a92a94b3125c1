"""GRM on a split small enough to rank by hand.

Training degrees: w 3, x 2, y 1, z 0, so lists of two are A: y z, B: x z, C: y z and D: w x.
The hidden likes are A–z (2nd of 2), B–x (1st of 2) and, for the cold user D, y (3rd of 4).
"""

import math

import pandas as pd
import pytest

from csi_core import compare
from tests.helpers import likes_frame

TRAIN = likes_frame({"A": "w x", "B": "w y", "C": "w x"})
TEST = likes_frame({"A": "z", "B": "x", "D": "y"})


def measured(length, train=TRAIN, test=TEST):
    return compare(train, test=test, methods="grm", length=length)


@pytest.mark.parametrize(
    ("metric", "expected"),
    [
        ("ranking_score", (2 / 2 + 1 / 2 + 3 / 4) / 3),
        ("precision", 2 / (4 * 2)),
        ("auc", (0 + 1 + 1 / 3) / 3),
        ("intra_similarity", 2 / math.sqrt(6) / 4),
        ("hamming", 1 - (2 + 2 + 6) / (4 * 3 * 2)),
        ("popularity", (1 + 2 + 1 + 5) / 8),
        ("recall", 2 / 3),
        ("ndcg", (1 / math.log2(3) + 1 + 0) / 3),
        ("hit_rate", 2 / 3),
        ("coverage", 1),
        ("mrr", (1 / 2 + 1 + 0) / 3),
        ("map", (1 / 2 + 1 + 0) / 3),
    ],
)
def test_values_worked_out_on_paper(metric, expected):
    assert measured(2).table().loc["grm", metric] == pytest.approx(expected)


def test_mrr_takes_the_first_hit_and_map_divides_by_all_hidden_likes():
    # D is offered w x y z, and has hidden x, y and z. A list of three holds two of them.
    row = measured(3, test=likes_frame({"D": "x y z"})).table().loc["grm"]
    assert row["mrr"] == pytest.approx(1 / 2)
    assert row["map"] == pytest.approx((1 / 2 + 2 / 3) / 3)


def test_a_length_above_the_catalogue_pads_nothing():
    row = measured(10).table().loc["grm"]
    assert row["precision"] == pytest.approx(3 / 40)
    assert row["popularity"] == pytest.approx((1 + 2 + 1 + 6) / 10)
    assert row["hamming"] == pytest.approx(1 - (2 + 6 + 12) / 120)


def test_the_curve_runs_over_the_whole_catalogue():
    curve = measured(2).curves()
    assert curve["length"].tolist() == [1, 2, 3, 4]
    assert curve["recall"].tolist() == pytest.approx([1 / 3, 2 / 3, 1, 1])
    assert curve["precision"].tolist() == pytest.approx([1 / 4, 2 / 8, 3 / 12, 3 / 16])


def test_nothing_to_average_is_absent():
    row = measured(1, likes_frame({"A": "w x"}), likes_frame({"A": "y"})).table().loc["grm"]
    absent = [key for key, value in row.items() if value is pd.NA and not key.endswith("_std")]
    assert absent == ["auc", "intra_similarity", "hamming"]
    assert row["precision_std"] is pd.NA


def test_values_per_user():
    users = measured(2).per_user().set_index("user")
    assert users["precision"].tolist() == [0.5, 0.5, 0, 0]
    assert users.loc["D", "auc"] == pytest.approx(1 / 3)
    assert users.loc["C", "recall"] is pd.NA


def test_breakdown_by_item_popularity():
    # With the test links, z has 1 like, y has 2, and w and x have 3.
    groups = measured(2).by_item_popularity()
    assert groups["group"].tolist() == ["Long tail (1–2 likes)", "Most popular (3 likes)"]
    assert groups["recall"].tolist() == [0.5, 1]
    assert groups["ranking_score"].tolist() == [(1 + 3 / 4) / 2, 0.5]


def test_breakdown_by_user_activity():
    groups = measured(2).by_user_activity()
    assert groups["group"].tolist() == ["Light (1 like)", "Medium (2 likes)", "Heavy (3 likes)"]
    assert groups["recall"].tolist() == [0, pd.NA, 1]
