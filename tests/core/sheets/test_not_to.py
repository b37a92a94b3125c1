"""People who are not written to."""

import io
import json
import zipfile

import pandas as pd
import pytest

from csi_core import Recommender, read_ratings
from tests.shop import shop_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FRAME = shop_frame().assign(
    customer_id=lambda frame: "0" + frame.customer_id.str[1:],
    newsletter=lambda frame: frame.customer_id.map({"0013": "no", "0014": ""}).fillna("yes"),
)
FRAME.loc[FRAME.index[FRAME.customer_id == "0020"][-1], "newsletter"] = "no"  # changed their mind
EVERYBODY = set(FRAME.customer_id)


@pytest.fixture(scope="module")
def shop():
    return read_ratings(FRAME.to_csv(index=False).encode())


def left_out(data, **how):
    return EVERYBODY - set(Recommender(data, "grm", **how).wide(1).user)


@pytest.mark.parametrize(
    ("rule", "people"),
    [
        ("customer_id=0013,0015", {"0013", "0015"}),
        ({"user": "0013"}, {"0013"}),
        ("Email=C13@Example.com", {"0013"}),
        ("newsletter=No", {"0013", "0020"}),
        (["newsletter=", "customer_name=Ada Ash"], {"0014", "0000"}),
    ],
)
def test_by_any_column_that_describes_people(shop, rule, people):
    assert left_out(shop, not_to=rule) == people


def test_by_a_column_of_the_table_of_customers():
    people = FRAME[["customer_id", "email", "newsletter"]].drop_duplicates("customer_id")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        lines = FRAME[["date", "customer_id", "product_id"]]
        archive.writestr("orders.csv", lines.to_csv(index=False))
        archive.writestr("customers.csv", people.to_csv(index=False))
    assert left_out(read_ratings(packed.getvalue()), not_to="newsletter=no") == {"0013"}


@pytest.mark.parametrize(
    "content",
    [
        "0013\n0015\n",
        "C13@example.com\nc15@example.com",
        "row,customer\n0001,0013\n0002,0015",
        "First name,Email address,Reason\nBo,c13@example.com,spam\nDee,c15@example.com,",
        "customer,email\n0013,\n,c15@example.com",
        "Bo Birch\nDee Birch",
    ],
)
def test_by_a_list_in_any_ordinary_form(shop, tmp_path, content):
    (path := tmp_path / "list.csv").write_text(content)
    assert left_out(shop, not_to_file=path) == {"0013", "0015"}


@pytest.mark.parametrize(
    ("rule", "content", "warning"),
    [
        ("user=13,0015,x", "", r"under user: 13 \(did you mean 0013\?\) and x\."),
        ("newsletter=false", "", "under newsletter: false. Its values are (yes and no|no and yes)"),
        (None, "13", r"Listed in list.txt but not in the data: 13 \(did you mean 0013\?\)"),
        (None, "somebody@else.org", "Nothing in list.txt names anybody in the data"),
    ],
)
def test_what_matches_nobody_gets_a_warning(shop, tmp_path, rule, content, warning):
    (path := tmp_path / "list.txt").write_text(content)
    with pytest.warns(UserWarning, match=warning):
        assert "0013" not in left_out(shop, not_to=rule, not_to_file=path)


def test_they_are_still_learnt_from_so_no_other_list_moves(shop):
    whole, fewer = Recommender(shop), Recommender(shop, not_to="newsletter=no")
    for sheet in (lambda r: r.wide(3), lambda r: r.for_all_users(3), lambda r: r.audience("Jug")):
        wanted = sheet(whole).query("user not in ['0013', '0020']").reset_index(drop=True)
        assert len(wanted) < len(sheet(whole))
        assert sheet(fewer).equals(wanted)


def test_the_next_best_take_their_places_in_an_audience(shop):
    first, *others = Recommender(shop).audience("Jug", 4).user
    assert Recommender(shop, not_to={"user": first}).audience("Jug", 3).user.tolist() == others


def test_somebody_without_a_like_is_left_out_too():
    rows = [("a", "x", 5), ("b", "y", 5), ("grump", "x", 1)]
    frame = pd.DataFrame(rows, columns=["user", "item", "rating"])
    assert Recommender(frame, threshold=3, not_to="user=grump").wide().user.tolist() == ["a", "b"]


def test_on_the_command_line(csi, tmp_path):
    FRAME.to_csv(data := tmp_path / "shop.csv", index=False)
    (listed := tmp_path / "list.txt").write_text("0015")
    flags = "--not-to", "newsletter=no", "--not-to-file", listed, "--format", "json"
    printed = csi("recommend", data, "--wide", *flags, "--export", tmp_path / "out.xlsx")[1]
    written_to = {row["user"] for row in json.loads(printed)["recommendations"]}
    assert EVERYBODY - written_to == {"0013", "0015", "0020"}
    about = pd.read_excel(tmp_path / "out.xlsx", engine="openpyxl").set_index("topic").about
    assert about["Left out"] == "Not written to: 3 customers."
    assert "0015 is not to be written to" in csi("recommend", data, "--user", "0015", *flags)[2]
