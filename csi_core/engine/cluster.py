"""Running the same tasks on a Dask cluster."""

import logging
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, Protocol, Self

import numpy as np

from csi_core.compute.workers import POLL_SECONDS, in_background
from csi_core.engine.scheduler import Scheduler
from csi_core.engine.tasks import run_task
from csi_core.errors import CsiError
from csi_core.likes.network import Network
from csi_core.methods import Choice
from csi_core.methods.plugins import BUILT_IN

CONNECT_SECONDS = 5
_BRIEF_SECONDS = 1  # for what can be done without: counting threads, cancelling and closing
_SENDS = 3


class Job(Protocol):
    @property
    def choices(self) -> Sequence[Choice]: ...

    @property
    def seconds(self) -> float: ...


Keep = Callable[[Any, Any], object]  # told a job and its result


def connect(address: str) -> Any:
    """A client for the scheduler at `address`; the caller closes it."""
    try:
        from distributed import Client
    except ImportError as error:
        raise CsiError(
            'Running on a cluster needs Dask: in the project folder, pip install ".[dask]".'
        ) from error

    class PromptClient(Client):
        def close(self, timeout: Any = _BRIEF_SECONDS) -> None:
            with suppress(OSError):
                super().close(timeout)

    # Dask logs a traceback for each attempt to reach a lost scheduler; we give one message.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    answer: Future[Any] = in_background(
        lambda: PromptClient(address, timeout=6 * CONNECT_SECONDS, set_as_default=False)
    )
    try:
        return _once_answered(answer)
    except (OSError, ValueError) as error:
        answer.add_done_callback(lambda late: late.exception() or late.result().close())
        raise CsiError(
            f"No Dask scheduler answers at {address}. Check the address (tcp://HOST:PORT) and "
            "that the scheduler is running."
        ) from error


def _once_answered(answer: Future[Any]) -> Any:
    """Dask's own limit misses a frozen scheduler, and counts our side's work against it. So the
    wait is counted in polls, which a starved process does not make, and anew after any import."""
    modules, silent_polls = len(sys.modules), 0
    while silent_polls * POLL_SECONDS < CONNECT_SECONDS and not wait([answer], POLL_SECONDS).done:
        silent_polls = silent_polls + 1 if len(sys.modules) == modules else 0
        modules = len(sys.modules)
    return answer.result(0)


class Cluster:
    """A client, and the copy of some data that its workers hold. `to_send(with_ids)` gives the
    data, and `work(data, task)` does a task."""

    def __init__(
        self, client: Any, to_send: Callable[[bool], Any], work: Callable[[Any, Any], Any]
    ) -> None:
        self._client, self._to_send, self._work = client, to_send, work
        self._sent: Any = None
        self._sent_ids = False
        self._threads = 0

    @classmethod
    def for_network(cls, client: Any, network: Network) -> Self:
        def to_send(with_ids: bool) -> Network:
            untitled, (users, items) = replace(network, titles={}), network.shape
            if with_ids:
                return untitled
            return replace(untitled, user_ids=np.arange(users), item_ids=np.arange(items))

        return cls(client, to_send, run_task)

    def threads(self) -> int:
        """For planning, which cannot be stopped: the last known count if no answer comes at
        once. It is `run` that says what is wrong."""
        answer = in_background(self._client.nthreads)
        if wait([answer], _BRIEF_SECONDS).done and not answer.exception():
            self._threads = sum(answer.result().values())
        return self._threads

    def run(self, tasks: Sequence[Job], keep: Keep, report: Callable[[float], object]) -> None:
        from distributed.comm import CommClosedError

        waiting, total = list(tasks), sum(task.seconds for task in tasks)
        share_done = 0.0

        def finish(task: Job, outcomes: Any) -> None:
            nonlocal share_done
            keep(task, outcomes)
            waiting.remove(task)
            share_done = 1 - sum(task.seconds for task in waiting) / total

        scheduler = Scheduler(self._client, lambda: report(share_done))
        scheduler.check_version()
        for _ in range(_SENDS):
            # Dask reruns a lost task by itself, but cancels it when the data is lost too.
            with suppress(CancelledError, CommClosedError):
                self._attempt(scheduler, list(waiting), finish)
                report(1)
                return
            self._sent = None
        scheduler.await_workers()
        raise CsiError("The cluster keeps losing its workers. Check their logs and memory limit.")

    def _attempt(self, scheduler: Scheduler, tasks: list[Job], finish: Keep) -> None:
        client = self._client
        scheduler.await_workers()
        # Built-in methods need positions only, so IDs are sent just for one's own.
        needs_ids = any(c.method.key not in BUILT_IN for task in tasks for c in task.choices)
        if self._sent is None or self._sent.status != "finished" or needs_ids > self._sent_ids:
            send = partial(client.scatter, [self._to_send(needs_ids)], broadcast=True, hash=False)
            [self._sent], self._sent_ids = scheduler.ask(send), needs_ids
        submit = partial(client.submit, self._work, self._sent, pure=False)
        futures = scheduler.ask(lambda: {submit(task): task for task in tasks})
        try:
            while futures:
                time.sleep(POLL_SECONDS)
                done = [future for future in futures if future.done()]
                scheduler.await_workers()  # so that whoever did these has been checked
                for future in done:
                    finish(futures.pop(future), scheduler.ask(partial(self._result, future)))
        finally:
            if futures and client.status == "running":
                wait([in_background(partial(client.cancel, list(futures)))], _BRIEF_SECONDS)

    @staticmethod
    def _result(future: Any) -> Any:
        from distributed import KilledWorker

        try:
            return future.result()
        except (KilledWorker, MemoryError) as error:
            raise CsiError(
                "A task stops every worker it runs on; give them more memory."
            ) from error
        except ModuleNotFoundError as error:
            raise CsiError(f"A worker lacks {error.name}: install it on each.") from error
