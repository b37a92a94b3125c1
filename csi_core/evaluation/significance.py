"""Is the difference real? Paired t-tests over users, Holm-corrected.

Seeds reuse the same users, so each user's values are pooled over the seeds first and the user
is the unit of the test.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

LEVEL = 0.05


@dataclass(frozen=True)
class Difference:
    """`first` minus `second`. The interval is for this pair alone; `p_holm` allows for all."""

    first: str
    second: str
    difference: float
    low: float | None  # None, like the p-values, with fewer than two users
    high: float | None
    p: float | None
    p_holm: float | None
    significant: bool
    users: int


def pairwise(values: Mapping[str, np.ndarray], weights: np.ndarray) -> list[Difference]:
    """Compare every pair of methods from their per-user `values`."""
    counted = weights > 0
    if not counted.any():
        return []
    pairs = list(itertools.combinations(values, 2))
    tests = [_paired(values[a][counted] - values[b][counted], weights[counted]) for a, b in pairs]
    corrected = holm([1 if p is None else p for *_, p in tests])
    return [
        Difference(
            *pair,
            mean,
            low=None if margin is None else mean - margin,
            high=None if margin is None else mean + margin,
            p=p,
            p_holm=None if p is None else p_holm,
            significant=p_holm < LEVEL,
            users=int(counted.sum()),
        )
        for pair, (mean, margin, p), p_holm in zip(pairs, tests, corrected, strict=True)
    ]


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values, kind="stable")
    stepped = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return np.minimum(stepped, 1)[np.argsort(order)].tolist()


def _paired(gaps: np.ndarray, weights: np.ndarray) -> tuple[float, float | None, float | None]:
    """The weighted mean gap, its margin and p. With equal weights it is the usual t-test;
    otherwise the standard error is that of a ratio estimator."""
    from scipy.special import stdtr, stdtrit  # scipy.stats would add a second to every start

    users, mean = len(gaps), float(np.sum(gaps * weights))
    if users < 2:
        return mean, None, None
    error = float(np.std(users * weights * (gaps - mean), ddof=1) / np.sqrt(users))
    p = 2 * stdtr(users - 1, -abs(mean) / error) if error else 0.0
    # A few users who all differ alike give t no variance; even so, k users agree by luck
    # with probability 2^(1 − k).
    by_luck = 2.0 ** (1 - int(np.count_nonzero(gaps)))
    return mean, float(stdtrit(users - 1, 1 - LEVEL / 2) * error), float(min(max(p, by_luck), 1))
