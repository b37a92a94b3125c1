"""In Chromium: whatever a visitor does, the fields, address, results and downloads agree."""

import os
import random
import re
from collections import Counter
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

from csi_core.checks import parse_seeds
from tests.browser import served
from tests.dashboard import slow_server
from tests.dashboard.walk import FIELDS, Walk

pytestmark = pytest.mark.slow

# For a longer look: CSI_WALK_STEPS=200 CSI_WALK_SEEDS=1-5
STEPS = int(os.environ.get("CSI_WALK_STEPS", 12))
SEEDS = parse_seeds(os.environ.get("CSI_WALK_SEEDS", "0"), 1000)
SMALL = "?seeds=0&sample_users=20"
HOLD_A_REQUEST_BACK = """socket.send = request => {
    delete socket.send;
    const bytes = request.slice();
    window.release = () => socket.send(bytes);
}; 0"""
SEARCHED = "which the paper of 2014 proposed"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="module")
def port(folder, browser):
    with served(slow_server.COMMAND, folder) as (port, _):
        yield port


@pytest.fixture
def slow(folder):
    yield (folder / "slow").touch
    (folder / "slow").unlink(missing_ok=True)


def query(visitor):
    return parse_qs(urlsplit(visitor.page.url).query)


def place_in_history(visitor):
    return visitor.page.evaluate("[navigation.currentEntry.index, navigation.entries().length]")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_walk(visit, folder, slow, seed):
    """Each kind of step is taken once before any is taken twice."""
    walk, chance, taken = Walk(visit(), folder), random.Random(seed), Counter()
    for number in range(STEPS):
        step, *given = min(walk.steps(chance), key=lambda s: taken[s[0]] + chance.random())
        print(number, step.__name__, *(each for each in given if each is not chance))
        taken[step] += 1
        step(*given)
        walk.check()


@pytest.mark.parametrize("fault", ["old results", "old download", "Traceback"])
def test_the_walk_notices_each_kind_of_fault(visit, folder, fault):
    (folder / "fault").write_text(fault * (fault == "old download"))
    walk = Walk(visit(), folder)
    walk.check()
    (folder / "fault").write_text(fault)
    walk.enter("length", "7")
    walk.page.wait_for_url("**length=7")
    try:
        with pytest.raises(AssertionError, match=f"^{fault}|\n +{fault} "):
            walk.check(patience=0)
    finally:
        walk.page.close()
        (folder / "fault").unlink()
        (folder / "server.log").write_text("")


def test_fields_whose_scripts_come_late_show_the_links_settings_and_change_none(visit, port):
    link = "?length=12&seeds=10-19&threshold=4"
    visitor = visit(None)
    with visitor.late_fields():
        visitor.page.goto(f"http://localhost:{port}/paper{link}")
        visitor.has_arrived()
        visitor.go("How it works")
    fields = [visitor.sidebar.locator(f"input[aria-label='{label}']") for label in FIELDS.values()]
    assert [field.input_value() for field in fields] == ["12", "4", "10-19"]
    visitor.sidebar.get_by_text("Expert settings").click()
    expect(visitor.sidebar.locator("[data-tag]")).to_have_count(5)
    visitor.go("The paper")
    visitor.settle()
    assert query(visitor) == parse_qs(link[1:])


def test_an_audience_has_the_size_that_was_typed_without_enter(visit, tmp_path):
    visitor = visit("take-away?seeds=0&sample_users=20&length=10")
    visitor.sees("For newcomers")
    visitor.main.get_by_role("tab", name="Who to offer").click()
    visitor.sees("stands highest")
    visitor.settle()
    visitor.main.get_by_role("spinbutton", name="People").fill("3")
    assert len(pd.read_csv(visitor.download("CSV", tmp_path, at_once=True))) == 3


def test_on_a_slow_server_a_link_is_one_step_also_right_after_back(visit, folder, slow):
    walk = Walk(visit("how-it-works"), folder, "How it works")
    slow()
    for step, *given in ((walk.enter, "length", "7"), (walk.go, "Data"), (walk.travel, -1)):
        step(*given)
        walk.check()
    walk.travel(-1)
    walk.go("The paper")  # while the sidebar still shows 7
    walk.check()


def test_an_edit_that_leaves_after_the_click_on_a_link_does_not_undo_the_click(visit):
    visitor = visit("paper")
    visitor.page.evaluate(HOLD_A_REQUEST_BACK)
    visitor.enter("List length", 7)
    visitor.page.wait_for_function("!!window.release")
    visitor.go("Data")
    visitor.settle()
    visitor.page.evaluate("release()")
    visitor.settle()
    visitor.sees("What was read")
    assert (visitor.page.url.split("/")[-1], place_in_history(visitor)) == ("data?length=7", [1, 2])


def test_on_a_phone_the_sidebar_closes_when_a_page_is_chosen(visit):
    visitor = visit("how-it-works")
    visitor.page.set_viewport_size({"width": 390, "height": 800})
    visitor.page.get_by_test_id("stExpandSidebarButton").click()
    visitor.sidebar.get_by_role("link", name="Data").click()
    visitor.page.wait_for_url("**/data")
    visitor.settle()
    expect(visitor.sidebar).to_have_attribute("data-collapsed", "true")


def test_a_search_outlasts_back_while_it_runs_and_is_there_on_return(visit, folder):
    visitor = visit(SMALL)
    visitor.enter("List length", 7)
    visitor.sees("lists of 7,")
    visitor.settle()
    (folder / "hold").touch()
    visitor.press("Find the best")
    visitor.sees("Finding the best…")
    visitor.page.go_back()
    visitor.misses("lists of 7,")
    visitor.page.go_forward()
    visitor.sees("lists of 7,")
    visitor.go("How it works")
    visitor.sees("A network small enough")
    (folder / "hold").unlink()
    visitor.page.wait_for_url(re.compile("method="))
    found = query(visitor)
    assert place_in_history(visitor) == [2, 3]

    visitor.page.go_back()
    visitor.sees(SEARCHED)
    visitor.page.wait_for_url(re.compile("method="))
    assert (query(visitor), place_in_history(visitor)) == (found, [1, 3])
    visitor.press("Start again")
    visitor.misses(SEARCHED)
    visitor.page.wait_for_url(lambda url: "method=" not in url)
    visitor.page.go_back()
    visitor.sees(SEARCHED)
    visitor.reload()
    visitor.sees(SEARCHED)


def test_back_gives_a_new_file_none_of_the_settings_of_the_one_before(visit, ratings_file):
    visitor = visit("how-it-works?threshold=5")
    visitor.enter("Like threshold", 4)
    visitor.page.wait_for_url(re.compile("threshold=4"))
    visitor.go("Data")
    visitor.page.wait_for_url(re.compile("/data"))
    visitor.upload(ratings_file)
    visitor.uses("ratings.csv")
    visitor.settle()
    with_the_file = query(visitor)
    visitor.page.evaluate("history.go(-2)")
    visitor.sees("A network small enough")
    visitor.page.wait_for_url(lambda url: "how-it-works" in url and "threshold=5" not in url)
    assert (query(visitor), place_in_history(visitor)) == (with_the_file, [0, 3])
