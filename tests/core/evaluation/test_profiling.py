import itertools
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from csi_core.compute.workers import Workers
from csi_core.evaluation.profiling import Lists, profile_lists
from csi_core.methods.training import Training
from tests.helpers import matrices, rows_of


def by_definition(lists, a, length):
    degrees, cut = a.sum(0), [[i for i in row[:length] if i < a.shape[1]] for row in lists]
    cosine = a.T @ a / np.maximum(np.sqrt(np.outer(degrees, degrees)), 1)
    counts = np.bincount([i for row in cut for i in row], minlength=a.shape[1])
    pairs = [list(itertools.combinations(row, 2)) for row in cut if len(row) > 1]
    return {
        "places": counts.sum(),
        "degrees": counts @ degrees,
        "shared_pairs": counts @ (counts - 1),
        "covered": np.count_nonzero(counts),
        "similarity": sum(np.mean([cosine[pair] for pair in row]) for row in pairs),
        "paired_lists": len(pairs),
    }


@given(matrices(24), st.integers(0, 999), st.integers(1, 24))
def test_totals_at_every_length_with_short_and_repeated_lists(a, seed, depth):
    rng, items = np.random.RandomState(seed), a.shape[1]
    methods = []
    for count in (7, 1, 12):
        lists = np.array([rng.permutation(items)[:depth] for _ in range(count)], np.uint32)
        lists[np.arange(lists.shape[1]) >= rng.randint(2 * depth, size=(count, 1))] = items
        methods.append(Lists(lists[rng.randint(count, size=count)], rng.randint(1, 4, count)))

    profiles = profile_lists(methods, Training(rows_of(a)))

    for lists, profile in zip(methods, profiles, strict=True):
        everyones = lists.items.repeat(lists.weights, axis=0)
        for place in range(everyones.shape[1]):
            found = {name: totals[place] for name, totals in vars(profile).items()}
            assert found == pytest.approx(by_definition(everyones, a, place + 1), rel=1e-11)
    with patch("csi_core.evaluation.profiling._BUNDLE_PLACES", (9, 9)):
        in_bundles = profile_lists(methods, Training(rows_of(a), Workers(2, block_size=3)))
    np.testing.assert_equal(list(map(vars, in_bundles)), list(map(vars, profiles)))
