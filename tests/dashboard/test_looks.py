"""What only a browser shows: the lengths of bars, what meets the eye, and clicks on charts."""

import pytest
from playwright.sync_api import expect

from dashboard.charts.bars import Bar, bars
from tests.shop import shop_frame

_MEASURED = """bars => bars.map(bar => [
    bar.getBoundingClientRect().left,
    bar.getBoundingClientRect().width,
    bar.firstElementChild.getBoundingClientRect().right,
])"""


@pytest.mark.slow
@pytest.mark.parametrize("width", [390, 1440])
def test_bars_are_as_long_as_their_values(browser, width):
    shares = [0.32, 0.31, 0.29, 0.27, 0.169, 0.007]
    names = ["Short random walk (RP3beta pruned)", "x" * 80, *"abcd"]
    page = browser.new_page()
    page.set_viewport_size({"width": width, "height": 800})
    drawn = bars("", [Bar(name, "red", s) for name, s in zip(names, shares, strict=True)])
    page.set_content(f'<body style="margin: 0 40px">{drawn}')
    starts, lengths, ends = zip(*page.eval_on_selector_all(".bar", _MEASURED), strict=True)
    page.close()
    assert lengths == pytest.approx([lengths[0] * share / 0.32 for share in shares], abs=0.5)
    assert (len(set(starts)), lengths[0] > 200, max(ends) <= width - 40) == (1, True, True)


def test_the_first_screen_shows_the_evidence_and_its_bars_are_true_on_a_phone(visit):
    visitor = visit(draws="fields charts code")
    visitor.page.set_viewport_size({"width": 1440, "height": 900})
    visitor.sees("Keep and share")
    for part in ".st-key-verdict", ".leaderboard", ".st-key-curves .js-plotly-plot":
        expect(visitor.main.locator(part)).to_be_in_viewport(ratio=1)
    loaded = visitor.page.evaluate("performance.getEntriesByType('resource').map(r => r.name)")
    assert [any(name in url for url in loaded) for name in ("Plotly", "Highlighter")] == [1, 0]

    visitor.page.set_viewport_size({"width": 390, "height": 800})
    drawn = visitor.main.locator(".leaderboard .bar")
    shares = [float(text.removesuffix("%")) for text in drawn.all_inner_texts()]
    _, lengths, _ = zip(*drawn.evaluate_all(_MEASURED), strict=True)
    assert lengths == pytest.approx([lengths[0] * share / shares[0] for share in shares], abs=1)


def test_clicks_lead_from_a_bar_to_its_people_and_to_one_persons_lists(visit, tmp_path):
    def click_bar(chart, place):
        bars = visitor.main.locator(f".st-key-{chart} .barlayer .trace").last.locator(".point")
        visitor.settle()
        bars.nth(place).hover(force=True)
        bars.nth(place).click(force=True)

    visitor = visit("who-wins?length=3", draws="fields charts tables")
    shop_frame().to_csv(tmp_path / "orders.csv", index=False)
    visitor.upload(tmp_path / "orders.csv")
    visitor.sees("customers, with the largest difference first")
    click_bar("gaps", 0)
    visitor.sees("with the largest difference first")
    visitor.misses("Click one to see both lists")
    click_bar("outcomes", 1)
    expect(visitor.main.get_by_role("combobox", name="Show")).to_have_value("Both find as many")
    visitor.sees("The lists of")
    visitor.settle()
    table = visitor.main.get_by_test_id("stDataFrame")
    second = table.locator("tbody tr").nth(1).locator("td").first.text_content()
    table.click(position={"x": 40, "y": 88})
    visitor.sees(f"The lists of {second}.")
