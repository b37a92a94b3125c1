"""The page for taking sheets away."""

import io
import shlex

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
    assert sheet.head(8).equals(app.dataframe[1].value)
    assert downloaded(app, "newcomers.csv").equals(app.dataframe[2].value)
    offered = app.dataframe[0].value.iloc[:, :2].to_numpy().tolist()
    assert offered == workbook["offered"].to_numpy().tolist()
    assert dict(offered) == dict(sheet.filter(like="title_").stack().value_counts())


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
def test_what_is_left_out_outlasts_an_upload_and_the_commands_repeat_the_sheet(
    csi, tmp_path, monkeypatch
):
    frame = shop_frame().assign(newsletter=lambda rows: rows.customer_id != "C005")
    app = go(start(length="3", seeds="0", method=["grm", "csi"], sample_users="100"), "take_away")
    labelled(app.multiselect, "Never recommend").select("1").run()  # the demo keeps it to itself
    go(upload(app, frame.to_csv(index=False).encode(), "july.csv"), "take_away")
    labelled(app.multiselect, "Never recommend").select("T-1").select("T-2").run()
    labelled(app.multiselect, "Never from").select(("category", "Fees")).run()
    labelled(app.multiselect, "Do not write to").select("C001").run()
    labelled(app.multiselect, "Not to anybody with").select(("newsletter", "False")).run()
    upload(app, b"c7@example.com", "opted out.txt", "Drop in a list of customers not to write to")
    assert "still applies" not in said(app.info)

    newer = frame.query("product_id != 'T-2'").to_csv(index=False).encode()
    go(upload(app, newer, "august.csv"), "take_away")
    assert "What you left out for july.csv still applies" in said(app.info)
    assert "Excluded but not in the data: T-2." in said(app.warning)
    labelled(app.number_input, "Products in a list").set_value(2).run()
    sheet = downloaded(app, "lists.csv")
    assert not sheet.isin(["T-1", "POST", "C001", "C005", "C007"]).any(axis=None)

    monkeypatch.chdir(tmp_path)
    (tmp_path / "august.csv").write_bytes(newer)
    (tmp_path / "opted out.txt").write_text("c7@example.com")
    for tab, key in (
        ("For each customer", "lists"),
        ("Who to offer this to", "audience"),
        ("Goes with", "goes_with"),
    ):
        *first, last = opened(app, tab).code[-1].value.splitlines()
        for line in [*first * (key == "lists"), last]:
            assert csi(*shlex.split(line)[1:])[0] == 0
        made = pd.read_excel(f"{key}.xlsx", 1, engine="openpyxl")
        made = made.drop(columns="score", errors="ignore").round(2)
        assert made.to_numpy().tolist() == downloaded(app, f"{key}.csv").to_numpy().tolist()

    click(opened(app, "For each customer"), "Leave nothing out")
    assert len(downloaded(app, "lists.csv")) == 120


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
