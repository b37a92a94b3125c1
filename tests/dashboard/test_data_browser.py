"""Mending a file in Chromium, without the keyboard."""

import sys
from pathlib import Path

from playwright.sync_api import expect

from tests.browser import Visitor, chromium, served
from tests.core.reading.shop import export, links, order_lines

APP = Path(__file__).parents[2] / "app.py"


def test_a_refused_file_is_mended_with_the_mouse_alone(tmp_path):
    lines, path = order_lines(), tmp_path / "myynti.csv"
    template = "s{dow},{who},{title},{status}"
    path.write_text(export("myyjä,ostaja,tavara,tila", template, lines), encoding="utf-8")
    command = [sys.executable, "-m", "streamlit", "run", APP]
    with chromium() as browser, served(command, tmp_path) as (port, _):
        visitor = Visitor(browser, port, "?length=5")
        page = visitor.page

        def pick(menu, column):
            visitor.settle()
            page.locator(f".st-key-read_{menu}_column").get_by_role("combobox").click()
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
        expect(page.locator(".st-key-read_user_column input")).to_be_focused()

        pick("user", "ostaja")
        page.get_by_role("button", name="These columns are right").click()
        expect(page.get_by_role("button", name="These columns are right")).to_have_count(0)
        shows_likes(lines)
        visitor.sees("Rows count alike")
        page.get_by_test_id("stCheckbox").filter(has_text="refunded").locator("label").click()
        shows_likes([line for line in lines if line["status"] == "paid"])

        page.get_by_role("button", name="See the verdict").click()
        visitor.sees("--user-column ostaja --item-column tavara")
        visitor.sees("--keep tila=paid")
        assert not visitor.outside
