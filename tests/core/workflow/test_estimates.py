"""An estimate covers the work that its study then plans."""

import tracemalloc

import pytest

from csi_core import read_ratings
from csi_core.compute.progress import silent
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import Settings
from csi_core.likes.selection import Selection
from csi_core.paper.protocol import paper_settings
from csi_core.workflow.paper import reproducing
from csi_core.workflow.sheets import KINDS, Catalogue, SheetOptions, SheetSource, fitting, making
from csi_core.workflow.sweeps import sweeping
from tests.helpers import ratings_frame


@pytest.fixture
def experiment():
    return Experiment(read_ratings(ratings_frame(200, 120)), Selection(3))


@pytest.fixture
def carried_out(monkeypatch):
    works, carry_out = [], Experiment.carry_out

    def noting(experiment, work, progress):
        works.append(work)
        return carry_out(experiment, work, progress)

    monkeypatch.setattr(Experiment, "carry_out", noting)
    return lambda: pytest.approx((sum(w.seconds for w in works), max(w.memory for w in works)))


@pytest.mark.parametrize("parameter", ["length", "threshold", "l2"])
def test_a_sweep(experiment, carried_out, parameter):
    settings = Settings(threshold=3, methods=("ease", "csi"), seeds=(0, 1))
    task = sweeping(experiment, settings, parameter)
    expected = task.estimate()
    task.run(silent)
    assert (expected.seconds, expected.memory) == carried_out()


def test_the_paper(experiment, carried_out):
    settings = paper_settings("movielens", [0])
    task = reproducing(experiment, settings, "movielens")
    expected = task.estimate()
    task.run(silent)
    assert (expected.seconds, expected.memory) == carried_out()


def test_a_sheet_stays_within_its_memory(experiment):
    restrictions = Catalogue(experiment.ratings, experiment.network).restrictions()

    def task():
        return making(
            KINDS["lists"], SheetSource(experiment, restrictions), SheetOptions(length=100)
        )

    task().run(silent)  # compiling is not counted
    tracemalloc.start()
    task().run(silent)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak <= task().estimate().memory <= 4 * peak


def test_fitted_methods_are_kept_together_so_their_memory_adds_up(experiment):
    one, two = (
        fitting(experiment, specs, None, "popular", False).estimate()
        for specs in (["ease"], ["ease", "ease:l2=3"])
    )
    assert one.memory >= 8 * experiment.network.shape[1] ** 2
    assert two.memory == 2 * one.memory
