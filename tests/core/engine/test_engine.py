"""Memory limits, progress, stopping and start-up."""

import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from csi_core import CsiError, Method, Recommender, compare
from csi_core.compute.costs import DataSize
from csi_core.compute.rows import Rows
from csi_core.compute.workers import _one_blas_thread
from csi_core.engine.budget import refusal
from csi_core.methods import METHODS, Choice
from tests.helpers import ratings_frame, rows_of


def test_a_method_that_cannot_fit_is_refused_and_the_advice_works(monkeypatch):
    frame = ratings_frame(300, 300).sample(3000, random_state=0)
    settings = {"methods": ["ease", "csi"], "seeds": [0], "length": 5}
    monkeypatch.setenv("CSI_MAX_MEMORY_GB", "0.001")
    with pytest.warns(UserWarning, match=r"EASE was not run.* MB.*limit is 1.0 MB"):
        comparison = compare(frame, **settings)
    assert [result.name for result in comparison.results] == ["csi"]
    minimum = int(re.search(r"--min-item-likes\) to (\d+)", comparison.refused["ease"])[1])
    assert not compare(frame, min_item_likes=minimum, **settings).refused
    with pytest.raises(CsiError, match="EASE was not run"):
        compare(frame, methods="ease")
    with pytest.raises(CsiError, match="EASE was not run"):
        Recommender(frame, "ease")


def test_a_bad_limit_names_its_variable(monkeypatch):
    monkeypatch.setenv("CSI_MAX_MEMORY_GB", "lots")
    with pytest.raises(CsiError, match="CSI_MAX_MEMORY_GB"):
        compare(ratings_frame())


def test_the_route_follows_shape_and_memory():
    cells = np.random.RandomState(0).rand(3000, 2000)
    dense, sparse = rows_of(cells[:, :50] < 0.2), rows_of(cells < 0.002)
    assert DataSize.of(dense, 1e9).route == "dense table"
    assert DataSize.of(sparse, 1e9).route == "sparse table"
    assert DataSize.of(rows_of(cells[:20] < 0.2), 1e9).route == "dense users"
    hoarders = np.arange(100_000)  # long lists that nobody else shares
    assert (
        DataSize.of(Rows.from_pairs(hoarders // 200, hoarders, (500, 100_000)), 1e9).route
        == "users"
    )
    assert DataSize.of(dense, 1e4).route.endswith("users")


@pytest.mark.parametrize(("kind", "density"), [("dense", 0.05), ("sparse", 0.0015)])
def test_the_expected_time_rises_gently_as_memory_shrinks(kind, density):
    rng = np.random.RandomState(0)
    pairs = np.cumsum(rng.geometric(density, round(30_000 * 1500 * density)))
    pairs = pairs[pairs < 30_000 * 1500]
    roomy = DataSize.of(Rows.from_pairs(*np.divmod(pairs, 1500), (30_000, 1500)), 1e10)
    table = min(roomy.cheapest_walk().memory, 8 * 1500**2)
    tight = replace(roomy, memory_limit=roomy.ranking(50).memory + table)
    assert (roomy.route, tight.route) == (f"{kind} table", f"{kind} slabs")
    assert tight.cheapest_walk().memory <= table / 2
    assert refusal(Choice(METHODS["csi"]), tight, 50, np.ones(1500)) is None
    assert tight.cheapest_walk().seconds < 3 * roomy.cheapest_walk().seconds


def test_lists_profiled_in_batches_give_the_same(monkeypatch):
    expected = compare(ratings_frame(), methods=METHODS, seeds=[0]).table()
    monkeypatch.setattr("csi_core.engine.measuring._PLACES_AT_ONCE", 5000)
    assert compare(ratings_frame(), methods=METHODS, seeds=[0]).table().equals(expected)


def test_progress_rises_from_nothing_to_all():
    calls = []
    compare(ratings_frame(), progress=lambda *call: calls.append(call))
    shares = [share for share, _ in calls]
    assert (shares[0], shares[-1], shares) == (0, 1, sorted(shares))
    assert calls[0][1] > 0


def test_an_error_from_progress_stops_the_threads():
    fits, started, stopping = [], threading.Event(), threading.Event()

    def fit(training):
        fits.append(threading.current_thread())
        started.set()
        stopping.wait()
        while not training.workers.meter.stopped:
            pass
        return METHODS["grm"].fit(training)

    def interrupt(*_):
        if started.is_set():
            stopping.set()
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare(ratings_frame(), methods=Method("slow", fit), workers=1, progress=interrupt)
    fits[0].join()
    assert len(fits) == 1


def test_a_methods_own_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        compare(ratings_frame(), methods=Method("broken", lambda training: lambda users: 1 / 0))


@pytest.fixture
def blas_threads():
    """Two, where `make test` starts with one. A thread that has ended keeps no hold on them."""
    compare(ratings_frame(), seeds=[0])  # which loads the libraries
    with ThreadPoolExecutor(1) as elsewhere:
        limits = elsewhere.submit(threadpool_limits, 2, "blas").result()
    yield lambda: max(p["num_threads"] for p in threadpool_info() if p["user_api"] == "blas")
    with limits:
        pass


def test_blas_has_one_thread_during_a_run_only(blas_threads):
    def fit(training):
        during.append(blas_threads())
        return METHODS["grm"].fit(training)

    during = []
    compare(ratings_frame(), methods=Method("probe", fit), seeds=[0])
    assert (during, blas_threads()) == ([1], 2)


def test_the_last_of_two_runs_lifts_the_limit_that_the_first_set(blas_threads):
    first, second = _one_blas_thread(), _one_blas_thread()
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        one.submit(first.__enter__).result()
        other.submit(second.__enter__).result()
        one.submit(first.__exit__, None, None, None).result()
        assert blas_threads() == 1
        other.submit(second.__exit__, None, None, None).result()
        assert blas_threads() == 2
        assert one.submit(_one_blas_thread()(blas_threads)).result() == 1


def test_the_core_imports_no_dashboard_and_no_slow_library():
    code = "import sys, csi_core.api, csi_core.cli.arguments; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    slow = {"streamlit", "plotly", "dashboard", "distributed", "matplotlib", "sklearn"}
    assert not slow & set(loaded)
