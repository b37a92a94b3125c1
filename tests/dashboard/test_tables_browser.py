"""Joining two files and mending a survey in Chromium, without the keyboard."""

import sys

import pytest
from playwright.sync_api import expect

from tests.browser import served
from tests.core.reading.shop import links
from tests.core.reading.test_tables import BOUGHT, LINES, SHOP
from tests.dashboard.pages import APP

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def port(tmp_path_factory, browser):
    command = [sys.executable, "-m", "streamlit", "run", APP]
    with served(command, tmp_path_factory.mktemp("server")) as (port, _):
        yield port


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
    shows(visitor, "Likes", len(BOUGHT))
    tick(visitor, "Join tables")
    shows(visitor, "Likes", len(links(LINES, "o", "i")))
    tick(visitor, "Join tables")
    shows(visitor, "Likes", len(BOUGHT))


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
