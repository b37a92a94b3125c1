"""The threshold and the filters."""

from dataclasses import dataclass, fields
from functools import partial

import numpy as np

from csi_core.checks import LARGEST_SEED
from csi_core.likes.declarations import declared, setting

_filter = partial(setting, place="filters", bounds=(0,))


@dataclass(frozen=True)
class Selection:
    """Which ratings become links."""

    threshold: float | None = setting(
        None,
        float,
        "Like threshold",
        "The lowest like; default: from the scale.",
        "The threshold",
        place="own",
    )
    min_user_likes: int = _filter(
        1, int, "Minimum likes per user", "Drop users with fewer.", "The minimum of likes per user"
    )
    min_item_likes: int = _filter(
        1, int, "Minimum likes per item", "Drop items with fewer.", "The minimum of likes per item"
    )
    sample_users: int | None = _filter(
        None,
        int,
        "Sample of users",
        "Keep this many, drawn at random.",
        "The number of sampled users",
        bounds=(1,),
        empty="All",
    )
    sample_seed: int = _filter(
        0,
        int,
        "Seed of the sample",
        "Another seed draws other users.",
        "The sample's seed",
        bounds=(0, LARGEST_SEED),
    )

    def __post_init__(self) -> None:
        for each in fields(self):
            if (value := getattr(self, each.name)) is not None or each.default is not None:
                object.__setattr__(self, each.name, declared(type(self))[each.name].checked(value))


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
