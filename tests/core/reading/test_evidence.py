"""Roles follow from what the columns hold, at any size and in any language."""

import random

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from csi_core.reading.reader import read_outlined
from tests.core.reading.shop import GOODS, export, links, order_lines

LINES = order_lines()
EXTRAS = {
    "liked": lambda rng, user, item: rng.randrange(2),
    "rating": lambda rng, user, item: rng.randint(1, 5),
    "status": lambda rng, user, item: rng.choice(["paid", "paid", "cancelled"]),
    "tila": lambda rng, user, item: rng.choice(["maksettu", "peruttu"]),
    "score": lambda rng, user, item: item % 5 + 1,
    "title": lambda rng, user, item: GOODS[item],
    "shelf": lambda rng, user, item: "abc"[item % 3],
}


@settings(max_examples=15, derandomize=True)
@given(st.integers(0, 99), st.integers(4, 9), st.sets(st.sampled_from(sorted(EXTRAS)), min_size=1))
def test_with_a_hundred_times_the_rows_each_column_keeps_its_role(seed, items, extras):
    def roles(count):
        rng, lines = random.Random(seed), [",".join(["user", "item", *sorted(extras)])]
        for _ in range(count):
            user, item = rng.randrange(20), rng.randrange(items)
            cells = [EXTRAS[name](rng, user, item) for name in sorted(extras)]
            lines.append(",".join(map(str, [f"u{user}", f"m{item}", *cells])))
        _, outline = read_outlined("\n".join(lines).encode())
        return outline.roles, {at for at, values in outline.values.items() if values.matters}

    assert roles(10_000) == roles(100)


def test_dislikes_stay_dislikes_when_items_have_many_rows(likes):
    rows = [(f"u{n // 4}", f"m{n % 4}", int(n % 3 == 0)) for n in range(1200)]
    text = "user,item,liked\n" + "".join(f"{u},{i},{liked}\n" for u, i, liked in rows)
    assert likes(text) == {(user, item) for user, item, liked in rows if liked}


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("", "R{key},{u},{i}"),
        ("", "{event},{u},{i},{when}"),
        ("Order,Item,Material,Customer,Qty", "{o},{line}0,{i},{u},{q}"),
        ("Customer,Sales Document,Item,Material,Description", "{u},{o},0000{line}0,{i},{title}"),
        ("Bestell-Nr,Firma,Ort,Artikel-Nr", "{o},{u},{city},{i}"),
        ("Invoice,Town,Company Name,SKU", "{o},{city},{u},{i}"),
        ("customer,detail_id,order_id,dishes_id", "{u},{key},{o},{i}"),
        ("buy,UserId,ItemId", "buy,{u},{i}"),
    ],
)
def test_who_and_what(likes, header, template):
    assert likes(export(header, template, LINES)) == links(LINES, "u", "i")


def test_a_line_number_is_known_in_rows_of_any_order(likes):
    lines = random.Random(0).sample(LINES, len(LINES))
    text = export("Order,Item,Material,Customer", "{o},{line}0,{i},{u}", lines)
    assert likes(text) == links(LINES, "u", "i")


def test_three_words_under_customer_are_doubted_beside_an_order(read):
    text = export(
        "order_id,Customer,sku", "{o},{city},{sku}", [x for x in LINES if x["city"] < "D"]
    )
    assert "--user-column" in read(text).report.warnings[0]


def test_firms_may_be_what_is_rated(likes):
    text = export("investor,company,rating", "{u},{title},{r}", LINES)
    assert likes(text) == links(LINES, "u", "title", rated=True)


def test_a_column_of_unknown_events_is_pointed_out_unless_something_else_tells(read):
    words = {"view": "katselu", "addtocart": "kori", "transaction": "osto"}
    lines = [line | {"event": words[line["event"]]} for line in LINES]
    [doubt] = read(export("user,item,tapahtuma", "{u},{i},{event}", lines)).report.warnings
    assert "--keep" in doubt
    assert "katselu (" in doubt
    for heading, cell in [("qty", "q"), ("order_id", "o"), ("total", "sum"), ("rating", "r")]:
        text = export(f"user,item,{heading},kauppa", f"{{u}},{{i}},{{{cell}}},{{event}}", lines)
        assert read(text).report.warnings == ()
    assert read(export("user,item,hylly,kylä", "{u},{i},{cat},{city}", lines)).report.warnings == ()


