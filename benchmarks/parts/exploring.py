"""How long Explore and How it works take on a server that has just started, and the map of a real
shop: 84.51°'s Complete Journey. It needs Playwright."""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.parts.buying_again import write_complete_journey
from benchmarks.rows import Row, met
from benchmarks.timing import run
from tests.browser import Visitor, chromium, served

_READING_MILLISECONDS = 13_000
_MAP_ALONE = """
import json, sys, time
from csi_core import read_ratings
from csi_core.compute.progress import silent
from csi_core.likes.network import build_network
from csi_core.likes.selection import Selection
from csi_core.workflow import exploring

network, found = build_network(read_ratings(sys.argv[1]), Selection()), {}
for name in "mapping", "correcting":
    task = getattr(exploring, name)(network)
    expected, start = task.estimate().seconds, time.perf_counter()
    task.run(silent)
    found[name] = time.perf_counter() - start, expected
print(json.dumps(found))
"""
_SLID = """async () => {
    const [slider, start] = [document.querySelector(".mix input"), performance.now()];
    slider.value = slider.max / 2;
    slider.dispatchEvent(new Event("input"));
    await new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)));
    return (performance.now() - start) / 1000;
}"""


def rows(folder: Path) -> Iterator[Row]:
    for action, seconds, target in _waits(folder):
        yield f"demo: {action}", f"{seconds:.2f} s", f"{target} s", met(seconds <= target)
    timing = run([sys.executable, "-c", _MAP_ALONE, write_complete_journey(folder)])
    for name, what in (("mapping", "the map"), ("correcting", "the examples")):
        seconds, expected = timing.output[name]
        yield (
            f"Complete Journey: {what}",
            f"{seconds:.1f} s, expected {expected:.1f} s; {timing.gigabytes:.2f} GB with reading",
            "10 s, 1 GB",
            met(seconds < 10 and timing.gigabytes < 1),
        )


def _waits(folder: Path) -> Iterator[tuple[str, float, float]]:
    command = [sys.executable, "-c", "from dashboard.launch import main; main()"]
    with chromium() as browser, served(command, folder) as (port, _):

        def timed(act: Callable[[], object], selector: str) -> float:
            visitor.settle()
            visitor.page.wait_for_timeout(2000)  # the browser goes on drawing the page before
            start = time.perf_counter()
            act()
            visitor.page.wait_for_selector(selector)
            return time.perf_counter() - start

        for who in ("the server's first visitor", "a later visitor"):
            visitor = Visitor(browser, port)
            visitor.page.wait_for_selector(".leaderboard")
            visitor.page.wait_for_timeout(_READING_MILLISECONDS)
            seconds = timed(partial(visitor.go, "Explore"), ".taste-map svg")
            yield f"the map, for {who} after 15 s on Compare", seconds, 2
        dot = visitor.page.locator(".taste-map circle").first
        yield "a dot's matches", timed(lambda: dot.click(force=True), ".taste-map .chosen"), 2
        person = visitor.page.get_by_text("Somebody in the data")
        yield "a person on the map", timed(person.click, ".taste-map .rank"), 2
        yield "How it works", timed(lambda: visitor.go("How it works"), ".mix li"), 2
        yield "the slider", visitor.page.evaluate(_SLID), 0.3
