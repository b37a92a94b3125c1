"""Data in several tables: parts are stacked, and lines are joined to their orders."""

import gzip
import io

import pandas as pd
import pytest

from csi_core.reading.reader import read_outlined
from tests.core.reading import files
from tests.core.reading.shop import export, links, order_lines

LINES = order_lines()
BOUGHT = links(LINES, "u", "i")


def table(header, template, lines=LINES):
    """Each distinct row once."""
    return "".join(dict.fromkeys(export(header, template, lines).splitlines(keepends=True)))


ORDERS = table("order_id,customer_id,order_date", "{o},{u},{day}")
ITEMS = table("order_id,product_id,quantity", "{o},{i},{q}")
PRODUCTS = table("product_id,product_name,category,rating", "{i},{title},{cat},{avg}")
CUSTOMERS = table("customer_id,first_name,last_name,email,city", "{u},A{u},B{u},{email},{city}")
SHOP = {"orders.csv": ORDERS, "order_items.csv": ITEMS}
SHOP |= {"products.csv": PRODUCTS, "customers.csv": CUSTOMERS}
FLAT = "customer,product,quantity,date", "{u},{i},{q},{day}"
MONTHS = {
    f"{name}.csv": export(*FLAT, [line for line in LINES if line["day"].month == number])
    for number, name in enumerate(["jan", "feb", "mar", "apr"], 1)
}


def given(texts):
    return {"source": [text.encode() for text in texts.values()], "name": list(texts)}


def frames(texts):
    return {name[:-4]: pd.read_csv(io.StringIO(text), dtype=str) for name, text in texts.items()}


def workbook(texts):
    with pd.ExcelWriter(buffer := io.BytesIO()) as book:
        for name, frame in frames(texts).items():
            frame.to_excel(book, sheet_name=name, index=False)
    return buffer.getvalue()


@pytest.fixture(params=["files", "archive", "workbook", "frames"])
def packed(request, zipped):
    return {
        "files": given,
        "archive": lambda texts: {"source": zipped(texts)},
        "workbook": lambda texts: {"source": workbook(texts)},
        "frames": lambda texts: {"source": list(frames(texts).values())},
    }[request.param]


def test_parts_are_one_table(read, triples, packed):
    assert triples(**packed(MONTHS)) == triples(export(*FLAT, LINES))
    report = read(**packed(MONTHS)).report
    assert (report.rows, report.warnings) == (len(LINES), ())
    second = MONTHS["jan.csv"].count("\n")
    assert any(f"(from line {second + each})" in str(report.assumed) for each in (0, 1))


def test_parts_may_be_written_in_other_ways(read, triples):
    turned = export("Date;Quantity;Product;Customer", "{day};{q};{i};{u}", LINES[:50])
    parts = [turned.encode("utf-16"), gzip.compress(export(*FLAT, LINES[50:]).encode())]
    assert triples(parts) == triples(export(*FLAT, LINES))
    totalled = read([f"{text}Total,,99,\n".encode() for text in MONTHS.values()])
    assert [(each.reason, each.count) for each in totalled.report.skipped] == [
        ("a row of totals", 4)
    ]


def test_parts_without_headings(triples, zipped, rows, lines):
    first, second = "".join(lines().splitlines(True)[:9]), "".join(lines().splitlines(True)[9:])
    assert triples(zipped({"part-0.csv": first, "part-1.csv": second})) == rows
    assert triples([first.encode(), second.encode()]) == rows


def test_rows_that_two_parts_share_are_pointed_out(read):
    parts = {"1.csv": export(*FLAT, LINES[:60]), "2.csv": export(*FLAT, LINES[53:])}
    [warning] = read(**given(parts)).report.warnings
    assert warning.startswith(f"7 of {len(LINES) + 7} rows stand in two parts")
    assert '"1.csv" and "2.csv" (line 63)' in warning


@pytest.mark.parametrize(
    ("name", "text", "doubt"),
    [
        ("may.csv", export("customer,product,date", "{u},{i},{day}", LINES[:9]), "may also be in"),
        ("may.csv", "", "was left out"),
        ("returns.csv", export(*FLAT, [LINES[0] | {"q": 9}]), "Not used"),
        ("north.csv", export(*FLAT, [LINES[0] | {"q": 9}]), "were read as one table"),
        ("notes.csv", "colour,shade\nred,dark\nblue,pale\n", "Not used"),
    ],
)
def test_no_file_is_left_out_in_silence(read, name, text, doubt):
    [warning] = read(**given(MONTHS | {name: text})).report.warnings
    assert name in warning
    assert doubt in warning


