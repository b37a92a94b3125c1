"""Bands of users by activity and of items by popularity."""

from dataclasses import dataclass

import numpy as np

USER_BANDS = ("Light", "Medium", "Heavy")
ITEM_BANDS = ("Long tail", "Middle", "Most popular")


@dataclass(frozen=True)
class Band:
    """The users or items with `fewest` to `most` likes."""

    name: str
    fewest: int
    most: int
    members: int

    def holds(self, degrees: np.ndarray) -> np.ndarray:
        return (self.fewest <= degrees) & (degrees <= self.most)

    @property
    def label(self) -> str:
        span = f"{self.most:,}" if self.fewest == self.most else f"{self.fewest:,}–{self.most:,}"
        return f"{self.name} ({span} {'like' if self.most == 1 else 'likes'})"


def user_bands(degrees: np.ndarray) -> tuple[Band, ...]:
    """About a third of the users each."""
    return _bands(degrees, np.ones(len(degrees)), USER_BANDS)


def item_bands(degrees: np.ndarray) -> tuple[Band, ...]:
    """About a third of the likes each, so the long tail is many items and the head few."""
    return _bands(degrees, degrees, ITEM_BANDS)


def _bands(degrees: np.ndarray, weights: np.ndarray, names: tuple[str, ...]) -> tuple[Band, ...]:
    """Equal degrees are never parted, so there can be fewer than three bands."""
    values, which, members = np.unique(degrees, return_inverse=True, return_counts=True)
    mass = np.bincount(which, weights)
    third = ((mass.cumsum() - mass / 2) * 3 / mass.sum()).astype(int)
    parts = [third == band for band in np.unique(third)]
    chosen = {1: ("All",), 2: (names[0], names[2]), 3: names}[len(parts)]
    return tuple(
        Band(name, int(values[part][0]), int(values[part][-1]), int(members[part].sum()))
        for name, part in zip(chosen, parts, strict=True)
    )
