import random

import pytest

from tests.core.reading.shop import GOODS

RNG = random.Random(0)
BASKETS = [RNG.sample(GOODS[:12], RNG.randint(1, 5)) for _ in range(40)]
LINKS = {(str(line), item) for line, basket in enumerate(BASKETS, 1) for item in basket}


def written(template, separator=","):
    return "".join(
        template.format(n=line, items=separator.join(basket), pad="," * (5 - len(basket))) + "\n"
        for line, basket in enumerate(BASKETS, 1)
    )


@pytest.mark.parametrize(
    "text",
    [
        written("{items}"),
        written("{items}", ";"),
        written("{items}", "\t"),
        written("{items}{pad}"),
        written('"{items}"'),
        written("2024-01-13,{items}"),
        "item1,item2,item3,item4,item5\n" + written("{items}{pad}"),
        "0,1,2,3,4\n" + written("{items}{pad}"),
        "products\n" + written('"{items}"'),
    ],
)
def test_a_line_is_a_basket_when_it_starts_with_an_item(read, likes, text):
    assert likes(text) == LINKS
    assert (read(text).report.layout, read(text).report.warnings) == ("baskets", ())


@pytest.mark.parametrize("first", ["saffron", "wine,date", "customer,product,plum tea"])
def test_a_first_basket_is_neither_a_title_nor_a_header(likes, first):
    found = likes(f"{first}\n{written('{items}')}")
    assert {item for user, item in found if user == "1"} == set(first.split(","))
    assert len(found) == len(LINKS) + len(first.split(","))


def test_baskets_of_one_size(read):
    text = "".join(",".join(RNG.sample(GOODS[:12], 3)) + "\n" for _ in range(40))
    assert (read(text).report.layout, len(read(text))) == ("baskets", 120)


def test_baskets_of_numbers_are_sure_only_when_sorted(read):
    numbers = [[GOODS.index(item) + 20 for item in basket] for basket in BASKETS]
    unsorted, ascending = (
        read("\n".join(" ".join(map(str, order(basket))) for basket in numbers))
        for order in (list, sorted)
    )
    assert len(unsorted) == len(ascending) == len(LINKS)
    assert ascending.report.warnings == ()
    assert "--layout" in unsorted.report.warnings[0]


def test_the_layout_can_be_set(likes):
    assert likes("7 8\n9\n", layout="baskets") == {("1", "7"), ("1", "8"), ("2", "9")}
    assert likes("tea\njam\n", layout="baskets") == {("1", "tea"), ("2", "jam")}
    assert likes("customer,products\n" + written('x,"{items}"'), layout="baskets") == LINKS


@pytest.mark.parametrize(
    ("header", "template", "separator"),
    [
        ("customer_id,date,products", '{n},2024-01-13,"{items}"', ", "),
        ("products,total,customer", "{items},9.50,{n}", "|"),
        (
            "Transaction_ID,Date,Customer_Name,Product,City",
            "9{n},2024-01-13,{n},\"['{items}']\",A",
            "', '",
        ),
        ("Timestamp,What do you buy?", '2024-01-13 10:00:{n:02},"{items}"', ", "),
        ("Timestamp,Gender,Which do you like?", "2024-01-13 10:00:{n:02},F,{items};", ";"),
        ("ID,Start time,Email,Name,Pick any", "{n},2024-01-13,anonymous,,{items};", ";"),
    ],
)
def test_cells_that_list_items_are_split(read, likes, header, template, separator):
    text = f"{header}\n{written(template, separator)}"
    assert likes(text) == LINKS
    assert read(text).has_dates == ("2024" in template)


@pytest.mark.parametrize("name", ["{}, The", "Shirt, {}", "Smith, {} (1999)"])
def test_a_comma_in_a_name_makes_no_list(read, name):
    rows = (f'u{n % 7},"{name.format(GOODS[n % 11])}",2024-01-13\n' for n in range(50))
    assert len(read("user,item,date\n" + "".join(rows)).item_ids) == 11


def test_the_long_layout_splits_nothing(read):
    text = "user,date,products\n" + written('{n},2024-01-13,"{items}"')
    assert len(read(text, layout="long")) == len(BASKETS)
    assert len(read(text, layout="lists")) == len(read(text, item_column=3)) == len(LINKS)


@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("True", "False"), ("x", ""), ("t", "?")])
@pytest.mark.parametrize("key", ["", "Transaction,", "customer_id,"])
def test_one_column_an_item(likes, yes, no, key):
    goods = [*GOODS[:12], "beer", "wine"]
    rows = (
        f"{line}," * bool(key) + ",".join(yes if item in basket else no for item in goods)
        for line, basket in enumerate(BASKETS, 1)
    )
    assert likes(key + ",".join(goods) + "\n" + "\n".join(rows)) == LINKS


@pytest.mark.parametrize("spelling", ["{1} x {0}", "{0} x{1}"])
def test_listed_items_may_have_amounts(read, likes, spelling):
    rows = (
        f"{line},2024-01-13,{'; '.join(map(spelling.format, basket, (2, 1, 1, 2, 1)))}\n"
        for line, basket in enumerate(BASKETS, 1)
    )
    text = "customer,date,items\n" + "".join(rows)
    assert likes(text) == LINKS
    assert set(read(text).values) == {1, 2}


def test_a_few_titles_that_mix_like_lists_split_no_column(read):
    films = [f"{name}, The" for name in GOODS] + ["Paris, Texas", "Texas", "One, Two, Three", "Up"]
    rows = (f'u{n % 7},"{films[n % len(films)]}",4\n' for n in range(200))
    assert len(read("user,movies,rating\n" + "".join(rows)).item_ids) == len(films)


def test_names_of_several_words_and_numbers_stay_whole(read):
    text = "\n".join(";".join(f"set of 6 {item} user item" for item in each) for each in BASKETS)
    assert (len(read(text)), read(text).report.assumed["Separator"]) == (len(LINKS), "semicolon")
