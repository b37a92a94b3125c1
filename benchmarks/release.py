"""The paper's five methods on sparse and on large data, beside the first release."""

import compileall
import io
import statistics
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.generated import write_likes
from benchmarks.rows import (
    HERE,
    MOVIELENS,
    MOVIETWEETINGS,
    Row,
    compare,
    external,
    largest_gap,
    met,
    write_shop,
)
from benchmarks.timing import Command, Timing, race, run
from csi_core import read_ratings
from csi_core.likes.network import build_network
from csi_core.likes.selection import Selection

RELEASE = "058d42f"


def rows(folder: Path) -> Iterator[Row]:
    released, waits = _released(folder), _Waits()

    def side_by_side(name: str, path: Path, seeds: int, rounds: int) -> tuple[Timing, Timing, str]:
        command = compare(path, "--seeds", *range(seeds))
        ours, old = race([command, [*released, *command]], rounds)
        waits.add(name, path, seeds, ours)
        ratio, gap = old.seconds / ours.seconds, largest_gap(ours.output, old.output)
        return ours, old, f"{ours}; {RELEASE} {old}: **{ratio:.1f}×**; gap {gap:.0e}"

    shop = write_shop(folder)
    small, old, text = side_by_side("the shop", shop, 1, rounds=1)
    reached = old.seconds >= 15 * small.seconds and small.gigabytes < 1
    yield "the shop, one seed", text, "15×, 1 GB", met(reached)

    larger = write_shop(folder, times=10)
    large = run(compare(larger, "--seeds", 0))
    waits.add("ten times the shop", larger, 1, large)
    growth = f"time grew {large.seconds / small.seconds:.0f}×"
    text = f"{large}; {growth}, the paths walked {_paths(larger) / _paths(shop):.0f}×"
    yield "ten times the shop, one seed", text, "6 GB", met(large.gigabytes < 6)

    ours, old, text = side_by_side("MovieTweetings", external(MOVIETWEETINGS), 10, rounds=1)
    yield "MovieTweetings 100K, ten seeds", text, "3×", met(old.seconds >= 3 * ours.seconds)

    likes = write_likes(folder / "likes.csv", 50_000, 10_000, 900_000)
    ours, old, text = side_by_side("900,000 links", likes, 1, rounds=3)
    reached = old.seconds >= 2 * ours.seconds and old.gigabytes >= 2 * ours.gigabytes
    work = "generated 50,000 × 10,000, 900,000 links, one seed"
    yield work, text, "2×, half the memory", met(reached)

    likes = write_likes(folder / "likes.csv", 70_000, 10_000, 8_000_000)
    ours, old, text = side_by_side("8,000,000 links", likes, 1, rounds=1)
    reached = old.seconds >= ours.seconds and ours.gigabytes < 4
    yield "generated 70,000 × 10,000, 8,000,000 links, one seed", text, "1×, 4 GB", met(reached)

    yield _movielens(released)
    yield waits.row()


def _movielens(released: Command) -> Row:
    command = _inside("again", external(MOVIELENS), 10)
    turns = [[run(c).output for c in (command, [*released, *command])] for _ in range(5)]
    ours, old = map(statistics.median, zip(*turns, strict=True))
    text = f"{ours:.2f} s; {RELEASE} {old:.2f} s: **{old / ours:.1f}×**"
    return "MovieLens 100K, ten seeds, without start-up", text, "1×", met(old >= ours)


class _Waits:
    """The time that was announced, and the time from then to the end."""

    def __init__(self) -> None:
        self._pairs: dict[str, tuple[float, float]] = {}

    def add(self, name: str, path: Path, seeds: int, whole: Timing) -> None:
        until_told = run(_inside("expected", path, seeds))
        self._pairs[name] = until_told.output, whole.seconds - until_told.seconds

    def row(self) -> Row:
        text = "; ".join(f"{name} {a:.1f} / {b:.1f} s" for name, (a, b) in self._pairs.items())
        close = all(a <= 2 * b and b <= 2 * a for a, b in self._pairs.values())
        return "expected time / the wait that followed", text, "within 2×", met(close)


def _inside(question: str, path: Path, seeds: int) -> Command:
    return ["env", "PYTHONPATH=.", sys.executable, HERE / "inside.py", question, path, seeds]


def _released(folder: Path) -> Command:
    """Words that make the command after them run in the release, whose kernels are compiled."""
    archive = subprocess.run(
        ["git", "archive", RELEASE], cwd=HERE.parent, check=True, stdout=subprocess.PIPE
    )
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(root := folder / RELEASE, filter="data")
    compileall.compile_dir(root / "csi_core", quiet=1)
    words = ["env", "-C", root]
    for users in (20, 600):  # without a table, and with one
        run([*words, *compare("--seeds", 0, "--sample-users", users)])
    return words


def _paths(path: Path) -> float:
    """User → item → user → item, over all links."""
    likes = build_network(read_ratings(path), Selection(), None).rows()
    return float(likes.counts(likes.transposed().counts(likes.degrees)).sum())
