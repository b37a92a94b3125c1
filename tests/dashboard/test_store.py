"""The store's bounds and accounting, on a clock of the test's own."""

import gc
import pickle
import tracemalloc
import weakref

import numpy as np
import pytest

from csi_core import read_ratings
from dashboard.session import state
from dashboard.session.background import Gate, Run
from dashboard.session.sizes import held_bytes
from dashboard.session.state import Choices, Files, Found, Session, Upload
from dashboard.session.store import Store
from tests.helpers import ratings_frame

MB = 10**6


class Server:
    """Keeps 10 MB, for 1000 seconds; runs are abandoned after 100."""

    def __init__(self):
        self.now, self.online = 0, set()
        self.store = Store(10 * MB, 1000, 100, lambda: self.now)

    def arrive(self, name, megabytes, online=False, spare=0):
        files = Files(Upload(name, bytes(megabytes * MB))) if name else Files()
        visitor = Session(Choices({"length": 7}, files=files), Found(state.demo()))
        if not name:
            visitor.runs["lists"] = Run("key", "Listing", value=bytes(megabytes * MB))
        visitor.slots["table"] = "key", np.zeros(spare * MB, np.uint8)
        if online:
            self.online.add(visitor)
        self.store.keep(visitor, lambda: visitor in self.online)
        self.after(1)
        return visitor

    def after(self, seconds):
        self.now += seconds
        self.store.tidy()

    def has(self, *visitors):
        return [self.store.find(visitor.secret) is visitor for visitor in visitors]


@pytest.fixture
def server():
    return Server()


def test_idle_time_runs_from_the_closing_of_the_tab(server):
    closed, opened = server.arrive("a.csv", 1), server.arrive("b.csv", 2, online=True)
    upload = weakref.ref(closed.files.ratings)
    server.after(998)
    assert server.store.held == pytest.approx(3 * MB, rel=0.01)
    server.after(1)
    assert server.has(closed, opened) == [False, True]
    assert (upload(), closed.found.lost, closed.settings.length) == (None, "a.csv", 7)
    server.online.clear()
    server.after(1000)
    assert server.has(opened) == [True]
    server.after(1)
    assert (len(server.store), server.store.held) == (0, 0)


def test_what_can_be_computed_again_goes_before_any_file(server):
    first, second = server.arrive("a.csv", 2, spare=5), server.arrive("b.csv", 4)
    assert (server.has(first, second), first.slots) == ([True, True], {})
    assert server.store.held == pytest.approx(6 * MB, rel=0.01)


def test_nobody_loses_a_file_to_another_visitors_models(server):
    first, second = server.arrive("a.csv", 2), server.arrive("b.csv", 2, spare=20)
    assert server.has(first, second) == [True, True]
    assert second.slots


def test_when_memory_is_short_the_demo_goes_first_then_closed_tabs_then_the_oldest(server):
    visitors = [
        server.arrive("open, old", 2, online=True),
        server.arrive("open, new", 2, online=True),
        server.arrive("closed", 2),
        server.arrive(None, 3, online=True),
    ]
    for left in (3, 2, 1):
        server.arrive("more", 2 if left < 3 else 3, online=True)
        expected = {3: [1, 1, 1, 0], 2: [1, 1, 0, 0], 1: [0, 1, 0, 0]}[left]
        assert server.has(*visitors) == expected
        assert server.store.held <= 10 * MB


def test_a_run_goes_on_in_an_open_tab_and_stops_when_abandoned(server):
    def endless(run):
        while True:
            run(0.5, 1)
            run.wait(0.01)

    visitor = server.arrive("a.csv", 1, online=True)
    run = visitor.runs["work"] = Run("key", "Working")
    run.start(endless, Gate(1, MB))
    server.after(500)
    server.online.clear()
    server.after(100)
    assert not run.stop_asked
    server.after(1)
    assert run.wait(60)
    assert (run.halted, run.abandoned, server.has(visitor)) == (True, True, [True])


def test_forgetting_reaches_a_copy_only_while_it_holds_the_same_file(server):
    visitor, other = server.arrive("a.csv", 1), server.arrive("a.csv", 1)
    same, moved_on = visitor.copy(), visitor.copy()
    moved_on.choose(files=Files(Upload("b.csv", b"")))
    for each in (same, moved_on):
        server.store.keep(each, lambda: True)
    server.store.forget(visitor)
    assert server.has(visitor, same, moved_on, other) == [False, False, True, True]
    assert (visitor.found.lost, same.found.lost) == (None, "a.csv")


def test_the_size_of_ratings_is_near_what_python_allocates():
    pickled = pickle.dumps(read_ratings(ratings_frame(3000, 300)))
    gc.collect()
    tracemalloc.start()
    ratings = pickle.loads(pickled)
    allocated, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held_bytes(ratings, set()) == pytest.approx(allocated, rel=0.1)


def test_a_view_keeps_its_whole_array_and_that_counts_once():
    whole = np.zeros(MB, np.uint8)
    assert held_bytes([whole[:1], whole[1:], {"again": whole}], set()) == pytest.approx(MB, 0.01)
