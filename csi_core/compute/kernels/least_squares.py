"""The inner loop of alternating least squares, compiled by Numba. Each row is solved alone, so
the result does not depend on how the rows are shared among threads."""

import numpy as np

from csi_core.compute.compiling import compiled, summing

Array = np.ndarray


_ONE, _TWO, _THREE, _FOUR = map(np.uint64, range(1, 5))


@summing
def _solve_rows(
    rows: Array,
    links: tuple[Array, Array],
    others: Array,
    diagonal: Array,
    numbers: Array,
    steps: int,
    scratch: Array,
    out: Array,
) -> None:
    """It is one function and takes no slices, because counting references to them would take
    longer than the arithmetic."""
    (starts, members), confidence, liked, enough = links, numbers[0], numbers[1], numbers[2]
    zero, factors = numbers[0] - numbers[0], np.uint64(len(diagonal))
    residual, direction, image, inverse = scratch[0], scratch[1], scratch[2], scratch[3]
    for k in range(factors):
        inverse[k] = 1 / diagonal[k]
    for b in range(np.uint64(len(rows))):
        first, end = starts[rows[b]], starts[rows[b] + 1]
        for k in range(factors):
            direction[k] = out[b, k] = out[b, k] if first < end else zero
        size = target = zero
        for step in range(steps + 1):  # the first finds the residual
            wanted = zero if step else liked
            for k in range(factors):
                image[k] = diagonal[k] * direction[k]
            link = first
            while link + _FOUR <= end:  # four sums at once do not wait for each other
                m0, m1 = members[link], members[link + _ONE]
                m2, m3 = members[link + _TWO], members[link + _THREE]
                d0 = d1 = d2 = d3 = zero
                for k in range(factors):
                    d0 += others[m0, k] * direction[k]
                    d1 += others[m1, k] * direction[k]
                    d2 += others[m2, k] * direction[k]
                    d3 += others[m3, k] * direction[k]
                d0, d1 = confidence * d0 - wanted, confidence * d1 - wanted
                d2, d3 = confidence * d2 - wanted, confidence * d3 - wanted
                for k in range(factors):
                    pair = d0 * others[m0, k] + d1 * others[m1, k]
                    image[k] += pair + d2 * others[m2, k] + d3 * others[m3, k]
                link += _FOUR
            for last in range(link, end):
                m0, d0 = members[last], zero
                for k in range(factors):
                    d0 += others[m0, k] * direction[k]
                d0 = confidence * d0 - wanted
                for k in range(factors):
                    image[k] += d0 * others[m0, k]

            if step == 0:
                for k in range(factors):
                    residual[k], direction[k] = -image[k], -image[k] * inverse[k]
                for k in range(factors):
                    size += residual[k] * direction[k]
                target = size * enough
                continue
            curvature, before, size = zero, size, zero
            for k in range(factors):
                curvature += direction[k] * image[k]
            if not curvature > 0:
                break
            length = before / curvature
            for k in range(factors):
                out[b, k] += length * direction[k]
            if step == steps:
                break
            for k in range(factors):
                residual[k] -= length * image[k]
                size += residual[k] * residual[k] * inverse[k]
            if not size > target:
                break
            kept = size / before
            for k in range(factors):
                direction[k] = residual[k] * inverse[k] + kept * direction[k]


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
    _solve_rows(rows, links, others, diagonal, numbers, steps, scratch, out)
