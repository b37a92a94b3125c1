"""Totals over many lists. `weights` says how many users have each list, and the number of items
marks an unfilled place. The totals are whole numbers, so their order of addition is free."""

import numpy as np

from csi_core.compute.compiling import compiled

Array = np.ndarray

PLACES_AT_ONCE = 16  # their counts for one item fill a cache line
COSINE_UNIT = 2.0**44  # a cosine of 1
LOW_BITS = 24  # a total of cosines is kept in two parts, so that it cannot overflow
WEIGHT, OWNER, SIZE, FIRST_PLACE = range(4)  # the columns of a list's record
_ONE, _AHEAD = np.uint64(1), np.uint32(32)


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
def index_places(records: Array, shift: np.uint32, starts: Array, places: Array) -> None:
    """Group the places after the first by their item, each as `row << shift | column`. `starts`
    arrives as zeros, three longer than the catalogue."""
    for row in range(len(records)):
        for column in range(FIRST_PLACE + 1, records.shape[1]):
            starts[np.uint64(records[row, column]) + np.uint64(2)] += 1
    for item in range(1, len(starts)):
        starts[item] += starts[item - 1]
    # Within a band of rows the places go by column, so that the loops over them are alike.
    for first in range(0, len(records), 2048):
        for column in range(FIRST_PLACE + 1, records.shape[1]):
            for row in range(np.uint64(first), np.uint64(min(first + 2048, len(records)))):
                cursor = np.uint64(records[row, column]) + _ONE
                places[starts[cursor]] = (row << shift) | np.uint64(column)
                starts[cursor] += 1


@compiled
def sum_cosines(
    items: Array,
    links: tuple[Array, Array, Array, Array],
    scale: Array,
    index: tuple[Array, Array, np.uint32],
    records: Array,
    scratch: tuple[Array, Array],
    out: Array,
) -> None:
    """For each place that holds one of `items`, add its cosines to the earlier places of its
    list to `out[owner, 0, place]`, and for a short list also to `out[owner, 1, its size]`.

    Going item by item needs one row of the items × items cosines at a time.
    """
    (fan_starts, fans, like_starts, likes), (starts, places, shift) = links, index
    (cosines, ends), depth = scratch, records.shape[1] - FIRST_PLACE
    mask = (_ONE << shift) - _ONE
    for item in items:
        paths = count = np.uint64(0)
        for link in range(fan_starts[item], fan_starts[item + 1]):
            begin, end = like_starts[fans[link]], like_starts[fans[link] + 1]
            paths += end - begin
            if paths > len(cosines):
                for step in range(begin, end):
                    cosines[likes[step]] += 1
            else:
                for step in range(begin, end):
                    ends[count] = likes[step]
                    count += np.uint64(cosines[likes[step]] == 0)
                    cosines[likes[step]] += 1
        unit = COSINE_UNIT * scale[item]
        if paths > len(cosines):
            for i in range(len(cosines)):
                cosines[i] = np.int64(cosines[i] * scale[i] * unit + 0.5)
        else:
            for at in range(count):
                other = ends[at]
                cosines[other] = np.int64(cosines[other] * scale[other] * unit + 0.5)

        for first in range(starts[item], starts[item + 1], _AHEAD):
            last, fetched = min(first + _AHEAD, starts[item + 1]), 0
            for at in range(first, last):  # with nothing to wait for, many lists load at once
                row, column = places[at] >> shift, places[at] & mask
                fetched += records[row, 0] + records[row, column >> _ONE] + records[row, column]
            ends[-1] = fetched
            for at in range(first, last):
                row, column, total = places[at] >> shift, places[at] & mask, 0
                for earlier in range(np.uint64(FIRST_PLACE), column):
                    total += cosines[records[row, earlier]]
                weight, owner, size = records[row, WEIGHT], records[row, OWNER], records[row, SIZE]
                high, low = (total >> LOW_BITS) * weight, (total & (2**LOW_BITS - 1)) * weight
                out[owner, 0, column - np.uint64(FIRST_PLACE), 0] += high
                out[owner, 0, column - np.uint64(FIRST_PLACE), 1] += low
                if size < depth:
                    out[owner, 1, size, 0] += high
                    out[owner, 1, size, 1] += low

        if paths > len(cosines):
            for i in range(len(cosines)):
                cosines[i] = 0
        else:
            for at in range(count):
                cosines[ends[at]] = 0
