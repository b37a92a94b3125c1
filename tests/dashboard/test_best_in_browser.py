"""Stopping a search, and the methods' chips, in Chromium."""

import re

from playwright.sync_api import expect


def test_stop_keeps_the_best_so_far(visit):
    visitor = visit()
    visitor.sidebar.get_by_text("Expert settings").click()
    estimate = visitor.main.get_by_text("Finding the best should take")
    visitor.settle()
    usual = estimate.inner_text()
    visitor.page.get_by_text("Thorough").click()
    expect(estimate).not_to_have_text(usual)
    visitor.settle()
    visitor.page.get_by_role("button", name="Find the best").click()
    visitor.sees("Standings so far")
    expect(visitor.page.get_by_role("button", name="Find the best")).to_have_count(0)
    visitor.main.get_by_role("button", name="Stop").click()
    visitor.sees("measured on only the first of your 4 seeds")
    visitor.sees("Finish the search")
    expect(visitor.sidebar.get_by_role("textbox", name="Split seeds")).to_have_value("0-3")


def luminance(css):
    parts = [int(part) / 255 for part in re.findall(r"\d+", css)[:3]]
    linear = [p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


def test_method_chips_can_be_read_in_the_dark_theme(visit):
    visitor = visit("how-it-works?embed_options=dark_theme")
    visitor.page.emulate_media(color_scheme="dark")
    sidebar = visitor.page.get_by_test_id("stSidebar")
    expect(sidebar).to_have_css("background-color", "rgb(27, 37, 48)")
    sidebar.get_by_text("Expert settings").click()
    chip = sidebar.locator("[data-tag]").first
    colours = chip.evaluate("e => [getComputedStyle(e).color, getComputedStyle(e).backgroundColor]")
    dark, light = sorted(map(luminance, colours))
    assert (light + 0.05) / (dark + 0.05) >= 4.5
