"""Ranking scores that arrive a slab of candidates at a time. No score is negative.

What `ranking` finds in a whole row adds up over the slabs: the best entries so far, and the
entries that stand ahead of each hidden item, whose own score must be known from the start.
"""

import numpy as np

from csi_core.compute.compiling import compiled, subroutine

Array = np.ndarray


@compiled
def sum_pairs(
    items: Array,
    pairs: tuple[Array, Array, Array],
    likes: tuple[Array, Array, Array],
    links: tuple[Array, Array, Array, Array],
    factors: tuple[Array, Array],
    form: tuple[bool, bool],
    cells: Array,
    out: Array,
) -> None:
    """For each pair that holds one of `items`, Σ source[j] · table[j, item] over the likes j
    of its row, each times its weight if there are any. It rounds as the product by a dense or a
    sparse table does. `cells` is left as zeros."""
    (pair_starts, order, rows), (starts, members, weights) = pairs, likes
    (source, user_weights), (dense, squared) = factors, form
    fan_starts, fans, like_starts, liked = links
    for item in items:
        paths = np.uint64(0)
        for link in range(fan_starts[item], fan_starts[item + 1]):
            fan = fans[link]
            weight = user_weights[fan]
            paths += like_starts[fan + 1] - like_starts[fan]
            for step in range(like_starts[fan], like_starts[fan + 1]):
                cells[liked[step]] += weight
        for at in range(pair_starts[item], pair_starts[item + 1]):
            row, total = rows[order[at]], 0.0
            for link in range(starts[row], starts[row + 1]):
                share, cell = source[members[link]], cells[members[link]]
                weight = weights[link] if len(weights) else 1.0
                cell = cell * cell if squared else cell
                total += share * cell * weight if dense else share * weight * cell
            out[order[at]] = total
        if 4 * paths > len(cells):
            cells[:] = 0
            continue
        for link in range(fan_starts[item], fan_starts[item + 1]):
            for step in range(like_starts[fans[link]], like_starts[fans[link] + 1]):
                cells[liked[step]] = 0


@subroutine
def _beyond(values: Array, bound: int) -> tuple:
    """The values above `bound`, and those at it."""
    above, at = np.int32(0), np.int32(0)
    for i in range(len(values)):
        above = np.int32(above + (values[i] > bound))
        at = np.int32(at + (values[i] == bound))
    return np.int64(above), np.int64(at)


@subroutine
def _passing(places: Array, first: int, own: int, end: int) -> tuple:
    """How far these items push back one that scores 0, by going from their places in the shared
    order to its front. That one stands at `own`, and ties with the places `first` to `end`."""
    behind_first, behind_own, behind_end = np.int32(0), np.int32(0), np.int32(0)
    for i in range(len(places)):
        behind_first = np.int32(behind_first + (places[i] >= first))
        behind_own = np.int32(behind_own + (places[i] >= own))
        behind_end = np.int32(behind_end + (places[i] >= end))
    return np.int64(behind_own), (behind_first + behind_end) / 2


@subroutine
def _replace_least(keys: Array, scores: Array, key: int, score: float) -> None:
    """In a heap. `scores` moves with `keys`, unless it is empty."""
    at = 0
    while 2 * at + 1 < len(keys):
        child = 2 * at + 1
        if child + 1 < len(keys) and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[at] = keys[child]
        if len(scores):
            scores[at] = scores[child]
        at = child
    keys[at] = key
    if len(scores):
        scores[at] = score


@compiled
def rank_slab(
    scores: tuple[Array, Array, Array, Array],
    slab: tuple[int, int],
    users: Array,
    barred: tuple[Array, Array],
    hidden: tuple[Array, Array, Array],
    ties: tuple[Array, ...],
    scratch: tuple[Array, Array, Array, Array],
    out: tuple[Array, Array, Array, Array],
) -> None:
    """Add the candidates from `slab[0]` up to `slab[1]`, which `scores` counts from 0, to each
    row's heap of best keys and to the ranks of its hidden items. The slab at 0 must come first.

    `hidden` holds the levels too. A key is `(level << 32) − tie rank`, and 0 in an empty place.
    """
    (starts, all_items, values, scales), (low, high) = scores, slab
    (barred_starts, barred_items), (hidden_starts, hidden_items, hidden_levels) = barred, hidden
    tie_rank, every_item, _, shared_place, tie_first, tie_end = ties
    (rounded, all_levels, marks, places), (best, best_scores, positions, midranks) = scratch, out
    slab_marks, slab_ranks = marks[low:high], tie_rank[low:high]
    slab_places = shared_place[low:high]
    for b in range(len(users)):
        row = values[starts[b] : starts[b + 1]]
        size, scale, whole = len(row), scales[b], len(row) == high - low
        if size == 0 and low > 0:
            continue
        items = every_item if whole else all_items[starts[b] : starts[b + 1]]
        own = barred_items[barred_starts[users[b]] : barred_starts[users[b] + 1]]
        levels = all_levels[:size]
        for i in range(size):
            rounded[i] = np.float32(row[i] * scale)
        for item in own:
            marks[item] = 1
            if whole and low <= item < high:
                levels[item - low] = 0
        if not whole:
            for i in range(size):
                levels[i] *= 1 - slab_marks[items[i]]

        if low == 0:
            for i in range(len(own)):
                places[i] = shared_place[own[i]]
            for link in range(hidden_starts[b], hidden_starts[b + 1]):
                item = hidden_items[link]
                hidden_levels[link] *= 1 - marks[item]
                positions[link], midranks[link] = 1, 0.5
                if hidden_levels[link] == 0:  # the barred go to the front, and are taken away
                    first, place, end = tie_first[item], shared_place[item], tie_end[item]
                    pushed, on_average = _passing(places[: len(own)], first, place, end)
                    positions[link] += place + pushed - len(own)
                    midranks[link] += (first + end) / 2 + on_average - len(own)
        for item in own:
            marks[item] = 0

        placed = False
        for link in range(hidden_starts[b], hidden_starts[b + 1]):
            item, level = hidden_items[link], hidden_levels[link]
            if level:
                above, tied = _beyond(levels, level)
                positions[link] += above
                midranks[link] += above + tied / 2
                for i in range(size if tied else 0):
                    if levels[i] == level:
                        positions[link] += slab_ranks[items[i]] < tie_rank[item]
                continue
            for i in range(0 if placed else size):
                places[i] = slab_places[items[i]] | (0 if levels[i] else -1)
            placed = True
            first, place, end = tie_first[item], shared_place[item], tie_end[item]
            pushed, on_average = _passing(places[:size], first, place, end)
            positions[link] += pushed
            midranks[link] += on_average

        if best.shape[1]:
            keys, kept = best[b], best_scores[b]
            floor = max(keys[0] >> 32, 1)
            for i in range(size):
                if levels[i] >= floor:
                    key = (np.int64(levels[i]) << 32) - slab_ranks[items[i]]
                    if key > keys[0]:
                        _replace_least(keys, kept, key, row[i] * scale)
                        floor = max(keys[0] >> 32, 1)
