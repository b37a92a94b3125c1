"""The sheets with one row a person."""

import io
import json
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from csi_core import CsiError, Recommender, compare, read_ratings
from csi_core.methods import METHODS
from csi_core.results.advice import advise
from csi_core.results.verdict import judge
from csi_core.saving import comparison_file, exports
from dashboard.charts.report import html_report
from tests.helpers import likes_frame, markup_frame, noisy, ratings_frame
from tests.shop import shop_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PAPER = {"u1": "o1", "u2": "o1 o2 o3", "u3": "o2", "u4": "o2", "u5": "o2", "u6": "o2 o3"}
FOR_NEW_ITEMS = [key for key, method in METHODS.items() if method.personal and key != "again"]


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    shop_frame().to_csv(path := tmp_path_factory.mktemp("shop") / "shop.csv", index=False)
    return path


@pytest.fixture(scope="module")
def comparison(shop):
    return compare(shop, methods=["grm", "csi", "ic-nbi"], length=3, seeds=[0, 1], tune="recall")


def rows_of(frame):
    return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def test_the_papers_example_in_one_row_a_person():
    wide = Recommender(likes_frame(PAPER)).wide(5)
    assert " ".join(wide) == "user item_1 title_1 reason_1 item_2 title_2 reason_2"
    u1, u2, *_, u6 = rows_of(wide)
    assert u1 == ["u1", "o3", "o3", "Because you liked o1", "o2", "o2", "Because you liked o1"]
    assert u2 == ["u2", *[None] * 6]
    assert u6[:5] == ["u6", "o1", "o1", "Because you liked o3", None]  # 1/6 against 0.1054
    with pytest.warns(UserWarning, match="2 lists of 6 are shorter"):
        Recommender(likes_frame(PAPER)).wide(5)


@pytest.mark.parametrize("shape", [(40, 25), (25, 60)], ids=str)
@pytest.mark.parametrize("method", FOR_NEW_ITEMS)
def test_the_reason_is_the_like_that_adds_most(method, shape):
    recommender = Recommender(ratings_frame(*shape), method, exclude="i0")
    wide, long = recommender.wide(3).set_index("user"), recommender.for_all_users(3)
    for row in long[long.score > 0].iloc[::11].itertuples():
        likes = recommender.explain(row.item, user=row.user).set_index("item").contribution
        likes = likes[(likes > 0) & (likes.index != "i0")]
        largest = [f"Because you liked {item}" for item in likes.index[likes > likes.max() * 0.999]]
        assert wide[f"item_{row.rank}"][row.user] == row.item
        assert wide[f"reason_{row.rank}"][row.user] in (
            largest or ["Because of what you have liked"]
        )


def test_nothing_personal_is_claimed_for_what_fills_up_a_list():
    frame = likes_frame({"a": "x", "b": "y z", "c": "y"})
    for options, reason in (
        ({}, "Popular with other people"),
        ({"method": "grm"}, "Popular with other people"),
        ({"fill": "random"}, None),
        ({"method": noisy("mine", 0)}, None),
    ):
        assert rows_of(Recommender(frame, **options).wide(1))[0][3] == reason


def test_people_without_a_like_get_the_newcomers_list_less_what_they_rated():
    rows = [("a", "x", 5), ("a", "y", 5), ("b", "x", 5), ("b", "y", 4), ("c", "x", 4)]
    rows += [("c", "z", 4), ("grump", "x", 1)]
    recommender = Recommender(pd.DataFrame(rows, columns=["user", "item", "rating"]), threshold=3)
    items = ["item_1", "item_2"]
    assert rows_of(recommender.for_newcomers(2)[items]) == [["x", "y"]]
    assert rows_of(recommender.wide(2)[["user", *items]])[-1] == ["grump", "y", "z"]


def test_a_shops_sheet_has_names_titles_and_its_words(shop):
    wide, bought = Recommender(shop, exclude="Postage").wide(2), shop_frame()
    assert rows_of(wide)[4][:3] == ["C004", "Émile Ash", "c4@example.com"]
    assert "Postage" not in wide.to_csv()
    theirs = bought.groupby("customer_id").product_name.agg(set)
    for row in wide.itertuples():
        assert row.title_1 not in theirs[row.user]
        assert row.reason_1.removeprefix("Because you bought ") in theirs[row.user]


def test_a_detail_never_takes_the_place_of_a_column():
    details = {"User": {"u1": "Ann"}, "reason_1": {"u2": "x"}}
    wide = Recommender(replace(read_ratings(likes_frame(PAPER)), user_details=details)).wide(1)
    assert wide.columns.tolist()[:4] == ["user", "user_User", "user_reason_1", "item_1"]


