"""The five-minute demo of docs/dashboard.md, step by step."""

from itertools import combinations

from playwright.sync_api import expect

from tests.helpers import camps_frame

BOXES = "labels => labels.map(label => label.getBoundingClientRect().toJSON())"


def assert_labels_are_apart(page, count):
    labels = page.locator(".taste-map .label")
    expect(labels).to_have_count(count)
    for a, b in combinations(labels.evaluate_all(BOXES), 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) <= 0


def test_the_five_minute_demo(visit, tmp_path):
    visitor = visit("explore")
    page = visitor.page
    visitor.sees("fall into 12 taste groups")
    assert_labels_are_apart(page, 12)
    page.set_viewport_size({"width": 390, "height": 800})
    expect(page.locator(".taste-map .group div")).to_have_count(12)
    assert_labels_are_apart(page, 12)
    page.set_viewport_size({"width": 1400, "height": 1000})
    expect(page.locator(".taste-map .group div")).to_have_count(36)
    dots = page.locator(".taste-map circle")
    dots.first.click(force=True)
    visitor.sees("Forrest Gump (1994) has 320 fans.")

    page.get_by_text("Pick titles yourself").click()
    visitor.sees("What you liked")
    for picked, place in enumerate((8, 30, 70), 1):
        visitor.settle()
        dots.nth(place).click(force=True)
        expect(page.locator(".taste-map .liked")).to_have_count(picked)
    expect(page.locator(".offers li")).to_have_count(16)

    visitor.go("How it works")
    offers = page.locator(".matches strong")
    expect(offers).to_have_text(["It offers Forrest Gump", "It offers Sleepless in Seattle"])
    visitor.sees("90% of those who liked Ghost also liked Forrest Gump.")
    visitor.sees("28% of those who liked Forrest Gump also liked Ghost.")
    first = page.locator('.mix li[data-place="1"] b')
    expect(first).to_have_text("Forrest Gump (1994)")
    page.locator(".mix input").fill("10")
    expect(first).to_have_text("Sleepless in Seattle (1993)")
    visitor.sees("NBI offers Forrest Gump (1994) as the best match for 102 of the 1,074 items")
    visitor.sees("For 639 of these 1,074 items")

    visitor.go("Compare")
    visitor.sees("Two-way match")
    page.get_by_role("link", name="Who wins where").click()
    visitor.sees("The lists of")
    visitor.go("Compare")
    visitor.press("Find the best")
    visitor.sees("Finding the best")  # the rest of a search has its own test
    visitor.press("Stop")

    camps_frame(bestsellers=3).to_csv(path := tmp_path / "club.csv", index=False)
    visitor.upload(path)
    visitor.uses("club.csv")
    visitor.go("Explore")
    visitor.sees("The 27 items fall into 3 taste groups")
    assert_labels_are_apart(page, 27)
