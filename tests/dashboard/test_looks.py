"""What only a browser shows: the lengths of bars, and how much meets the eye."""

import pytest
from playwright.sync_api import expect

from dashboard.charts.bars import Bar, bars
from tests.first_screen import first_screen
from tests.helpers import ratings_frame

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


def test_the_first_screen_is_calm_and_its_bars_are_true_on_a_phone(visit, tmp_path):
    visitor = visit(draws="fields tables")
    visitor.sees("would be offered")
    words, controls = first_screen(visitor)
    assert "would be offered" in " ".join(words)
    assert len(words) <= 190
    assert len(controls) <= 21
    assert {"Like threshold", "List length", "Split seeds"} <= set(controls)

    visitor.page.set_viewport_size({"width": 390, "height": 800})
    drawn = visitor.main.locator(".leaderboard .bar")
    shares = [float(text.removesuffix("%")) for text in drawn.all_inner_texts()]
    _, lengths, _ = zip(*drawn.evaluate_all(_MEASURED), strict=True)
    assert lengths == pytest.approx([lengths[0] * share / shares[0] for share in shares], abs=1)

    visitor.page.set_viewport_size({"width": 1440, "height": 900})
    orders = ratings_frame().rename(columns={"user": "customer", "rating": "quantity"})
    orders[["customer", "item", "quantity"]].to_csv(tmp_path / "orders.csv", index=False)
    visitor.upload(tmp_path / "orders.csv")
    visitor.sees("Hidden purchases found")
    visitor.sees("Finding the best should take")
    expect(visitor.sidebar).to_contain_text("60 customers, 40 products")
