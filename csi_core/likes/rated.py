"""What each user has rated, liked or not, and so need not be offered."""

from collections.abc import Iterable

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.likes.network import Network
from csi_core.reading.ratings import Ratings


def rated(network: Network, files: Iterable[Ratings | None], hidden: Rows) -> Rows:
    """Every pair of the files within the network, less the `hidden` likes."""
    width, pairs = network.shape[1], []
    for ratings in filter(None, files):
        users = _places(network.user_ids, ratings.user_ids)[ratings.users]
        items = _places(network.item_ids, ratings.item_ids)[ratings.items]
        pairs.append((users * width + items)[(users >= 0) & (items >= 0)])
    kept = np.setdiff1d(
        np.concatenate(pairs), hidden.owners.astype(np.int64) * width + hidden.members
    )
    return Rows.from_pairs(*np.divmod(kept, width), network.shape)


def _places(ids: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """−1 for those that are not among `ids`."""
    place = dict(zip(ids.tolist(), range(len(ids)), strict=True))
    return np.array([place.get(each, -1) for each in wanted.tolist()], np.int64)
