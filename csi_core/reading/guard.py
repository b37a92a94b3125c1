"""Reading in a process of its own, so that an abort or a lack of memory costs only that file."""

import os
import pickle
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import ContextVar
from typing import IO, Any, TypeVar

import psutil

from csi_core.errors import ReadError
from csi_core.machine import memory_limit
from csi_core.reading.limits import MEGABYTE, LimitError
from csi_core.reading.memory import NeedsGuard, can_move, past_limit

Result = TypeVar("Result")
Pulse = Callable[[], object]

WATCH_SECONDS, PULSE_SECONDS = 0.02, 0.2
INTERPRETER_BYTES = 100 * MEGABYTE  # Python and its libraries, before any file is read
CONTROL_BYTE = re.compile(rb"[\x00-\x08\x0e-\x1f]|\ABZh")
OUT_OF_MEMORY = re.compile(rb"memory allocation of|bad_alloc|MemoryError|[Oo]ut of memory")
# Unlike multiprocessing, a new interpreter neither forks nor runs the caller's main script again.
START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from csi_core.reading.guard import serve; serve()"
)
# Thread pools, Arrow's own allocator and the holes in glibc's heap set aside memory that is never
# used, and yet would count against the cap.
FRUGAL = {
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "MALLOC_MMAP_THRESHOLD_": str(MEGABYTE),
    "MALLOC_TRIM_THRESHOLD_": str(16 * MEGABYTE),
    "OMP_NUM_THREADS": "2",
    "OPENBLAS_NUM_THREADS": "1",
}

_is_watched = ContextVar("is_watched", default=False)


def guarded(
    work: Callable[[], Result], files: Iterable[bytes], pulse: Pulse | None = None
) -> Result:
    """The result of `work`, which reads `files` and can be pickled, whatever those files hold.

    `pulse` is called a few times a second; what it raises stops the work and is passed on.
    Small plain texts are read before a process could have started, so they get none.
    """
    files = list(files)
    size = sum(map(len, files))
    if size <= MEGABYTE and not any(map(CONTROL_BYTE.search, files)):
        return within_memory(work, size, pulse)
    return _in_child(work, size, pulse)


def within_memory(work: Callable[[], Result], held: int, pulse: Pulse | None = None) -> Result:
    """Do `work` here, unless a step asks for a guard. `held` bytes stay here meanwhile."""
    if _is_watched.get():
        return work()
    watching, moving = _is_watched.set(True), can_move.set(True)
    try:
        with suppress(NeedsGuard):
            return work()
    finally:
        _is_watched.reset(watching)
        can_move.reset(moving)
    return _in_child(work, held, pulse)


def out_of_memory() -> LimitError:
    """For a `MemoryError`: past the cap in a child, and past what the system gives elsewhere."""
    if _is_watched.get() and not can_move.get():
        return past_limit()
    return LimitError.of("limit", "There is not enough memory to read this file.")


def _in_child(work: Callable[[], Result], held: int, pulse: Pulse | None) -> Result:
    limit = memory_limit()
    allowance = int(max(limit - held - INTERPRETER_BYTES, limit / 4))
    command, pipe = [sys.executable, "-P", "-c", START], subprocess.PIPE
    try:
        child = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe, env=os.environ | FRUGAL
        )
    except OSError as error:
        raise ReadError.of(
            "no-process", f"No process could be started to read the file: {error}."
        ) from error
    assert child.stdin
    assert child.stderr
    with child.stderr, ThreadPoolExecutor(2) as threads:
        answer = threads.submit(_exchange, child, work, allowance)
        complaints = threads.submit(child.stderr.read)
        try:
            watched, pulsed = psutil.Process(child.pid), 0.0
            while not wait([answer], WATCH_SECONDS).done:
                if _own_memory(watched) > allowance + INTERPRETER_BYTES:
                    raise past_limit()
                if pulse and time.monotonic() - pulsed >= PULSE_SECONDS:
                    pulsed = time.monotonic()
                    pulse()
        finally:
            child.kill()
            wait([answer])
            with suppress(OSError):
                child.stdin.close()
            child.wait()
    if (outcome := answer.result()) is None:
        if OUT_OF_MEMORY.search(complaints.result()):
            raise past_limit()
        raise ReadError.of(
            "damaged", "The file could not be read: its parser stopped. It may be damaged."
        )
    result, error_raised = outcome
    if error_raised is not None:
        raise error_raised
    return result


def _exchange(child: Any, work: Callable[[], Any], allowance: int) -> tuple[Any, Any] | None:
    """The child's result and error, or None if it died first."""
    with child.stdout, suppress(OSError, EOFError, pickle.UnpicklingError):
        for message in (sys.path, allowance, work):
            pickle.dump(message, child.stdin, pickle.HIGHEST_PROTOCOL)
            child.stdin.flush()
        return pickle.load(child.stdout)
    return None


def _own_memory(process: psutil.Process) -> int:
    """With its children: on Windows a virtual environment's Python is only a launcher."""
    with suppress(psutil.Error):
        family = [process, *(process.children() if sys.platform == "win32" else ())]
        return sum(each.memory_info().rss for each in family)
    return 0


def serve() -> None:
    """The child's side: take one piece of work, and answer on what was standard output."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    _is_watched.set(True)
    try:
        _cap(pickle.load(sys.stdin.buffer))
        work = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_end_with_parent, args=(sys.stdin.buffer,), daemon=True).start()
        outcome: tuple[Any, Exception | None] = work(), None
    except MemoryError:
        outcome = None, past_limit()
    except Exception as error:
        outcome = None, error
    pickle.dump(outcome, answers, pickle.HIGHEST_PROTOCOL)
    answers.close()
    os._exit(0)


def _cap(allowance: int) -> None:
    """Linux refuses an allocation past the cap. Elsewhere the parent's watch has to do."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if sys.platform == "linux":
            cap = psutil.Process().memory_info().data + allowance
            with suppress(ValueError, OverflowError):  # a lower cap is in force already
                resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))


def _end_with_parent(requests: IO[bytes]) -> None:
    if sys.platform != "win32":  # where a pending read would block the loading of libraries
        requests.read()
        os._exit(1)
