"""A real scheduler process on loopback that is killed or frozen, and workers of other versions."""

import json
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest

import csi_core
from csi_core import CsiError, Method, compare
from csi_core.compute.workers import in_background
from csi_core.engine import cluster, scheduler
from tests.helpers import ratings_frame

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow
ROOT = Path(csi_core.__file__).parents[1]
SHORT = {"methods": "grm", "seeds": [0, 1]}


class Stop(Exception):
    pass


@contextmanager
def dask(*arguments, folder=ROOT):
    """`python -m` imports from its working folder first."""
    command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def worker(address, folder=ROOT):
    return dask("worker", address, "--nthreads", "1", "--no-nanny", folder=folder)


@contextmanager
def own_cluster(folder):
    note = folder / "scheduler.json"
    with dask("scheduler", "--port", "0", "--scheduler-file", note) as process:
        while not (note.exists() and note.read_text().endswith("}")):
            assert process.poll() is None
            time.sleep(0.05)
        address = json.loads(note.read_text())["address"]
        with worker(address), cluster.connect(address) as client:
            client.wait_for_workers(1, timeout=60)
            yield SimpleNamespace(process=process, address=address, client=client)


@pytest.fixture(scope="module")
def lasting(tmp_path_factory):
    with own_cluster(tmp_path_factory.mktemp("cluster")) as started:
        yield started


@pytest.fixture
def running(lasting):
    yield lasting
    lasting.process.send_signal(signal.SIGCONT)


@pytest.mark.parametrize("reports_before", [0, 1, 8], ids=["planning", "starting", "midway"])
def test_a_frozen_scheduler_gives_a_message_and_progress_goes_on(
    running, monkeypatch, reports_before
):
    reports = []

    def freeze_in_time(*_):
        if len(reports) == reports_before:
            monkeypatch.setattr(scheduler, "ANSWER_SECONDS", 1)
            running.process.send_signal(signal.SIGSTOP)
        reports.append(1)

    freeze_in_time()
    with pytest.raises(CsiError, match="has not answered for 1 seconds"):
        compare(ratings_frame(), client=running.client, progress=freeze_in_time, methods="grm")
    assert len(reports) > reports_before + 3


def test_stop_works_while_it_is_frozen_and_the_client_works_afterwards(running):
    reports = iter(range(5))

    def stop_soon(*_):
        if next(reports, None) is None:
            raise Stop

    running.process.send_signal(signal.SIGSTOP)
    with pytest.raises(Stop):
        compare(ratings_frame(), client=running.client, progress=stop_soon, **SHORT)
    running.process.send_signal(signal.SIGCONT)
    remote = compare(ratings_frame(), client=running.client, **SHORT)
    assert remote.table().equals(compare(ratings_frame(), **SHORT).table())


def test_connecting_to_and_leaving_a_frozen_scheduler_end(running, monkeypatch):
    client = cluster.connect(running.address)
    running.process.send_signal(signal.SIGSTOP)
    in_background(client.close).result(60)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with pytest.raises(CsiError, match="No Dask scheduler answers"):
        in_background(lambda: cluster.connect(running.address)).result(60)


def test_our_own_imports_do_not_count_against_a_live_scheduler(running, monkeypatch, tmp_path):
    names, start = [f"sluggish_{n}" for n in range(6)], distributed.Client.start
    for name in names:
        (tmp_path / f"{name}.py").write_text("import time; time.sleep(0.4)")

    def import_and_start(client, **keywords):
        for name in names:
            import_module(name)
        return start(client, **keywords)

    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(distributed.Client, "start", import_and_start)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    with cluster.connect(running.address) as client:
        assert client.status == "running"


def test_a_methods_own_error_is_not_blamed_on_the_scheduler(running):
    def fit(training):
        raise FileNotFoundError("weights")

    with pytest.raises(FileNotFoundError, match="weights"):
        compare(ratings_frame(), methods=Method("mine", fit), client=running.client, seeds=[0])


def test_a_worker_or_scheduler_of_another_version_is_refused(running, tmp_path, monkeypatch):
    (tmp_path / "csi_core").mkdir()
    (tmp_path / "csi_core/__init__.py").touch()
    (tmp_path / "csi_core/version.py").write_text('VERSION = "0.0.1"')
    with worker(running.address, tmp_path):
        running.client.wait_for_workers(2, timeout=60)
        with pytest.raises(CsiError, match=r"worker at tcp://127\S+ runs CSI Lab 0\.0\.1, and"):
            compare(ratings_frame(), client=running.client, **SHORT)
    monkeypatch.setattr(scheduler, "VERSION", "99")
    with pytest.raises(CsiError, match=r"scheduler runs CSI Lab \S+ and this is 99"):
        compare(ratings_frame(), client=running.client, **SHORT)


def test_a_killed_scheduler_gives_the_command_line_one_message(tmp_path, ratings_file):
    with own_cluster(tmp_path) as started:
        command = [sys.executable, "-m", "csi_core", "compare", ratings_file, "--quiet"]
        command += ["--seeds", "0-499", "--scheduler", started.address]
        with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as csi:
            while not any(started.client.processing().values()):
                assert csi.poll() is None
                time.sleep(0.05)
            started.process.kill()
            said = csi.communicate(timeout=60)[1]
    assert (csi.returncode, said) == (2, f"csi: {scheduler.LOST}\n")
