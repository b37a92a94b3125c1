"""Run the benchmarks, or the named parts of them, and print Markdown rows."""

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks import reading
from benchmarks.generated import write_likes, write_split
from benchmarks.timing import Command, race, run

HERE = Path(__file__).parent
PEERS_VENV = HERE.parent / ".venv-peers"
Row = tuple[str, str, str, str]  # work, measured, target, met


def compare(*arguments: object) -> Command:
    return [sys.executable, "-m", "csi_core", "compare", *arguments, "--format", "json", "--quiet"]


def met(condition: bool) -> str:
    return "yes" if condition else "**no**"


def external(name: str) -> Path:
    if not (folder := os.environ.get("CSI_TEST_DATA")):
        sys.exit("This part needs CSI_TEST_DATA; see docs/performance.md.")
    return Path(folder) / name


def reference(folder: Path) -> Iterator[Row]:
    data = external("data/ml-100k/u.data")
    ours, dense = race([compare(data), [sys.executable, external("reference.py"), data]], rounds=3)
    gap = max(
        abs(mine["metrics"][key]["mean"] / figures["mean"] - 1)
        for mine, theirs in zip(ours.output["results"], dense.output["results"], strict=True)
        for key, figures in theirs["metrics"].items()
    )
    ratio = dense.seconds / ours.seconds
    yield (
        "MovieLens 100K, five methods × ten seeds",
        f"{ours.seconds:.2f} s, dense reference {dense.seconds:.1f} s: **{ratio:.1f}×**; "
        f"largest relative gap {gap:.0e}",
        "10×",
        met(ratio >= 10),
    )


def peers(folder: Path) -> Iterator[Row]:
    python = PEERS_VENV / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", PEERS_VENV], check=True)
    install = [python, "-m", "pip", "install", "-q", "-r", HERE / "peers.txt"]
    subprocess.run(list(map(str, install)), check=True, stdout=sys.stderr)
    columns = ["user", "item", "rating", "time"]
    movielens = pd.read_csv(external("data/ml-100k/u.data"), sep="\t", names=columns)
    larger = pd.read_csv(write_likes(folder / "likes.csv", 6040, 3700, 836_000))
    for name, likes in (
        ("MovieLens 100K", movielens[movielens["rating"] >= 3]),
        ("generated 6,040 × 3,700, 836,000 links", larger),
    ):
        train, test = write_split(likes, folder)
        for method, rivals, target in (
            ("ease", ["rectools", "cornac"], 2),
            ("item-cosine", ["implicit"], 1),
        ):
            others: list[Command] = [
                [python, HERE / "peers.py", rival, train, test] for rival in rivals
            ]
            ours, *theirs = race(
                [compare(train, "--test-file", test, "--method", method), *others], 5
            )
            recall = ours.output["results"][0]["metrics"]["recall"]["mean"]
            hits = [round(recall * ours.output["split"]["test_links"]), *(t.output for t in theirs)]
            ratio = min(timing.seconds for timing in theirs) / ours.seconds
            times = ", ".join(f"{r} {t.seconds:.2f} s" for r, t in zip(rivals, theirs, strict=True))
            measured = f"{ours.seconds:.2f} s, {times}: **{ratio:.2f}×**"
            check = f"hits {' / '.join(map(str, hits))}"
            yield f"`{method}`, {name}", f"{measured}; {check}", f"{target}×", met(ratio >= target)


def scale(folder: Path) -> Iterator[Row]:
    timings = []
    for users, items, links, limit in (
        (50_000, 50_000, 500_000, 2),
        (7000, 10_000, 800_000, None),
        (70_000, 10_000, 8_000_000, 4),
    ):
        timing = run(compare(write_likes(folder / "likes.csv", users, items, links), "--seeds", 0))
        timings.append(timing)
        work = f"generated {users:,} × {items:,}, {links:,} links, five methods, one seed"
        verdict = (f"{limit} GB", met(timing.gigabytes < limit)) if limit else ("", "")
        yield work, str(timing), *verdict
    tenth, whole = timings[1:]
    time, memory = whole.seconds / tenth.seconds, whole.gigabytes / tenth.gigabytes
    growth = f"time {time:.1f}×, memory {memory:.1f}×"
    yield "from a tenth of the users and links to all", growth, "", ""


def shapes(folder: Path) -> Iterator[Row]:
    for name, shape in {
        "Netflix": (10_000, 6000, 701_947),
        "Amazon": (3604, 4000, 134_679),
        "RYM": (33_786, 5381, 613_387),
    }.items():
        timing = run(compare(write_likes(folder / "likes.csv", *shape)))
        yield (
            f"generated in the paper's {name} shape, five methods × ten seeds",
            str(timing),
            "",
            "",
        )
    timing = run(compare(external("data/movietweetings-100k/ratings.dat")))
    yield "MovieTweetings 100K, five methods × ten seeds", str(timing), "", ""


def reader(folder: Path) -> Iterator[Row]:
    for form in reading.FORMS:
        ours, plain = reading.measure(folder, 10_000_000, form)
        measured = f"{ours:.1f} s, `pandas.read_csv` {plain:.1f} s: **{ours / plain:.1f}×** as long"
        yield f"reading ten million generated rows, {form}", measured, "3×", met(ours <= 3 * plain)
    timings = []
    for rows in (1_000_000, 10_000_000):
        reading.write_ratings(path := folder / "ratings.csv", rows)
        timings.append(run([sys.executable, "-m", "csi_core", "inspect", path, "--format", "json"]))
    yield "`csi inspect`, one million rows and ten", "; ".join(map(str, timings)), "", ""


def dashboard(folder: Path) -> Iterator[Row]:
    from benchmarks.browsing import waits  # needs Playwright

    for action, seconds, target in waits(folder):
        yield f"dashboard: {action}", f"{seconds:.2f} s", f"{target} s", met(seconds <= target)


def main() -> None:
    parts = {part.__name__: part for part in (reference, peers, scale, shapes, reader, dashboard)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    compileall.compile_dir(HERE.parent / "csi_core", quiet=1)  # as an install does
    run(compare("--method", "csi", "--method", "ease", "--sample-users", 20))  # compile once
    print("| work | measured | target | met |\n| --- | --- | --- | --- |")
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder:
            for row in parts[name](Path(folder)):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
