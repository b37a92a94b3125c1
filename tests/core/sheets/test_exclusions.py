"""Items that are never recommended."""

import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from csi_core import CsiError, Recommender, read_ratings
from csi_core.compute.progress import silent
from csi_core.likes.network import build_network
from csi_core.likes.selection import Selection
from csi_core.workflow.sheets import Catalogue, Omissions, reading_list
from tests.helpers import likes_frame
from tests.shop import shop_frame

TITLES = {"1": "Crow, The", "2": "Café au lait", "3": "Twin", "4": "Twin", "007": "Bond"}
IDS = np.array(["007", "1", "2", "3", "4", "5"])
GENRES = {"1": "Action|Drama", "2": "Drama", "3": "Nuts, salted", "4": "Action", "007": "Action"}


@pytest.fixture(scope="module")
def ratings():
    read = read_ratings(likes_frame({"a": "1 2 3 5", "b": "3 4 007 1"}), titles=TITLES)
    return replace(read, item_details={"Genre": GENRES, "Age": {"1": "old", "4": "new"}})


@pytest.fixture(scope="module")
def catalogue(ratings):
    return Catalogue(ratings, build_network(ratings, Selection()))


def listed(catalogue, content):
    restrictions = catalogue.restrictions(
        Omissions(exclude_file=(reading_list("list", content).run(silent),))
    )
    return set(IDS[restrictions.excluded]), list(restrictions.doubts)


def workbook(*rows):
    pd.DataFrame(rows).to_excel(out := io.BytesIO(), index=False, header=False)
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        b"1\n2\n",
        b"1, 2",
        b"sku\r\n 1 \r\n\r\n2",
        "Crow, The\ncafé au lait".encode(),
        '"Crow, The"\nCafé au lait'.encode("utf-16"),
        b"row;product;left\n3;1;5\n4;2;3\n5;2;4",
        b"note\tsku\ngone\t1\ngone\t2",
        workbook(["Crow, The"], ["Café au lait"]),
        workbook(["left", "item"], [5, 1], [3, 2]),
    ],
    ids=range(9),
)
def test_a_list_in_any_ordinary_form(catalogue, content):
    assert listed(catalogue, content) == ({"1", "2"}, [])


def test_what_is_odd_about_a_list_is_said(catalogue):
    unknown = "Listed in list but not in the data: 7 (did you mean 007?)"
    assert listed(catalogue, b"Twin\n9\n7") == ({"3", "4"}, [f"{unknown} and 9."])
    assert listed(catalogue, b"7") == (set(), [f"{unknown}."])
    for content in b"1,3\n2,4", b"stock,item\n5,1\n3,2":
        items, [doubt] = listed(catalogue, content)
        assert (items, doubt[:15]) == ({"1", "2"}, "Several columns")
    assert listed(catalogue, b"") == listed(catalogue, b"product\n") == (set(), [])
    with pytest.raises(CsiError, match="Nothing in list is the ID or title"):
        listed(catalogue, b"x\ny")
    with pytest.raises(CsiError, match="cannot be read as a list of items"):
        listed(catalogue, b"%PDF-1.4\x00\x01\x02")


@pytest.mark.parametrize(
    ("only", "offered"),
    [
        ("genre=drama", ["1", "2"]),
        ('Genre=Drama,"Nuts, salted"', ["1", "2", "3"]),
        ({"Genre": "Action", "Age": ["new"]}, ["4"]),
    ],
)
def test_only_a_category(ratings, only, offered):
    listed = Recommender(ratings, "grm", only=only).for_likes(["5"])
    assert sorted(listed.item) == offered


def test_a_category_is_excluded_and_the_note_names_a_title_once(catalogue):
    restrictions = catalogue.restrictions(Omissions(exclude=("Twin", "age=old")))
    assert restrictions.notes == ("Never recommended (3): Crow, The and Twin (2 IDs).",)


def test_exclusions_from_other_data_hold_for_the_ids_that_are_left(catalogue):
    restrictions = catalogue.carried_over(Omissions(exclude=("2", "7", "Crow", "Genre=Jazz")))
    assert (IDS[restrictions.excluded].tolist(), restrictions.asked.exclude) == (["2"], ("2",))
    assert "7 (did you mean 007?), Crow and Genre=Jazz" in restrictions.doubts[0]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"exclude": ["Crow"]}, "no item 'Crow'.*Titles like it: Crow, The"),
        ({"exclude": 7}, "Did you mean '007'"),
        ({"not_to": "a"}, "--not-to is written COLUMN=A,B"),
        ({"not_to": "city=Rome"}, "no column 'city' that describes the people. Choose from user"),
        ({"not_to": "user=a,b"}, "Nobody is left"),
        ({"only": "Genre"}, "written COLUMN=A,B"),
        ({"only": "Kind=x"}, "no column 'Kind'.*Genre and Age"),
        ({"only": "Genre=Dram"}, "No item has 'Dram' under Genre. Choose from Action, Drama"),
        ({"only": "Age=old", "exclude": [1]}, "Nothing is left"),
    ],
)
def test_a_slip_is_refused(ratings, given, message):
    with pytest.raises(CsiError, match=message):
        Recommender(ratings, **given)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("method", ["csi", "grm", "ease"])
def test_excluded_items_are_learnt_from_and_no_other_score_moves(method):
    shop = read_ratings(shop_frame())
    whole = Recommender(shop, method).for_all_users(25)
    fewer = Recommender(shop, method, exclude=["Teapot"], only={"category": ["Tea", "Baking"]})
    wanted = (
        whole[whole.item.str.match("[TB]-") & (whole.title != "Teapot")].groupby("user").head(4)
    )
    found, columns = fewer.for_all_users(4), ["user", "item", "score"]
    assert found[columns].to_numpy().tolist() == wanted[columns].to_numpy().tolist()
    assert found["rank"].tolist() == [1, 2, 3, 4] * 120


@pytest.mark.parametrize(
    "command",
    [
        ("recommend",),
        ("recommend", "--wide"),
        ("recommend", "--newcomers"),
        ("recommend", "--user", "C002"),
        ("recommend", "--like", "Assam"),
        ("similar",),
        ("together",),
    ],
    ids=" ".join,
)
def test_they_leave_all_lists(csi, tmp_path, command):
    shop_frame().to_csv(shop := tmp_path / "shop.csv", index=False)
    (sold_out := tmp_path / "sold out.txt").write_text("Caddy\nT-9\n")
    command = command[0], shop, *command[1:], "--length", 30, "--format", "json"
    assert "Caddy" in csi(*command)[1]
    _, printed, said = csi(*command, "--exclude", "POST", "--exclude-file", sold_out)
    assert all(json.loads(printed).values())
    assert "Caddy" not in printed
    assert "Postage" not in printed
    assert "Listed in sold out.txt but not in the data: T-9." in said


@pytest.mark.parametrize("flag", ["--exclude-file", "--not-to-file"])
def test_an_export_does_not_replace_the_list(csi, ratings_file, tmp_path, flag):
    (path := tmp_path / "sold.csv").write_text("i1\n")
    said = csi("recommend", ratings_file, flag, path, "--export", path)[2]
    assert ("already an input" in said, path.read_text()) == (True, "i1\n")
