"""`csi best` beside irspack's search, on the same files, for NDCG at 20."""

import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.generated import write_split
from benchmarks.rows import HERE, MOVIELENS, Row, external, met, peers_python
from benchmarks.timing import race
from csi_core import read_ratings

FAMILIES = ("IALS", "RP3beta", "CosineKNN", "DenseSLIM")  # the last is EASE


def rows(folder: Path) -> Iterator[Row]:
    rated = pd.read_csv(external(MOVIELENS), sep="\t", names=["user", "item", "rating", "time"])
    yield _row("MovieLens 100K", *write_split(rated[rated["rating"] >= 3], folder), FAMILIES)
    train, test = (
        _as_pairs(external(f"data/lightgcn-lastfm/{n}.txt"), folder) for n in ("train", "test")
    )
    yield _row("Last.fm, irspack without EASE", train, test, FAMILIES[:-1])


def _as_pairs(lists: Path, folder: Path) -> Path:
    likes, path = read_ratings(lists, layout="lists"), folder / f"{lists.stem}-pairs.csv"
    pairs = {"user": likes.user_ids[likes.users], "item": likes.item_ids[likes.items]}
    pd.DataFrame(pairs).to_csv(path, index=False)
    return path


def _row(name: str, train: Path, test: Path, families: tuple[str, ...]) -> Row:
    best = [sys.executable, "-m", "csi_core", "best", train, "--test-file", test]
    goal = ["--length", 20, "--tune", "ndcg", "--format", "json", "--quiet"]
    peer = [peers_python("irspack"), HERE / "search_peer.py", train, test, *families]
    ours, theirs = race([[*best, *goal], peer], rounds=1)
    [chosen] = (r for r in ours.output["results"] if r["name"] == ours.output["chosen"])
    ndcg, their_ndcg = chosen["metrics"]["ndcg"]["mean"], theirs.output["ndcg"]
    quality, time = ndcg / their_ndcg, ours.seconds / theirs.seconds
    measured = (
        f"{ours.seconds:.1f} s, `{chosen['method']}` {ndcg:.4f}; irspack {theirs.seconds:.1f} s, "
        f"{theirs.output['chosen']} {their_ndcg:.4f}: **{quality:.1%}** of the NDCG in "
        f"**{time:.2f}** of the time"
    )
    return f"`csi best`, {name}", measured, "99%, 0.5", met(quality >= 0.99 and time <= 0.5)
