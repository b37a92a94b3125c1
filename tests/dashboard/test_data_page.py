"""The Data page, through Streamlit's AppTest."""

from dashboard.controls.template import template_text
from tests.core.reading.shop import export, links, order_lines
from tests.dashboard.pages import (
    RATINGS,
    TINY,
    assert_sound,
    click,
    command,
    go,
    labelled,
    said,
    start,
    upload,
    visitor,
)
from tests.helpers import likes_frame

LINES = order_lines()
EVENTS = export("user_id,event,item_id", "{u},{event},{i}", LINES).encode()
# No heading is understood, and each of three columns could be anyone.
UNKNOWN = export("myyjä,ostaja,tavara", "s{dow},{who},{title}", LINES).encode()


def on_data_page(content, name="mine.csv"):
    return go(upload(start(length="5"), content, name), "data")


def menu(app, subject):
    [found] = [each for each in app.selectbox if str(each.key).startswith(f"read_{subject}--")]
    return found


def shown_likes(app):
    return int(app.metric[2].value.replace(",", ""))


def test_a_refused_file_shows_its_own_rows_and_no_other_files_figures():
    app = on_data_page(UNKNOWN)
    assert "No name tells" in said(app.error)
    assert not app.metric
    assert app.main.dataframe[0].value.iloc[0].tolist() == ["s0", "Ann B0", LINES[0]["title"]]
    assert menu(app, "user_column").options[:3] == ["myyjä", "ostaja", "tavara"]
    assert menu(app, "user_column").value is None  # the error asks for it
    menu(app, "user_column").select(1).run()
    assert "User column" not in said(app.error)
    click(app, "These columns are right")
    assert shown_likes(app) == len(links(LINES, "who", "title"))
    assert dict(visitor(app).files.options) == {
        "user_column": "ostaja",
        "item_column": "tavara",
        "rating_column": "none",
    }


def test_tick_boxes_choose_the_rows_and_settle_the_doubt():
    app = on_data_page(EVENTS)
    assert "Rows count alike" in said(app.warning)
    assert shown_likes(app) == len(links(LINES, "u", "i"))
    app.main.checkbox[0].uncheck().run()
    kept = [line for line in LINES if line["event"] != "view"]
    assert shown_likes(app) == len(links(kept, "u", "i"))
    assert "Rows count alike" not in said(app.warning)
    assert "--keep event=transaction,addtocart" in command(go(app, "compare"))
    assert shown_likes(click(go(app, "data"), "Back to the guesses")) > len(links(kept, "u", "i"))


def test_guesses_can_be_confirmed_and_the_rows_redefined():
    app = on_data_page(export("order_id,sku,qty", "{o},{sku},{q}", LINES).encode())
    assert "Every product that a customer bought counts as a purchase." in said(app.markdown)
    assert "No column names a person" in said(app.warning)
    assert "No column names a person" not in said(click(app, "These columns are right").warning)
    menu(app, "rows_are").select("ratings").run()
    assert shown_likes(app) == sum(line["q"] >= 3 for line in LINES)
    assert shown_likes(menu(app, "rows_are").select("pairs").run()) == len(LINES)


def test_a_doubt_leads_to_the_data_page_and_a_sure_file_back_to_the_verdict():
    app = upload(start(length="5"), EVENTS)
    assert app.title[0].value == "What was read"
    upload(go(app, "data"), template_text().encode())
    assert visitor(app).found.address.page != "data"
    assert visitor(app).is_current


def test_the_template_gives_a_comparison_with_something_to_find():
    app = upload(start(length="10"), template_text().encode())
    recall = {each.name: each.mean("recall") for each in visitor(app).comparison.results}
    assert recall["csi"] > 2 * recall["grm"]
    assert not go(app, "data").warning


def test_headings_and_values_stay_text_and_may_repeat():
    cells = "{u},{i},![x](//a.b/{status}) {status},1,2"
    app = on_data_page(export("user,item,**status**,note,note", cells, LINES).encode())
    assert not app.exception
    assert app.main.checkbox[0].label.startswith(r"\!\[x\]\(")
    assert menu(app, "title_column").options[3:5] == ["note (column 4)", "note (column 5)"]


