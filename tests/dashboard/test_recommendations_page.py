"""The Recommendations page."""

import html
import re

import pandas as pd

from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.results.advice import advise
from csi_core.results.naming import method_name
from tests.dashboard.pages import RATINGS, assert_sound, go, labelled, said, start, upload, visitor
from tests.helpers import likes_frame, ratings_frame


def test_picking_titles_and_searching_a_large_catalogue(mine, monkeypatch):
    monkeypatch.setattr("dashboard.controls.name_lookup.MOST_IN_BROWSER", 10)
    app = go(mine, "recommendations").radio("for").set_value("Pick titles yourself").run()
    labelled(app.text_input, "Search titles").set_value("I2").run()
    assert app.main.multiselect[0].options[0] == "i2"
    assert all("i2" in option for option in app.main.multiselect[0].options)
    app.main.multiselect[0].select("i2").run()
    labelled(app.text_input, "Search titles").set_value("i3").run()
    assert "Because you liked i2" in app.main.get("html")[-1].proto.body


def test_each_search_for_a_user_starts_afresh(mine, monkeypatch):
    monkeypatch.setattr("dashboard.controls.name_lookup.MOST_IN_BROWSER", 10)
    app = go(mine, "recommendations")
    assert " 0 hidden" not in app.main.expander[0].label
    for query, expected in (("u12", "u12"), ("zzz", None), ("u12", "u12"), ("u1", "u1")):
        labelled(app.text_input, "Search people").set_value(query).run()
        assert app.main.selectbox[0].value == expected


def test_picked_titles_and_filters_do_not_pass_to_another_file(mine):
    go(mine, "data").number_input("sample_users").set_value(30).run()
    assert "filtered to a sample of 30 users" in said(mine.sidebar.caption)
    app = go(mine, "recommendations").radio("for").set_value("Pick titles yourself").run()
    app.main.multiselect[0].select("i2").run()
    upload(app, RATINGS, "other.csv")
    assert (app.main.multiselect[0].value, visitor(app).settings.sample_users) == ([], None)


def test_title_search_ignores_case_accents_and_word_order():
    app = go(start(), "recommendations").radio("for").set_value("Pick titles yourself").run()
    labelled(app.text_input, "Search titles").set_value("les miserables").run()
    assert app.main.multiselect[0].options[0].startswith("Misérables, Les")
    labelled(app.text_input, "Search titles").set_value("The Matrix").run()
    assert app.main.multiselect[0].options[0] == "Matrix, The (1999)"
    app.main.button[0].click().run()
    cards = app.main.get("html")[-1].proto.body
    assert "Because you liked Matrix, The (1999)" in cards


def test_recommendations_open_on_a_person_with_history():
    once = likes_frame({f"a{n}": f"i{n % 9}" for n in range(300)})
    content = pd.concat([once, ratings_frame()[["user", "item"]]]).to_csv(index=False).encode()
    label = go(upload(start(), content), "recommendations").main.expander[0].label
    assert " 0 known" not in label
    assert " 0 hidden" not in label


def test_three_lists_open_on_the_advice_and_a_menu_has_the_others(mine):
    def headings(app):
        return re.findall("<header>(.*?)<", html.unescape(app.main.get("html")[-1].proto.body))

    app, advised = go(mine, "recommendations"), advise(visitor(mine).comparison).method
    first, _, last = headings(app)
    assert (first, last) == (method_name(advised), "Most popular")
    menu = labelled(app.selectbox, "Middle list")
    assert {first, *menu.options, last} == set(map(method_name, PAPER_METHODS))
    assert headings(menu.select_index(2).run()) == [first, menu.options[2], last]


def test_the_advised_list_needs_no_visit_to_another_page():
    app = upload(go(start(length="5"), "recommendations"), RATINGS)
    assert visitor(app).comparison.data.name == "mine.csv"
    first, *others = app.main.get("html")[-1].proto.body.split("<section")[1:]
    assert ("Advised" in first, "Advised" in "".join(others)) == (True, False)


def test_it_starts_on_somebody_whose_lists_differ_and_knows_people_by_name():
    # Most people have the taste of the bestsellers, so every method gives them the same list.
    kinds = ["Usual", "Usual", "Usual", "Odd"] * 10
    rows = [
        (f"c{n:02}", f"{kind} Name{n}", f"{kind[0]}{(n + k) % 20}")
        for n, kind in enumerate(kinds)
        for k in range(9)
    ]
    content = pd.DataFrame(rows, columns=["customer_id", "customer_name", "product_id"])
    app = go(start(method=["csi", "grm"], length="2"), "recommendations")
    upload(app, content.to_csv(index=False).encode()).toggle("hide").set_value(False).run()
    visitor(app).slots.pop("first person")
    menu = app.run().main.selectbox[0]
    assert kinds[int(menu.value[1:])] == "Odd"
    assert menu.options[0] == "Odd Name11 (c11)"


def test_what_is_never_recommended_is_neither_offered_nor_a_reason():
    app = go(upload(start(length="5", seeds="0"), RATINGS), "recommendations")
    person, cards = app.main.selectbox[0].value, app.main.get("html")[-1].proto.body
    offered, reason = re.search(r"1\. (\w+)</b><small>Because you liked (\w+)", cards).groups()
    labelled(go(app, "take_away").multiselect, "Never recommend").set_value([offered, reason]).run()
    cards = go(app, "recommendations").main.get("html")[-1].proto.body
    assert app.main.selectbox[0].value == person
    assert {offered, reason}.isdisjoint(re.findall(r"\bi\d+", cards))
    assert "Never recommended (2)" in said(app.caption)


def test_a_shops_lists_say_bought():
    orders = ratings_frame().rename(columns={"user": "customer", "rating": "quantity"})
    app = go(upload(start(), orders.to_csv(index=False).encode()), "recommendations")
    assert "Because you bought" in app.main.get("html")[-1].proto.body


def test_buying_again_says_before_only_of_what_the_person_has_had():
    app = start(repeats="true", sample_users="40", length="5")
    assert_sound(app)
    app = go(app, "recommendations").radio("for").set_value("Pick titles yourself").run()
    cards = app.main.multiselect[0].select("356").run().main.get("html")[-1].proto.body
    assert cards.count("You have liked this before") == 1
