"""What a run is expected to cost, and telling the caller how far it has come."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from csi_core.compute.costs import duration_text

# Told the share that is done and the seconds the whole run is expected to take.
Progress = Callable[[float, float], object]

LONG_RUN_SECONDS = 10


@dataclass(frozen=True)
class Estimate:
    seconds: float
    memory: float  # bytes

    def then(self, later: "Estimate") -> "Estimate":
        return Estimate(self.seconds + later.seconds, max(self.memory, later.memory))


def silent(done: float, expected_seconds: float) -> None:
    pass


def stage(progress: Progress, index: int, stages: int) -> Progress:
    """For one of several runs of about the same size."""
    return lambda done, seconds: progress((index + done) / stages, seconds * stages)


@contextmanager
def reporting(progress: Progress | bool) -> Iterator[Progress]:
    """True is a bar on standard error, after the expected time if the run is long."""
    if not isinstance(progress, bool):
        yield progress
        return
    if not progress:
        yield silent
        return
    from tqdm import tqdm

    bar: Any = None

    def show(done: float, expected_seconds: float) -> None:
        nonlocal bar
        if bar is None:
            if expected_seconds >= LONG_RUN_SECONDS:
                print(f"This should take {duration_text(expected_seconds)}.", file=sys.stderr)
            terminal = sys.stderr.isatty()
            bar = tqdm(
                total=1,
                bar_format="{percentage:3.0f}%|{bar:30}| {elapsed}<{remaining}",
                leave=False,
                mininterval=0.1 if terminal else 5,  # a log file gets a few lines, not hundreds
                miniters=0,
            )
        bar.update(done - bar.n)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
