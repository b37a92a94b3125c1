"""Keys are chosen by their values, can be stated, and a plan repeats a reading."""

import numpy as np
import pytest

from csi_core.reading import read_ratings
from csi_core.reading.tables import joins
from tests.core.reading import files
from tests.core.reading.shop import export, links, order_lines
from tests.core.reading.test_tables import FLAT, MONTHS, SCHEMAS, SHOP, frames, given, table

# Customers, products and orders are numbered from 1, so that all numbers overlap.
LINES = [
    line
    | {"u": (line["u"] - 5000) // 7 + 1, "i": (line["i"] - 300) // 3 + 1, "o": line["o"] - 1000}
    for line in order_lines()
]
LINES = [line | {"later": line["u"] + 3, "turned": 26 - line["u"]} for line in LINES]
BOUGHT, ITEMS = links(LINES, "u", "i"), table("order_id,product_id", "{o},{i}", LINES)


def shop(customer, number, heading="customer_id"):
    """The orders hold the field `customer`, and the customers have `number` beside their ID."""
    return {
        "lines.csv": ITEMS,
        "orders.csv": table(f"id,{heading},date", f"{{o}},{{{customer}}},{{day}}", LINES),
        "customers.csv": table("id,customer_number,email", f"{{u}},{{{number}}},{{email}}", LINES),
    }


def addresses(field):
    return {"email": {str(line[field]): line["email"] for line in LINES}}


@pytest.mark.parametrize("held", ["u", "later"])
def test_the_key_is_the_one_whose_values_match(read, held):
    ratings = read(**given(shop(held, "later")))
    assert (ratings.user_details, ratings.report.warnings) == (addresses(held), ())


def test_two_keys_that_match_alike_give_no_address_until_one_is_stated(read):
    source = given(shop("turned", "turned"))
    ratings = read(**source)
    [doubt] = ratings.report.warnings
    assert (doubt.code, doubt.options, ratings.user_details) == ("unsure-key", ("key",), {})
    assert ratings.report.plan["key"] == ("lines.order_id=orders.id",)
    assert "join" not in ratings.report.plan
    for key in ("orders.customer_id=customers.customer_number", "customers.csv.2 = orders.2"):
        ratings = read(**source, key=key)
        assert (ratings.user_details, ratings.report.warnings) == (addresses("turned"), ())


def test_a_heading_written_as_one_word_calls_for_itself_and_not_for_id(read):
    tables = shop("turned", "turned", "customernumber")
    tables["customers.csv"] = tables["customers.csv"].replace("customer_number", "customernumber")
    assert read(**given(tables)).user_details == addresses("turned")


def test_no_address_comes_through_an_unsure_key_to_the_orders(read, likes):
    lines = [line | {"back": 71 - line["o"]} for line in LINES]
    orders = table("id,order_no,customer_id,email", "{back},{o},{u},{email}", lines)
    source = given({"lines.csv": ITEMS, "orders.csv": orders})
    assert read(**source).user_details == {}
    assert likes(**source, key="lines.order_id=orders.order_no") == BOUGHT
    assert read(**source, key="lines.order_id=orders.order_no").user_details == addresses("u")


def test_numbers_that_only_overlap_and_rows_that_disagree_give_no_address(read):
    assert read(**given(shop("later", "age"))).user_details == {}
    twice = shop("u", "age")
    twice["customers.csv"] += "1,99,other@example.org\n"
    assert read(**given(twice)).user_details["email"].keys() == {str(n) for n in range(2, 26)}


@pytest.mark.parametrize(
    ("ours", "theirs"), [("{i}.0", "{i}"), ("{i}", "{i:03}"), ("p{i}", "P{i}")]
)
def test_keys_are_compared_in_one_form(read, ours, theirs):
    sales = export("customer,product_id", "{u}," + ours, LINES)
    products = table("product_id,name", theirs + ",{title}", LINES)
    expected = {ours.format(**line): line["title"] for line in LINES}
    assert read(**given({"sales.csv": sales, "products.csv": products})).titles == expected
    assert read(sales, titles=products.encode()).titles == expected


def test_a_table_that_tells_7_from_007_is_believed(read):
    sales, products = "user,item_id\na,7\na,007\nb,7\n", "item_id,title\n007,Bond\n7,Seven\n"
    titles = read(**given({"sales.csv": sales, "items.csv": products})).titles
    assert titles == {"007": "Bond", "7": "Seven"}


def test_another_stores_lines_do_not_go_to_this_stores_customers(likes):
    lines = [line | {"shop": line["o"] % 2, "o": line["o"] // 2} for line in LINES]
    here = [line for line in lines if line["shop"]]
    orders = table("store,order_id,customer_id", "{shop},{o},{u}", here)
    items = table("store,order_id,product_id", "{shop},{o},{i}", lines)
    assert likes(**given({"orders.csv": orders, "lines.csv": items})) == links(here, "u", "i")


def test_a_declared_key_of_two_columns_and_one_that_leads_nowhere(read, likes):
    lines = [line | {"shop": line["o"] % 2, "o": line["o"] // 2} for line in LINES]
    tables = {"a.csv": table("s,o,u", "{shop},{o},{u}", lines)}
    tables["b.csv"] = table("s,o,i", "{shop},{o},{i}", lines)
    script = """CREATE TABLE head (shop, nr, customer_id REFERENCES gone(id),
            PRIMARY KEY (shop, nr));
        CREATE TABLE gone AS SELECT 1 AS no_such_key;
        CREATE TABLE pos (origin, parent, product_id, FOREIGN KEY (origin, parent) REFERENCES head);
        INSERT INTO head SELECT * FROM a; INSERT INTO pos SELECT * FROM b;
        DROP TABLE a; DROP TABLE b"""
    data = files.sqlite(frames(tables), script)
    assert likes(data) == BOUGHT
    assert read(data).report.plan["key"] == ("pos.origin+parent=head.shop+nr",)


def test_stated_keys_join_tables_whose_headings_say_nothing(likes):
    tables = {
        "rivit.csv": table("tilaus,tavara", "{o},{i}", LINES),
        "tilaukset.csv": table("numero,kortti", "{o},k{u}", LINES),
        "kortit.csv": table("tunnus,ostaja", "k{u},{u}", LINES),
    }
    keys = ["tilaukset.kortti=kortit.tunnus", "tilaukset.numero=rivit.tilaus"]
    assert likes(**given(tables), key=keys, user_column="ostaja", item_column="tavara") == BOUGHT


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("order_id", "TABLE.COLUMN=TABLE.COLUMN"),
        ("rows.order_id=orders.id", 'names no table; the tables are "lines"'),
        ("lines.order_id=orders.nr", 'no column "nr"'),
        ("lines.order_id+product_id=orders.id", "as many columns"),
        ("lines.order_id=orders.date", "cannot be joined"),
    ],
)
def test_a_wrong_key_is_refused_with_its_cause(refusal, key, cause):
    assert cause in refusal(**given(shop("u", "later")), key=key)


def test_the_titles_id_column_is_found_by_its_values_or_set(read):
    sales = export("customer,product", "{u},{sku}", LINES)
    products = table("id,code,name", "{i},{sku},{title}", LINES).encode()
    assert read(sales, titles=products).titles == {line["sku"]: line["title"] for line in LINES}
    turned = [line | {"back": 31 - line["i"]} for line in LINES]
    sales = export("customer,product", "{u},{back}", turned)
    products = table("id,product_code,name", "{i},{back},{title}", turned).encode()
    assert read(sales, titles=products).report.warnings[0].options == ("titles_id_column",)
    ratings = read(sales, titles=products, titles_id_column="product_code")
    assert ratings.titles == {str(line["back"]): line["title"] for line in turned}


def test_words_that_several_items_share_are_still_titles(read):
    products = table("product_id,department,product_type", "{i},food,{cat}", LINES)
    titles = read(**given(shop("u", "later") | {"products.csv": products})).titles
    assert titles == {str(line["i"]): f"{line['cat']} ({line['i']})" for line in LINES}


def test_an_item_of_two_columns(likes):
    lines = [line | {"sub": line["i"] % 6} for line in LINES]
    found = likes(export("customer,group,sub", "{u},{cat},{sub}", lines), item_column="group+sub")
    assert found == {(str(line["u"]), f"{line['cat']} / {line['sub']}") for line in lines}


@pytest.mark.parametrize("name", ["returns", "wishlist", "blocked_items"])
def test_returns_and_wishes_are_no_purchases(read, zipped, name):
    other = export("order_id,product_id,quantity", "{o},{i},1", order_lines()[:150])
    ratings = read(zipped(SHOP | {f"{name}.csv": other}))
    assert (ratings.report.plan["member"], ratings.report.warnings) == ("order_items.csv", ())


def test_a_small_table_does_not_beat_a_large_one_silently(read, zipped):
    reviews = export("customer_id,product_id,rating", "{u},{i},{r}", order_lines()[:40])
    [doubt] = read(zipped(SHOP | {"reviews.csv": reviews})).report.warnings
    assert (doubt.options, "order_items.csv" in doubt) == (("member",), True)


def test_only_a_series_is_stacked_unasked(likes, refusal, zipped):
    data = zipped({"north.csv": export(*FLAT, LINES[:20]), "south.csv": export(*FLAT, LINES[20:])})
    assert "A+B" in refusal(data)
    assert likes(data, member="north.csv+south.csv") == BOUGHT


@pytest.mark.parametrize(
    "tables",
    [
        *(SHOP, MONTHS, shop("later", "later"), *SCHEMAS.values()),
        {"wide.csv": "name,age,Up,Heat,Jaws\nann,31,4,,2\nbob,45,,5,3\ncy,52,1,2,\n"},
        {"lists.csv": "7 8 9\n8 9\n9 7 6 5\n"},
    ],
)
def test_a_plan_repeats_the_reading_and_guesses_no_key(zipped, tables, monkeypatch):
    first = read_ratings(data := zipped(tables))
    monkeypatch.setattr(joins, "guessed_link", lambda *_: pytest.fail("A key was guessed."))
    again = read_ratings(data, **first.report.plan)
    for name in ("user_ids", "item_ids", "users", "items", "values", "times"):
        assert np.array_equal(getattr(again, name), getattr(first, name))
    assert (again.titles, again.user_details) == (first.titles, first.user_details)
    assert (again.report.plan, again.report.warnings) == (first.report.plan, ())
