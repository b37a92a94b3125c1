from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from csi_core import CsiError, read_ratings
from csi_core.compute.workers import Workers
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.fitting import training_on
from csi_core.evaluation.ranking import rank
from csi_core.likes.network import build_network
from csi_core.likes.selection import Selection
from csi_core.likes.splits import SplitPlan, make_split, whole_network
from csi_core.methods import parse_method
from csi_core.sheets.recommending import Lister
from tests.helpers import log_frame
from tests.logs import random_log


@pytest.fixture
def lister():
    """Of six visits, four hold x, three y and two z."""
    ratings = read_ratings(log_frame({"a": "xy x xz", "b": "y yz", "c": "x"}))
    experiment = Experiment(ratings, Selection())
    split = whole_network(experiment.network, repeats=True)
    return Lister(experiment, split, "again:decay=0.5,popular=3")


def test_scores_on_paper(lister):
    top = lister.top(lister.known("a"), 3)
    assert top["item"] == ["x", "z", "y"]
    assert top["score"] == pytest.approx([1.75 + 2, 1 + 1, 0.25 + 1.5])
    assert top["popularity"] == [4, 2, 3]
    everyone = lister.everyone(3)
    assert everyone["item"][:4] + everyone["item"][6:] == list(
        "xzy" + "y" + "xyz"
    )  # b ties x and z
    assert everyone["score"] == pytest.approx([3.75, 2, 1.75, 3, 2, 2, 3, 1.5, 1])


def test_a_newcomers_likes_are_one_visit_and_may_be_offered(lister):
    top = lister.top(lister.newcomer(["y"]), 2)
    assert (top["item"], top["score"]) == (["y", "x"], [2.5, 2])


def test_an_item_explains_itself_and_has_no_similar_ones(lister):
    reasons = lister.reasons(lister.known("c"), ["x", "z"])
    assert [(r["item"], r["contribution"]) for r in reasons] == [(["x"], [3]), (["z"], [1])]
    with pytest.raises(CsiError, match="no similar items"):
        lister.similar(3)


@given(
    st.integers(0, 999),
    st.sampled_from(["again", "again:decay=0,popular=0", "again:decay=1,popular=100"]),
    st.sampled_from(["popular", "random"]),
    st.sampled_from([0, 1, 4, 30]),
    st.booleans(),
    st.booleans(),
)
def test_it_ranks_as_its_dense_scores_do(seed, spec, fill, depth, repeats, restricted):
    network = build_network(read_ratings(random_log(seed, 12, 20)), Selection())
    split = make_split(network, SplitPlan("time", seed, 0.4, fill, repeats=repeats))
    model = parse_method(spec).fit(training_on(split, Workers()))
    offered = np.random.RandomState(seed).rand(network.shape[1]) < 0.6 if restricted else None
    quick, dense = (
        rank(scorer, split, depth, Workers(2, block_size=5), keep_scores=True, offered=offered)
        for scorer in (model, lambda users: model(users))
    )
    if restricted:  # ranks are defined for offered items with a score
        scored = model(np.arange(len(split.test)))[split.test.owners, split.test.members] > 0
        kept = scored & offered[split.test.members]
        quick, dense = (
            replace(r, positions=r.positions[kept], midranks=r.midranks[kept])
            for r in (quick, dense)
        )
    np.testing.assert_equal(vars(quick), vars(dense))
