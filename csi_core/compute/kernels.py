"""The inner loops, compiled by Numba.

They release the interpreter lock, allocate nothing and add in a fixed order, so a result does
not depend on how the users are shared among blocks or threads. A sparse 0/1 matrix arrives as
`starts` and `members` (see `Rows`). Indices are unsigned because Numba tests every signed index
for wrap-around, which also stops it from using vector instructions.
"""

import numpy as np

from csi_core.compute.compiling import compiled, subroutine

Array = np.ndarray

_NOT_A_CANDIDATE = -(2**31)
_INFINITY_BITS = 0x7F800000
_MAGNITUDE = 0x7FFFFFFF
TILE = 128


@compiled
def group_by(keys: Array, cursors: Array, order: Array) -> None:
    """A stable counting sort; `cursors` holds the place where each key's group starts."""
    for index in range(len(keys)):
        key = keys[index]
        order[cursors[key]] = index
        cursors[key] += 1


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


@subroutine
def to_levels(scores: Array, fill: Array, lift: np.int32, rounded: Array, levels: Array) -> bool:
    """Round to float32, as integers in the same order. `levels` is a view of `rounded`.

    A score of 0 gets its level in `fill`, and positive ones are lifted above all of those.
    Returns False if a score is NaN.
    """
    for i in range(len(scores)):
        rounded[i] = np.float32(scores[i]) + np.float32(0)  # -0 must tie with 0
    largest = np.int32(0)
    for i in range(len(levels)):
        bits = levels[i]
        largest = max(largest, np.int32(bits & _MAGNITUDE))
        levels[i] = bits ^ _MAGNITUDE if bits < 0 else bits + lift if bits else fill[i]
    return bool(largest <= _INFINITY_BITS)


@subroutine
def count_above(levels: Array, bound: np.int32) -> np.int32:
    count = np.int32(0)
    for i in range(len(levels)):
        count = np.int32(count + (levels[i] > bound))
    return count


@subroutine
def pick_top(
    levels: Array, tie_order: Array, tie_rank: Array, peaks: Array, keys: Array, top: Array
) -> None:
    """Write the best candidates to `top`, in order. `peaks` and `keys` are scratch space."""
    items, groups, wanted = len(levels), len(peaks), len(top)

    # The wanted-th highest of the groups' maxima is a floor that few items stand above.
    for group in range(groups):
        peaks[group] = levels[group]
    for first in range(groups, items, groups):
        part = levels[first : first + groups]
        for group in range(len(part)):
            peaks[group] = max(peaks[group], part[group])
    floor, ceiling = _NOT_A_CANDIDATE, _MAGNITUDE
    while floor < ceiling:
        middle = (floor + ceiling) >> 1
        if count_above(peaks, np.int32(middle)) < wanted:
            ceiling = middle
        else:
            floor = middle + 1

    found = 0
    for i in range(items):
        if levels[i] > floor:
            keys[found] = (-np.int64(levels[i]) << 32) + tie_rank[i]
            found += 1
    gap = found
    while gap > 1:  # Shell sort: Numba's own sort takes longer to compile than all of this file
        gap = gap * 5 // 13 if gap > 5 else 1
        for next_key in range(gap, found):
            key, place = keys[next_key], next_key
            while place >= gap and keys[place - gap] > key:
                keys[place] = keys[place - gap]
                place -= gap
            keys[place] = key
    for place in range(min(found, wanted)):
        top[place] = tie_order[keys[place] & 0xFFFFFFFF]

    if floor > _NOT_A_CANDIDATE:
        for item in tie_order:
            if found >= wanted:
                break
            if levels[item] == floor:
                top[found] = item
                found += 1


@compiled
def rank_rows(
    scores: Array,
    users: Array,
    train: tuple[Array, Array],
    test: tuple[Array, Array],
    ties: tuple[Array, Array, Array, np.int32],
    scratch: tuple[Array, Array, Array, Array],
    lists: Array,
    positions: Array,
    midranks: Array,
) -> bool:
    """Fill each user's list and rank each test link, while the user's row is in cache."""
    (train_starts, train_items), (test_starts, test_items) = train, test
    (tie_order, tie_rank, fill, lift), (rounded, levels, peaks, keys) = ties, scratch
    for b in range(len(users)):
        user = users[b]
        if not to_levels(scores[b], fill, lift, rounded, levels):
            return False
        for link in range(train_starts[user], train_starts[user + 1]):
            levels[train_items[link]] = _NOT_A_CANDIDATE
        pick_top(levels, tie_order, tie_rank, peaks, keys, lists[b])
        for link in range(test_starts[user], test_starts[user + 1]):
            level, rank = levels[test_items[link]], tie_rank[test_items[link]]
            above = count_above(levels, level)
            tied = count_above(levels, np.int32(level - 1)) - above
            tied_before = np.int32(0)
            if tied > 1:
                for i in range(len(levels)):
                    tied_before = np.int32(
                        tied_before + ((levels[i] == level) & (tie_rank[i] < rank))
                    )
            positions[link] = above + tied_before + 1
            midranks[link] = above + (tied + 1) / 2
    return True


@compiled
def cosines_to_earlier(
    items: Array,
    overlaps: Array,
    scale: Array,
    place_starts: Array,
    places: Array,
    lists: Array,
    out: Array,
) -> None:
    """For each list place holding `items[b]`, sum that item's cosines to the items before it."""
    depth = np.uint32(lists.shape[1])
    for b in range(len(items)):
        item, overlap = items[b], overlaps[b]
        for index in range(place_starts[item], place_starts[item + 1]):
            row, place = places[index] // depth, places[index] % depth
            total = 0.0
            for earlier in range(place):
                other = lists[row, earlier]
                total += overlap[other] * scale[other]
            out[row, place] = total * scale[item]