@pytest.mark.parametrize("names", [("train.csv", "test.csv"), ("a/train/0.csv", "a/test/0.csv")])
def test_a_ready_made_split_stays_apart(read, zipped, names):
    split = dict(zip(names, (MONTHS["feb.csv"], MONTHS["mar.csv"]), strict=True))
    rows = MONTHS["feb.csv"].count("\n") - 1
    assert read(zipped(split)).report.rows == rows
    report = read(**given(split)).report
    assert report.rows == rows
    assert "--test-file" in report.warnings[0]


def test_one_part_can_be_read_alone(read):
    assert read(**given(MONTHS), member="feb.csv").report.rows == MONTHS["feb.csv"].count("\n") - 1


def test_lines_are_joined_to_orders_products_and_customers(read, likes, packed):
    assert likes(**packed(SHOP)) == BOUGHT
    ratings = read(**packed(SHOP))
    assert (ratings.report.rows, ratings.report.warnings) == (len(LINES), ())
    assert f'on "order_id"; all {len(LINES)} rows match' in ratings.report.assumed.values()
    assert ratings.has_dates
    assert ratings.titles == {str(line["i"]): line["title"] for line in LINES}
    assert ratings.item_details == {"category": {str(line["i"]): line["cat"] for line in LINES}}
    assert list(ratings.user_details) == ["first_name", "last_name", "email"]
    assert ratings.user_details["email"] == {str(line["u"]): line["email"] for line in LINES}


SCHEMAS = {
    "each table calls its key id": {
        "orders.csv": table("id,user_id,created_at,total", "{o},{u},{day},9.5"),
        "order_items.csv": table("id,order_id,product_id,price", "{key},{o},{i},{price}"),
        "products.csv": table("id,name,created_at", "{i},{title},2020-01-01"),
        "users.csv": table("id,name,email", "{u},{who},{email}"),
    },
    "a customer has another ID in each order": {
        "shop_orders_dataset.csv": table("order_id,customer_id,bought_at", "{o},c{o},{when}"),
        "shop_customers_dataset.csv": table("customer_id,customer_unique_id", "c{o},{u}"),
        "shop_order_items_dataset.csv": table(
            "order_id,order_item_id,product_id,seller_id,price", "{o},{line},{i},s{catno},{price}"
        ),
        "shop_order_reviews_dataset.csv": table("review_id,order_id,review_score", "r{o},{o},5"),
        "shop_order_payments_dataset.csv": table(
            "order_id,payment_type,payment_installments", "{o},card,{dow}"
        ),
        "shop_products_dataset.csv": table("product_id,product_name", "{i},{title}"),
    },
    "the lines are in parts": {
        "orders.csv": table("order_id,user_id,order_number,order_dow", "{o},{u},{dow},{dow}"),
        "order_products__prior.csv": table("order_id,product_id", "{o},{i}", LINES[:150]),
        "order_products__train.csv": table("order_id,product_id", "{o},{i}", LINES[150:]),
        "products.csv": table("product_id,product_name,aisle_id", "{i},{title},{catno}"),
        "aisles.csv": table("aisle_id,aisle", "{catno},{cat}"),
    },
    "a music shop with playlists": {
        "Album.csv": table("AlbumId,Title,ArtistId", "{i},Best of {i},{catno}"),
        "Invoice.csv": table("InvoiceId,CustomerId,InvoiceDate,Total", "{o},{u},{day},1.98"),
        "InvoiceLine.csv": table("InvoiceLineId,InvoiceId,TrackId,Quantity", "{key},{o},{i},1"),
        "PlaylistTrack.csv": table("PlaylistId,TrackId", "{dow},{i}"),
        "Track.csv": table("TrackId,Name,AlbumId,GenreId", "{i},{title},30{catno},{catno}"),
        "Genre.csv": table("GenreId,Name", "{catno},{cat}"),
    },
    "a rental names a copy of the film": {
        "rental.csv": table(
            "rental_id,rental_date,inventory_id,customer_id", "{key},{day},{i}{flag},{u}"
        ),
        "inventory.csv": table("inventory_id,film_id,store_id", "{i}{flag},{i},{flag}"),
        "payment.csv": table("payment_id,customer_id,rental_id,amount", "{key},{u},{key},{price}"),
        "film.csv": table("film_id,title,rating", "{i},{title},PG"),
        "film_actor.csv": table("actor_id,film_id", "{dow},{i}"),
        "customer.csv": table("customer_id,store_id,first_name", "{u},1,{who}"),
    },
    "the key is not named like one": {
        "header.csv": table("Sales Document,Created On,Customer", "{o},{day},{u}"),
        "item.csv": table("Sales Document,Item,Material,Description", "{o},{line}0,{i},{title}"),
    },
    "in German, with other spellings of the key": {
        "Bestellungen.csv": table("Bestell-Nr;Kunde;Datum", "{o};{u};{day}"),
        "Positionen.csv": table("Bestellnummer;Artikel-Nr;Menge", "{o}.0;{i};{q}"),
        "Artikel.csv": table("Artikelnummer;Bezeichnung", "{i};{title}"),
    },
}