def test_buying_again(csi, shop):
    wide, bought = Recommender(shop, repeats=True).wide(8), shop_frame()
    theirs = bought.groupby("customer_id").product_id.agg(set)
    reasons = {
        (row[f"item_{place}"] in theirs[row["user"]], row[f"reason_{place}"])
        for row in wide.to_dict("records")
        for place in range(1, 9)
    }
    assert reasons == {
        (True, "You have bought this before"),
        (False, "Popular with other customers"),
    }
    printed = csi("recommend", shop, "--repeats", "--wide", "--length", 8, "--format", "csv")[1]
    assert rows_of(pd.read_csv(io.StringIO(printed))) == rows_of(wide)


@pytest.mark.parametrize("method", ["csi", "cf", "ease", "ials", "timely"])
def test_the_audience_has_the_item_highest_in_their_own_lists(method):
    recommender = Recommender(ratings_frame(), method, exclude=["i0", "i1"])
    lists = recommender.for_all_users(40).query("item == 'i7' and score > 0")
    wanted = lists.sort_values(["rank", "score"], ascending=[True, False]).head(12)
    found, wide = recommender.audience("i7", 12), recommender.wide(40).set_index("user")
    assert rows_of(found[["user", "rank"]]) == rows_of(wanted[["user", "rank"]])
    assert found.score.tolist() == pytest.approx(wanted.score.tolist())
    assert found.reason.tolist() == [wide[f"reason_{r.rank}"][r.user] for r in found.itertuples()]


def test_for_buying_again_an_audience_is_the_past_buyers_and_then_those_with_a_reason(shop):
    bought = shop_frame()
    buyers = set(bought.query("product_name == 'Teapot'").customer_id)
    recommender = Recommender(shop, repeats=True, exclude="Postage", not_to="user=C000,C003")
    found = recommender.audience("Teapot", 40)
    old, new = found.head(count := len(buyers - {"C000", "C003"})), found.iloc[count:]
    assert (set(old.user), len(found)) == (buyers - {"C000", "C003"}, 40)
    assert set(old.reason) == {"You have bought this before"}
    lists = recommender.for_all_users(25).query("title == 'Teapot'").set_index("user")
    assert old["rank"].tolist() == sorted(lists["rank"][old.user])
    tea_drinkers = set(bought.query("category == 'Tea'").customer_id) - buyers - {"C000", "C003"}
    assert set(new.user[: len(tea_drinkers)]) == tea_drinkers
    assert new.reason.str.startswith("Because").all()

    apart = Recommender(bought.query("product_id != 'POST'"), repeats=True).audience("Teapot")
    assert set(apart.user) == set(bought.query("category == 'Tea'").customer_id)


def test_numeric_ids_sort_as_numbers():
    frame = likes_frame({"10": "9", "9": "9", "x": "9", "100": "9 10", "2": "9"})
    recommender = Recommender(frame)
    assert recommender.wide(1).user.tolist() == ["2", "9", "10", "100", "x"]
    assert recommender.audience("10").user.tolist() == ["2", "9", "10", "x"]
    assert recommender.for_all_users(1).user.tolist() == ["10", "2", "9", "x"]


@pytest.mark.parametrize("method", ["csi", "grm", "ease", "again", noisy("mine", 0)])
@pytest.mark.parametrize("titles", [3, 6, 30])
def test_no_list_holds_a_title_twice(method, titles):
    frame, how = ratings_frame(30, 60), {"repeats": method == "again", "exclude": "i1"}
    names = {f"i{n}": f"Title {max(n - 20, 0) % titles}" for n in range(60)}
    whole = Recommender(frame, method, **how).for_all_users(60)
    wanted = whole.assign(title=whole.item.map(names)).drop_duplicates(["user", "title"])
    wanted = wanted.groupby("user").head(4)
    recommender = Recommender(read_ratings(frame, titles=names), method, **how)
    found = recommender.for_all_users(4)
    assert rows_of(found[["user", "item"]]) == rows_of(wanted[["user", "item"]])
    assert found.score.tolist() == pytest.approx(wanted.score.tolist())
    own = found[found.user == "u1"].item.tolist()
    assert recommender.for_user("u1", 4).item.tolist() == own
    assert recommender.wide(4).set_index("user").filter(like="item").loc["u1"].tolist() == own
    assert recommender.for_newcomers(4).filter(like="title").iloc[0].is_unique


def test_the_workbook_sums_up_what_is_offered(tmp_path):
    frame = likes_frame({"a": "x", "b": "y z", "c": "y", "d": "y z w", "e": "v"})
    ratings = read_ratings(frame, titles={"x": "Twin", "v": "Twin"})
    wide = Recommender(ratings).wide(1, export=(path := tmp_path / "out.xlsx"))
    assert wide.title_1.tolist() == ["y", "w", "z", "Twin", "y"]
    offered = pd.read_excel(path, "offered", engine="openpyxl")
    assert rows_of(offered) == [["y", 2], ["Twin", 1], ["w", 1], ["z", 1]]
    lines = dict(about(path))
    assert lines["Offered most"] == "y (2); Twin (1); w (1); z (1)"
    assert "4 different items, and 3 of them hold only bestsellers" in lines["Sheet offered"]


