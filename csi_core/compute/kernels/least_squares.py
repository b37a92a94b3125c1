"""The inner loop of alternating least squares, compiled by Numba. Each row is solved alone, so
the result does not depend on how the rows are shared among threads."""

import numpy as np

from csi_core.compute.compiling import compiled, summing

Array = np.ndarray


@summing
def _dot(first: Array, second: Array) -> float:
    total = first[0] * second[0]
    for k in range(1, len(first)):
        total += first[k] * second[k]
    return total


@summing
def _add(total: Array, weight: float, vector: Array) -> None:
    for k in range(len(total)):
        total[k] += weight * vector[k]


@compiled
def solve_rows(
    rows: Array,
    links: tuple[Array, Array],
    others: Array,
    diagonal: Array,
    numbers: Array,
    steps: int,
    scratch: Array,
    out: Array,
) -> None:
    """Move `out[b]` towards the x with (diag(diagonal) + c·Σ y yᵀ) x = (1 + c)·Σ y, where y runs
    over `others` at the members of `rows[b]`, by conjugate gradients preconditioned with the
    diagonal. `numbers` holds c, 1 + c and the squared relative residual that is close enough."""
    (starts, members), confidence, liked, enough = links, numbers[0], numbers[1], numbers[2]
    residual, direction, image, scaled = scratch[0], scratch[1], scratch[2], scratch[3]
    for b in range(len(rows)):
        x, first, end = out[b], starts[rows[b]], starts[rows[b] + 1]
        for k in range(len(x)):
            if first == end:
                x[k] = 0
            residual[k] = -diagonal[k] * x[k]
        for link in range(first, end):
            y = others[members[link]]
            _add(residual, liked - confidence * _dot(y, x), y)
        for k in range(len(x)):
            direction[k] = residual[k] / diagonal[k]
        size = _dot(residual, direction)
        target = size * enough
        for _ in range(steps):
            for k in range(len(x)):
                image[k] = diagonal[k] * direction[k]
            for link in range(first, end):
                y = others[members[link]]
                _add(image, confidence * _dot(y, direction), y)
            curvature = _dot(direction, image)
            if not curvature > 0:
                break
            _add(x, size / curvature, direction)
            _add(residual, -size / curvature, image)
            for k in range(len(x)):
                scaled[k] = residual[k] / diagonal[k]
            before, size = size, _dot(residual, scaled)
            if not size > target:
                break
            kept = size / before
            for k in range(len(x)):
                direction[k] = scaled[k] + kept * direction[k]
