"""Work in a background thread, which outlives the page that started it."""

import logging
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from csi_core.errors import CsiError
from csi_core.notices import as_notice
from dashboard.session.sizes import give_memory_back

HEAVY_SECONDS = 0.5
HEAVY_BYTES = 200 * 10**6
_POLL_SECONDS = 0.1


class _Unwind(BaseException):
    """Not an Exception, so that no handler in the work takes it for a failure."""


class Gate:
    """A fair queue for all visitors: the first `runs` may go, if their memory fits together."""

    def __init__(self, runs: int, memory: float) -> None:
        self._runs, self._memory = runs, memory
        self._queue: dict[object, float] = {}
        self._lock = threading.Lock()

    def runs_ahead(self, run: object, memory: float = 0) -> int:
        """Join the queue if need be. 0 means go; otherwise, the runs that came earlier."""
        with self._lock:
            self._queue.setdefault(run, memory)
            place = list(self._queue).index(run)
            fits = sum(list(self._queue.values())[: place + 1]) <= self._memory
            return 0 if place < self._runs and fits else place

    def leave(self, run: object) -> None:
        with self._lock:
            self._queue.pop(run, None)


@dataclass(eq=False)
class Run:
    """A task under way, or its outcome. It is also the task's progress function."""

    key: Hashable = field(repr=False)  # all that the value depends on
    doing: str
    seconds: float = 0
    memory: float = 0
    soft_stop: bool = False  # the work watches `stop_asked` and returns, and is not unwound
    spare: bool = False  # the value is only a means, and may be dropped when memory is short

    done: float = 0
    ahead: int = 0  # runs that came earlier, while this one waits
    so_far: Any = None  # set by the work, for the page to draw meanwhile
    stop_asked: bool = False
    abandoned: bool = False
    finished: bool = False
    value: Any = field(default=None, repr=False)
    error: str | None = None
    started: float = field(default_factory=time.monotonic)
    _ended: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def failed(cls, key: Hashable, doing: str, error: str) -> "Run":
        run = cls(key, doing, error=error)
        run._ended.set()
        return run

    @property
    def under_way(self) -> bool:
        return not self._ended.is_set()

    @property
    def heavy(self) -> bool:
        return self.seconds >= HEAVY_SECONDS or self.memory >= HEAVY_BYTES

    @property
    def halted(self) -> bool:
        return not (self.under_way or self.finished)

    def start(self, work: Callable[["Run"], object], gate: Gate) -> None:
        threading.Thread(target=self._carry_out, args=[work, gate], daemon=True).start()

    def wait(self, seconds: float) -> bool:
        """Whether it has ended."""
        return self._ended.wait(seconds)

    def stop(self) -> None:
        self.stop_asked = True

    def cancel(self) -> None:
        """Nobody wants the value, not even the best so far."""
        self.soft_stop, self.stop_asked = False, True

    def __call__(self, done: float, expected_seconds: float) -> None:
        if self.stop_asked and not self.soft_stop:
            raise _Unwind
        if not (done or expected_seconds):  # the work cannot tell, so the bar goes by the clock
            spent = time.monotonic() - self.started
            done = spent / (spent + 1 + self.seconds / 2)
        self.done = min(max(float(done), 0.0), 1.0)

    def _await_turn(self, gate: Gate) -> None:
        while ahead := gate.runs_ahead(self, self.memory):
            if self.stop_asked:
                raise _Unwind
            self.ahead = ahead
            time.sleep(_POLL_SECONDS)
        self.ahead, self.started = 0, time.monotonic()

    def _carry_out(self, work: Callable[["Run"], object], gate: Gate) -> None:
        """Of a failure only the words are kept, since a traceback holds on to the data."""
        try:
            self._await_turn(gate)
            self.value = work(self)
            self.finished = True
        except _Unwind:
            pass
        except CsiError as error:
            self.error = as_notice(error)
        except MemoryError:
            self.error = f"{self.doing} failed: the server ran out of memory."
        except Exception:
            logging.getLogger(__name__).exception("A run failed")
            self.error = f"{self.doing} went wrong. Your data and results are kept."
        finally:
            if self.memory >= HEAVY_BYTES:
                give_memory_back()  # the next in the queue counts on this memory
            gate.leave(self)
            self._ended.set()
