"""What the parts of the benchmark share: a row of the table, our command, and the outside files."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

from benchmarks.timing import Command

HERE = Path(__file__).parent
Row = tuple[str, str, str, str]  # work, measured, target, met

MOVIELENS, MOVIETWEETINGS = "data/ml-100k/u.data", "data/movietweetings-100k/ratings.dat"
SHOP = 200_000, 50_000, 600_000  # customers, products and order lines


def compare(*arguments: object) -> Command:
    return [sys.executable, "-m", "csi_core", "compare", *arguments, "--format", "json", "--quiet"]


def met(condition: bool) -> str:
    return "yes" if condition else "**no**"


def external(name: str) -> Path:
    if not (folder := os.environ.get("CSI_TEST_DATA")):
        sys.exit("This part needs CSI_TEST_DATA; see docs/performance.md.")
    return Path(folder).resolve() / name


def write_shop(folder: Path, times: int = 1) -> Path:
    path = folder / f"shop-{times}.csv"
    sizes = (str(times * size) for size in SHOP)
    subprocess.run([sys.executable, external("shop.py"), path, *sizes], check=True)
    return path


@cache
def peers_python(name: str = "peers") -> Path:
    """The Python of a venv with the packages in NAME.txt, which is made on first use, in the
    checkout or in the folder that CSI_PEERS_DIR names."""
    venv = Path(os.environ.get("CSI_PEERS_DIR") or HERE.parent) / f".venv-{name}"
    python = venv / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    install = [python, "-m", "pip", "install", "-q", "-r", HERE / f"{name}.txt"]
    subprocess.run(list(map(str, install)), check=True, stdout=sys.stderr)
    return python


def largest_gap(ours: dict, theirs: dict) -> float:
    """The largest relative difference between two JSON results, over their methods and metrics."""
    return max(
        abs(mine["metrics"][key]["mean"] / figures["mean"] - 1)
        for mine, other in zip(ours["results"], theirs["results"], strict=True)
        for key, figures in other["metrics"].items()
    )
