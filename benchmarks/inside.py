"""Figures from inside a process, by the public interface, so that any version can be asked.

`python inside.py expected FILE SEEDS` prints the expected time as soon as it is known, and
`python inside.py again FILE SEEDS` the seconds of a comparison once everything is loaded.
"""

import sys
import time
from typing import NoReturn

import csi_core


def expected(path: str, seeds: range) -> None:
    def tell(done: float, seconds: float) -> NoReturn:
        print(seconds)
        sys.exit()

    csi_core.compare(path, seeds=seeds, progress=tell)


def again(path: str, seeds: range) -> None:
    csi_core.compare(path, seeds=seeds)
    start = time.perf_counter()
    csi_core.compare(path, seeds=seeds)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    {"expected": expected, "again": again}[sys.argv[1]](sys.argv[2], range(int(sys.argv[3])))
