"""Ranking rows of scores, of which only the entries that are present are visited.

A score is compared as its level: the float32 that it rounds to, as an integer in the same order.
The candidates at level 0 stand in one order that all rows share, so their ranks follow by
counting. A row as long as the catalogue holds every item in order, and its items are not read.
"""

import numpy as np

from csi_core.compute.compiling import compiled, subroutine

Array = np.ndarray

_INFINITY_BITS = 0x7F800000
_MAGNITUDE = 0x7FFFFFFF
_ONE = np.uint64(1)


@subroutine
def to_levels(scores: Array, scale: float, rounded: Array, levels: Array) -> bool:
    """`levels` is a view of `rounded`. Returns False if a score is NaN."""
    for i in range(len(scores)):
        rounded[i] = np.float32(scores[i] * scale)
    largest = np.int32(0)
    for i in range(len(levels)):
        size = np.int32(levels[i] & _MAGNITUDE)
        largest = max(largest, size)
        levels[i] = -size if levels[i] < 0 else size
    return bool(largest <= _INFINITY_BITS)


@subroutine
def count_from(values: Array, bound: int) -> int:
    count = np.int32(0)
    for i in range(len(values)):
        count = np.int32(count + (values[i] >= bound))
    return count  # type: ignore[return-value]


@subroutine
def shortlist(
    levels: Array, items: Array, tie_rank: Array, wanted: int, spare: int, scratch: tuple
) -> int:
    """Find the best `wanted` positive entries, and up to `spare` of the next best, in no order.
    Returns their number; `entries` says which they are, and of their `keys` the higher is better.
    """
    all_peaks, chosen, entries, all_keys = scratch
    size = len(levels)

    # The wanted-th highest of the groups' maxima is a floor that few entries reach.
    groups = min(size, max(4 * wanted, size // 16))
    peaks = all_peaks[:groups]
    for group in range(groups):
        peaks[group] = levels[group]
    for first in range(groups, size, max(groups, 1)):
        part = levels[first : first + groups]
        for group in range(len(part)):
            peaks[group] = max(peaks[group], part[group])
    floor, ceiling = 1, _INFINITY_BITS if groups > wanted else 1
    while floor < ceiling:
        middle = (floor + ceiling + 1) >> 1
        reached = count_from(peaks, np.int32(middle))
        if reached < wanted:
            ceiling = middle - 1
        else:
            floor = middle
            if reached <= wanted + 4:
                break

    count, found = np.uint64(0), np.uint64(0)
    for group in range(groups):
        chosen[count] = group
        count += np.uint64(peaks[group] >= floor)
    for first in range(0, size, max(groups, 1)):
        for index in range(count):
            entry = np.uint64(first) + chosen[index]
            if entry >= np.uint64(size):
                break
            entries[found] = entry
            found += np.uint64(levels[entry] >= floor)
    keys = all_keys[:found]
    highest = 0
    for index in range(len(keys)):
        entry = entries[index]
        keys[index] = (np.int64(levels[entry]) << 32) - tie_rank[items[entry]]
        highest = max(highest, keys[index])
    if len(keys) <= wanted + spare:
        return len(keys)

    # Usually it is a tie at the floor that leaves too many, so the first cut is just above it.
    low, high = (floor << 32) - len(tie_rank), highest
    cut = (floor << 32) + 1
    while True:
        reached = count_from(keys, cut)
        if reached < wanted:
            high = cut
        elif reached > wanted + spare:
            low = cut + 1
        else:
            break
        cut = low + ((high - low) >> 1)
    found = np.uint64(0)
    for index in range(len(keys)):
        key = keys[index]
        entries[found], keys[found] = entries[index], key
        found += np.uint64(key >= cut)
    return reached


@subroutine
def place_among_scored(
    levels: Array, items: Array, tie_rank: Array, level: int, item: int
) -> tuple:
    """The entries above `level`, those at it, and those of them that go before `item`."""
    above, tied, before = np.int32(0), np.int32(0), np.int32(0)
    for i in range(len(levels)):
        above = np.int32(above + (levels[i] > level))
        tied = np.int32(tied + (levels[i] == level))
    if tied > 1:
        own = tie_rank[item]
        if len(levels) == len(tie_rank):
            for i in range(len(levels)):
                before = np.int32(before + ((levels[i] == level) & (tie_rank[i] < own)))
        else:
            for i in range(len(levels)):
                if levels[i] == level:
                    before = np.int32(before + (tie_rank[items[i]] < own))
    return np.int64(above), np.int64(tied), np.int64(before)


@subroutine
def place_among_zeros(taken: Array, first: int, own: int, end: int) -> tuple:
    """The same for the item at place `own` of the shared order, where it ties with the places
    from `first` to `end`, and the places in `taken` hold no candidate at level 0."""
    to_first, to_own, to_end = np.int32(0), np.int32(0), np.int32(0)
    for i in range(len(taken)):
        to_first = np.int32(to_first + (taken[i] < first))
        to_own = np.int32(to_own + (taken[i] < own))
        to_end = np.int32(to_end + (taken[i] < end))
    above = np.int64(first - to_first)
    return above, np.int64(end - to_end) - above, np.int64(own - to_own) - above


@subroutine
def rank_hidden(
    levels: Array, items: Array, barred: Array, hidden: Array, ties: tuple, taken: Array, out: tuple
) -> None:
    (tie_rank, _, _, shared_place, tie_first, tie_end), (positions, midranks) = ties, out
    size, width, positive = len(levels), len(tie_rank), -1
    for link in range(len(hidden)):
        item, level = hidden[link], np.int32(0)
        if size == width:
            level = levels[item]
        else:
            for i in range(size):
                level = np.int32(level | (levels[i] if items[i] == item else 0))
        if level != 0:
            above, tied, before = place_among_scored(levels, items, tie_rank, level, item)
            if level < 0:
                above += width - size - len(barred)
        else:
            if positive < 0:
                positive = count_from(levels, np.int32(1))
                if size == width:
                    for i in range(size):
                        taken[i] = shared_place[i] | (0 if levels[i] else _MAGNITUDE)
                else:
                    for i in range(size):
                        taken[i] = shared_place[items[i]] | (0 if levels[i] else _MAGNITUDE)
                for i in range(len(barred)):
                    taken[size + i] = shared_place[barred[i]]
            above, tied, before = place_among_zeros(
                taken[: size + len(barred)], tie_first[item], shared_place[item], tie_end[item]
            )
            above += positive
        positions[link] = above + before + 1
        midranks[link] = above + (tied + 1) / 2


@compiled
def rank_rows(
    scores: tuple[Array, Array, Array, Array],
    users: Array,
    barred: tuple[Array, Array],
    hidden: tuple[Array, Array],
    ties: tuple[Array, ...],
    scratch: tuple[Array, Array, Array, Array, tuple],
    out: tuple[Array, Array, Array, Array],
) -> bool:
    """Fill each row's list and rank its hidden items. Returns False if a score is NaN.

    `barred` has a row for every user, and `hidden` one for each row of `scores`. The scores of
    the listed items are kept if `listed_scores` has rows. `marks` is left as zeros.
    """
    (starts, all_items, values, scales), (barred_starts, barred_items) = scores, barred
    (hidden_starts, hidden_items), (lists, listed_scores, positions, midranks) = hidden, out
    tie_rank, every_item, shared_order = ties[0], ties[1], ties[2]
    rounded, all_levels, marks, taken, picking = scratch
    entries, keys, depth = picking[2], picking[3], lists.shape[1]
    for b in range(len(users)):
        row = values[starts[b] : starts[b + 1]]
        size, whole = len(row), len(row) == len(tie_rank)
        items = every_item if whole else all_items[starts[b] : starts[b + 1]]
        own = barred_items[barred_starts[users[b]] : barred_starts[users[b] + 1]]
        levels = all_levels[:size]
        if not to_levels(row, scales[b], rounded, levels):
            return False
        for item in own:
            marks[item] = 1
            if whole:
                levels[item] = 0
            elif len(own) <= 8:
                for i in range(size):
                    levels[i] = 0 if items[i] == item else levels[i]
        if not whole and len(own) > 8:
            for i in range(size):
                levels[i] *= 1 - marks[items[i]]

        first, last = hidden_starts[b], hidden_starts[b + 1]
        if first < last:
            ranks = positions[first:last], midranks[first:last]
            rank_hidden(levels, items, own, hidden_items[first:last], ties, taken, ranks)

        filled = 0
        for negative in range(2 if depth else 0):
            wanted = depth - filled
            found = keys[: shortlist(levels, items, tie_rank, wanted, 24, picking)]
            for index in range(len(found)):  # counting is quicker than sorting so few
                place = filled + count_from(found, found[index]) - 1
                if place < depth:
                    lists[b, place] = items[entries[index]]
                    if len(listed_scores):
                        listed_scores[b, place] = row[entries[index]] * scales[b]
            filled += len(found)
            if filled >= depth or negative:
                break
            for i in range(size):
                marks[items[i]] |= levels[i] != 0
            for item in shared_order:
                lists[b, filled] = len(tie_rank) if marks[item] else item
                filled += 1 - marks[item]
                if filled == depth:
                    break
            for i in range(size):
                marks[items[i]] = 0
                levels[i] = levels[i] + _INFINITY_BITS + 1 if levels[i] < 0 else 0
            if filled == depth:
                break
        for item in own:
            marks[item] = 0
    return True


@subroutine
def keep_largest(
    row: tuple[Array, Array], wanted: int, tie_rank: Array, scratch: tuple, place: int, out: tuple
) -> int:
    """Write a row's `wanted` largest positive entries from `place` on, and say where they end."""
    (items, values), (rounded, all_levels, picking), (out_items, out_values) = row, scratch, out
    levels, entries = all_levels[: len(values)], picking[2]
    to_levels(values, 1.0, rounded, levels)
    if len(values) > wanted:
        count = shortlist(levels, items, tie_rank, wanted, 0, picking)
    else:
        count = 0
        for i in range(len(levels)):
            entries[count] = i
            count += levels[i] > 0
    for index in range(count):
        entry = entries[index]
        out_items[place + index], out_values[place + index] = items[entry], values[entry]
    return place + count


@compiled
def largest_of_rows(
    matrix: tuple[Array, Array, Array],
    wanted: int,
    tie_rank: Array,
    scratch: tuple[Array, Array, tuple],
    out: tuple[Array, Array, Array],
) -> None:
    """Each row's `wanted` largest positive entries."""
    (starts, items, values), place = matrix, 0
    for b in range(len(starts) - 1):
        row = items[starts[b] : starts[b + 1]], values[starts[b] : starts[b + 1]]
        out[0][b + 1] = place = keep_largest(row, wanted, tie_rank, scratch, place, out[1:])


@compiled
def nearest_items(
    rows: Array,
    links: tuple[Array, Array, Array, Array],
    weights: tuple[Array, Array, Array, float],
    wanted: int,
    ties: tuple[Array, Array],
    scratch: tuple[Array, Array, Array, tuple],
    out: tuple[Array, Array, Array],
) -> None:
    """The same for the given rows of Aᵀ·diag(user)·A without its diagonal. Cell (r, c) is
    divided by `row[r] · column[c] + shrink`, or multiplied by the two if `shrink` is negative.
    `totals` is left as zeros."""
    (fan_starts, fans, like_starts, likes), (user, by_row, by_column, shrink) = links, weights
    (totals, values, ends, selecting), (tie_rank, every_item), place = scratch, ties, 0
    for b in range(len(rows)):
        item, paths, count = rows[b], np.uint64(0), np.uint64(0)
        for link in range(fan_starts[item], fan_starts[item + 1]):
            paths += like_starts[fans[link] + 1] - like_starts[fans[link]]
        whole, factor = 2 * paths > len(totals), by_row[item]
        for link in range(fan_starts[item], fan_starts[item + 1]):
            fan = fans[link]
            weight, first, last = user[fan], like_starts[fan], like_starts[fan + 1]
            if whole:
                for step in range(first, last):
                    totals[likes[step]] += weight
            else:
                for step in range(first, last):
                    ends[count] = likes[step]
                    count += np.uint64(totals[likes[step]] == 0)
                    totals[likes[step]] += weight
        totals[item] = 0
        if whole and shrink < 0:
            for i in range(len(totals)):
                values[i], totals[i] = totals[i] * factor * by_column[i], 0
        elif whole:
            for i in range(len(totals)):  # an item without fans would give 0 / 0
                values[i], totals[i] = totals[i] / max(factor * by_column[i] + shrink, 1.0), 0
        else:
            for i in range(count):
                total, other = totals[ends[i]], by_column[ends[i]]
                cell = total * factor * other if shrink < 0 else total / (factor * other + shrink)
                values[i], totals[ends[i]] = cell, 0
        row = (every_item, values) if whole else (ends[:count], values[:count])
        out[0][b + 1] = place = keep_largest(row, wanted, tie_rank, selecting, place, out[1:])
