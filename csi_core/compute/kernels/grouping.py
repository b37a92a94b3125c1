"""Bringing equal things together without sorting."""

import numpy as np

from csi_core.compute.compiling import compiled

Array = np.ndarray

_MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio
_ONE = np.uint64(1)


@compiled
def group_by(keys: Array, cursors: Array, order: Array) -> None:
    """A stable counting sort; `cursors` holds the place where each key's group starts."""
    for index in range(len(keys)):
        key = keys[index]
        order[cursors[key]] = index
        cursors[key] += _ONE


@compiled
def first_equal_rows(starts: Array, members: Array, table: Array, out: Array) -> None:
    """For each row, the first row with the same members. `table` is an empty hash table: all
    −1, with a power of two above the number of rows as its length."""
    last = np.uint64(len(table) - 1)
    for row in range(len(out)):
        first, size = starts[row], starts[row + 1] - starts[row]
        code = size
        for link in range(first, first + size):
            code = (code + members[link]) * _MIXER
            code ^= code >> np.uint64(32)
        while True:
            other = table[code & last]
            if other < 0:
                table[code & last] = other = row
                break
            theirs, differences = starts[other], 1
            if starts[other + 1] - theirs == size:
                differences = 0
                for step in range(size):
                    differences += members[first + step] != members[theirs + step]
            if differences == 0:
                break
            code += _ONE
        out[row] = other
