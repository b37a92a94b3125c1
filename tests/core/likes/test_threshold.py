import pytest

from csi_core.likes.threshold import Proposal, propose_threshold
from csi_core.reading import read_ratings


def proposal(values, column="rating"):
    rows = "".join(f"u{row},m1,{value}\n" for row, value in enumerate(values))
    return propose_threshold(read_ratings(f"user,item,{column}\n{rows}".encode()))


@pytest.mark.parametrize(
    ("values", "column", "value", "reason"),
    [
        ([1, 3, 5], "rating", 3, "five-star scale"),
        ([0.5, 2, 4], "rating", 3, "scale from 0.5 to 4"),
        ([4, 5], "rating", 3, "five-star scale"),
        ([5, 5], "rating", 3, "five-star scale"),
        ([0, 0, 0, 7, 10], "rating", 5, "ten-point scale"),
        ([-1, 6, 10], "rating", 5, "ten-point scale"),
        ([1, 4, 7], "rating", 4, "midpoint of 1 to 7"),
        ([0, 1], "rating", 1, "0/1 data"),
        ([1, 1], "rating", 1, "0/1 data"),
        ([0, 0], "clicked", 1, "0/1 data"),
        ([1, 2, 5], "plays", 1, "counts"),
        ([1, 2, 5], "playCount", 1, "counts"),
        ([1, 2, 5], "review_score", 3, "five-star scale"),
        ([1, 1, 2, 3, 40], "rating", 1, "counts"),
        ([300, 500, 900], "weight", 1, "counts"),
        ([0.1, 2.5, 3, 870.5], "value", 0.1, "any amount above 0"),
        ([-1, 0, 1], "rating", 1, "-1/0/1 data"),
        ([-3, 1, 2, 6], "Quantity", 1, "counts"),
        ([-10, 0.5, 10], "rating", 0, "midpoint of -10 to 10"),
        ([-9.95, 9.9], "rating", 0, "midpoint of -10 to 10"),
        ([1] * 15 + [2] * 4 + [3, 5], "weight", 1, "counts"),
        ([-1, 1], "rating", 0, "midpoint of -1 to 1"),
        ([0, 60, 75, 100], "score", 50, "midpoint of 0 to 100"),
        ([1, 2, 3], "rating", 2, "midpoint of 1 to 3"),
        ([0.1, 0.2, 0.7], "score", 0.4, "midpoint of 0.1 to 0.7"),
    ],
)
def test_the_proposal_follows_the_scale(values, column, value, reason):
    assert proposal(values, column) == Proposal(value, reason)


def test_one_slip_does_not_change_a_scale():
    assert proposal([1, 2, 3, 4, 5] * 100 + [55]).value == 3


def test_no_rating_column_needs_no_threshold():
    assert propose_threshold(read_ratings(b"user,item\na,x\n")).value is None
