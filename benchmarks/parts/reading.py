"""Time `read_ratings` against `pandas.read_csv` with text IDs, and among unrelated tables."""

import sqlite3
import sys
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.rows import Row, met
from benchmarks.timing import run
from csi_core.reading import read_ratings

FORMS = ("plain", "bad-rows", "quoted", "double-colon", "dates")


def write_ratings(path: Path, rows: int, form: str = "plain") -> None:
    """Ratings in random order, with about as many users and items a row as MovieLens 10M."""
    rng = np.random.default_rng(0)
    seconds = rng.integers(800_000_000, 1_700_000_000, rows)
    table = pa.table(
        {
            "user": rng.integers(1, rows // 140 + 3, rows),
            "item": rng.integers(1, rows // 900 + 300, rows),
            "rating": rng.integers(1, 11, rows) / 2,
            "timestamp": seconds.astype("datetime64[s]") if form == "dates" else seconds,
        }
    )
    if form == "quoted":
        table = table.cast(pa.schema([(name, pa.string()) for name in table.column_names]))
    csv.write_csv(table, path, csv.WriteOptions(include_header=False))
    body = path.read_bytes()
    if form == "bad-rows":
        middle = body.index(b"\n", len(body) // 2) + 1
        body = body[:middle] + b"7,7,n/a,1\n,7,3,1\n7\n" + body[middle:]
    path.write_bytes(b"user,item,rating,timestamp\n" + body)


def measure(folder: Path, rows: int, form: str = "plain") -> tuple[float, float]:
    """Seconds for `read_ratings`, and for `pandas.read_csv`, on a file written into `folder`."""
    path = folder / "ratings.csv"
    write_ratings(path, rows, form)
    start = time.perf_counter()
    pd.read_csv(path, dtype={"user": str, "item": str})
    baseline = time.perf_counter() - start
    if form == "double-colon":  # pandas' fast parser cannot read it, so it had the commas
        path.write_bytes(path.read_bytes().replace(b",", b"::"))
    start = time.perf_counter()
    read_ratings(path)
    return time.perf_counter() - start, baseline


def write_database(path: Path, unrelated: int) -> None:
    """100,000 purchases, and other tables of 5,000 rows, whose IDs overlap with theirs."""
    rng = np.random.default_rng(0)
    with closing(sqlite3.connect(path)) as database:
        for at in range(unrelated):
            # Names that differ only by a number would be parts of one table.
            word = "".join(chr(97 + at // 26**place % 26) for place in range(3))
            numbers = rng.integers(1, 500, (2, 5000))
            table = {"id": np.arange(5000) + 1, f"{word}_id": numbers[0], "size": numbers[1]}
            table |= {"name": [f"{word} {each}" for each in numbers[1]], "created": "2024-01-31"}
            pd.DataFrame(table).to_sql(f"app_{word}", database, index=False)
        bought = rng.integers(1, [2000, 500], (100_000, 2))
        purchases = pd.DataFrame(bought, columns=["customer_id", "product_id"])
        purchases.to_sql("purchases", database, index=False)


def among_unrelated_tables(folder: Path) -> Row:
    write_database(path := folder / "shop.db", 200)
    seconds, tables = [], []
    for sheet in (None, "purchases"):
        start = time.perf_counter()
        tables.append(read_ratings(path, sheet=sheet).report.plan["sheet"])
        seconds.append(time.perf_counter() - start)
    guessed, told = seconds
    measured = f"{guessed:.1f} s, with `--sheet` {told:.1f} s: **{guessed / told:.1f}×** as long"
    is_met = guessed <= 3 * told and tables[0] == tables[1]
    return "finding the purchases among 200 unrelated tables", measured, "3×", met(is_met)


def rows(folder: Path) -> Iterator[Row]:
    yield among_unrelated_tables(folder)
    for form in FORMS:
        ours, plain = measure(folder, 10_000_000, form)
        measured = f"{ours:.1f} s, `pandas.read_csv` {plain:.1f} s: **{ours / plain:.1f}×** as long"
        yield f"reading ten million generated rows, {form}", measured, "3×", met(ours <= 3 * plain)
    timings = []
    for count in (1_000_000, 10_000_000):
        write_ratings(path := folder / "ratings.csv", count)
        timings.append(run([sys.executable, "-m", "csi_core", "inspect", path, "--format", "json"]))
    yield "`csi inspect`, one million rows and ten", "; ".join(map(str, timings)), "", ""
