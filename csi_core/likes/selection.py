"""The threshold and the filters."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from csi_core.checks import LARGEST_SEED, finite_number, whole_number


@dataclass(frozen=True)
class Selection:
    """Which ratings become links."""

    threshold: float | None = None  # None: proposed from the scale
    min_user_likes: int = 1
    min_item_likes: int = 1
    sample_users: int | None = None
    sample_seed: int = 0

    def __post_init__(self) -> None:
        if self.threshold is not None:
            self._keep("threshold", finite_number("The threshold", self.threshold))
        if self.sample_users is not None:
            self._keep_whole("sample_users", "The number of sampled users", 1)
        self._keep_whole("min_user_likes", "The minimum of likes per user", 0)
        self._keep_whole("min_item_likes", "The minimum of likes per item", 0)
        self._keep_whole("sample_seed", "The sample's seed", 0, LARGEST_SEED)

    def _keep(self, field: str, value: Any) -> None:
        object.__setattr__(self, field, value)

    def _keep_whole(self, field: str, name: str, *bounds: int) -> None:
        self._keep(field, whole_number(name, getattr(self, field), *bounds))


def well_connected(
    users: np.ndarray, items: np.ndarray, links: np.ndarray, selection: Selection
) -> np.ndarray:
    """Those of `links` that meet the minimums. Dropping a user can leave an item short and the
    reverse, so it repeats until stable."""
    while len(links) and max(selection.min_user_likes, selection.min_item_likes) > 1:
        likers, liked = users[links], items[links]
        keep = (np.bincount(likers) >= selection.min_user_likes)[likers]
        keep &= (np.bincount(liked) >= selection.min_item_likes)[liked]
        if keep.all():
            break
        links = links[keep]
    return links
