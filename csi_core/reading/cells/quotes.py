"""Where the quoted cells of a text are, found without a loop over its rows."""

from dataclasses import dataclass

import numpy as np

NEWLINE, SPACE, BACKSLASH = b"\n \\"
MOST_PADDING = 256


@dataclass(frozen=True)
class Spans:
    """Positions of quotes. Separators and line ends between `opens` and `closes` are text."""

    opens: np.ndarray
    closes: np.ndarray
    unclosed: np.ndarray
    faults: int  # quotes that no well-formed file would have
    ends_open: bool


def skip_spaces(text: np.ndarray, positions: np.ndarray, step: int) -> np.ndarray:
    """Each position moved past spaces. The text ends with a line end, which position −1 finds."""
    moving = np.flatnonzero(text[positions] == SPACE)
    positions = positions.copy() if len(moving) else positions
    for _ in range(MOST_PADDING):
        if not len(moving):
            break
        positions[moving] += step
        moving = moving[text[positions[moving]] == SPACE]
    return positions


def escaped(text: np.ndarray) -> np.ndarray:
    """Positions of the bytes that a backslash escapes."""
    _, last = _odd_runs(np.flatnonzero(text == BACKSLASH))
    return last + 1


def quoted_spans(text: np.ndarray, boundary: np.ndarray, is_quote: np.ndarray) -> Spans:
    """Pair the quotes; `boundary` marks the bytes of separators and line ends.

    Doubled quotes cancel, so only odd runs count. One at the start of a cell opens it and any
    other closes it; one that is a whole cell does whichever is due. A quote in the middle of a
    bare cell (12" single) therefore changes nothing, and one never closed swallows nothing.
    """
    first, last = _odd_runs(np.flatnonzero(is_quote))
    at_start = _touches(text, boundary, first - 1, -1)
    at_end = _touches(text, boundary, last + 1, 1)
    inside = at_start & ~at_end
    toggles = np.flatnonzero(at_start & at_end)
    if len(toggles):
        starts_series = np.r_[True, np.diff(toggles) > 1]
        series_start = np.maximum.accumulate(np.where(starts_series, toggles, 0))
        was_inside = (series_start > 0) & inside[series_start - 1]
        inside[toggles] = was_inside == ((toggles - series_start) % 2 == 1)
    if len(first) % 2 == 0 and inside[::2].all() and not inside[1::2].any():
        faults = len(first) - 2 * int(np.count_nonzero(at_end[1::2]))
        return Spans(first[::2], last[1::2], first[:0], faults, False)
    opening = inside & np.r_[~inside[1:], False][: len(inside)]
    closing = np.roll(opening, 1)
    faults = len(first) - 2 * int(np.count_nonzero(closing & at_end))
    ends_open = bool(inside[-1:].any())
    return Spans(first[opening], last[closing], first[inside & ~opening], faults, ends_open)


def _odd_runs(positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and last position of each run of neighbours whose length is odd."""
    apart = np.diff(positions) > 1
    if apart.all():
        return positions, positions
    first, last = positions[np.r_[True, apart]], positions[np.r_[apart, True]]
    odd = (last - first) & 1 == 0
    return first[odd], last[odd]


def _touches(text: np.ndarray, boundary: np.ndarray, beside: np.ndarray, step: int) -> np.ndarray:
    touching = boundary[beside]
    if SPACE in text:
        padded = np.flatnonzero(text[beside] == SPACE)
        touching[padded] |= boundary[skip_spaces(text, beside[padded], step)]
    return touching
