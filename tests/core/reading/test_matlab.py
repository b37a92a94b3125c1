import numpy as np
import pytest
import scipy.sparse

from tests.core.reading.files import matlab

MATRIX = np.array([[(3 * u + i * i) % 6 for i in range(12)] for u in range(7)], float)
USERS, ITEMS = np.nonzero(MATRIX)
TRIPLES = np.c_[USERS + 1, ITEMS + 1, MATRIX[USERS, ITEMS]]
EXPECTED = sorted((f"{user:.0f}", f"{item:.0f}", mark) for user, item, mark in TRIPLES)


@pytest.mark.usefixtures("in_this_process")
@pytest.mark.parametrize(
    ("variables", "how"),
    [
        ({"rating": TRIPLES.astype(np.uint8), "trust": TRIPLES[:, :2]}, {"do_compression": True}),
        ({"data": TRIPLES.T, "n": 7}, {}),
        ({"data": TRIPLES}, {"format": "4"}),
        ({"Y": MATRIX, "R": MATRIX > 0}, {}),
        ({"R": np.where(MATRIX, MATRIX, np.nan)}, {}),
        ({"R": scipy.sparse.csc_array(MATRIX)}, {}),
        ({"data": {"train": TRIPLES, "test": TRIPLES[:9] + 1}}, {}),
        (dict(zip(["rating", "item", "user"], TRIPLES.T[::-1], strict=True)), {}),
    ],
)
def test_triples_and_matrices(triples, variables, how):
    assert triples(matlab(variables, **how)) == EXPECTED


@pytest.mark.usefixtures("in_this_process")
def test_a_matrix_may_have_a_row_for_each_item(read, triples):
    data = matlab({"Y": MATRIX.T})
    assert "12 rows were taken as the users" in read(data).report.warnings[0]
    assert triples(data, user_column=2, item_column=1) == EXPECTED


def test_a_file_without_an_array_says_what_to_do(refusal):
    assert "writematrix" in refusal(matlab({"about": "films"}))
