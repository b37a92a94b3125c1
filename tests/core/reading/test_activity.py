"""What the rows are, which of them count, and who is nobody."""

import pytest

from csi_core import load
from csi_core.cli import main
from csi_core.likes.network import build_network
from csi_core.likes.selection import Selection
from csi_core.reading import ReadOptions
from csi_core.saving.repeat import command_for
from tests.core.reading.shop import export, links, order_lines

LINES = order_lines()
EVENTS = (
    "user,item,event,shop\na,x,view,N\na,x,buy,N\na,y,view,S\nb,x,buy,S\nb,y,refund,N\n"
    'c,y,"gift, wrapped",N\nc,z,,N\n'
)


def test_amounts_add_up_and_returns_subtract(read, triples, likes):
    text = "user,item,qty\na,x,2\na,x,3\na,y,2\na,y,-2\nb,x,4\nb,x,-1\nb,y,-1\nc,y,0.25\n"
    assert triples(text) == [
        *[("a", "x", 5), ("a", "y", 0), ("b", "x", 3), ("b", "y", -1), ("c", "y", 0.25)]
    ]
    assert likes(text) == {("a", "x"), ("b", "x"), ("c", "y")}
    assert likes(text, threshold=4) == {("a", "x")}
    assert read(text).report.assumed["Rows are"] == "amounts"


def test_a_full_return_of_fractions_leaves_nothing(likes):
    assert likes("user,item,hours\na,x,0.1\na,x,0.2\na,x,-0.3\nb,x,1\n") == {("b", "x")}


def test_what_the_rows_are_can_be_set(triples, refusal):
    text = "user,item,rating\na,x,2\na,x,3\nb,x,1\n"
    assert triples(text, rows_are="amounts") == [("a", "x", 5), ("b", "x", 1)]
    assert triples(text.replace("rating", "qty"), rows_are="ratings") == triples(text)
    assert triples(text, rows_are="pairs") == [("a", "x", None), ("b", "x", None)]
    assert triples(text, rows_are="amounts", rating_column="none")[0] == ("a", "x", 2)
    assert "--rating-column" in refusal("user,item\na,x\n", rows_are="ratings")
    assert "--rows-are" in refusal(text, rows_are="events", rating_column=3)


def test_an_amount_of_99_is_an_amount(triples):
    assert triples("user,item,qty\na,x,99\na,y,-1\nb,x,2\n")[0] == ("a", "x", 99)


@pytest.mark.parametrize(
    ("header", "template", "threshold", "text"),
    [
        ("user,item,stars", "{u},{i},{r}", None, "a rating of 3 or more"),
        ("user,item,quantity", "{u},{i},{q}", None, "bought"),
        ("user,item,plays", "{u},{i},{plays}", 5, "played at least 5 times"),
        ("user,item,hours", "{u},{i},{noise}", 2.5, "an amount of 2.5 or more"),
        ("user,item", "{u},{i}", None, "every row"),
    ],
)
def test_a_like_is_worded_as_the_data_has_it(read, header, template, threshold, text):
    ratings = read(export(header, template, LINES))
    assert build_network(ratings, Selection(threshold)).like_text == text


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"keep": "event=buy"}, "ax bx"),
        ({"keep": "EVENT=Buy, view"}, "ax ay bx"),
        ({"keep": ["event=buy", "3=refund"]}, "ax bx by"),
        ({"keep": {"event": ["buy", "view"], "shop": "S"}}, "ay bx"),
        ({"keep": {"event": "gift, wrapped"}}, "cy"),
        ({"keep": "event="}, "cz"),
        ({"drop": "event=view,refund"}, "ax bx cy cz"),
        ({"keep": "shop=N", "drop": "user=a,c"}, "by"),
    ],
)
def test_rows_are_chosen_by_value(read, likes, options, expected):
    assert likes(EVENTS, **options) == set(map(tuple, expected.split()))
    assert likes(EVENTS, **read(EVENTS, **options).report.overrides) == likes(EVENTS, **options)


def test_rows_not_chosen_have_their_own_line_in_the_tally(read):
    steps = build_network(read(EVENTS, keep="event=buy,view"), Selection()).tally.steps
    assert list(steps.items())[:4] == [
        *[("In the file", 7), ("− not chosen", 3), ("− skipped", 0), ("− repeated pairs", 1)]
    ]


