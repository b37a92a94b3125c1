"""What a list leaves out, how it is filled up, and how its people and items are named."""

import json

import pandas as pd
import pytest

from csi_core import CsiError, Recommender, read_ratings
from csi_core.methods import METHODS
from tests.helpers import ratings_frame

RATED = pd.DataFrame(
    [("ann", "a", 5), ("ann", "b", 1), ("bo", "a", 5), ("bo", "b", 5), ("bo", "c", 4)]
    + [(user, "hit", 5) for user in "xyz"]
    + [("x", "mid", 5), ("y", "mid", 5), ("w", "rare", 5)],
    columns=["user", "item", "rating"],
)
TITLES = {"a": "Matrix, The (1999)", "b": "Amélie (2001)", "c": "Matrix Reloaded, The (2003)"}


def test_what_a_person_rated_low_is_left_out_and_filled_places_are_marked():
    recommender = Recommender(RATED)
    for listed in (recommender.for_user("ann"), recommender.for_all_users().query("user == 'ann'")):
        assert listed["item"].tolist() == ["c", "hit", "mid", "rare"]
        assert listed["filled"].tolist() == [False, True, True, True]


def test_rated_items_come_back_when_asked_for(csi, tmp_path):
    assert "b" in Recommender(RATED, include_rated=True).for_user("ann")["item"].tolist()
    RATED.to_csv(path := tmp_path / "rated.csv", index=False)

    def offered(*flags):
        listed = json.loads(csi("recommend", path, "--user", "ann", "--format", "json", *flags)[1])
        return {row["item"] for row in listed["recommendations"]}

    assert offered("--include-rated") - offered() == {"b"}


def test_the_disliked_item_does_not_come_back(shared):
    recommender = Recommender(shared / "inputs/activity/disliked-comes-back.csv")
    assert recommender.for_user("ada")["item"].tolist() == ["reed"]


@pytest.mark.parametrize(
    ("typed", "item"), [("The Matrix", "a"), ("the matrix 1999", "a"), ("AMELIE", "b")]
)
def test_a_title_is_found_whatever_its_case_accents_and_order(typed, item):
    recommender = Recommender(read_ratings(RATED, titles=TITLES))
    assert recommender.for_likes([typed]).equals(recommender.for_likes([item]))


def test_a_near_miss_offers_what_was_meant():
    with pytest.raises(CsiError, match=r"Titles like it: Matrix Reloaded, The \(2003\)"):
        Recommender(read_ratings(RATED, titles=TITLES)).for_likes(["reloaded matrix"])
    floats = read_ratings(b"customer,sku\n4101.0,a\n4101.0,b\n4102.0,a\n")
    with pytest.raises(CsiError, match=r"Did you mean '4101\.0'\?"):
        Recommender(floats).for_user(4101)


def test_similar_items_on_paper(csi, tmp_path):
    # For ann's lone like a, and bo's a, b and c: M_ba = 1/3, k_a = 2, k_b = k_c = 1.
    RATED.to_csv(path := tmp_path / "rated.csv", index=False)
    listed = json.loads(csi("similar", path, "--item", "b", "--format", "json")[1])["similar"]
    assert [(row["rank"], row["similar_item"]) for row in listed] == [(1, "c"), (2, "a")]
    assert [row["score"] for row in listed] == pytest.approx([1 / 3, 1 / 3 / 2**0.5])
    assert csi("similar", path, "--export", book := tmp_path / "similar.xlsx")[0] == 0
    assert set(pd.read_excel(book, engine="openpyxl")["item"]) == {"a", "b", "c", "hit", "mid"}


@pytest.mark.parametrize(
    "key", [key for key, m in METHODS.items() if m.personal and not m.needs_repeats]
)
def test_similar_items_are_what_a_newcomer_with_that_one_like_is_offered(key):
    recommender = Recommender(ratings_frame(), "ials:l2=3" if key == "ials" else key)
    similar = recommender.similar(length=4).query("item == 'i5'")
    offered = recommender.for_likes(["i5"], 4)
    assert similar["similar_item"].tolist() == offered["item"].tolist()
    assert similar["score"].tolist() == pytest.approx(offered["score"].tolist())


def test_the_bestsellers_know_no_similar_items():
    with pytest.raises(CsiError, match="everybody the same"):
        Recommender(RATED, "grm").similar()
