"""What the lists are for, and where a file of one's own starts."""

from csi_core.evaluation.settings import PAPER_METHODS
from tests.dashboard.pages import RATINGS, assert_sound, click, start, upload, visitor
from tests.helpers import ratings_frame

ORDERS = ratings_frame(60, 24).rename(columns={"rating": "quantity"}).to_csv(index=False).encode()


def test_dated_purchases_start_by_looking_ahead_with_short_lists():
    app = upload(start(), ORDERS, "orders.csv")
    found = visitor(app).comparison
    assert (app.selectbox("question").value, found.settings.length) == ("next", 6)
    assert found.settings.methods == (*PAPER_METHODS, "recent", "timely")
    app.selectbox("question").select("again").run()
    assert_sound(app)
    assert visitor(app).comparison.settings.methods == ("grm", "recent", "again")
    assert app.query_params["repeats"] in ("True", ["True"])
    app.selectbox("question").select("like").run()
    found = visitor(app).comparison
    assert (found.settings.split, found.settings.methods) == ("random", PAPER_METHODS)
    assert found.ahead is not None


def test_the_next_file_starts_afresh_but_a_choice_stays():
    app = upload(upload(start(), ORDERS, "orders.csv"), RATINGS)
    settings = visitor(app).settings
    assert (settings.split, settings.length, settings.methods) == ("random", 10, PAPER_METHODS)
    app.number_input("length").set_value(7).run()
    app.selectbox("question").select("again").run()
    undated = ratings_frame().drop(columns="timestamp").to_csv(index=False).encode()
    upload(app, undated, "undated.csv")
    assert_sound(app)
    settings = visitor(app).comparison.settings
    assert (settings.split, settings.repeats, settings.length) == ("random", False, 7)
    assert "What are the lists for?" not in [menu.label for menu in app.selectbox]


def test_the_demo_gets_its_length_back():
    mine = upload(start(), RATINGS)
    assert visitor(click(mine, "Back to the demo data")).settings.length == 50
