"""Rows of one (user, item) pair become one, which dates from the earliest of them.

Amounts add up. Of ratings the latest counts; without times, or at equal times, the highest.
The other times of a pair are kept beside it, as visits.
"""

from dataclasses import dataclass, replace

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells.arrays import Coded
from csi_core.reading.cells.missing import MISSING
from csi_core.reading.cells.times import DAY, Times
from csi_core.reading.notes import Notes
from csi_core.reading.ratings import Visits


@dataclass(frozen=True)
class Merged:
    """One entry for each pair, in the order of the pairs."""

    rows: np.ndarray  # a row of each pair
    values: np.ndarray | None
    seconds: np.ndarray | None
    visits: Visits | None = None


def by_order(times: Times, orders: Coded, users: np.ndarray) -> Times | None:
    """Every line at the time of its order's first, so that an order is one visit. None if that
    changes nothing, or if the "orders" go on for weeks, as a subscription does."""
    firsts, owners = np.full(len(orders.texts), np.nan), np.zeros(len(orders.texts), users.dtype)
    owners[orders.codes] = users
    is_known = (owners[orders.codes] == users) & ~orders.matches(MISSING)
    np.fmin.at(firsts, orders.codes[is_known], times.seconds[is_known])
    seconds = np.where(is_known, firsts[orders.codes], times.seconds)
    is_long = np.mean(times.seconds - seconds > 7 * DAY) > 0.1
    if is_long or np.array_equal(seconds, times.seconds, equal_nan=True):
        return None
    return replace(times, seconds=seconds)


def merge_repeats(
    pairs: np.ndarray,
    values: np.ndarray | None,
    times: Times | None,
    adds_up: bool,
    lines: np.ndarray,
    notes: Notes,
) -> Merged:
    order, ordered = _sort(pairs)
    is_first = np.r_[True, ordered[1:] != ordered[:-1]]
    alone = is_first & np.r_[is_first[1:], True]
    rows, starts = order[~alone], np.flatnonzero(is_first[~alone])
    kept, repeated = order[is_first], ~alone[is_first]
    merged = None if values is None else values[kept]
    if values is not None and merged is not None and len(rows):
        if adds_up:
            merged[repeated] = _sums(values[rows], starts)
        else:
            merged[repeated] = _latest(rows, starts, values, times, lines)
    if times is None:
        return Merged(kept, merged, None)
    _note_times(times, lines, notes)
    seconds = times.seconds[kept]
    if len(rows):
        seconds[repeated] = np.fmin.reduceat(times.seconds[rows], starts)
    if np.isnan(seconds).all():
        return Merged(kept, merged, None)
    if not len(rows):
        return Merged(kept, merged, seconds)
    taken = values[rows] > 0 if adds_up and values is not None else slice(None)
    owners = np.repeat(np.flatnonzero(repeated), np.diff(starts, append=len(rows)))
    visits = _visits(owners[taken], times.seconds[rows[taken]], seconds)
    return Merged(kept, merged, seconds, visits)


def _visits(pairs: np.ndarray, moments: np.ndarray, firsts: np.ndarray) -> Visits | None:
    """From the rows of the repeated pairs. Any other has one visit, at its time in `firsts`."""
    if not len(pairs):
        return None
    moments = np.nan_to_num(moments, nan=-np.inf)
    goes_on = pairs[1:] == pairs[:-1]
    if (goes_on & (moments[1:] < moments[:-1])).any():
        moments = moments[np.lexsort((moments, pairs))]
    distinct = np.r_[True, ~goes_on | (moments[1:] != moments[:-1])]
    counts = np.bincount(pairs[distinct], minlength=len(firsts))
    owners = np.repeat(np.arange(len(firsts), dtype=np.int32), np.maximum(counts, 1))
    times = firsts[owners]
    times[(counts > 0)[owners]] = np.where(np.isneginf(moments), np.nan, moments)[distinct]
    return None if np.array_equal(times, firsts, equal_nan=True) else Visits(owners, times)


def _sums(amounts: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Rounded, so that 0.1 + 0.2 − 0.3 is a full return in any order of the rows."""
    sums = np.add.reduceat(amounts, starts)
    is_small = np.abs(sums) < 1e6
    sums[is_small] = sums[is_small].round(9) + 0.0  # −0.0 would change the fingerprint
    return sums


def _sort(pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sorting plain numbers is several times faster than argsort, so the row rides in low bits."""
    bits = len(pairs).bit_length()
    if int(pairs.max()).bit_length() + bits > 63:
        order = np.argsort(pairs, kind="stable")
        return order, pairs[order]
    order, packed = np.arange(len(pairs)), pairs << bits
    packed |= order
    packed.sort()
    return np.bitwise_and(packed, 2**bits - 1, out=order), np.right_shift(packed, bits, out=packed)


def _winners(
    rows: np.ndarray, starts: np.ndarray, values: np.ndarray, seconds: np.ndarray
) -> np.ndarray:
    """The latest of each group of `rows`. An unknown time is earlier than any known one."""
    sizes = np.diff(starts, append=len(rows))
    groups, moments = np.repeat(starts, sizes), np.nan_to_num(seconds[rows], nan=-np.inf)
    return rows[np.lexsort((values[rows], moments, groups))[starts + sizes - 1]]


def _latest(
    rows: np.ndarray, starts: np.ndarray, values: np.ndarray, times: Times | None, lines: np.ndarray
) -> np.ndarray:
    """Doubt about the times stops the reading only where it would change a rating."""
    lowest, highest = (way.reduceat(values[rows], starts) for way in (np.minimum, np.maximum))
    if times is None or (lowest == highest).all():
        return highest
    winners = _winners(rows, starts, values, times.seconds)
    if times.if_other_order is not None:
        changed = values[winners] != values[_winners(rows, starts, values, times.if_other_order)]
        if changed.any():
            raise ReadError.of(
                "date-order",
                f"The date on line {lines[winners[changed][0]]:,} may have its day or its month "
                "first, which decides between repeated ratings.",
                "Set {date_order}.",
            )
    if len(times.unreadable) > len(values) / 2:
        raise ReadError.of(
            "unreadable-times",
            f"The times cannot be read (see line {lines[times.unreadable[0]]:,}), and they "
            "decide between repeated ratings.",
            "Set {time_column} to another column, or to none to keep the highest rating.",
        )
    return values[winners]


def _note_times(times: Times, lines: np.ndarray, notes: Notes) -> None:
    if times.order:
        notes.assumed["Date order"] = times.order
    if times.if_other_order is not None:
        notes.doubt(
            "date-order",
            f"No date shows whether days or months come first; they were read {times.order}.",
            "To change that, set {date_order}.",
        )
    if len(times.unreadable):
        notes.doubt(
            "unreadable-times",
            f"The time could not be read in {len(times.unreadable):,} of the rows, first on line "
            f"{lines[times.unreadable[0]]:,}. Those ratings were kept, without a time.",
        )
