"""The paper's five methods on sparse and on large data, and the time that was announced."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.generated import write_likes
from benchmarks.rows import MOVIETWEETINGS, Row, compare, external, met, write_shop
from benchmarks.timing import run

# Prints the expected time as soon as it is known, and stops.
_EXPECTED = """
import sys, csi_core
def tell(done, seconds):
    print(seconds)
    sys.exit()
csi_core.compare(sys.argv[1], seeds=range(int(sys.argv[2])), progress=tell)
"""


def rows(folder: Path) -> Iterator[Row]:
    yield _row("MovieTweetings 100K, ten seeds", external(MOVIETWEETINGS), seeds=10)
    yield _row("the shop, one seed", write_shop(folder))
    yield _row("ten times the shop, one seed", write_shop(folder, times=10))
    for users, items, links in (50_000, 10_000, 900_000), (70_000, 10_000, 8_000_000):
        likes = write_likes(folder / "likes.csv", users, items, links)
        yield _row(f"generated {users:,} × {items:,}, {links:,} links, one seed", likes)


def _row(work: str, path: Path, seeds: int = 1) -> Row:
    whole = run(compare(path, "--seeds", *range(seeds)))
    until_told = run([sys.executable, "-c", _EXPECTED, path, seeds])
    expected, wait = until_told.output, whole.seconds - until_told.seconds
    measured = f"{whole}; expected {expected:.1f} s, waited {wait:.1f} s"
    return work, measured, "expected within 2×", met(expected / 2 <= wait <= 2 * expected)
