"""The like that adds most to each listed item."""

import numpy as np

from csi_core.compute.compiling import compiled

Array = np.ndarray


@compiled
def keep_largest_terms(
    terms: tuple[Array, Array, Array],
    liked: Array,
    fans: tuple[Array, Array, Array],
    lists: Array,
    row: Array,
    out: tuple[Array, Array],
) -> None:
    """Row b of `terms` is what a like of `liked[b]` adds to each item, before the weight of a
    fan's link. Of equal terms the first item's is kept. `row` has a place for the mark of an
    unfilled list, and is left as zeros."""
    (starts, items, values), (fan_starts, fan_users, weights), (largest, reasons) = terms, fans, out
    for b in range(len(liked)):
        own_values, own_items = values[starts[b] : starts[b + 1]], items[starts[b] : starts[b + 1]]
        item, size = liked[b], len(own_values)
        whole = size == len(row) - 1
        for i in range(size):
            row[i if whole else np.int64(own_items[i])] = own_values[i]
        for link in range(fan_starts[item], fan_starts[item + 1]):
            user = fan_users[link]
            for place in range(lists.shape[1]):
                term, best = (
                    np.float32(row[lists[user, place]] * weights[link]),
                    largest[user, place],
                )
                if term > best or (term == best and item < reasons[user, place]):
                    largest[user, place], reasons[user, place] = term, item
        for i in range(size):
            row[i if whole else np.int64(own_items[i])] = 0
