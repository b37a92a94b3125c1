"""In Chromium: Back and Forward lose nothing, and the address, controls and results agree."""

import os
import random
import re
from dataclasses import dataclass, replace
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from dashboard.session.state import DEMO_SETTINGS
from tests.browser import served
from tests.dashboard import slow_server

pytestmark = pytest.mark.slow

PAGES = {  # the link, the address, and words that only this page has
    "Compare": ("/", "Which recommender is best"),
    "Data": ("/data", "What was read"),
    "How it works": ("/how-it-works", "A network small enough"),
}
SEEDS = range(int(os.environ.get("CSI_HISTORY_SEEDS", 1)))  # more, for a longer look
SMALL = "?seeds=0&sample_users=20"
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


@dataclass(frozen=True)
class Entry:
    page: str = "Compare"
    length: int | None = None
    threshold: int | None = None


def query(visitor):
    return parse_qs(urlsplit(visitor.page.url).query)


def place_in_history(visitor):
    return visitor.page.evaluate("[navigation.currentEntry.index, navigation.entries().length]")


def control(visitor, label):
    return visitor.sidebar.get_by_role("spinbutton", name=label)


class Walk:
    """A visitor, and the history that any web page would have after the same steps."""

    def __init__(self, visitor):
        self.visitor, self.entries, self.at = visitor, [Entry()], 0

    def _on_to(self, **changes):
        self.entries[self.at + 1 :] = [replace(self.entries[self.at], **changes)]
        self.at += 1

    def go(self, page):
        self.visitor.go(page)
        self._on_to(page=page)

    def length(self, value):
        self.visitor.enter("List length", value or DEMO_SETTINGS.length)
        self._on_to(length=value)

    def threshold(self, value):
        self.visitor.enter("Like threshold", value or 3)
        self._on_to(threshold=value)

    def travel(self, *steps):
        """One after the other, without waiting for the server."""
        for step in steps:
            (self.visitor.page.go_back if step < 0 else self.visitor.page.go_forward)()
            self.at += step

    def reload(self):
        self.visitor.reload()

    def choices(self):
        now, behind, ahead = self.entries[self.at], self.at, len(self.entries) - self.at - 1
        return [
            [(self.go, page) for page in PAGES if page != now.page],
            [(self.length, value) for value in (None, 5, 7) if value != now.length],
            [(self.threshold, None if now.threshold else 4)],
            [(self.travel, *[-1] * count) for count in (1, 2) if count <= behind],
            [(self.travel, *steps) for steps in ([-1], [-1, 1]) if behind],
            [(self.travel, *[1] * count) for count in (1, 2) if count <= ahead],
            [(self.reload,)],
        ]

    def check(self):
        visitor, now = self.visitor, self.entries[self.at]
        length, threshold = now.length or DEMO_SETTINGS.length, now.threshold or 3
        path, words = PAGES[now.page]
        expect(control(visitor, "List length")).to_have_value(str(length))
        expect(control(visitor, "Like threshold")).to_have_value(str(threshold))
        visitor.sees(words)
        if now.page != "How it works":
            visitor.sees(f"a rating of {threshold} or more")
        if now.page == "Compare":
            visitor.sees(f"lists of {length},")
            visitor.misses("out of date")
        visitor.settle()
        asked = {key: [str(value)] for key, value in vars(now).items() if key != "page" and value}
        visitor.page.wait_for_url(
            lambda url: (urlsplit(url).path, parse_qs(urlsplit(url).query)) == (path, asked)
        )
        assert place_in_history(visitor) == [self.at, len(self.entries)]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("server", ["quick", "slow"])
def test_any_mix_of_links_edits_back_forward_and_reloads(visit, slow, server, seed):
    walk, chance = Walk(visit()), random.Random(f"{server} {seed}")
    if server == "slow":
        slow()
    walk.check()
    for _ in range(12):
        step, *given = chance.choice(chance.choice([kind for kind in walk.choices() if kind]))
        print(step.__name__, *given)
        step(*given)
        walk.check()


def test_on_a_slow_server_a_link_is_one_step_also_right_after_back(visit, slow):
    walk = Walk(visit())
    walk.check()
    slow()
    for step, given in ((walk.length, 7), (walk.go, "Data"), (walk.travel, -1)):
        step(given)
        walk.check()
    walk.travel(-1)
    walk.go("How it works")  # while the sidebar still shows 7
    walk.check()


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
    visitor.page.wait_for_url(re.compile("seeds=0-9"))
    with_the_file = query(visitor)
    visitor.page.evaluate("history.go(-2)")
    visitor.sees("A network small enough")
    visitor.page.wait_for_url(re.compile("how-it-works.*seeds=0-9"))
    assert (query(visitor), place_in_history(visitor)) == (with_the_file, [0, 3])
