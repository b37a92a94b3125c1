"""Mending a file in Chromium, without the keyboard."""

from playwright.sync_api import expect

from tests.core.reading.shop import export, links, order_lines
from tests.core.reading.test_tables import BOUGHT, LINES, SHOP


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
    page.get_by_role("button", name="These columns are right").click()
    expect(page.get_by_role("button", name="These columns are right")).to_have_count(0)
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


def test_two_dropped_files_are_joined(visit, tmp_path):
    paths = [tmp_path / name for name in ("orders.csv", "order_items.csv")]
    for path in paths:
        path.write_text(SHOP[path.name])
    visitor = visit("data?length=5")
    visitor.upload(paths)
    visitor.sees(f'Joined to orders.csv: on "order_id"; all {len(LINES)} rows match.')
    shows(visitor, "Purchases", len(BOUGHT))
    tick(visitor, "Join tables")
    shows(visitor, "Purchases", len(links(LINES, "o", "i")))
    tick(visitor, "Join tables")
    shows(visitor, "Purchases", len(BOUGHT))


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