@pytest.mark.parametrize("schema", SCHEMAS)
def test_usual_schemas(read, likes, zipped, schema):
    data = zipped(SCHEMAS[schema])
    assert likes(data) == BOUGHT
    ratings = read(data)
    assert ratings.titles == {str(line["i"]): line["title"] for line in LINES}
    assert ratings.report.warnings == ()
    if {"aisles.csv", "Genre.csv"} & set(SCHEMAS[schema]):
        assert {str(line["i"]): line["cat"] for line in LINES} in ratings.item_details.values()


def test_only_the_date_may_stand_with_the_order(read):
    lines = table("order_id,customer_id,product_id", "{o},{u},{i}")
    assert read(**given({"a.csv": lines, "b.csv": table("order_id,date", "{o},{day}")})).has_dates


def test_unmatched_rows_are_counted(read, likes):
    source = given(SHOP | {"orders.csv": ORDERS.replace("1001,", "7,")})
    rest = [line for line in LINES if line["o"] != 1001]
    assert likes(**source) == links(rest, "u", "i")
    lost = f"{len(LINES) - len(rest)} of {len(LINES)} rows have no match"
    assert read(**source).report.warnings[0].startswith(lost)


def test_a_key_that_is_not_unique_multiplies_no_row(read, triples, likes):
    twice = given(SHOP | {"orders.csv": ORDERS + ORDERS.partition("\n")[2]})
    assert triples(**twice) == triples(**given(SHOP))
    clash = given(SHOP | {"orders.csv": ORDERS + "1001,77,2024-01-13\n"})
    assert likes(**clash) == links([line for line in LINES if line["o"] != 1001], "u", "i")
    report = read(**clash).report
    assert report.rows == len(LINES)
    assert 'several rows for one "order_id"' in report.warnings[0]


def test_keys_that_never_match_are_refused(refusal):
    assert "--no-join" in refusal(**given(SHOP | {"orders.csv": ORDERS.replace("\n1", "\nX")}))


def test_options_reach_the_joined_tables(likes, refusal):
    assert '"quantity", "customer_id"' in refusal(**given(SHOP), user_column="custmer")
    assert likes(**given(SHOP), user_column=4) == BOUGHT
    assert likes(**given(SHOP), user_column="customer_id") == BOUGHT
    assert likes(**given(SHOP), user_column="email") == links(LINES, "email", "i")
    teas = [line for line in LINES if line["cat"] == "tea"]
    assert likes(**given(SHOP), keep="category=tea") == links(teas, "u", "i")


def test_the_join_can_be_turned_off(likes):
    assert likes(**given(SHOP), join=False) == links(LINES, "o", "i")


def test_the_outline_shows_the_joins_and_offers_their_columns():
    _, outline = read_outlined(**given(SHOP))
    assert outline.headings[outline.roles["user"]] == "customer_id"
    assert {"category", "city"} <= set(outline.keys)
    to_orders, _, to_people = outline.joins
    assert to_orders.key == "order_items.order_id=orders.order_id"
    assert to_orders.matched == (len(LINES), len(LINES))
    assert to_people.example[1].startswith("customer_id 5000, first_name A5000")


def test_details_in_the_same_table_change_nothing(read, triples):
    header = "customer_id,Customer name,E-mail,Sales rep name,sku,Product line,city,qty"
    text = export(header, "{u},{who},{email},{city},{sku},{cat},{city},{q}", LINES)
    ratings = read(text)
    assert triples(text) == triples(export("customer_id,sku,qty", "{u},{sku},{q}", LINES))
    assert list(ratings.user_details) == ["Customer name", "E-mail"]
    assert ratings.item_details == {"Product line": {line["sku"]: line["cat"] for line in LINES}}
    assert "@" not in repr(ratings.report)
    titled = read(export(*FLAT, LINES), titles=PRODUCTS.encode())
    assert list(titled.item_details) == ["category"]


