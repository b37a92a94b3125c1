"""Plain threads that share out blocks, count progress and stop when told to."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

T = TypeVar("T")

BLOCKS_MEMORY = 2**29  # for the blocks of all threads together
_CACHED_BYTES = 2**22
_BLOCK_ENTRIES = 2**17
_ENTRIES_PER_ROW = 16  # what an empty row counts as
POLL_SECONDS = 0.1
_STOP_GRACE_SECONDS = 1.0


class Stopped(Exception):
    """Unwinds a thread after the run was stopped or another thread failed."""


@dataclass
class Meter:
    """What the threads of one run share."""

    done: float = 0
    stopped: bool = False


@dataclass(frozen=True)
class Workers:
    count: int = 1
    meter: Meter = field(default_factory=Meter)
    block_size: int | None = None  # rows in a block; None lets the row width decide

    def alone(self) -> "Workers":
        return replace(self, count=1)

    def check(self) -> None:
        if self.meter.stopped:
            raise Stopped

    def blocks(self, rows: np.ndarray, width: int, wanted: int = 8) -> list[np.ndarray]:
        """`rows` in blocks that stay in cache, or of `wanted` rows if that is more and the
        memory for it is there, but always enough blocks to keep every thread busy."""
        fair_share = len(rows) if self.count == 1 else -(-len(rows) // (2 * self.count))
        affordable = BLOCKS_MEMORY // (8 * width * self.count)
        size = max(_CACHED_BYTES // (8 * width * wanted) * wanted, min(wanted, affordable))
        size = self.block_size or max(1, min(size, fair_share))
        return [rows[first : first + size] for first in range(0, len(rows), size)]

    def cuts(self, sizes: np.ndarray) -> list[slice]:
        """Blocks of consecutive sparse rows that have these numbers of entries."""
        ends = np.cumsum(sizes + _ENTRIES_PER_ROW)
        if self.block_size or not len(sizes):
            firsts = list(range(0, len(sizes), self.block_size or 1))
        else:
            entries = min(_BLOCK_ENTRIES, ends[-1] / (1 if self.count == 1 else 4 * self.count))
            firsts = np.unique(np.searchsorted(ends, np.arange(0, ends[-1], entries))).tolist()
        return [slice(*pair) for pair in pairwise([*firsts, len(sizes)])]

    def each(self, work: Callable[[T], object], parts: Sequence[T], worth: float = 0) -> None:
        """Do `work` on every part; together they advance the meter by `worth`."""
        waiting = iter(parts)
        failures: list[BaseException] = []

        def drain() -> None:
            try:
                for part in waiting:
                    self.check()
                    work(part)
                    self.meter.done += worth / len(parts)
            except BaseException as failure:
                failures.append(failure)
                self.meter.stopped = True

        helpers = [in_background(drain) for _ in range(min(self.count, len(parts)) - 1)]
        drain()
        wait(helpers)
        if failures:
            raise next((f for f in failures if not isinstance(f, Stopped)), failures[0])


def supervise(
    job: Callable[[], T], meter: Meter, total: float, report: Callable[[float], object]
) -> T:
    """Run `job` in the background, so that this thread can report and be interrupted.

    Anything raised here, by Ctrl-C or by `report`, stops the job at its next block.
    """
    running = in_background(_one_blas_thread()(job))
    try:
        while not running.done():
            report(min(meter.done / total, 1))
            wait([running], POLL_SECONDS)
    except BaseException:
        meter.stopped = True
        wait([running], _STOP_GRACE_SECONDS)
        raise
    value = running.result()
    report(1)
    return value


def in_background(call: Callable[[], T]) -> Future[T]:
    """An executor's thread would keep the process from ending."""
    answer: Future[T] = Future()

    def run() -> None:
        try:
            answer.set_result(call())
        except BaseException as failure:
            answer.set_exception(failure)

    threading.Thread(target=run, daemon=True).start()
    return answer


_blas_lock = threading.Lock()
_blas_limits: list[Any] = []


@lru_cache(1)
def _blas(modules_imported: int) -> ThreadpoolController:
    """Finding the libraries outlasts a small run, and only an import brings another."""
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """The limit is process-wide, so the first run sets it and the last one lifts it."""
    with _blas_lock:
        first = _blas_limits[0] if _blas_limits else _blas(len(sys.modules)).limit(limits=1)
        _blas_limits.append(first)
        _let_go_of_blas()
    try:
        yield
    finally:
        with _blas_lock:
            limit = _blas_limits.pop()
            if not _blas_limits:
                limit.restore_original_limits()
                _let_go_of_blas()


def _let_go_of_blas() -> None:
    """threadpoolctl 3.8 ignores all other threads until the one that set a limit leaves a block."""
    with _blas(len(sys.modules)).limit():
        pass
