"""`csi best` beside the release fc97ca5, on the random split. It needs a clone with its history."""

import compileall
import io
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.generated import write_likes
from benchmarks.rows import HERE, Row, external, met
from benchmarks.timing import Command, Timing, race, run

RELEASE = "fc97ca5"
ONE_SEED = {
    "FilmTrust": "data/filmtrust/ratings.txt",
    "Last.fm": "data/lightgcn-lastfm/train.txt",
    "CiteULike": "data/citeulike-a/users.dat",
}


def rows(folder: Path) -> Iterator[Row]:
    roots = HERE.parent, _released(folder)
    for shape in (300, 50, 3000), (900, 1000, 3000), (40, 2000, 9000):  # compiles every route
        likes = write_likes(folder / "likes.csv", *shape)
        for root in roots:
            run(_best(root, likes, "--effort", "quick", "--seeds", 0))
    yield _row("the demo, four seeds", roots, 2, "--seeds", 0, 1, 2, 3)
    yield _row("the demo, quick", roots, 2, "--effort", "quick")
    for name, path in ONE_SEED.items():
        yield _row(f"{name}, one seed", roots, 1.5, external(path), "--seeds", 0)


def _released(folder: Path) -> Path:
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=HERE.parent)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(root := folder / RELEASE, filter="data")
    compileall.compile_dir(root / "csi_core", quiet=1)
    return root


def _best(root: Path, *arguments: object) -> Command:
    """Python takes `csi_core` from the folder that it is started in."""
    best = ["env", "-C", root, sys.executable, "-m", "csi_core", "best", *arguments]
    return [*best, "--split", "random", "--length", 50, "--format", "json", "--quiet"]


def _row(work: str, roots: tuple[Path, Path], target: float, *arguments: object) -> Row:
    ours, theirs = race([_best(root, *arguments) for root in roots], rounds=1)
    (method, recall), (their_method, their_recall) = _chosen(ours), _chosen(theirs)
    speed, quality = theirs.seconds / ours.seconds, recall / their_recall
    measured = (
        f"{ours.seconds:.1f} s, `{method}` {recall:.4f}; {RELEASE} {theirs.seconds:.1f} s, "
        f"`{their_method}` {their_recall:.4f}: **{speed:.1f}×**, **{quality:.1%}** of the recall"
    )
    is_met = speed >= target and quality >= 0.99
    return f"`csi best`, {work}", measured, f"{target:g}×, 99%", met(is_met)


def _chosen(timing: Timing) -> tuple[str, float]:
    [result] = (r for r in timing.output["results"] if r["name"] == timing.output["chosen"])
    return result["method"], result["metrics"]["recall"]["mean"]
