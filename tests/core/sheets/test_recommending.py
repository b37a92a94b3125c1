import math

import numpy as np
import pytest

from csi_core import CsiError, Method, Recommender, read_ratings
from csi_core.methods import METHODS
from tests.helpers import likes_frame, ratings_frame

EXAMPLE = read_ratings(
    likes_frame({"u1": "o1", "u2": "o1 o2 o3", "u3": "o2", "u4": "o2", "u5": "o2", "u6": "o2 o3"}),
    titles={"o1": "One", "o3": "Three"},
)


def test_the_papers_example_with_titles():
    listed = Recommender(EXAMPLE).for_user("u1")
    assert listed["title"].tolist() == ["Three", "o2"]
    assert listed["score"].tolist() == pytest.approx([1 / 6, 1 / (3 * math.sqrt(10))])
    assert listed["popularity"].tolist() == [2, 5]
    assert Recommender(EXAMPLE).for_likes(["one"]).equals(listed)
    assert Recommender(EXAMPLE).for_user("u2").empty


def test_a_newcomers_cf_score_on_paper():
    # Their cosines are 1 with u1 and 1/√3 with u2, who alone likes the other two items.
    listed = Recommender(EXAMPLE, "cf").for_likes(["o1"])
    assert listed["score"].tolist() == pytest.approx([1 / (math.sqrt(3) + 1)] * 2)


@pytest.mark.parametrize("key", METHODS)
@pytest.mark.parametrize("shape", [(60, 40), (30, 70)])
def test_contributions_add_up_and_likes_are_never_recommended(key, shape):
    frame = ratings_frame(*shape)
    recommender = Recommender(frame, key)
    liked = frame.query("user == 'u3' and rating >= 3")["item"].tolist()
    everyone = recommender.for_all_users(4)
    own = recommender.for_user("u3", 4)
    assert everyone.query("user == 'u3'").drop(columns="user").reset_index(drop=True).equals(own)
    assert everyone.merge(frame.query("rating >= 3"), on=["user", "item"]).empty
    for listed, who in ((own, {"user": "u3"}), (recommender.for_likes(liked, 4), {"liked": liked})):
        assert len(listed) == 4
        for item, score in zip(listed["item"], listed["score"], strict=True):
            reasons = recommender.explain(item, **who)
            assert reasons["contribution"].sum() == pytest.approx(score)
            # Without repeats, `again` has only the item's own popularity to go by.
            by_likes = METHODS[key].personal and not METHODS[key].needs_repeats
            assert set(reasons["item"]) <= (set(liked) if by_likes else {item})


def test_a_method_of_ones_own_recommends_but_cannot_explain():
    by_position = Method("mine", lambda _: lambda users: np.tile([1, 3, 2], (len(users), 1)))
    recommender = Recommender(EXAMPLE, by_position)
    assert recommender.for_user("u1")["item"].tolist() == ["o2", "o3"]
    with pytest.raises(CsiError, match="not built in"):
        recommender.explain("o2", user="u1")


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda r: r.for_user("u9"), "no user 'u9'"),
        (lambda r: r.for_likes(["o9"]), "no item 'o9'"),
        (lambda r: r.for_likes([]), "at least one"),
        (lambda r: r.for_user("u1", 0), "list length"),
        (lambda r: r.explain("o1", user="u1"), "already liked"),
        (lambda r: r.explain("o1"), "either user or liked"),
    ],
)
def test_a_bad_request_names_the_cause(ask, message):
    with pytest.raises(CsiError, match=message):
        ask(Recommender(EXAMPLE))
