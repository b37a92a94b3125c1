"""How often two items would share a visit by chance, within each person's own visits."""

import numpy as np

from csi_core.compute.compiling import compiled, subroutine

Array = np.ndarray
Margins = tuple[Array, Array, Array]  # for each person: starts, distinct degrees, how many of each

_TOLERANCE = 1e-9
_MOST_ROUNDS = 300


@subroutine
def _fit_rows(p: Array, wanted: Array, counts: Array) -> float:
    """Scale each row's odds towards its wanted sum. Returns the largest miss that it met."""
    room, worst = counts.sum(), 0.0
    for row in range(p.shape[0]):
        found = 0.0
        for column in range(p.shape[1]):
            found += p[row, column] * counts[column]
        worst = max(worst, abs(found - wanted[row]))
        if abs(found - wanted[row]) > _TOLERANCE and 0 < found < room:
            up, down = wanted[row] * (room - found), found * (room - wanted[row])
            for column in range(p.shape[1]):
                raised = p[row, column] * up
                if raised > 0:
                    p[row, column] = raised / (raised + (1 - p[row, column]) * down)
    return worst


@compiled
def fit_meetings(visits: Margins, items: Margins, space: Array, starts: Array, out: Array) -> None:
    """For each person, the table of Σ_v p_vi p_vj over their kinds of items, from `starts`."""
    for person in range(len(starts) - 1):
        rows = slice(visits[0][person], visits[0][person + 1])
        columns = slice(items[0][person], items[0][person + 1])
        sizes, size_counts = visits[1][rows], visits[2][rows]
        times, time_counts = items[1][columns], items[2][columns]
        kinds = len(times)
        p = space[: len(sizes), :kinds]
        p[:] = 0.5
        for _ in range(_MOST_ROUNDS):
            miss = _fit_rows(p, sizes, time_counts)
            if max(miss, _fit_rows(p.T, times, size_counts)) <= _TOLERANCE:
                break
        for row in range(len(sizes)):
            for first in range(kinds):
                for second in range(kinds):
                    both = p[row, first] * p[row, second]
                    out[starts[person] + first * kinds + second] += size_counts[row] * both


@compiled
def add_meetings(
    pairs: tuple[Array, Array],
    holders: tuple[Array, Array, Array],
    owned: tuple[Array, Array, Array, Array],
    meetings: tuple[Array, Array],
    slots: Array,
    out: tuple[Array, Array],
) -> None:
    """For pairs sorted by their first item, add the expected and the most possible meetings of
    each person who has both. `slots` has -1 for every item, and is left so."""
    (first, second), (holder_starts, links, owners), (expected, most) = pairs, holders, out
    (starts, items, times, kinds), (rows, table) = owned, meetings
    begin = 0
    while begin < len(first):
        item, end = first[begin], begin
        while end < len(first) and first[end] == item:
            slots[second[end]] = end
            end += 1
        for link in links[holder_starts[item] : holder_starts[item + 1]]:
            for other in range(starts[owners[link]], starts[owners[link] + 1]):
                slot = slots[items[other]]
                if slot >= 0:
                    expected[slot] += table[rows[link] + kinds[other]]
                    most[slot] += min(times[link], times[other])
        for pair in range(begin, end):
            slots[second[pair]] = -1
        begin = end
