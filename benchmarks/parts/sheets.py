"""Writing large sheets to Excel, and finding the items that go together."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.generated import write_likes
from benchmarks.rows import Row, met
from benchmarks.timing import Timing, run

_MOST_GIGABYTES = 0.8


def rows(folder: Path) -> Iterator[Row]:
    likes = write_likes(folder / "likes.csv", 110_000, 20_000, 500_000)
    _csi("recommend", "--wide", "--length", 1)  # compiles the reasons
    for flags in (), ("--wide",):
        timing = _csi("recommend", likes, *flags, "--export", folder / "lists.xlsx")
        count = len(timing.output["recommendations"])
        work = f"`csi {' '.join(['recommend', *flags])}` to Excel and a pipe, {count:,} rows"
        yield work, str(timing), "0.8 GB", met(timing.gigabytes < _MOST_GIGABYTES)

    small, large = (
        _csi("together", write_likes(likes, 200_000 * times, 50_000 * times, 600_000 * times))
        for times in (1, 10)
    )
    ratio = large.seconds / small.seconds
    measured = f"{small}; {large}: **{ratio:.1f}×** as long"
    work = "`csi together`, 600,000 generated links and 50,000 items, and ten times both"
    yield work, measured, "10×", met(ratio <= 10)


def _csi(*arguments: object) -> Timing:
    return run([sys.executable, "-m", "csi_core", *arguments, "--format", "json"])
