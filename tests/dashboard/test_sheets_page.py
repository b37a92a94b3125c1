"""The page for taking sheets away."""

import io

import pandas as pd
import pytest

from csi_core import Recommender, read_ratings, together
from csi_core.results.advice import advise
from csi_core.saving import comparison_file
from csi_core.workflow import estimates
from dashboard.controls import downloads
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
from tests.shop import shop_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SHOP = shop_frame().to_csv(index=False).encode()
DROP_ZONE = "Drop in a list of products never to recommend"


@pytest.fixture
def app():
    return go(upload(start(length="3", seeds="0", method=["grm", "csi"]), SHOP), "take_away")


def downloaded(app, name):
    content = io.BytesIO(visitor(app).downloads[name]())
    return (
        pd.read_csv(content)
        if name.endswith(".csv")
        else pd.read_excel(content, None, engine="openpyxl")
    )


def opened(app, tab):
    app.session_state["sheets customer"] = tab
    return app.run()


def test_it_starts_on_the_advice_and_downloads_what_it_shows(app):
    assert_sound(app)
    comparison = visitor(app).comparison
    assert labelled(app.selectbox, "Method").value == advise(comparison).method
    assert labelled(app.number_input, "Products in a list").value == comparison.settings.length
    sheet, workbook = downloaded(app, "lists.csv"), downloaded(app, "lists.xlsx")
    assert sheet.columns.tolist()[:4] == ["customer", "customer_name", "email", "product_1"]
    wanted = Recommender(read_ratings(SHOP), advise(comparison).method).wide(3)
    assert sheet.to_numpy().tolist() == wanted.to_numpy().tolist()
    assert sheet.equals(workbook["recommendations"])
    assert sheet.head(8).equals(app.dataframe[0].value)
    assert downloaded(app, "newcomers.csv").equals(app.dataframe[1].value)


def test_leaving_out_by_name_category_and_list(app):
    def offered():
        return set(downloaded(app, "lists.csv").filter(like="product_").to_numpy().ravel())

    before = offered()
    labelled(app.multiselect, "Never recommend").select("T-1").run()
    labelled(app.multiselect, "Never from").select(("category", "Fees")).run()
    upload(app, b"Assam\nGone", "sold.txt", DROP_ZONE)
    assert before - offered() == {"T-0", "T-1", "POST"}
    assert "not in the data: Gone" in said(app.warning)
    go(go(app, "data"), "take_away")
    labelled(app.multiselect, "Only from").select(("category", "Tea")).run()
    assert not {item for item in offered() if isinstance(item, str)} - {
        f"T-{n}" for n in range(2, 8)
    }

    upload(app, b"nothing known", "other.txt", DROP_ZONE)
    assert ("Nothing in other.txt" in said(app.error), len(app.dataframe)) == (True, 0)
    [stop] = [button for button in app.button if button.label.startswith("Stop using")]
    stop.click().run()
    assert "T-0" in offered()


@pytest.mark.slow
def test_the_audience_and_the_pairs(app):
    ratings = read_ratings(SHOP)
    labelled(opened(app, "Who to offer this to").selectbox, "Product").select("T-3").run()
    wanted = Recommender(ratings).audience("T-3")
    assert downloaded(app, "audience.csv").customer.tolist() == wanted.user.tolist()

    opened(app, "Goes with")
    for toggle, how in (
        (None, {"sure": True}),
        ("Also pairs that may be luck", {}),
        ("Count by visit", {"by_visit": True}),
    ):
        if toggle:
            labelled(app.toggle, toggle).set_value(True).run()
        wanted = together(ratings, length=3, **how)
        assert downloaded(app, "goes_with.csv").together.tolist() == wanted.together.tolist()


def test_it_says_when_no_pair_is_sure(mine):
    go(mine, "take_away").session_state["sheets person"] = "Goes with"
    assert ("No pair is sure" in said(mine.run().warning), len(mine.dataframe)) == (True, 0)


@pytest.mark.slow
def test_advice_on_other_data_makes_no_sheet(app):
    saved = comparison_file.to_bytes(visitor(app).comparison)
    assert upload(app, saved, "run.json").dataframe
    upload(upload(app, RATINGS), saved, "run.json")
    assert labelled(go(app, "take_away").selectbox, "Method").value is None
    assert not app.dataframe


@pytest.mark.parametrize(
    ("page", "file", "sheet"),
    [("take_away", "lists.xlsx", "recommendations"), ("compare", "comparison.xlsx", "per_user")],
)
@pytest.mark.slow
def test_a_large_workbook_is_made_in_the_queue(app, monkeypatch, page, file, sheet):
    monkeypatch.setattr(downloads, "MOST_CELLS_AT_A_CLICK", 100)
    monkeypatch.setattr(estimates, "SECONDS_PER_CELL", 1e-3)
    assert file not in visitor(go(app, page)).downloads
    run = visitor(click(app, "Make Excel")).runs[f"file {file}"]
    assert (run.heavy, run.memory > 0) == (True, True)
    assert downloaded(app, file)[sheet].iloc[:, :2].isin(["C119"]).any(axis=None)
