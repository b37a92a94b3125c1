"""Your study: lists made elsewhere, and several runs in one table."""

from datetime import date

import pytest

from csi_core import Method, Recommender, compare
from csi_core.methods import METHODS
from csi_core.saving import comparison_file
from dashboard.main import PAGES
from tests.dashboard.pages import (
    RATINGS,
    assert_sound,
    click,
    go,
    labelled,
    said,
    start,
    upload,
    visitor,
)
from tests.helpers import ratings_frame
from tests.shop import shop_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LISTS = b"u1,i0,i1\nu2,i1,i2\n"


def drop_lists(app, content=LISTS, name="*mine*.csv"):
    return upload(go(app, "your_study"), content, name, "Drop in your lists")


def as_saved(app):
    return comparison_file.from_bytes(
        visitor(go(app, "compare")).downloads["comparison.json"](), ""
    )


def test_lists_join_every_page_and_leave_with_their_data(mine):
    drop_lists(mine)
    assert "on the first seed alone" in said(mine.caption)
    assert "Your lists, “*mine*”, find" in said(mine.markdown)
    for page in PAGES:
        assert_sound(go(mine, page))
    comparison = as_saved(mine)
    assert (comparison.results[-1].name, comparison.run_seeds) == ("*mine*", (0,))
    upload(go(mine, "compare"), RATINGS.replace(b"u1,", b"v1,"), "other.csv")
    assert not any(result.outside for result in as_saved(mine).results)


def test_lists_that_cannot_be_judged_change_nothing(mine):
    drop_lists(drop_lists(mine), b"user,item\nu1,nothing\n")
    assert "None of its items" in said(mine.warning)
    assert as_saved(mine).results[-1].name == "*mine*"
    click(go(mine, "your_study"), r"Remove \*mine\*")
    assert len(as_saved(mine).run_seeds) == 10


def test_runs_are_named_kept_and_dropped_in(mine):
    labelled(go(mine, "your_study").text_input, "Name of the data set").set_value("Films").run()
    click(mine, "Keep this run")
    saved = compare(ratings_frame(seed=1), length=4, seeds=[0], name="Books")
    upload(mine, comparison_file.to_bytes(saved), "b.json", "Or drop in saved comparisons")
    assert list(mine.dataframe[0].value) == ["Method", "Films", "Books", "Average rank"]
    assert "List length (5 / 4)" in said(mine.warning)
    labelled(mine.number_input, "List length").set_value(4).run()
    assert as_saved(mine).data.title == "Films"


def test_a_run_counts_once_and_removing_it_can_be_undone(mine):
    def columns():
        return list(mine.dataframe[0].value)[1:-1]

    click(go(mine, "your_study"), "Keep this run")
    labelled(mine.text_input, "Name of the data set").set_value("Films").run()
    click(mine, "Keep this run")
    again = comparison_file.to_bytes(as_saved(mine))
    upload(go(mine, "your_study"), again, "a.json", "Or drop in saved comparisons")
    for length in (3, 4):
        saved = compare(ratings_frame(), methods="grm", length=length, seeds=[0], name=f"L{length}")
        upload(mine, comparison_file.to_bytes(saved), "b.json", "Or drop in saved comparisons")
    assert columns() == ["Films", "L3", "L4"]
    next(button for button in mine.button if button.label == "Remove").click().run()
    assert columns() == ["L3", "L4"]
    assert [field.value for field in mine.text_input if "the run" in field.label][1:] == columns()
    click(mine, "Undo")
    assert columns() == ["Films", "L3", "L4"]


def test_a_run_without_a_saved_method_of_ones_own_says_what_is_missing():
    own = Method("my method", METHODS["csi"].fit)
    saved = compare(
        ratings_frame(), methods=[own, "grm"], length=4, seeds=[0], lists={"shop": b"i1"}
    )
    app = upload(start(), comparison_file.to_bytes(saved), "saved.json")
    missing = "leaves out the method “my method” and the lists “shop”"
    assert missing in said(app.warning)
    next(button for button in app.button if "Run these settings" in button.label).click().run()
    assert [result.name for result in visitor(app).comparison.results] == ["grm"]
    assert missing in said(app.warning)
    assert "Python" in said(app.warning)


def test_for_a_sheet_of_ours_as_csv_it_asks_for_the_date():
    newer = shop_frame()
    sheet = Recommender(newer.query("date < '2024-08-01'")).wide(3).to_csv(index=False).encode()
    app = upload(start(seeds="0", method=["grm", "csi"]), newer.to_csv(index=False).encode())
    assert "That proves nothing" in said(drop_lists(app, sheet, "sent.csv").markdown)
    [field] = app.date_input
    field.set_value(date(2024, 7, 31)).run()
    settings = as_saved(app).settings
    assert (settings.split_date, settings.length) == ("2024-08-01", 3)
    assert "cannot tell the two apart" in said(go(app, "your_study").markdown)
    assert visitor(click(app, "Remove sent")).settings.split_date is None
