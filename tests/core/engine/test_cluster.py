"""A real Dask cluster of two worker processes on loopback."""

import json
import os
import signal
import socket
import sys
from pathlib import Path

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from csi_core import CsiError, Method, best, compare, read_ratings, sweep
from csi_core.engine import cluster, scheduler
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import Settings
from csi_core.likes.selection import Selection
from csi_core.methods import METHODS
from dashboard.jobs import resources
from dashboard.session.sizes import held_bytes
from tests.helpers import ratings_frame, table_of
from tests.logs import random_log

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow
SETTINGS = {"seeds": range(4), "length": 5}


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as started, distributed.Client(started, set_as_default=False) as client:
        yield client


def test_the_same_numbers_as_a_local_run_from_one_send(client, monkeypatch):
    sends, scatter = [], client.scatter
    monkeypatch.setattr(client, "scatter", lambda *a, **k: sends.append(1) or scatter(*a, **k))
    methods = [key.replace("ials", "ials:factors=8") for key in METHODS]  # more only take time
    settings = {"methods": methods, "tune": "ndcg", **SETTINGS}
    remote = compare(ratings_frame(), client=client, **settings)
    local = compare(ratings_frame(), **settings)
    assert remote.per_seed().equals(local.per_seed())
    assert remote.per_user().equals(local.per_user())
    assert len(sends) == 1
    swept = sweep(ratings_frame(), "beta", client=client, seeds=[0])
    assert swept.equals(sweep(ratings_frame(), "beta", seeds=[0]))


def test_visits_reach_the_workers(client):
    remote, local = (
        best(random_log(0), client=where, repeats=True, length=3) for where in (client, None)
    )
    assert remote.search == local.search
    assert remote.per_user().equals(local.per_user())


def test_ids_are_sent_only_for_a_method_of_ones_own(client, monkeypatch):
    def fit(training):
        by_name = np.array([float(item.removeprefix("i")) for item in training.item_ids])
        return lambda users: np.tile(by_name, (len(users), 1))

    sent, scatter = [], client.scatter
    monkeypatch.setattr(
        client, "scatter", lambda data, **k: sent.extend(data) or scatter(data, **k)
    )
    ratings, own = read_ratings(ratings_frame(), titles={"i0": "Alien"}), Method("by-name", fit)
    experiment = Experiment(ratings, Selection(), own_methods=[own], client=client)
    for method in "grm", "by-name":
        remote = experiment.run(Settings(methods=method, fill="random", **SETTINGS))
    assert [(network.user_ids[0], network.titles) for network in sent] == [(0, {}), ("u0", {})]
    assert remote.results[0].values == compare(ratings, methods=own, **SETTINGS).results[0].values


def test_a_search_runs_its_trials_there_and_chooses_the_same(client):
    settings = {"methods": ["ials", "rp3beta"], "effort": "quick", "length": 5, "seeds": [0]}
    with distributed.get_task_stream(client) as stream:
        remote = best(ratings_frame(), client=client, **settings)
    assert remote.search == best(ratings_frame(), **settings).search
    assert sum(task["key"].startswith("run_heat") for task in stream.data) > 5


def test_the_command_line(client, csi, ratings_file):
    arguments = "compare", ratings_file, "--format", "json"
    remote = csi(*arguments, "--scheduler", client.scheduler.address)[1]
    assert json.loads(remote) == json.loads(csi(*arguments)[1])


def test_the_dashboard(client, monkeypatch):
    # AppTest leaves app.py as __main__, which every restarted worker would then run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    monkeypatch.setenv("CSI_SCHEDULER", client.scheduler.address)
    app = AppTest.from_file(str(Path(__file__).parents[3] / "app.py"), default_timeout=120)
    app.query_params.update(sample_users="40", seeds="5-7")
    with distributed.get_task_stream(client) as stream:
        comparison = app.run().session_state["session"].comparison
    resources.cluster_client().close()
    assert len(stream.data) == 3 + 3  # the seeds, and the methods of the check by looking ahead
    assert table_of(comparison).equals(
        table_of(compare(sample_users=40, seeds=[5, 6, 7], fill="popular"))
    )


def test_weighing_a_visitor_asks_nothing_of_the_scheduler(client):
    """Or one that has frozen or gone would keep the store from enforcing its bounds."""
    with cluster.connect(client.scheduler.address) as closed:
        pass
    assert held_bytes(closed, set()) == sys.getsizeof(closed)


def test_a_users_mistake_comes_back_as_a_message(client):
    with pytest.raises(CsiError, match="No user has more than"):
        compare(ratings_frame(), client=client, split="last", last_n=99)


@pytest.mark.parametrize("everyone", [False, True], ids=["one worker", "all workers"])
def test_workers_killed_midway(client, tmp_path, everyone):
    client.wait_for_workers(2)
    marker, before = tmp_path / "killed", set(client.run(os.getpid).values())

    def fit(training):
        try:
            marker.touch(exist_ok=False)
        except FileExistsError:
            return METHODS["csi"].fit(training)
        for pid in [*(before - {os.getpid()} if everyone else []), os.getpid()]:
            os.kill(pid, signal.SIGKILL)

    remote = compare(ratings_frame(), methods=Method("fatal", fit), client=client, **SETTINGS)
    local = compare(ratings_frame(), methods="csi", **SETTINGS)
    assert remote.results[0].values == local.results[0].values
    client.wait_for_workers(2)
    assert len(before - set(client.run(os.getpid).values())) == 1 + everyone


def test_an_unreachable_scheduler(csi, ratings_file, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        status, _, error = csi("compare", ratings_file, "--scheduler", address)
    assert status == 2
    assert f"No Dask scheduler answers at {address}" in error


def test_a_scheduler_without_workers_or_one_that_has_gone(monkeypatch):
    monkeypatch.setattr(scheduler, "NO_WORKER_SECONDS", 0.2)
    with local_cluster(0) as empty, cluster.connect(empty.scheduler_address) as client:
        with pytest.raises(CsiError, match="no workers"):
            compare(ratings_frame(), client=client)
        empty.close()
        with pytest.raises(CsiError, match="was lost"):
            compare(ratings_frame(), client=client)