def test_baskets_and_a_change_of_layout():
    app = on_data_page(b"7 8 9\n8 9\n9 7 6 5\n")
    assert (menu(app, "layout").value, shown_likes(app)) == ("lists", 6)
    assert shown_likes(menu(app, "layout").select("baskets").run()) == 9


def test_an_override_mends_a_refused_file():
    app = go(upload(start(), RATINGS.replace(b",", b"~")), "data")
    assert app.error
    labelled(app.text_input, "Separator").set_value("~").run()
    assert_sound(app)
    assert labelled(app.metric, "People").value == "60"
    assert '--separator "~"' in command(go(app, "compare"))


def test_titles_a_test_file_and_filters():
    app = go(upload(start(), TINY), "data")
    upload(app, b"item,title\nx,Alien\nz,Zorro\n", "titles.csv", "Titles file")
    assert visitor(app).is_current
    assert not visitor(app).experiment().plan(visitor(app).settings).tasks
    upload(app, likes_frame({"a": "z x"}).to_csv(index=False).encode(), "test.csv", "Test file")
    assert "2 of 3 items have a title" in said(app.caption)
    assert "adds 1 like; 1 more is among the training likes" in said(app.caption)
    assert visitor(go(app, "compare")).comparison.split.test_links == 1
    lists = (
        go(app, "recommendations")
        .main.selectbox[0]
        .select("a")
        .run()
        .main.get("html")[-1]
        .proto.body
    )
    assert "hidden like</span><b>1. Zorro" in lists
    assert "Because you liked Alien" in lists
    assert "No likes are left" in said(
        go(app, "data").number_input("min_user_likes").set_value(9).run().error
    )


def test_confirming_guesses_that_are_no_longer_shown_undoes_no_choice():
    app = on_data_page(export("order_id,ostaja,sku", "{o},{dow},{sku}", LINES).encode())
    menu(app, "user_column").set_value(1)
    click(app, "These columns are right")  # before the page has followed the menu
    assert dict(visitor(app).files_shown.options) == {"user_column": "ostaja"}


def test_a_second_tick_before_the_page_has_followed_the_first_keeps_both():
    app = on_data_page(EVENTS)
    app.main.checkbox[0].uncheck()
    app.main.checkbox[1].uncheck().run()
    assert dict(visitor(app).files.options) == {"keep": ("event=addtocart",)}
    assert shown_likes(app) == len(links([x for x in LINES if x["event"] == "addtocart"], "u", "i"))


def test_a_column_that_is_given_up_and_taken_again_at_once_undoes_no_choice():
    app = menu(on_data_page(UNKNOWN), "user_column").select(1).run()
    menu(app, "user_column").select(0)
    menu(app, "item_column").select(1).run()
    assert dict(visitor(app).files_shown.options) == {
        "user_column": "myyjä",
        "item_column": "ostaja",
    }


def test_corrections_carry_over_to_the_same_headings_and_to_no_others():
    app = on_data_page(EVENTS)
    app.main.checkbox[0].uncheck().run()
    corrections = visitor(app).files.options
    upload(app, export("user_id,event,item_id", "{u},{event},{i}", LINES[9:]).encode(), "may.csv")
    assert (visitor(app).files.options, "carry over" in said(app.warning)) == (corrections, True)
    other = export("customer,status,product", "{u},{status},{i}", LINES).encode()
    go(upload(app, other), "data")
    assert menu(app, "user_column").options[:3] == ["customer", "status", "product"]
    assert "carry over" not in said(app.warning)
    app.main.checkbox[1].uncheck().run()
    assert dict(visitor(app).files.options) == {"keep": ("status=paid",)}


def test_an_item_of_two_columns_and_the_titles_id_column():
    app = on_data_page(export("customer,product,size", "{u},{cat},{sku}", LINES).encode())
    assert shown_likes(menu(app, "second").select("size").run()) == len(links(LINES, "u", "sku"))
    assert shown_likes(menu(app, "second").set_value(None).run()) == len(links(LINES, "u", "cat"))
    upload(app, b"product,code,name\ntea,jam,Leaves\njam,tea,Fruit\n", "titles.csv", "Titles file")
    assert visitor(app).ratings.titles["tea"] == "Leaves"
    assert (
        visitor(menu(app, "titles_id_column").select("code").run()).ratings.titles["tea"] == "Fruit"
    )
