"""How long a visitor waits, on a server that has just started."""

import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from playwright.sync_api import expect

from benchmarks.generated import write_likes
from tests.browser import Visitor, chromium, served


def waits(folder: Path) -> Iterator[tuple[str, float, int]]:
    """The action, its seconds until the page shows the answer, and the target."""
    command = [sys.executable, "-c", "from dashboard.launch import main; main()"]
    large = write_likes(folder / "large.csv", 100_000, 100_000, 500_000)
    with chromium() as browser, served(command, folder) as (port, _):
        visitor = Visitor(browser, port)
        start = time.perf_counter() - visitor.page.evaluate("performance.now()") / 1000
        visitor.page.wait_for_selector(".leaderboard")
        yield "the demo's verdict and bar chart", time.perf_counter() - start, 5
        visitor.page.wait_for_selector(".st-key-curves .legend")
        yield "the demo's first Plotly chart", time.perf_counter() - start, 5

        def timed(act: Callable[[], object], text: str) -> float:
            visitor.settle()
            visitor.page.wait_for_timeout(2000)  # the browser goes on drawing the page before
            start = time.perf_counter()
            act()
            visitor.page.wait_for_function(
                "text => document.body.innerText.includes(text)", arg=text
            )
            return time.perf_counter() - start

        yield (
            "list length to 100",
            timed(lambda: visitor.enter("List length", 100), "In lists of 100"),
            1,
        )
        last_words = {
            "Data": "Template file",
            "Trade-offs": "Turn one knob",
            "Recommendations": "Because you",
            "How it works": "Catalogue used",
            "The paper": "Where its text",
            "Compare": "Keep and share",
        }
        changes = [timed(lambda p=page: visitor.go(p), text) for page, text in last_words.items()]  # type: ignore[misc]
        slowest = list(last_words)[changes.index(max(changes))]
        yield f"slowest change of page ({slowest})", max(changes), 1

        timed(lambda: visitor.go("Recommendations"), "Because you")
        timed(lambda: visitor.upload(large), "Search people")
        search = visitor.page.get_by_role("textbox", name="Search people")
        search.fill("77777")
        start = time.perf_counter()
        search.press("Enter")
        expect(visitor.page.get_by_role("combobox", name="Person")).to_have_value("77777")
        visitor.settle()
        seconds = time.perf_counter() - start
        yield "search among 100,000 generated users", seconds, 1
