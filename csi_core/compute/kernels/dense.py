"""Products whose result is dense."""

import numpy as np

from csi_core.compute.compiling import compiled

Array = np.ndarray

TILE = 128


@compiled
def two_steps(
    rows: Array,
    starts: Array,
    members: Array,
    weights: Array,
    next_starts: Array,
    next_members: Array,
    up_to_diagonal: bool,
    out: Array,
) -> None:
    """Add to `out[b, end]` the weight of the middle node of each path from `rows[b]` to `end`."""
    for b in range(len(rows)):
        row, total = rows[b], out[b]
        last = row if up_to_diagonal else len(total)
        for link in range(starts[row], starts[row + 1]):
            middle = members[link]
            weight = weights[middle]
            for step in range(next_starts[middle], next_starts[middle + 1]):
                end = next_members[step]
                if end > last:
                    break
                total[end] += weight


@compiled
def spread(amounts: Array, weights: Array, starts: Array, members: Array, out: Array) -> None:
    """Add `amounts[b, v] * weights[v]` to `out[b, i]` for every member i of row v."""
    for b in range(len(amounts)):
        amount, total = amounts[b], out[b]
        for row in range(len(amount)):
            if amount[row] != 0:
                share = amount[row] * weights[row]
                for link in range(starts[row], starts[row + 1]):
                    total[members[link]] += share


@compiled
def sum_table_rows(
    rows: Array,
    starts: Array,
    members: Array,
    scales: tuple[Array, Array],
    table: Array,
    scratch: tuple[Array, Array, Array],
    out: Array,
) -> None:
    """`out[b, i] = target[i] * Σ source[j] * table[j, i]` over the members j of `rows[b]`.

    TILE columns at a time are copied to `tile`, which then serves the whole block from cache.
    """
    (source, target), (needed, tile, total) = scales, scratch
    for row in rows:
        for member in range(starts[row], starts[row + 1]):
            needed[members[member]] = True
    for left in range(0, table.shape[1], TILE):
        first, width = np.uint64(left), np.uint64(min(TILE, table.shape[1] - left))
        for j in range(len(table)):
            if needed[j]:
                weight = source[j]
                for i in range(width):
                    tile[j, i] = weight * table[j, first + i]
        for b in range(len(rows)):
            link, end = np.int64(starts[rows[b]]), np.int64(starts[rows[b] + 1])
            for i in range(width):
                total[i] = 0
            while link + 8 <= end:  # eight rows a pass keep the sum out of memory
                j0, j1, j2 = members[link], members[link + 1], members[link + 2]
                j3, j4, j5 = members[link + 3], members[link + 4], members[link + 5]
                j6, j7 = members[link + 6], members[link + 7]
                for i in range(width):
                    half = (tile[j0, i] + tile[j1, i]) + (tile[j2, i] + tile[j3, i])
                    total[i] += half + ((tile[j4, i] + tile[j5, i]) + (tile[j6, i] + tile[j7, i]))
                link += 8
            for rest in range(link, end):
                j0 = members[rest]
                for i in range(width):
                    total[i] += tile[j0, i]
            for i in range(width):
                out[b, first + i] = total[i] * target[first + i]
