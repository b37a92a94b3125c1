"""Totals over many lists. `weights` says how many users have each list, and the number of items
marks an unfilled place. The totals are whole numbers, so their order of addition is free."""

import numpy as np

from csi_core.compute.compiling import compiled

Array = np.ndarray

PLACES_AT_ONCE = 16  # their counts for one item fill a cache line
COSINE_UNIT = 2.0**44  # a cosine of 1
LOW_BITS = 24  # a total of cosines is kept in two parts, so that it cannot overflow
_ONE = np.uint64(1)


@compiled
def tally(lists: Array, weights: Array, degrees: Array, scratch: tuple, out: Array) -> None:
    """For lists cut after each place: the places filled, their degrees, Σ c(c − 1) and the
    items listed, where c counts the lists that hold an item."""
    counts, earlier = scratch
    for first in range(0, lists.shape[1], PLACES_AT_ONCE):
        width = min(PLACES_AT_ONCE, lists.shape[1] - first)
        for row in range(len(lists)):
            for place in range(width):
                counts[lists[row, np.uint64(first + place)], place] += weights[row]
        for item in range(len(degrees)):
            count = earlier[item]
            for place in range(width):
                count += counts[item, place]
                counts[item, place] = 0
                column = np.uint64(first + place)
                out[0, column] += count
                out[1, column] += count * degrees[item]
                out[2, column] += count * (count - 1)
                out[3, column] += count > 0
            earlier[item] = count


@compiled
def index_places(lists: Array, shift: np.uint32, starts: Array, places: Array) -> None:
    """Group the places after the first by their item, each as `row << shift | place`. `starts`
    arrives as zeros, three longer than the catalogue."""
    for row in range(len(lists)):
        for place in range(1, lists.shape[1]):
            starts[np.uint64(lists[row, place]) + np.uint64(2)] += 1
    for item in range(1, len(starts)):
        starts[item] += starts[item - 1]
    # Within a band of rows the places go by column, so that the loops over them are alike.
    for first in range(0, len(lists), 2048):
        for place in range(1, lists.shape[1]):
            for row in range(np.uint64(first), np.uint64(min(first + 2048, len(lists)))):
                cursor = np.uint64(lists[row, place]) + _ONE
                places[starts[cursor]] = (row << shift) | np.uint64(place)
                starts[cursor] += 1


@compiled
def sum_cosines(
    items: Array,
    links: tuple[Array, Array, Array, Array],
    scale: Array,
    index: tuple[Array, Array, np.uint32],
    lists: tuple[Array, Array, Array, Array],
    scratch: tuple[Array, Array],
    out: Array,
) -> None:
    """For each place that holds one of `items`, add its cosines to the earlier places of its
    list to `out[owner, 0, place]`, and for a short list also to `out[owner, 1, its size]`.

    Going item by item needs one row of the items × items cosines at a time.
    """
    (fan_starts, fans, like_starts, likes), (starts, places, shift) = links, index
    (listed, weights, owners, sizes), (cosines, ends) = lists, scratch
    for item in items:
        paths = count = np.uint64(0)
        for link in range(fan_starts[item], fan_starts[item + 1]):
            first, last = like_starts[fans[link]], like_starts[fans[link] + 1]
            paths += last - first
            if paths > len(cosines):
                for step in range(first, last):
                    cosines[likes[step]] += 1
            else:
                for step in range(first, last):
                    ends[count] = likes[step]
                    count += np.uint64(cosines[likes[step]] == 0)
                    cosines[likes[step]] += 1
        unit = COSINE_UNIT * scale[item]
        if paths > len(cosines):
            for other in range(len(cosines)):
                cosines[other] = np.int64(cosines[other] * scale[other] * unit + 0.5)
        else:
            for other in ends[:count]:
                cosines[other] = np.int64(cosines[other] * scale[other] * unit + 0.5)

        for code in places[starts[item] : starts[item + 1]]:
            row = np.uint64(code) >> shift
            place, total = np.uint64(code) - (row << shift), 0
            for earlier in range(place):
                total += cosines[listed[row, earlier]]
            high = (total >> LOW_BITS) * weights[row]
            low = (total & ((1 << LOW_BITS) - 1)) * weights[row]
            out[owners[row], 0, place, 0] += high
            out[owners[row], 0, place, 1] += low
            if sizes[row] < listed.shape[1]:
                out[owners[row], 1, sizes[row], 0] += high
                out[owners[row], 1, sizes[row], 1] += low

        if paths > len(cosines):
            for other in range(len(cosines)):
                cosines[other] = 0
        else:
            for other in ends[:count]:
                cosines[other] = 0