def test_a_summary_does_not_beat_the_answers(refusal, read):
    answers = "ID,Q | Up,Q | Heat,Q | Jaws\n" + "".join(
        f"{n},{'JOY' if n % 2 else 'MEH'},JOY,{'MEH' if n % 3 else 'DESPAIR'}\n" for n in range(40)
    )
    summary = "what,Up,Heat,Jaws\ncount,4,4,5\nunique,2,1,2\nleast,1,2,1\nmost,5,4,3\n"
    book = workbook({"Summary.csv": summary, "Answers.csv": answers})
    assert "--like-values" in refusal(book)
    assert read(book, like_values="JOY").report.assumed["Sheet"] == "Answers"


def test_a_database_gives_its_tables_and_runs_no_view(read, refusal, likes):
    script = """CREATE VIEW ratings AS SELECT 1 AS user, 2 AS item, 3 AS rating;
        ALTER TABLE products ADD COLUMN picture DEFAULT x'0001';
        ALTER TABLE order_items ADD COLUMN stars AS (5)"""
    data = files.sqlite(frames(SHOP), script)
    with_log = data[:18] + b"\2\2" + data[20:]
    assert likes(with_log) == BOUGHT
    assert 'no sheet "ratings"' in refusal(data, sheet="ratings")


def test_a_database_is_held_to_the_memory_limit(refusal, monkeypatch):
    """One default value of a megabyte, in each of 2,000 rows."""
    script = f"ALTER TABLE ratings ADD COLUMN remark DEFAULT '{'x' * 900_000}'"
    data = files.sqlite({"ratings": pd.DataFrame({"user": range(2000), "item": 7})}, script)
    monkeypatch.setenv("CSI_MAX_MEMORY_GB", "0.3")
    assert "CSI_MAX_MEMORY_GB" in refusal(data)


@pytest.mark.parametrize("pair", ["train eval", "sales_tr sales_te", "learn heldout"])
def test_a_split_stays_apart_under_other_names(likes, zipped, pair):
    training, test = (f"{name}.csv" for name in pair.split())
    data = zipped({training: MONTHS["jan.csv"], test: MONTHS["feb.csv"]})
    assert likes(data) == likes(MONTHS["jan.csv"])


@pytest.mark.parametrize("name", ["sales_{}.csv", "taste test {}.csv"])
def test_parts_that_only_sound_like_a_test_file_are_kept(likes, name):
    called = map(name.format, ["mad", "val", "bar", "dev"])
    assert likes(**given(dict(zip(called, MONTHS.values(), strict=True)))) == BOUGHT


def test_a_later_part_may_gain_a_column(read, likes):
    april = MONTHS["apr.csv"].replace("\n", ",web\n").replace("date,web", "date,channel")
    assert likes(**given(parts := MONTHS | {"apr.csv": april})) == BOUGHT
    assert 'Only some parts have "channel"' in read(**given(parts)).report.warnings[0]


def test_a_declared_foreign_key_needs_no_likeness_of_names(read, likes):
    tables = {"head.csv": ORDERS.replace("order_id", "nr"), "rest.csv": ITEMS}
    script = """CREATE TABLE pos (parent REFERENCES HEAD(nr), product, quantity);
        INSERT INTO pos SELECT * FROM rest; DROP TABLE rest"""
    data = files.sqlite(frames(tables), script)
    assert likes(data) == BOUGHT
    assert read(data).report.warnings == ()


def test_a_key_under_two_names_is_found_by_its_values(read, likes):
    tables = {"sales.csv": ORDERS.replace("order_id", "entity_id"), "lines.csv": ITEMS}
    assert likes(**given(tables)) == BOUGHT
    assert read(**given(tables)).report.warnings[0].code == "unsure-key"


def test_customers_numbered_like_the_orders_are_not_joined_to_the_lines(read):
    tables = {"people.csv": table("id,email", "{o},p{o}@example.org"), "lines.csv": ITEMS}
    assert read(**given(tables)).report.assumed["User column"] == "order_id"


def test_receipts_may_be_numbered_anew_in_each_shop(likes):
    lines = [line | {"shop": line["o"] % 3, "o": line["o"] // 3} for line in LINES]
    orders = table("store,receipt_no,customer_id", "{shop},{o},{u}", lines)
    items = table("store,receipt_no,product_id", "{shop},{o},{i}", lines)
    assert likes(**given({"orders.csv": orders, "lines.csv": items})) == BOUGHT


def test_a_key_may_have_lost_its_leading_zeros(likes):
    orders = table("order_id,customer_id", "00{o},{u}")
    assert likes(**given({"orders.csv": orders, "lines.csv": ITEMS})) == BOUGHT
