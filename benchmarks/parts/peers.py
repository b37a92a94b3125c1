"""One method beside other libraries, which fit it on the same training file and measure it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from benchmarks.generated import write_likes, write_split
from benchmarks.rows import (
    HERE,
    MOVIELENS,
    MOVIETWEETINGS,
    Row,
    compare,
    external,
    met,
    peers_python,
    write_shop,
)
from benchmarks.timing import Timing, race
from csi_core import read_ratings
from csi_core.likes.network import build_network
from csi_core.likes.selection import Selection

ROUNDS = 3
KNN = "item-knn:shrink=0"  # as `implicit` has no shrinkage
_SAME_NDCG = 0.02


def rows(folder: Path) -> Iterator[Row]:
    generated = write_likes(folder / "likes.csv", 6040, 3700, 836_000)
    for data, path in (
        ("MovieLens 100K", external(MOVIELENS)),
        ("generated 6,040 × 3,700, 836,000 links", generated),
    ):
        contest = _Contest(data, path, folder)
        contest.run(["ease"], ["rectools EASE", "cornac EASE", "irspack EASE"])
        yield contest.row("ease", ["rectools EASE", "cornac EASE"], 2)
        yield contest.row("ease", ["irspack EASE"])
        contest.run(["rp3beta", "item-cosine"], ["irspack RP3beta", "implicit cosine"])
        yield contest.row("rp3beta", ["irspack RP3beta"])
        yield contest.row("item-cosine", ["implicit cosine"], 1)
        if path != generated:  # which has no tastes to find
            contest.run(["ials"], ["implicit ALS"])
            yield contest.same_accuracy("ials", "implicit ALS")

    for data, path in (
        ("the shop", write_shop(folder)),
        ("MovieTweetings 100K", external(MOVIETWEETINGS)),
        ("CiteULike", external("data/citeulike-a/users.dat")),
    ):
        contest = _Contest(data, path, folder)
        contest.run([KNN, "item-cosine"], ["implicit cosine"])
        yield contest.row(KNN, ["implicit cosine"], 1 / 1.5)
        yield contest.row("item-cosine", ["implicit cosine"])
    contest.run(["rp3beta"], ["irspack RP3beta"])
    yield contest.row("rp3beta", ["irspack RP3beta"])


class _Contest:
    """One split of one file, and the timings on it."""

    def __init__(self, data: str, path: Path, folder: Path) -> None:
        likes = build_network(read_ratings(path), Selection(), None)
        self._files = write_split(pd.DataFrame({"user": likes.users, "item": likes.items}), folder)
        self._data, self._timings = data, dict[str, Timing]()

    def run(self, methods: Sequence[str], rivals: Sequence[str]) -> None:
        train, test = self._files
        commands = [compare(train, "--test-file", test, "--method", spec) for spec in methods]
        for rival in rivals:
            python = peers_python("irspack" if rival.startswith("irspack") else "peers")
            commands.append([python, HERE / "peer.py", rival, train, test])
        self._timings.update(zip([*methods, *rivals], race(commands, ROUNDS), strict=True))

    def row(self, method: str, rivals: Sequence[str], target: float | None = None) -> Row:
        text, ratio = self._times(method, rivals)
        ours = self._mean(method, "recall") * self._timings[method].output["split"]["test_links"]
        hits = " / ".join(f"{n:.0f}" for n in (ours, *(self._theirs(r, "hits") for r in rivals)))
        verdict = (f"{target:.2g}×", met(ratio >= target)) if target else ("", "")
        return f"`{method}`, {self._data}", f"{text}; hits {hits}", *verdict

    def same_accuracy(self, method: str, rival: str) -> Row:
        ours, theirs = self._mean(method, "ndcg"), self._theirs(rival, "ndcg")
        text = f"{self._times(method, [rival])[0]}; NDCG {ours:.4f} / {theirs:.4f}"
        close = abs(ours / theirs - 1) <= _SAME_NDCG
        return f"`{method}`, {self._data}", text, f"NDCG within {_SAME_NDCG:.0%}", met(close)

    def _times(self, method: str, rivals: Sequence[str]) -> tuple[str, float]:
        ours = self._timings[method]
        ratio = min(self._timings[rival].seconds for rival in rivals) / ours.seconds
        theirs = "; ".join(f"{rival.split()[0]} {self._timings[rival]}" for rival in rivals)
        return f"{ours}; {theirs}: **{ratio:.2f}×**", ratio

    def _mean(self, method: str, metric: str) -> float:
        return self._timings[method].output["results"][0]["metrics"][metric]["mean"]

    def _theirs(self, rival: str, figure: str) -> float:
        return self._timings[rival].output[figure]
