"""Implicit alternating least squares, by Hu, Koren and Volinsky (2008).

It minimises Σ_ui (1 + confidence·a_ui)(a_ui − x_u·y_i)² + l2·(‖X‖² + ‖Y‖²). Turning X and Y
together changes no score, so before each half step they are turned until the fixed side's Gram
matrix is diagonal. A row's equations then cost only its links.
"""

import numpy as np

from csi_core.compute.costs import FLOP, STREAM, TOUCH, Cost, DataSize
from csi_core.compute.kernels.least_squares import solve_rows
from csi_core.compute.rows import Rows
from csi_core.compute.workers import Workers
from csi_core.methods.base import Family, Method, Model, Parameter
from csi_core.methods.training import Training
from csi_core.methods.works import work

_ROUNDS, _STEPS = 12, 2
_USUAL_FACTORS, _MOST_FACTORS = 64, 512
_ROWS_AT_ONCE = 256
# With these bits, and 9 for the sum over factors, every product is exact in float64. BLAS then
# gives the same scores however it orders its work.
_USER_BITS, _ITEM_BITS = 27, 17


class Factors(Model):
    block_rows = 64

    def __init__(self, training: Training, factors: float, confidence: float, l2: float) -> None:
        super().__init__(training)
        self._confidence = confidence
        items = _fitted_items(training, int(factors), confidence, l2).astype(float)
        self._items = _rounded(items @ np.linalg.eigh(items.T @ items)[1], _ITEM_BITS)
        self._diagonal = np.square(self._items).sum(axis=0) + l2

    def sums(self, likes: Rows, rows: np.ndarray) -> np.ndarray:
        """Known users and newcomers alike are solved for exactly, from their likes."""
        tastes = np.zeros((len(rows), self._items.shape[1]))
        steps = 10 * tastes.shape[1]
        _solve(rows, likes, self._items, self._diagonal, self._confidence, steps, 1e-20, tastes)
        return _rounded(tastes, _USER_BITS) @ self._items.T

    def terms(self, liked: np.ndarray, items: np.ndarray) -> np.ndarray:
        own = self._items[liked]
        equations = np.diag(self._diagonal) + self._confidence * own.T @ own
        return (1 + self._confidence) * own @ np.linalg.solve(equations, self._items[items].T)


def _fitted_items(training: Training, factors: int, confidence: float, l2: float) -> np.ndarray:
    by_user, by_item, workers = training.by_user, training.by_item, training.workers
    rng = np.random.RandomState([training.seed, 2])
    users = np.zeros((len(by_user), factors), np.float32)
    items = rng.normal(0, 0.1, (len(by_item), factors)).astype(np.float32)
    items[by_item.degrees == 0] = 0
    worth = _cost(training.shape).metered_seconds / (2 * _ROUNDS)
    for _ in range(_ROUNDS):
        users, items = _half_step(users, items, by_user, confidence, l2, workers, worth)
        items, users = _half_step(items, users, by_item, confidence, l2, workers, worth)
    return items


def _half_step(
    moved: np.ndarray,
    fixed: np.ndarray,
    links: Rows,
    confidence: float,
    l2: float,
    workers: Workers,
    worth: float,
) -> tuple[np.ndarray, np.ndarray]:
    sizes, axes = np.linalg.eigh((fixed.T @ fixed).astype(float))
    axes[:, sizes < 1e-20] = 0  # a factor that l2 has wiped out would end in slow subnormals
    axes, diagonal = axes.astype(np.float32), (np.maximum(sizes, 0) + l2).astype(np.float32)
    moved, fixed = moved @ axes, fixed @ axes

    def solve(first: int) -> None:
        out = moved[first : first + _ROWS_AT_ONCE]
        _solve(first + np.arange(len(out)), links, fixed, diagonal, confidence, _STEPS, 1e-8, out)

    workers.each(solve, range(0, len(moved), _ROWS_AT_ONCE), worth)
    return moved, fixed


def _solve(
    rows: np.ndarray,
    links: Rows,
    others: np.ndarray,
    diagonal: np.ndarray,
    confidence: float,
    steps: int,
    enough: float,
    out: np.ndarray,
) -> None:
    numbers = np.array([confidence, 1 + confidence, enough], out.dtype)
    scratch = np.empty((4, out.shape[1]), out.dtype)
    pairs = links.starts, links.members
    solve_rows(rows.astype(np.int64), pairs, others, diagonal, numbers, steps, scratch, out)


def _rounded(rows: np.ndarray, bits: int) -> np.ndarray:
    """Each row as whole multiples of a power of two, its largest entry having `bits` bits."""
    shift = bits - np.frexp(np.abs(rows).max(axis=1, keepdims=True))[1]
    return np.ldexp(np.rint(np.ldexp(rows, shift)), -shift)


def _cost(shape: DataSize) -> Cost:
    nodes, factors = shape.users + shape.items, _USUAL_FACTORS
    solving = 2 * shape.links * (_STEPS + 1) * factors * STREAM + 4 * nodes * factors * TOUCH
    fitting = _ROUNDS * (solving + 4 * nodes * factors**2 * FLOP)
    scoring = shape.users * shape.items * (2 * factors * FLOP) + 5 * solving
    scoring += shape.dense_scores().seconds
    return Cost(16 * nodes * 2 * factors, fitting + scoring, 0, fitting, scoring)


_IALS_SOURCE = work(
    "hu2008collaborative",
    author="Hu, Yifan and Koren, Yehuda and Volinsky, Chris",
    title="Collaborative filtering for implicit feedback datasets",
    booktitle="Eighth IEEE International Conference on Data Mining",
    year=2008,
    pages="263--272",
    doi="10.1109/ICDM.2008.22",
)
IALS = Method(
    "ials",
    Factors,
    "iALS",
    "Describes every person and item by a few dozen hidden tastes, and matches them up.",
    (
        Parameter(
            "factors",
            _USUAL_FACTORS,
            1,
            _MOST_FACTORS,
            (32, 64, 128),
            "The number of hidden tastes.",
            whole=True,
            costly=True,
            plain="number of hidden tastes",
        ),
        Parameter(
            "confidence",
            3,
            0,
            1000,
            (1, 3, 10, 30),
            "How much more a like counts than a blank.",
            plain="weight of a like",
        ),
        Parameter(
            "l2", 30, 0.01, 1e6, (3, 10, 30, 100), "Higher is more cautious.", plain="caution"
        ),
    ),
    r"\min_{X,Y}\sum_{u,i}(1+\text{confidence}\cdot a_{ui})(a_{ui}-x_u\cdot y_i)^2"
    r"+\text{l2}\,(\lVert X\rVert^2+\lVert Y\rVert^2)",
    _cost,
    plain="Hidden tastes",
    family=Family(90, "factors"),
    mark=("#8A6FDF", "hexagram"),
    sources=(_IALS_SOURCE,),
    is_strong=True,
)
