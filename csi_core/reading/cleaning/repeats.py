"""Of a repeated pair the latest rating counts; without times, or at equal times, the highest."""

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells.times import Times
from csi_core.reading.notes import Notes
from csi_core.reading.options import control


def latest_rows(
    pairs: np.ndarray,
    values: np.ndarray | None,
    times: Times | None,
    lines: np.ndarray,
    notes: Notes,
) -> np.ndarray:
    """The row that counts for each pair, in the order of the pairs."""
    order, ordered = _sort(pairs)
    is_first = np.r_[True, ordered[1:] != ordered[:-1]]
    alone = is_first & np.r_[is_first[1:], True]
    rows, starts = order[~alone], np.flatnonzero(is_first[~alone])
    kept = order[is_first]
    if len(rows):
        winners = _winners(rows, starts, values, None if times is None else times.seconds)
        kept[~alone[is_first]] = winners
        if times is not None and values is not None:
            _check_times(rows, starts, values, times, lines, winners)
    if times is not None:
        _note_times(times, lines, notes)
    return kept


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
    rows: np.ndarray, starts: np.ndarray, values: np.ndarray | None, seconds: np.ndarray | None
) -> np.ndarray:
    """The best of each group of `rows`. An unknown time is earlier than any known one."""
    sizes = np.diff(starts, append=len(rows))
    leading = np.ones(len(rows), bool)
    for criterion in (seconds, values):
        if criterion is not None:
            merit = criterion[rows]
            merit[np.isnan(merit) | ~leading] = -np.inf
            leading &= merit == np.repeat(np.maximum.reduceat(merit, starts), sizes)
    return np.maximum.reduceat(np.where(leading, rows, -1), starts)


def _check_times(
    rows: np.ndarray,
    starts: np.ndarray,
    values: np.ndarray,
    times: Times,
    lines: np.ndarray,
    winners: np.ndarray,
) -> None:
    """Doubt about the times stops the reading only where it would change a rating."""
    if times.if_other_order is not None:
        changed = values[winners] != values[_winners(rows, starts, values, times.if_other_order)]
        if changed.any():
            raise ReadError(
                f"The date on line {lines[winners[changed][0]]:,} may have its day or its month "
                f"first, which decides between repeated ratings. Set {control('date_order')}."
            )
    if len(times.unreadable) > len(values) / 2:
        lowest, highest = (way.reduceat(values[rows], starts) for way in (np.minimum, np.maximum))
        if (lowest != highest).any():
            raise ReadError(
                f"The times cannot be read (see line {lines[times.unreadable[0]]:,}), and they "
                f"decide between repeated ratings. Set {control('time_column')} to another "
                "column, or to none to keep the highest rating."
            )


def _note_times(times: Times, lines: np.ndarray, notes: Notes) -> None:
    if times.order:
        notes.assumed["Date order"] = times.order
    if times.if_other_order is not None:
        notes.warnings.append(
            f"No date shows whether days or months come first; they were read {times.order}. "
            f"To change that, set {control('date_order')}."
        )
    if len(times.unreadable):
        notes.warnings.append(
            f"The time could not be read in {len(times.unreadable):,} of the rows, first on line "
            f"{lines[times.unreadable[0]]:,}. Those ratings were kept, without a time."
        )
