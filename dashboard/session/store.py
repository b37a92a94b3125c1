"""All visitors' sessions, in memory, bounded by idle time and by their total size."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from csi_core.machine import GIGABYTE, memory_limit, number_from_environment
from dashboard.session import state
from dashboard.session.sizes import give_memory_back, held_bytes
from dashboard.session.state import Session

_TIDY_SECONDS = 2


@dataclass
class _Entry:
    session: Session
    connected: Callable[[], bool]
    used: float  # when a page was last drawn
    seen: float  # when its tab was last connected
    needed: float = 0  # bytes of files and results
    spare: float = 0  # bytes that can be computed again
    changed: bool = True


class Store:
    def __init__(
        self,
        memory: float,
        idle_seconds: float,
        abandon_seconds: float,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.memory, self.idle_seconds, self.abandon_seconds = memory, idle_seconds, abandon_seconds
        self._clock = clock
        self._entries: dict[str, _Entry] = {}
        self._lock = threading.RLock()
        self._dropped = False

    def __len__(self) -> int:
        return len(self._entries)

    @property
    def held(self) -> float:
        """Bytes, as of the last `tidy`."""
        with self._lock:
            return sum(entry.needed + entry.spare for entry in self._entries.values())

    def keep(self, session: Session, connected: Callable[[], bool]) -> None:
        """Note that the visitor is here. `connected` tells later whether they still are."""
        with self._lock:
            now = self._clock()
            entry = self._entries.setdefault(session.secret, _Entry(session, connected, now, now))
            entry.connected, entry.used, entry.seen, entry.changed = connected, now, now, True

    def find(self, secret: str) -> Session | None:
        entry = self._entries.get(secret)
        return entry.session if entry else None

    def forget(self, session: Session) -> None:
        """Also in duplicated tabs that hold the same file, or it would stay on the server."""
        with self._lock:
            uploads = set(session.uploaded)
            copies = [e.session for e in self._entries.values() if uploads & {*e.session.uploaded}]
            for each in (session, *copies):
                self._drop(each)
        session.record(lost=None)

    def tidy(self) -> None:
        for entry in list(self._entries.values()):
            self._look_after(entry)
        with self._lock:
            self._make_room()
            dropped, self._dropped = self._dropped, False
        if dropped:
            give_memory_back()

    def _look_after(self, entry: _Entry) -> None:
        session, now = entry.session, self._clock()
        with self._lock:
            if entry.connected():
                entry.seen = now
            if now - entry.seen > self.idle_seconds:
                self._drop(session)
                return
        running = [run for run in list(session.runs.values()) if run.under_way]
        if now - entry.seen > self.abandon_seconds:
            for run in running:
                run.abandoned = True
                run.stop()
        if entry.changed:
            entry.changed = bool(running)
            counted = {id(state.demo())}
            entry.needed = held_bytes(session.needed(), counted)
            entry.spare = held_bytes(session, counted)

    def _make_room(self) -> None:
        """Nobody loses a file while anyone else holds what can be computed again. Those who have
        given no file go first, then closed tabs, and of each the one unused longest."""
        excess = self.held - self.memory
        if excess <= 0:
            return
        latest = max(self._entries.values(), key=lambda entry: entry.used)
        others = sorted(
            (entry for entry in self._entries.values() if entry is not latest),
            key=lambda e: (e.session.file_name is not None, e.connected(), e.used),
        )
        for entry in others:
            if excess > 0:
                entry.session.drop_spare()
                excess, entry.spare, self._dropped = excess - entry.spare, 0, True
        for entry in others:
            if excess > latest.spare:
                self._drop(entry.session)
                excess -= entry.needed

    def _drop(self, session: Session) -> None:
        self._entries.pop(session.secret, None)
        session.empty()
        self._dropped = True


_starting = threading.Lock()


def store() -> Store:
    with _starting:
        return _started()


@cache
def _started() -> Store:
    gigabytes = number_from_environment("CSI_KEEP_GB")
    started = Store(
        memory=gigabytes * GIGABYTE if gigabytes else memory_limit() / 2,
        idle_seconds=3600 * (number_from_environment("CSI_KEEP_HOURS") or 12),
        abandon_seconds=60 * (number_from_environment("CSI_ABANDON_MINUTES") or 3),
    )
    threading.Thread(target=_keep_tidy, args=[started], daemon=True).start()
    return started


def _keep_tidy(kept: Store) -> None:
    while True:
        time.sleep(_TIDY_SECONDS)
        try:
            kept.tidy()
        except Exception:  # the bounds must outlast any one failure
            logging.getLogger(__name__).exception("Tidying the store failed")
