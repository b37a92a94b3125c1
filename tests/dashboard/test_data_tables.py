"""Several files, and surveys, on the Data page and the command line."""

import shlex

import pytest

from csi_core import load
from csi_core.cli import main
from csi_core.saving.repeat import command_for
from tests.core.reading.shop import export, links
from tests.core.reading.test_keys import addresses, shop
from tests.core.reading.test_surveys import liked, several_questions
from tests.core.reading.test_tables import BOUGHT, LINES, MONTHS, SHOP
from tests.dashboard.pages import click, go, labelled, said, start, upload, visitor


def likes(app):
    return int(app.metric[2].value.replace(",", ""))


@pytest.mark.slow
def test_questions_and_answers_are_ticked():
    app = go(upload(start(length="2"), several_questions().encode()), "data")
    assert [app.main.checkbox[at].value for at in range(3)] == [True, False, False]
    app.main.checkbox[2].check().run().main.checkbox[0].uncheck().run()
    assert "cannot tell which of these answers" in said(app.error)
    for answer in ("view c", "view d", "view e"):
        next(box for box in app.checkbox if box.label.startswith(answer)).check().run()
    assert likes(app) == len(liked("{n}"))
    assert dict(visitor(app).files.options)["columns"] == "15-20"


def test_ticks_that_come_faster_than_the_page_all_count():
    app = go(upload(start(length="2"), several_questions().encode()), "data")
    app.main.checkbox[0].uncheck()
    app.main.checkbox[2].check().run()
    assert dict(visitor(app).files_shown.options)["columns"] == "15-20"
    for answer in ("view c", "view d", "view e"):
        next(box for box in app.checkbox if box.label.startswith(answer)).check()
    assert likes(app.run()) == len(liked("{n}"))


def test_rows_are_left_out_by_a_column_of_many_values():
    text = export("customer,product", "{u},{title}", LINES).replace("plum tea", "POSTAGE")
    app = go(upload(start(length="5"), text.encode()), "data")
    labelled(app.selectbox, "Rows to count: choose by").select(1).run()
    labelled(app.multiselect, "Values to leave out").select("POSTAGE").run()
    assert likes(app) == len(links([x for x in LINES if x["title"] != "plum tea"], "u", "title"))
    assert likes(labelled(app.multiselect, "Values to leave out").set_value([]).run()) == len(
        BOUGHT
    )


def dropped(tables):
    app = start(length="5")
    files = [(name, text.encode(), "text/plain") for name, text in tables.items()]
    return go(labelled(app.file_uploader, "Drop in your ratings").set_value(files).run(), "data")


def test_a_key_is_confirmed_ended_and_added():
    app = click(dropped(shop("u", "turned")), "This key is right")
    assert visitor(app).ratings.user_details == addresses("u")
    assert "may be the" not in said(app.warning)
    labelled(app.selectbox, "Key of customers").set_value(None).run()
    assert visitor(app).ratings.user_details == {}
    assert dict(visitor(app).files.options) == {"key": ("lines.order_id=orders.id",), "join": False}
    labelled(app.selectbox, "A column in use").select("orders.customer_id").run()
    labelled(app.selectbox, "holds the same as").select("customers.id").run()
    assert visitor(app).ratings.user_details == addresses("u")


def test_the_title_menu_says_where_the_titles_come_from():
    app = go(dropped(SHOP), "data")
    assert labelled(app.selectbox, "Title column").placeholder == "From products.csv"


def test_parts_with_unlike_names_are_confirmed_or_read_alone():
    app = dropped({"north.csv": MONTHS["jan.csv"], "south.csv": MONTHS["feb.csv"]})
    both = likes(app)
    assert "one table" not in said(click(app, "These tables are right").warning)
    assert likes(app) == both > likes(labelled(app.selectbox, "File").select("north.csv").run())


def test_several_files_and_their_options_are_saved_and_repeated(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in SHOP.items():
        (tmp_path / name).write_text(text)
    flags = ["--like-values", "1,2,3,5", "--join", "--method", "grm", "--seeds", "0"]
    assert main(["compare", *SHOP, *flags, "--save", "first.json"]) == 0
    first = load("first.json")
    assert first.data.links == len(BOUGHT)
    assert "@" not in (tmp_path / "first.json").read_text()
    assert main([*shlex.split(command_for(first))[1:], "--save", "again.json"]) == 0
    assert load("again.json").data == first.data
    assert main(["rerun", "first.json", *SHOP]) == 0
    assert "fingerprint" not in capsys.readouterr().err
    assert main(["compare", *SHOP, "--export", "orders.csv"]) == 2