def test_events_are_pointed_out_until_a_choice_is_made(read):
    (doubt,) = read(EVENTS).report.warnings
    assert "buy (2), view (2)" in doubt
    assert "(--keep), such as event=buy." in doubt
    assert read(EVENTS, drop="event=refund").report.warnings == ()
    assert read(EVENTS, rows_are="pairs").report.warnings == ()


def test_a_wrong_rule_is_named(read, refusal):
    assert 'never holds "bought"; it holds "buy"' in refusal(EVENTS, keep="event=bought")
    assert "COLUMN=A,B" in refusal(EVENTS, keep="buy")
    assert "--drop" in refusal(EVENTS, drop="kind=buy")
    assert "No row is left" in refusal(EVENTS, keep="event=buy", drop="event=buy")
    assert '"veiw"' in read(EVENTS, drop="event=veiw").report.warnings[0]
    assert ReadOptions(keep=[], drop="").keep is None


def test_a_status_on_an_orders_first_line_holds_for_all_its_lines(likes):
    text = export("Name,Email,Financial Status,SKU", "#{o},{email},{first_status},{sku}", LINES)
    paid = [line for line in LINES if line["status"] == "paid"]
    assert likes(text, keep="Financial Status=paid") == links(paid, "email", "sku")


def test_rows_are_chosen_in_any_layout(likes):
    text = "user,team,x,y,z\na,red,5,,4\nb,blue,4,4,\n"
    assert likes(text, keep="team=red") == {("a", "x"), ("a", "z")}


@pytest.mark.parametrize("null", ["NULL", "NA", "nan"])
def test_null_among_numbers_is_nobody(read, null):
    ratings = read(f"user,item\n1,7\n{null},7\n{null},8\n{null},9\n2,{null}\n")
    assert [(group.reason, group.count) for group in ratings.report.skipped] == [
        *[("no user", 3), ("no item", 1)]
    ]
    assert null in read(f"user,item\nann,7\n{null},7\n").user_ids


def test_one_id_for_all_guests_is_doubted(read):
    lines = [line | {"u": 0} if line["o"] % 2 else line for line in LINES]
    assert (
        "to customer_id=0" in read(export("customer_id,sku", "{u},{i}", lines)).report.warnings[0]
    )


def test_returns_that_only_the_money_shows_are_pointed_out(read, likes):
    text = "user,item,revenue\na,x,9.5\na,x,-9.5\na,y,3\nb,x,9.5\n"
    assert "--rows-are" in read(text).report.warnings[0]
    assert likes(text, rating_column="revenue", rows_are="amounts") == {("a", "y"), ("b", "x")}


def test_a_description_is_a_title_unless_another_column_is_set(read):
    text = export("CustomerID,StockCode,Description,Short", "{u},{sku},{title},{cat}", LINES)
    assert read(text).titles["K-0"] == "plum tea"
    assert read(text, title_column="Short").titles["K-0"] == "tea"
    assert read(text, title_column="none").titles == {}


@pytest.mark.parametrize("order", ["#{o}", "# {o}", "%{o}"])
@pytest.mark.parametrize("header", ["", "order,note,user,item"])
def test_rows_that_start_like_comments_are_data(read, order, header):
    text = "# exported, in a hurry\n" + export(header, order + ",,{u},{i}", LINES) + "# end\n"
    report = read(text, user_column=3, item_column=4).report
    assert report.rows - report.skipped_rows == len(LINES)


def test_the_choice_of_rows_is_saved_and_repeated(tmp_path, capsys):
    data, saved = tmp_path / "log.csv", tmp_path / "saved.json"
    data.write_text(export("user,item,event,city", "{u},{i},{event},{city}", LINES))
    flags = ["--keep", "event=view", "--drop", "city=Aville", "--drop", "city=Bville"]
    flags += ["--rows-are", "amounts"]
    assert main(["compare", str(data), *flags, "--method", "grm", "--save", str(saved)]) == 0
    assert main(["rerun", str(saved), str(data)]) == 0
    assert "fingerprint" not in capsys.readouterr().err
    comparison = load(saved)
    kept = [each for each in LINES if each["event"] == "view" and each["city"][0] not in "AB"]
    assert comparison.data.links == len(links(kept, "u", "i"))
    assert " ".join(flags[-2:] + flags[:-2]) in command_for(comparison)
