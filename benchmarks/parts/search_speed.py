"""`csi best` beside an earlier release, and the waits that it announces. It takes ten minutes."""

import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

from benchmarks import release
from benchmarks.generated import write_likes
from benchmarks.rows import HERE, MOVIELENS, MOVIETWEETINGS, Row, external, met
from benchmarks.timing import Timing, race, run
from csi_core import best

# The estimate was fitted to none of these.
ANNOUNCED: dict[str, tuple[str, dict]] = {
    "FilmTrust": ("data/filmtrust/ratings.txt", {}),
    "MovieLens 100K": (MOVIELENS, {}),
    "Last.fm": ("data/lightgcn-lastfm/train.txt", {"seeds": [0]}),
    "WikiLens": ("data/wikilens/out.wikilens-ratings", {}),
    "MovieLens 100K, looking ahead": (MOVIELENS, {"split": "ahead"}),
}


def rows(folder: Path) -> Iterator[Row]:
    roots = HERE.parent, release.released()
    for shape in (300, 50, 3000), (900, 1000, 3000), (40, 2000, 9000):  # compiles every route
        likes = write_likes(folder / "likes.csv", *shape)
        for root in roots:
            run(release.best(root, likes, "--effort", "quick", "--seeds", 0))
    for root in roots:  # and the methods that use dates
        run(release.best(root, external("data/model-cars/orders.csv"), "--effort", "quick"))
    shop = [sys.executable, external("shop.py"), folder / "shop.csv", 20_000, 5_000, 60_000]
    subprocess.run(list(map(str, shop)), check=True)
    yield _beside("MovieTweetings", 5, external(MOVIETWEETINGS))
    yield _beside("the demo", 2)
    yield _beside("a generated shop of 60,000 lines", 2, folder / "shop.csv")
    yield _beside("CiteULike", 1, external("data/citeulike-a/users.dat"))
    for name in "amazon", "journey":
        yield _beside(f"looking ahead on {name}", 1, external(f"data/logs/{name}.csv.gz"))
    for name, (path, settings) in ANNOUNCED.items():
        yield _announced(name, external(path), settings)


def _beside(work: str, target: float, *file: Path) -> Row:
    roots = HERE.parent, release.released()
    ours, theirs = race([release.best(root, *file, "--seeds", 0) for root in roots], rounds=1)
    (method, recall), (their_method, their_recall) = _chosen(ours), _chosen(theirs)
    speed, quality = theirs.seconds / ours.seconds, recall / their_recall
    measured = (
        f"{ours.seconds:.1f} s, `{method}` {recall:.4f}; {release.RELEASE} {theirs.seconds:.1f} s, "
        f"`{their_method}` {their_recall:.4f}: **{speed:.1f}×**, **{quality:.1%}** of the recall"
    )
    is_met = speed >= target and quality >= 0.99
    return f"`csi best`, {work}", measured, f"{target:g}×, 99%", met(is_met)


def _chosen(timing: Timing) -> tuple[str, float]:
    [result] = (r for r in timing.output["results"] if r["name"] == timing.output["chosen"])
    return result["method"], result["metrics"]["recall"]["mean"]


def _announced(name: str, path: Path, settings: dict) -> Row:
    told: list[tuple[float, float]] = []
    with warnings.catch_warnings(action="ignore"):
        best(path, progress=lambda _, wait: told.append((time.perf_counter(), wait)), **settings)
    start, announced = told[0]
    taken = time.perf_counter() - start
    off = max(announced / taken, taken / announced)
    measured = f"{announced:.1f} s announced, {taken:.1f} s taken: **{off:.2f}×**"
    return f"the wait for `csi best`, {name}", measured, "1.5×", met(off <= 1.5)
