"""What only a browser shows: the lengths of bars, and how much meets the eye."""

import pytest

from dashboard.charts.bars import Bar, bars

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
