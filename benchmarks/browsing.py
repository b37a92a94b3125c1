"""How long a visitor waits, on a server that has just started."""

import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from playwright.sync_api import expect

from benchmarks.generated import write_likes
from dashboard.main import PAGES
from tests.browser import Visitor, chromium, served


def waits(folder: Path) -> Iterator[tuple[str, float, int]]:
    """The action, its seconds until the page is drawn, and the target."""
    command = [sys.executable, "-c", "from dashboard.launch import main; main()"]
    large = write_likes(folder / "large.csv", 100_000, 100_000, 500_000)
    with chromium() as browser, served(command, folder) as (port, _):
        visitor = Visitor(browser, port)
        start = time.perf_counter() - visitor.page.evaluate("performance.now()") / 1000
        visitor.page.wait_for_selector(".leaderboard")
        yield "the demo's verdict and bar chart", time.perf_counter() - start, 4
        visitor.page.wait_for_selector(".st-key-curves .legend")
        yield "its first plot, with an empty browser cache", time.perf_counter() - start, 4

        def timed(act: Callable[..., object], *arguments: object) -> float:
            visitor.settle()
            visitor.page.wait_for_timeout(2000)  # the browser goes on drawing the page before
            start = time.perf_counter()
            act(*arguments)
            visitor.settle()
            return time.perf_counter() - start

        def lengthen() -> None:
            visitor.enter("List length", 100)
            visitor.sees("In lists of 100")

        yield "list length to 100", timed(lengthen), 1
        changes = {title: timed(visitor.go, title) for title in reversed(PAGES.values())}
        slowest = max(changes, key=changes.__getitem__)
        yield f"slowest change of page ({slowest})", changes[slowest], 1

        visitor.go("Recommendations")
        visitor.upload(large)
        visitor.uses(large.name)
        visitor.settle()
        search = visitor.page.get_by_role("textbox", name="Search people")
        search.fill("77777")
        start = time.perf_counter()
        search.press("Enter")
        expect(visitor.page.get_by_role("combobox", name="Person")).to_have_value("77777")
        visitor.settle()
        seconds = time.perf_counter() - start
        yield "search among 100,000 generated users", seconds, 1
