"""A fair queue that bounds the heavy runs of all visitors together."""

import threading
from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Ticket:
    memory: float = 0


class Gate:
    """The first `runs` tickets may go, as long as their memory fits together."""

    def __init__(self, runs: int, memory: float) -> None:
        self._runs, self._memory = runs, memory
        self._queue: list[Ticket] = []
        self._lock = threading.Lock()

    def runs_ahead(self, ticket: Ticket) -> int:
        """Join the queue if need be. 0 means go; otherwise, the runs that came earlier."""
        with self._lock:
            if ticket not in self._queue:
                self._queue.append(ticket)
            place = self._queue.index(ticket)
            memory = sum(other.memory for other in self._queue[: place + 1])
            return 0 if place < self._runs and memory <= self._memory else place

    def leave(self, ticket: Ticket) -> None:
        with self._lock:
            if ticket in self._queue:
                self._queue.remove(ticket)
