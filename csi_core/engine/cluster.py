"""Running the same tasks on a Dask cluster."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from csi_core.compute.workers import POLL_SECONDS
from csi_core.engine.local import Keep
from csi_core.engine.tasks import Task, run_task
from csi_core.errors import CsiError
from csi_core.likes.network import Network

CONNECT_SECONDS = 5
NO_WORKER_SECONDS = 30
_SENDS = 3


def connect(address: str) -> Any:
    """A client for the scheduler at `address`; the caller closes it."""
    try:
        from distributed import Client
    except ImportError as error:
        raise CsiError(
            'Running on a cluster needs Dask: in the project folder, pip install ".[dask]".'
        ) from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CsiError(
            f"No Dask scheduler answers at {address}. Check the address (tcp://HOST:PORT) and "
            "that the scheduler is running."
        ) from error


class Cluster:
    """A client, and the copy of one network that its workers hold."""

    def __init__(self, client: Any, network: Network) -> None:
        self._client = client
        users, items = network.shape
        # The workers need positions only, so IDs and titles stay here.
        self._network = replace(
            network, user_ids=np.arange(users), item_ids=np.arange(items), titles={}
        )
        self._sent: Any = None

    def threads(self) -> int:
        try:
            if self._client.status == "running":
                return sum(self._client.nthreads().values())
        except OSError:
            pass
        raise CsiError("The connection to the Dask scheduler was lost.")

    def run(self, tasks: Sequence[Task], keep: Keep, report: Callable[[float], object]) -> None:
        waiting, total = list(tasks), sum(task.seconds for task in tasks)

        def report_waiting() -> None:
            report(1 - sum(task.seconds for task in waiting) / total)

        for _ in range(_SENDS):
            # Dask reruns a lost task by itself, but cancels it when the network is lost too.
            with suppress(CancelledError):
                self._attempt(waiting, keep, report_waiting)
                return
            self._sent = None
        raise CsiError("The cluster keeps losing its workers. Check their logs and memory limit.")

    def _attempt(self, waiting: list[Task], keep: Keep, report: Callable[[], None]) -> None:
        self._await_workers(report)
        if self._sent is None or self._sent.status != "finished":
            [self._sent] = self._client.scatter([self._network], broadcast=True, hash=False)
        futures = {self._client.submit(run_task, self._sent, t, pure=False): t for t in waiting}
        try:
            while futures:
                time.sleep(POLL_SECONDS)
                for future in [future for future in futures if future.done()]:
                    keep(futures[future], self._result(future))
                    waiting.remove(futures.pop(future))
                report()
                if futures:
                    self._await_workers(report)
        finally:
            if futures and self._client.status == "running":
                self._client.cancel(list(futures))

    def _await_workers(self, report: Callable[[], None]) -> None:
        deadline = time.monotonic() + NO_WORKER_SECONDS
        while not self.threads():
            if time.monotonic() > deadline:
                raise CsiError("The Dask scheduler has no workers. Start some with `dask worker`.")
            report()
            time.sleep(POLL_SECONDS)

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
            raise CsiError(f"A worker lacks {error.name}: install CSI Lab on each.") from error
