"""A table in slabs of any size gives what the whole table gives, to the last bit."""

from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from csi_core import Recommender, best
from csi_core.compute.costs import DataSize
from csi_core.compute.workers import Workers
from csi_core.evaluation.fitting import training_on
from csi_core.evaluation.ranking import rank
from csi_core.methods import parse_method, parse_methods
from csi_core.methods.tables import Slab
from tests.core.engine.test_measuring import measured, shop_split
from tests.helpers import ratings_frame, rows_of

WALKS = parse_methods(["cf", "nbi", "csi", "csi-product", "cf-normalized", "rp3beta:beta=-2"])
KINDS = st.sampled_from(["dense", "sparse"])
SEEDS, COLUMNS, DEPTHS = st.integers(0, 10**6), st.integers(1, 130), st.sampled_from([0, 1, 9, 120])


@contextmanager
def slabs_of(columns):
    """Dense slabs have so many columns, and sparse ones about as many."""
    with patch.multiple(DataSize, slab_columns=columns, table_room=300 * columns):
        yield


@settings(max_examples=20)
@given(SEEDS, KINDS, COLUMNS, DEPTHS, st.booleans())
def test_ranks_and_list_totals(seed, kind, columns, depth, popular):
    split = shop_split(seed, popular=popular)
    expected = measured(split, WALKS, depth, f"{kind} table")
    with slabs_of(columns):
        found = measured(split, WALKS, depth, f"{kind} slabs", Workers(2, block_size=40))
    np.testing.assert_equal(found, expected)


@settings(max_examples=30)
@given(SEEDS, KINDS, COLUMNS, DEPTHS, st.sampled_from(WALKS), st.sampled_from([0, 0.1]))
def test_lists_with_weighted_likes_and_items_left_out(seed, kind, columns, depth, choice, barred):
    rng, split = np.random.RandomState(seed), shop_split(seed)
    split = replace(split, barred=rows_of(rng.rand(90, 120) < barred))
    likes = replace(split.train, weights=rng.choice([0, 0.3, 1], len(split.train.members)))
    offered = rng.rand(120) < 0.8 if seed % 2 else None

    def ranked(route):
        with patch.object(DataSize, "route", route), slabs_of(columns):
            model = choice.fit(training_on(split, Workers())).for_likes(likes)
            return vars(rank(model, split, depth, Workers(), keep_scores=True, offered=offered))

    np.testing.assert_equal(ranked(f"{kind} slabs"), ranked(f"{kind} table"))


@pytest.mark.parametrize("kind", ["dense", "sparse"])
def test_a_list_that_holds_every_item(kind):
    split = replace(shop_split(0), train=rows_of(np.random.RandomState(0).rand(90, 120) < 0.3))
    split, lists = replace(split, barred=rows_of(np.zeros((90, 120)))), []
    for route in (f"{kind} table", f"{kind} slabs"):
        with patch.object(DataSize, "route", route), slabs_of(50):
            model = parse_method("csi").fit(training_on(split, Workers()))
            lists.append(rank(model, split, 120, Workers()).lists)
    assert np.array_equal(*lists)


@pytest.mark.parametrize("kind", ["dense", "sparse"])
def test_the_search_and_the_lists_for_everyone(kind):
    def results(route):
        with patch.object(DataSize, "route", route), slabs_of(16):
            found = best(ratings_frame(), methods="hybrid", effort="quick", length=5, seeds=[0])
            lister = Recommender(ratings_frame(), "csi")
            return found.search, [found.table(), lister.for_all_users(5), lister.similar()]

    with patch.object(Slab, "__init__", autospec=True, side_effect=Slab.__init__) as made:
        search, frames = results(f"{kind} slabs")
    assert len({call.args[2].start for call in made.call_args_list}) > 1
    whole_search, whole_frames = results(f"{kind} table")
    assert search == whole_search
    assert all(ours.equals(theirs) for ours, theirs in zip(frames, whole_frames, strict=True))
