import pandas as pd
import pytest

from csi_core import CsiError, Method, Recommender, compare
from tests.helpers import ratings_frame

LIKES = pd.DataFrame(
    [
        ("a", "old", "2024-01-01"),
        ("b", "old", "2024-01-08"),
        ("c", "old", None),
        ("a", "new", "2024-01-15"),
        ("d", "own", "2024-01-01"),
    ],
    columns=["user", "item", "date"],
)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_like_halves_with_each_half_life_and_counts_nothing_without_a_time():
    recommender = Recommender(LIKES, "recent:half_life=7")
    listed = recommender.for_user("d")
    assert dict(zip(listed["item"], listed["score"], strict=True)) == {"new": 1, "old": 0.75}
    assert recommender.explain("old", user="d")["contribution"].tolist() == [0.75]


def test_without_dates_it_says_so_and_the_others_run():
    undated = ratings_frame().drop(columns="timestamp")
    with pytest.warns(UserWarning, match="needs the dates"):
        assert compare(undated, methods=["recent", "csi"]).table().index.tolist() == ["csi"]
    with pytest.raises(CsiError, match="--time-column"):
        Recommender(undated, "recent")


def test_a_method_of_ones_own_gets_the_ids_the_training_times_and_the_seed():
    frame, seen = ratings_frame(), {}

    def fit(training):
        links = training.matrix.tocoo()
        names = training.user_ids[links.row], training.item_ids[links.col]
        seen[training.seed] = set(zip(*names, training.times, strict=True))
        return lambda users: training.matrix[users].toarray()

    comparison = compare(frame, methods=Method("mine", fit), seeds=[4, 7])
    liked = frame[frame["rating"] >= 3]
    assert seen.keys() == {4, 7}
    assert seen[4] < set(zip(liked["user"], liked["item"], liked["timestamp"], strict=True))
    assert len(seen[4]) == len(liked) - comparison.split.test_links
