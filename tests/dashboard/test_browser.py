"""The dashboard in Chromium."""

from playwright.sync_api import expect

from tests.browser import EVERYTHING
from tests.helpers import MARKUP_ITEMS, markup_frame


def test_a_long_run_is_announced_holds_others_back_outlasts_its_page_and_can_be_stopped(visit):
    first, second = visit("paper?seeds=0-99&tune=auc"), visit("paper?seeds=50-55")
    first.go("Compare")
    first.sees("Comparing the methods should take about")
    first.page.get_by_role("button", name="Run").click()
    first.sees("Comparing the methods… This should take")
    second.go("Compare")
    second.sees("Waiting for the server")
    first.go("How it works")
    first.sees("A network small enough")
    first.reload()
    first.sees("Comparing the methods… This should take")
    second.sees("Waiting for the server")
    first.press("Stop")
    expect(first.page.get_by_test_id("stToast")).to_contain_text("was stopped")
    first.go("Compare")
    first.sees("Stopped.")
    second.sees("at random, 6 times")


def test_users_text_stays_text_in_the_pages_and_the_offline_report(visit, tmp_path):
    name = "<i>**a** :red[b] :smile: $c$ www.example.org -> :material_home: ![d](e).csv"
    path = tmp_path / name
    markup_frame().to_csv(path, index=False)
    visitor = visit("?length=3", EVERYTHING)
    visitor.upload(path)
    visitor.sees("9 users")
    caption = visitor.main.get_by_test_id("stCaptionContainer").filter(has_text="9 users")
    assert caption.inner_text().replace("\u2060", "").startswith(name)
    assert caption.locator("p *").count() == 0
    report = visitor.download("HTML report", tmp_path)

    visitor.go("Recommendations")
    visitor.sees("Because")
    titles = [text.split(". ", 1)[1] for text in visitor.main.locator(".lists b").all_inner_texts()]
    assert titles
    assert set(titles) <= set(MARKUP_ITEMS)

    visitor.page.goto(report.as_uri())
    expect(visitor.page.locator(".js-plotly-plot")).to_have_count(4)
    expect(visitor.page.locator("body")).to_contain_text(name)
    assert visitor.page.locator("i:not(:empty)").count() == 0  # the empty ones are circles