@pytest.mark.parametrize(
    ("top", "key", "is_doubted"),
    [("Invoice No.", "o", False), ("Sum of Quantity\nRow Labels", "u", False), ("Shop", "o", True)],
)
def test_a_pivot_of_quantities_is_not_stars(read, likes, top, key, is_doubted):
    cells = {(str(line[key]), line["title"]): line["q"] for line in LINES}
    rows = [
        ",".join([row, *(str(cells.get((row, item), 0)) for item in GOODS)])
        for row in sorted({row for row, _ in cells})
    ]
    text = "\n".join([",".join([top, *GOODS]), *rows])
    assert likes(text) == set(cells)
    assert any("--rows-are" in each for each in read(text).report.warnings) == is_doubted


@pytest.mark.parametrize(
    "title", ["Baskets\n", "Sales of the corner shop", "Export 2024", "Goods:"]
)
def test_a_title_above_baskets_is_no_basket(likes, title):
    orders = {line["o"]: [x["title"] for x in LINES if x["o"] == line["o"]] for line in LINES}
    baskets = "\n".join(map(",".join, orders.values()))
    assert likes(f"{title}\n{baskets}") == likes(baskets)


def answered(scale):
    answers = scale.split("|")
    rows = (f"u{n // 6},m{n % 6},{answers[(n + n // 7) % len(answers)]}\n" for n in range(120))
    return "user,item,rating\n" + "".join(rows)


@pytest.mark.parametrize(
    "scale",
    ["1 - Excellent|2 - Good|3 - Fair|4 - Poor", "0|1|2|3+", "Hate it|2|3|4|5|6|Love it"],
)
def test_a_scale_that_counts_down_or_ends_in_a_word_is_asked_about(refusal, scale):
    assert "--like-values" in refusal(answered(scale))


def test_numbered_answers_in_unknown_words_say_which_way_they_were_read(read):
    (doubt,) = read(answered("Gut (1)|Mittel (2)|Schlecht (3)")).report.warnings
    assert '"Schlecht (3)" was taken to be better than "Gut (1)"' in doubt
    assert read(answered("1 - Poor|2|3|4|5 - Superb")).report.warnings == ()


def test_an_items_price_does_not_say_what_happened_but_a_sum_paid_does(read):
    lines = [line | {"did": ["katselu", "osto"][line["flag"]]} for line in LINES]
    log = export("user,item,tapahtuma,price", "{u},{i},{did},{price}", lines)
    assert "--keep" in read(log).report.warnings[0]
    assert read(export("user,item,tapa,total", "{u},{i},{did},{sum}", lines)).report.warnings == ()


def test_one_cancelled_among_unknown_words_is_pointed_out(read):
    lines = [line | {"did": ["doručeno", "storno"][line["o"] % 2]} for line in LINES]
    orders = export("order,customer,product,qty,stav", "{o},{u},{i},{q},{did}", lines)
    assert "stav=doručeno" in read(orders).report.warnings[0]


def test_a_line_number_gives_way_to_a_bare_code(likes):
    orders = export("Invoice,Customer,Item,Code,Qty", "{o},{u},{line},{sku},{q}", LINES)
    assert likes(orders) == links(LINES, "u", "sku")


@pytest.mark.parametrize("name", ["Grand Total", "All", "Yhteensä"])
def test_a_pivots_totals_are_neither_an_item_nor_a_user(likes, name):
    frame = pd.DataFrame(LINES).rename(columns={"who": "Customer"})
    pivot = frame.pivot_table("q", "Customer", "title", "sum", margins=True, margins_name=name)
    assert likes((pivot * 3).to_csv()) == links(LINES, "who", "title")


def test_one_word_above_baskets_is_a_title(read):
    rng = random.Random(0)
    baskets = (",".join(rng.sample(GOODS[:8], rng.randint(2, 5))) + "\n" for _ in range(60))
    assert set(read("Groceries\n" + "".join(baskets)).item_ids) == set(GOODS[:8])
