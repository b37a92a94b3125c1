"""Agreement with the independent dense implementation among the external test data."""

import importlib.util
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from csi_core import compare
from csi_core.compute.costs import DataSize
from csi_core.methods import METHODS
from tests.helpers import ROUTES, matrices

DEFINED = [key for key in METHODS if key not in ("ials", "recent", "timely", "again")]
PRUNED = [
    "item-knn:neighbours=2,shrink=0",
    "rp3beta-pruned:neighbours=3",
    "rp3beta-pruned:alpha=0.7,beta=0,neighbours=2,normalize=1",
]


@pytest.fixture(scope="module")
def reference(shared):
    spec = importlib.util.spec_from_file_location("reference", shared / "reference.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def assert_agrees(comparison, expected):
    data = comparison.data
    assert {"users": data.users, "items": data.items, "links": data.links} == expected["data"]
    for ours, theirs in zip(comparison.results, expected["results"], strict=True):
        for key, figures in theirs["metrics"].items():
            mean = figures["mean"]
            agreed = None if np.isnan(mean) else pytest.approx(mean, rel=1e-3, abs=2e-4)
            assert ours.mean(key) == agreed, (ours.name, key)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "fill"), [("ml-100k/u.data", "random"), ("filmtrust/ratings.txt", "popular")]
)
def test_real_data(shared, reference, monkeypatch, path, fill):
    path, methods = shared / "data" / path, [*DEFINED, "rp3beta:alpha=0.7,beta=0.3", "ease:l2=5"]
    expected = reference.compare(reference.read_links(path, 3), methods, [3], 0.1, 50, fill)
    for route in ROUTES:
        monkeypatch.setattr(DataSize, "route", route)
        assert_agrees(compare(path, threshold=3, methods=methods, seeds=[3], fill=fill), expected)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # the reference averages empty lists
@settings(max_examples=90)
@given(
    matrices(16),
    st.integers(1, 20),
    st.sampled_from([0.1, 0.3, 0.6]),
    st.integers(0, 99),
    st.sampled_from(["random", "popular"]),
    st.sampled_from(ROUTES),
)
def test_small_networks_with_cold_users_and_short_lists(
    reference, a, length, fraction, seed, fill, route
):
    links = sorted((f"u{user}", f"i{item}") for user, item in np.argwhere(a))
    assume(0 < round(fraction * len(links)) < len(links))
    frame, methods = pd.DataFrame(links, columns=["user", "item"]), DEFINED + PRUNED
    with patch.object(DataSize, "route", route):
        ours = compare(
            frame, methods=methods, seeds=[seed], test_fraction=fraction, length=length, fill=fill
        )
    assert_agrees(ours, reference.compare(links, methods, [seed], fraction, length, fill))


def test_default_csi_on_movielens(shared):
    row = compare(shared / "data/ml-100k/u.data", methods="csi").table().loc["csi"]
    assert (round(row["ranking_score"], 4), round(row["precision"], 4)) == (0.1026, 0.0781)
