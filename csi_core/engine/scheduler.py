"""Talking to a Dask scheduler that may die or freeze. Dask's own calls would wait for ever, so
each is made on a thread of its own while the caller goes on reporting progress."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from typing import Any, TypeVar

from csi_core.compute.workers import POLL_SECONDS, in_background
from csi_core.errors import CsiError
from csi_core.version import VERSION

T = TypeVar("T")

ANSWER_SECONDS = 15
NO_WORKER_SECONDS = 30
LOST = "The connection to the Dask scheduler was lost. Check that it is running, and run again."


class Scheduler:
    """For one run. `report` is called throughout every wait, and may raise to end it."""

    def __init__(self, client: Any, report: Callable[[], object]) -> None:
        self._client, self._report = client, report
        self._checked: set[str] = set()

    def ask(self, call: Callable[[], T]) -> T:
        """A large transfer may take any time, as long as the scheduler answers meanwhile."""
        answer = in_background(call)
        while not self._arrived(answer):
            self._workers()
        if answer.exception():
            self._workers()  # a lost scheduler shows as many kinds of error
        return answer.result()

    def await_workers(self) -> None:
        """Until there is one. Each is checked when first seen, since they may join at any time."""
        deadline = time.monotonic() + NO_WORKER_SECONDS
        while not (workers := self._workers()):
            if time.monotonic() > deadline:
                raise CsiError("The Dask scheduler has no workers. Start some with `dask worker`.")
            time.sleep(POLL_SECONDS)
        self._checked &= workers
        if new := sorted(workers - self._checked):
            versions = self.ask(
                partial(self._client.run, _version_probe(), workers=new, on_error="ignore")
            )
            for address, version in versions.items():
                _require_ours(f"The Dask worker at {address}", version)
            self._checked.update(versions)

    def check_version(self) -> None:
        """The scheduler unpacks the tasks too."""
        version = self.ask(partial(self._client.run_on_scheduler, _version_probe()))
        _require_ours("The Dask scheduler", version)

    def _workers(self) -> set[str]:
        answer, deadline = in_background(self._client.nthreads), time.monotonic() + ANSWER_SECONDS
        while not self._arrived(answer):
            if self._client.status != "running":
                raise CsiError(LOST)
            if time.monotonic() > deadline:
                raise CsiError(
                    f"The Dask scheduler has not answered for {ANSWER_SECONDS:g} seconds. "
                    "Check its machine and the network, and run again."
                )
        if answer.exception() or self._client.status != "running":
            raise CsiError(LOST) from answer.exception()
        return set(answer.result())

    def _arrived(self, answer: Future[Any]) -> bool:
        self._report()
        return bool(wait([answer], POLL_SECONDS).done)


def _version_probe() -> Callable[[], str | None]:
    """A nested function travels as code, so it runs where this module does not exist."""

    def version() -> str | None:
        try:
            from csi_core.version import VERSION as theirs
        except ImportError:
            return None
        return theirs

    return version


def _require_ours(who: str, version: str | None) -> None:
    if version != VERSION:
        found = f"runs CSI Lab {version}" if version else "lacks CSI Lab"
        raise CsiError(
            f"{who} {found}, and this is {VERSION}. Install the same version on every machine, "
            "and restart the scheduler and the workers."
        )
