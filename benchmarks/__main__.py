"""Run the benchmarks, or the named parts of them, and print Markdown rows."""

import argparse
import compileall
import pkgutil
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.generated import write_likes
from benchmarks.rows import HERE, compare
from benchmarks.timing import run

# Each is imported only if it is run: some need more than the core.
PARTS = [module.name for module in pkgutil.iter_modules([str(HERE / "parts")])]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    chosen = parser.parse_args().parts or PARTS
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    _compile()
    print("| work | measured | target | met |\n| --- | --- | --- | --- |")
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder:
            for row in import_module(f"benchmarks.parts.{name}").rows(Path(folder)):
                print(f"| {' | '.join(row)} |", flush=True)


def _compile() -> None:
    """The Python files, as an install does, and the kernels of every route."""
    compileall.compile_dir(HERE.parent / "csi_core", quiet=1)
    methods = [
        word
        for key in ("csi", "item-knn", "rp3beta-pruned", "csi-product", "ease", "ials")
        for word in ("--method", key)
    ]
    with tempfile.TemporaryDirectory() as folder:
        for shape in ((300, 50, 3000), (900, 1000, 3000)):
            run(compare(write_likes(Path(folder) / "likes.csv", *shape), "--seeds", 0, *methods))


if __name__ == "__main__":
    main()