def test_nobody_is_in_an_audience_without_a_reason():
    recommender = Recommender(likes_frame({"a": "x", "b": "y z", "c": "y"}))
    assert rows_of(recommender.audience("z")[["user", "rank"]]) == [["c", 1]]
    with pytest.warns(UserWarning, match="Nothing suggests that anybody would want x"):
        assert recommender.audience("x").empty


def test_an_audience_needs_a_personal_method_and_an_item_on_offer():
    with pytest.raises(CsiError, match="offers everybody the same"):
        Recommender(likes_frame(PAPER), "grm").audience("o1")
    with pytest.raises(CsiError, match="o1 is left out"):
        Recommender(likes_frame(PAPER), exclude="o1").audience("o1")


def about(path):
    sheet = openpyxl.load_workbook(path)["about"]
    return list(sheet.iter_rows(min_row=2, values_only=True))


def test_a_sheet_starts_from_the_advice_and_the_workbook_carries_it(
    csi, shop, comparison, tmp_path
):
    replace(comparison, doubts=("Is this right?",)).save(saved := tmp_path / "saved.json")
    [advised] = [r for r in comparison.results if r.name == advise(comparison).method]
    values = ",".join(f"{key}={value}" for key, value in advised.parameters[0].items())
    wanted = Recommender(shop, f"{advised.method}:{values}").wide(3)
    assert rows_of(Recommender(shop, comparison).wide()) == rows_of(wanted)

    command = "recommend", shop, "--wide", "--advice", saved, "--export", tmp_path / "out.xlsx"
    printed = json.loads(csi(*command, "--format", "json")[1])
    sheets = pd.read_excel(tmp_path / "out.xlsx", None, engine="openpyxl")
    assert list(sheets) == ["about", *printed, "offered"]
    assert list(printed) == ["recommendations", "newcomers"]
    assert rows_of(sheets["recommendations"]) == rows_of(wanted)
    lines = about(tmp_path / "out.xlsx")
    assert [text for topic, text in lines if topic == "Caution"] == ["Is this right?"]
    assert dict(lines)["Advice"] == f"{judge(comparison).headline}."
    explained = " ".join(topic for topic, _ in lines)
    assert all(heading in explained for heading in wanted if heading[-1] != "3")

    assert "not the advised method" in csi(*command, "--method", "nbi")[2]
    shop_frame().head(500).to_csv(other := tmp_path / "other.csv", index=False)
    assert "found on other data (shop.csv)" in csi("recommend", other, "--advice", saved)[2]
    assert "needs its data: give shop.csv" in csi("recommend", "--advice", saved)[2]
    assert "about new items" in csi(*command, "--repeats")[2]


def test_where_bestsellers_are_advised_an_audience_says_that_it_goes_against_that():
    frame = likes_frame({f"u{u}": f"a b{u % 20} c{u % 7}" for u in range(40)})
    plain = compare(frame, methods=["grm", "csi"], length=1, seeds=[0])
    recommender = Recommender(frame, plain)
    assert set(recommender.wide().reason_1) == {"Popular with other people"}
    with pytest.warns(UserWarning, match="not the advised method, which is Most popular"):
        assert len(recommender.audience("b1", 3)) == 3


def test_the_long_form_stays_the_first_sheet(csi, shop, tmp_path):
    for command, name in ("recommend", "recommendations"), ("similar", "similar"):
        csi(command, shop, "--export", tmp_path / "out.xlsx")
        assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames == [name, "about"]
        assert dict(about(tmp_path / "out.xlsx"))["Advice"].startswith("None")


def test_the_commands_give_what_python_gives(csi, shop):
    recommender = Recommender(shop)
    for command, key, frame in (
        (
            ("audience", "--item", "Teapot", "--length", 5),
            "audience",
            recommender.audience("T-3", 5),
        ),
        (("recommend", "--newcomers"), "newcomers", recommender.for_newcomers()),
    ):
        printed = csi(command[0], shop, *command[1:], "--format", "json")[1]
        assert json.loads(printed) == {key: frame.to_dict("records")}


def test_users_text_stays_text_in_a_sheet(tmp_path):
    wide = Recommender(markup_frame()).wide(2, export=tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["recommendations"]
    assert [list(row) for row in sheet.iter_rows(min_row=2, values_only=True)] == rows_of(wide)
    assert {cell.data_type for row in sheet for cell in row if cell.value} == {"s"}


def test_names_and_addresses_stay_out_of_saved_comparisons_and_reports(shop, comparison):
    assert "c4@example.com" in read_ratings(shop).user_details["email"].values()
    workbook = io.BytesIO(exports.comparison_bytes(comparison, ".xlsx"))
    texts = [
        comparison_file.to_bytes(comparison).decode(),
        html_report(comparison),
        repr(comparison),
        *(exports.comparison_bytes(comparison, ending).decode() for ending in (".txt", ".tex")),
        *(sheet.to_csv() for sheet in pd.read_excel(workbook, None, engine="openpyxl").values()),
    ]
    assert "C004" in texts[0]
    assert not [text for text in texts if "@example" in text or "Birch" in text]
