"""Mending a file in Chromium, without the keyboard."""

import pandas as pd
from playwright.sync_api import expect

from tests.core.reading.shop import export, links, order_lines
from tests.core.reading.test_keys import addresses, shop


def test_a_refused_file_is_mended_with_the_mouse_alone(visit, tmp_path):
    lines, path = order_lines(), tmp_path / "myynti.csv"
    template = "s{dow},{who},{title},{status}"
    path.write_text(export("myyjä,ostaja,tavara,tila", template, lines), encoding="utf-8")
    visitor = visit("data?length=5", "fields tables code")
    page = visitor.page

    def pick(menu, column):
        visitor.settle()
        page.locator(f"[class*=st-key-read_{menu}_column]").get_by_role("combobox").click()
        page.get_by_role("option", name=column).click()

    def shows_likes(rows):
        likes = page.get_by_test_id("stMetric").filter(has_text="Likes")
        expect(likes).to_contain_text(str(len(links(rows, "who", "title"))))

    visitor.sees("MovieLens demo")
    visitor.upload(path)
    visitor.sees("How should this file be read?")
    visitor.table_shows("Ann B0")
    expect(page.get_by_test_id("stMetric")).to_have_count(0)
    page.get_by_role("button", name="Go to “User column”").click()
    expect(page.locator("[class*=st-key-read_user_column] input")).to_be_focused()

    pick("user", "ostaja")
    visitor.sees("Back to the guesses")
    visitor.settle()
    visitor.press("These columns are right")
    visitor.misses("These columns are right")
    shows_likes(lines)
    visitor.sees("Rows count alike")
    page.get_by_test_id("stCheckbox").filter(has_text="refunded").locator("label").click()
    shows_likes([line for line in lines if line["status"] == "paid"])

    page.get_by_role("button", name="See the verdict").click()
    visitor.sees("--user-column ostaja --item-column tavara")
    visitor.sees("--keep tila=paid")


def tick(visitor, text):
    visitor.settle()
    visitor.page.get_by_test_id("stCheckbox").filter(has_text=text).locator("label").click()


def shows(visitor, figure, count):
    metric = visitor.page.get_by_test_id("stMetric").filter(has_text=figure)
    expect(metric.get_by_test_id("stMetricValue")).to_have_text(f"{count:,}")


def test_a_wrong_key_is_mended_with_the_mouse_and_the_sheet_has_the_right_addresses(
    visit, tmp_path
):
    tables = shop("turned", "turned")
    for name, text in tables.items():
        (tmp_path / name).write_text(text)
    visitor = visit("data?length=3")
    visitor.upload([tmp_path / name for name in tables])
    visitor.sees("but not for names and addresses")
    visitor.sees("70 of 70 rows match")
    visitor.settle()
    visitor.main.get_by_role("combobox", name="Key of customers").click()
    visitor.page.get_by_role("option", name="customers.customer_number").click()
    visitor.sees("customer_number 25, id 1, email p0")
    visitor.misses("but not for names")
    visitor.press("See the verdict")
    visitor.main.get_by_role("link", name="Get the sheets").click()
    sheet = pd.read_csv(visitor.download("CSV", tmp_path), dtype=str)
    assert dict(zip(sheet.iloc[:, 0], sheet.email, strict=True)) == addresses("turned")["email"]


def test_a_real_survey_is_mended(visit, shared):
    visitor = visit("data?length=2")
    visitor.upload(shared / "data/surveys/star-wars.csv")
    shows(visitor, "Likes", 3897)
    tick(visitor, "view the following characters")
    visitor.sees("Pick single columns (20 picked)")
    tick(visitor, "films have you seen")
    visitor.sees("Pick single columns (14 picked)")
    visitor.sees("cannot tell which of these answers are likes")
    tick(visitor, "Very favorably")
    shows(visitor, "Items", 14)
    tick(visitor, "Somewhat favorably")
    visitor.sees('an answer of "Very favorably" or "Somewhat favorably"')
    text = (shared / "data/surveys/star-wars.csv").read_bytes()
    shows(visitor, "Likes", text.count(b",Very favorably") + text.count(b",Somewhat favorably"))
