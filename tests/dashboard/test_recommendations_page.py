"""The Recommendations page."""

import pandas as pd

from tests.dashboard.pages import RATINGS, go, labelled, said, start, upload, visitor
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
        labelled(app.text_input, "Search users").set_value(query).run()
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
    assert 0 < cards.count('class="own"') < 40


def test_recommendations_open_on_a_person_with_history():
    once = likes_frame({f"a{n}": f"i{n % 9}" for n in range(300)})
    content = pd.concat([once, ratings_frame()[["user", "item"]]]).to_csv(index=False).encode()
    label = go(upload(start(), content), "recommendations").main.expander[0].label
    assert " 0 known" not in label
    assert " 0 hidden" not in label


def test_a_shops_lists_say_bought():
    orders = ratings_frame().rename(columns={"user": "customer", "rating": "quantity"})
    app = go(upload(start(), orders.to_csv(index=False).encode()), "recommendations")
    assert "Because you bought" in app.main.get("html")[-1].proto.body
