import io

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from csi_core import compare
from tests.core.reading.files import npz

DENSE = np.array([[5, 0, 3, 0], [0, 0, 0, 0], [0, 4, 0, 1], [2, 0, 0, 4]])
CELLS = [("0", "0", 5), ("0", "2", 3), ("2", "1", 4), ("2", "3", 1), ("3", "0", 2), ("3", "3", 4)]
SAVED = ["csr", "csc", "coo", "bsr", "dia"]
pytestmark = pytest.mark.usefixtures("in_this_process")


@pytest.mark.parametrize("kind", [sp.coo_array, sp.coo_matrix])
@pytest.mark.parametrize("form", [*SAVED, "lil", "dok"])
def test_a_row_is_a_user_and_a_column_an_item(triples, kind, form):
    matrix = kind(DENSE).asformat(form)
    assert triples(matrix) == CELLS
    if form in SAVED:
        sp.save_npz(buffer := io.BytesIO(), matrix)
        assert triples(buffer.getvalue()) == CELLS


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    arrays(np.int8, (6, 4), elements=st.integers(0, 5)).filter(lambda dense: dense.max() > 1),
    st.sampled_from([*SAVED, (2, 2), (3, 1)]),
    st.sampled_from(["i8", "u1", "f4", "f8"]),
)
def test_the_cells_are_those_of_the_dense_matrix(triples, dense, form, kind):
    matrix = sp.csr_array(dense.astype(kind))
    matrix = matrix.asformat(form) if form in SAVED else matrix.tobsr(form)
    cells = [(str(user), str(item), dense[user, item]) for user, item in np.argwhere(dense)]
    assert triples(npz(matrix)) == cells


def test_ones_are_plain_likes(triples):
    likes = [(user, item, None) for user, item, _ in CELLS]
    assert triples(sp.csr_array(DENSE > 0)) == triples(sp.csr_array(1.0 * (DENSE > 0))) == likes


def test_entries_of_one_cell_add_up_and_stored_zeros_are_empty(read, triples):
    matrix = sp.coo_array(([2, 0, 4, 3], ([1, 0, 0, 1], [1, 1, 0, 1])))
    assert triples(matrix) == [("0", "0", 4), ("1", "1", 5)]
    assert read(matrix).report.assumed["Stored zeros"].startswith("1,")
    assert matrix.data.tolist() == [2, 0, 4, 3]


def test_a_huge_shape_costs_nothing(triples):
    matrix = sp.coo_array(([2, 3], ([0, 10**12], [5, 5])), shape=(10**13, 10**13))
    assert triples(npz(matrix)) == [("0", "5", 2), (str(10**12), "5", 3)]


def test_a_training_and_a_test_matrix_line_up():
    rng = np.random.default_rng(0)
    train = rng.random((60, 30)) < 0.3
    train[[0, 7]] = train[:, [0, 4]] = False
    test = np.zeros_like(train)
    for user in range(20, 60):  # one hidden like each, and none for the first users
        test[user, rng.choice(np.flatnonzero(~train[user])[3:])] = True
    frames = [pd.DataFrame(np.argwhere(each), columns=["user", "item"]) for each in (train, test)]
    expected = compare(frames[0], test=frames[1], methods="csi", length=5)
    found = compare(sp.csr_array(train), test=sp.coo_matrix(test), methods="csi", length=5)
    pd.testing.assert_frame_equal(found.per_user(), expected.per_user())
    assert set(found.per_user().dropna()["user"]) == set(map(str, range(20, 60)))


@pytest.mark.parametrize(
    ("form", "arrays"),
    [
        ("csr", {"indices": [0, 2, 1, 4, 0, 3]}),
        ("csr", {"indices": [0, 2, 1, -1, 0, 3]}),
        ("csr", {"indices": [0, 2, 1, 2.5, 0, 3]}),
        ("csr", {"indices": [0, 2]}),
        ("csr", {"indptr": [0, 4, 2, 4, 6]}),
        ("csr", {"indptr": [0, 2, 2, 4, 10**12]}),
        ("csr", {"indptr": [1, 2, 2, 4, 6]}),
        ("csc", {"indptr": [0, 6]}),
        ("csc", {"shape": [-4, 4]}),
        ("coo", {"shape": [3, 4]}),
        ("coo", {"data": [1, 2]}),
        ("coo", {"format": "csr"}),
        ("coo", {"format": "other"}),
        ("bsr", {"data": np.ones((6, 0, 1))}),
        ("dia", {"offsets": [0]}),
    ],
)
def test_indices_are_checked(refusal, form, arrays):
    assert "damaged" in refusal(npz(sp.coo_array(DENSE).asformat(form), **arrays))


def test_nothing_is_unpickled(refusal, tmp_path):
    class Trace:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    assert "pickled" in refusal(npz(sp.csr_array(DENSE), data=np.array([Trace()] * 6)))
    assert not (tmp_path / "ran").exists()


def test_what_is_no_matrix_of_ratings(refusal):
    assert "save_npz" in refusal(npz(weights=np.ones(3)))
    assert "empty" in refusal(sp.csr_array((3, 3)))
    assert "complex" in refusal(sp.csr_array(DENSE * 1j))
    assert "two dimensions" in refusal(sp.coo_array(DENSE[0]))
