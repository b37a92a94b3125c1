"""The lowest rating that counts as a like, proposed from the scale of the ratings."""

from dataclasses import dataclass

import numpy as np

from csi_core.reading.ratings import Ratings

COUNT_WORDS = (
    *("play", "listen", "count", "click", "view", "purchase"),
    *("hours", "quantity", "qty", "frequency"),
)
RATING_WORDS = ("rating", "score", "star", "grade", "review", "percent")


@dataclass(frozen=True)
class Proposal:
    value: float | None  # None without a rating column: every row is a like
    reason: str


# By the highest rating: above the first number, and up to the second.
SCALES = ((3, 5, Proposal(3.0, "five-star scale")), (7, 10, Proposal(5.0, "ten-point scale")))


def propose_threshold(ratings: Ratings) -> Proposal:
    """3 for five stars, 5 for ten points, 1 for 0/1 data and counts, else the midpoint."""
    if ratings.values is None:
        return Proposal(None, "no rating column, so every row is a like")
    values = ratings.values
    low, high = float(values.min()), float(values.max())
    column = ratings.report.assumed.get("Rating column", "").lower()
    is_scale = any(word in column for word in RATING_WORDS)
    is_whole = bool((values == np.floor(values)).all())
    if is_whole and low >= 0 and high <= 1:
        return Proposal(1.0, "0/1 data")
    if low >= 0 and high >= 1 and not is_scale and any(word in column for word in COUNT_WORDS):
        return Proposal(1.0, "counts")
    if low == 1 and not is_scale and is_whole and _mostly_ones(values):
        return Proposal(1.0, "counts")
    if scale := _usual_scale(values, low, high):
        return scale
    if low >= 0 and high > 10 and _are_counts(values, high, is_whole, is_scale):
        return Proposal(1.0, "counts")
    if high - low > 10:
        low, high = round(low), round(high)  # a slider's ends are seldom reached exactly
    return Proposal(float(f"{low / 2 + high / 2:.12g}"), f"midpoint of {low:g} to {high:g}")


def _mostly_ones(values: np.ndarray) -> bool:
    """Small counts fall off steeply from 1, as no rating scale does."""
    ones, twos = (np.count_nonzero(values == count) for count in (1, 2))
    rest = len(values) - ones - twos
    return bool(len(values) >= 20 and rest and ones > len(values) / 2 and twos > rest / 2)


def _usual_scale(values: np.ndarray, low: float, high: float) -> Proposal | None:
    # A lone −1 below a positive scale marks "seen but not rated".
    if low < 0 and not (high >= 5 and (values[values < 0] == -1).all()):
        return None
    for bottom, top, proposal in SCALES:
        if bottom < high <= top:
            return proposal
        # A few slips of the keyboard do not make it another scale.
        slips = np.count_nonzero(values > top)
        if 0 < slips <= len(values) / 200 and np.median(values) > top / 2:
            return Proposal(proposal.value, f"{proposal.reason}, though {slips:,} above {top}")
    return None


def _are_counts(values: np.ndarray, high: float, is_whole: bool, is_scale: bool) -> bool:
    """Counts have no upper end and a long tail, while marks out of 20 or 100 fill their range."""
    long_tail = float(np.median(values)) < high / 4
    if high > 100:
        return long_tail or (is_whole and not is_scale)
    return long_tail and is_whole
