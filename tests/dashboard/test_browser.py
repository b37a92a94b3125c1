"""The dashboard in Chromium."""

from playwright.sync_api import expect

from csi_core import compare, load
from tests.browser import EVERYTHING
from tests.helpers import MARKUP_ITEMS, markup_frame


def csi_recall(path, **settings):
    return compare(path, methods="csi", fill="popular", **settings).results[0].mean("recall")


def test_upload_compare_recommend_save_and_reopen(visit, ratings_file, tmp_path):
    visitor = visit("?length=5", "fields tables")
    visitor.upload(ratings_file)
    visitor.sees("ratings.csv: 60 users")
    before, after = (csi_recall(ratings_file, length=5, threshold=t) for t in (3, 4))
    assert before != after
    visitor.table_shows(before)
    visitor.enter("Like threshold", 4)
    visitor.table_shows(after)

    visitor.go("Recommendations")
    visitor.sees("Because you liked")
    assert "threshold=4" in visitor.page.url

    visitor.go("Compare")
    visitor.sees("Keep and share")
    saved = visitor.download("Save", tmp_path)
    assert load(saved).data.threshold == 4

    colleague = visit(draws="fields tables")
    colleague.sees("Keep and share")
    colleague.upload(saved)
    colleague.sees("This is the saved comparison comparison.json")
    colleague.table_shows(after)


def test_movielens_gives_the_table_and_the_curves(visit, shared):
    visitor = visit(draws="fields charts tables")
    visitor.upload(shared / "data/ml-100k/u.data")
    visitor.sees("943 users, 1,574 items, 82,520 likes")
    visitor.table_shows(csi_recall(shared / "data/ml-100k/u.data", length=10))
    expect(visitor.page.locator(".st-key-curves .legend .traces")).to_have_count(5)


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
    assert visitor.page.locator("i").count() == 0


def test_back_and_forward_restore_the_settings(visit):
    visitor = visit("data?threshold=4")
    visitor.sees("a rating of 4 or more")
    visitor.enter("Like threshold", 5)
    visitor.sees("a rating of 5 or more")
    visitor.page.wait_for_url("**/data?threshold=5")
    visitor.page.go_back()
    visitor.sees("a rating of 4 or more")
    visitor.page.go_forward()
    visitor.sees("a rating of 5 or more")
