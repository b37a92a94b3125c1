"""Ranking one order that all users share, in which each has a few items moved or removed.

An item is compared as its key, which is higher for the better and unique. Items tie if their keys
agree above `TIE_BITS`. The work follows a user's own items, not the catalogue.
"""

import numpy as np

from csi_core.compute.compiling import compiled, subroutine

Array = np.ndarray

TIE_BITS = 32
GONE = -(2**63)  # the key of an item that is no candidate


@subroutine
def count_reaching(bound: int, falling: Array, before: Array, after: Array) -> int:
    """The keys from `bound` up, once some of `falling` have changed from `before` to `after`."""
    low, high = 0, len(falling)
    while low < high:
        middle = (low + high) >> 1
        if falling[middle] >= bound:
            low = middle + 1
        else:
            high = middle
    for i in range(len(after)):
        low += int(after[i] >= bound) - int(before[i] >= bound)
    return low


@compiled
def rank_lifted_rows(
    users: Array,
    own: tuple[Array, Array, Array],
    barred: tuple[Array, Array],
    hidden: tuple[Array, Array],
    shared: tuple[Array, Array, Array],
    scratch: tuple[Array, Array, Array, Array],
    out: tuple[Array, Array, Array],
) -> None:
    """`own` and `barred` have a row for every user, and `hidden` one for each of `users`.
    `shared` is each item's key, the candidates from the best down, and their keys. `keys` starts
    and ends as a copy of the first."""
    (own_starts, own_items, own_keys), (barred_starts, barred_items) = own, barred
    (hidden_starts, hidden_items), (shared_keys, order, falling) = hidden, shared
    (keys, changed, before, after), (lists, positions, midranks) = scratch, out
    depth = lists.shape[1]
    for b in range(len(users)):
        user, count, best = users[b], 0, lists[b]
        for link in range(barred_starts[user], barred_starts[user + 1]):
            keys[barred_items[link]], changed[count] = GONE, barred_items[link]
            count += 1
        for link in range(own_starts[user], own_starts[user + 1]):
            item = own_items[link]
            if keys[item] != GONE and keys[item] != own_keys[link]:
                keys[item], changed[count] = own_keys[link], item
                count += 1
        for i in range(count):
            before[i], after[i] = shared_keys[changed[i]], keys[changed[i]]
        was, now = before[:count], after[:count]

        for link in range(hidden_starts[b], hidden_starts[b + 1]):
            key = keys[hidden_items[link]]
            tie = (key >> TIE_BITS) << TIE_BITS
            above = count_reaching(tie + (1 << TIE_BITS), falling, was, now)
            positions[link] = count_reaching(key, falling, was, now)
            midranks[link] = (above + count_reaching(tie, falling, was, now) + 1) / 2

        filled = 0
        for item in order:
            if filled == depth:
                break
            if keys[item] == shared_keys[item]:
                best[filled] = item
                filled += 1
        for i in range(count if depth else 0):
            if now[i] != GONE and (filled < depth or now[i] > keys[best[depth - 1]]):
                place = min(filled, depth - 1)
                filled = place + 1
                while place and keys[best[place - 1]] < now[i]:
                    best[place] = best[place - 1]
                    place -= 1
                best[place] = changed[i]
        for i in range(count):
            keys[changed[i]] = was[i]
