"""Beside the dense NumPy version of the definitions."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.rows import MOVIELENS, Row, compare, external, largest_gap, met
from benchmarks.timing import race


def rows(folder: Path) -> Iterator[Row]:
    data = external(MOVIELENS)
    ours, dense = race([compare(data), [sys.executable, external("reference.py"), data]], rounds=3)
    ratio = dense.seconds / ours.seconds
    yield (
        "MovieLens 100K, five methods × ten seeds",
        f"{ours.seconds:.2f} s, dense reference {dense.seconds:.1f} s: **{ratio:.1f}×**; "
        f"largest relative gap {largest_gap(ours.output, dense.output):.0e}",
        "10×",
        met(ratio >= 10),
    )
