"""The dashboard's waits beside their targets. It needs Playwright."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.browsing import waits
from benchmarks.rows import Row, met


def rows(folder: Path) -> Iterator[Row]:
    for action, seconds, target in waits(folder):
        yield f"dashboard: {action}", f"{seconds:.2f} s", f"{target} s", met(seconds <= target)
