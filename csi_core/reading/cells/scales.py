"""Whether numbers are marks on a scale or amounts, by how they are spread."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Scale:
    name: str
    above: float  # the highest rating is above this, and up to `top`
    top: float
    like: float


SCALES = (Scale("five-star scale", 3, 5, 3), Scale("ten-point scale", 7, 10, 5))


def usual_scale(values: np.ndarray) -> Scale | None:
    high = values.max()
    # A lone −1 below a positive scale marks "seen but not rated".
    if values.min() < 0 and not (high >= 5 and (values[values < 0] == -1).all()):
        return None
    for scale in SCALES:
        if scale.above < high <= scale.top:
            return scale
        # A few slips of the keyboard do not make it another scale.
        slips = np.count_nonzero(values > scale.top)
        if 0 < slips <= len(values) / 200 and np.median(values) > scale.top / 2:
            return scale
    return None


def is_whole(values: np.ndarray) -> bool:
    return bool((values == np.floor(values)).all())


def are_amounts(values: np.ndarray, named_as_rating: bool = False) -> bool:
    """Amounts fall off from the smallest and have no upper end, while marks fill their range."""
    high = values.max()
    if high <= 1 or (named_as_rating and (high <= 10 or values.min() < 0)):
        return False
    if np.count_nonzero(values < 0) > len(values) / 5:  # too many for returns
        return False
    if not named_as_rating and _mostly_ones(values):
        return True
    if high <= 10 or usual_scale(values):
        return False
    if high > 100:
        return has_long_tail(values) or (is_whole(values) and not named_as_rating)
    return has_long_tail(values) and is_whole(values)


def has_long_tail(values: np.ndarray) -> bool:
    return bool(np.median(values) < values.max() / 4)


def _mostly_ones(values: np.ndarray) -> bool:
    """Small counts fall off steeply from 1, as no rating scale does."""
    ones, twos, rest = map(np.count_nonzero, (values == 1, values == 2, values > 2))
    is_steep = ones > twos + rest and rest > 0 and twos > rest / 2
    return bool(ones + twos + rest >= 20 and is_steep and is_whole(values))


def fills_a_range(values: np.ndarray) -> bool:
    """Marks out of 20 or 100."""
    ends_round = 18 <= values.max() <= 20 or 95 <= values.max() <= 100
    return bool(ends_round and values.min() >= 0 and is_whole(values * 2))
