"""One item's matches: the forward share, the backward share, and every mix of the two."""

from dataclasses import dataclass

import numpy as np

from csi_core.compute.rows import power
from csi_core.likes.network import Network

NBI, CSI = 1.0, 0.5  # as values of the method `hybrid`'s mix


@dataclass(frozen=True)
class Match:
    """A candidate for the fans of a liked item."""

    item: str
    title: str
    fans: int  # its own
    common: int  # fans of both
    forward: float
    backward: float

    @property
    def csi(self) -> float:
        return (self.forward * self.backward) ** 0.5


@dataclass(frozen=True, eq=False)
class Matches:
    """The items that share a fan with the item at the position `liked`."""

    network: Network
    liked: int
    others: np.ndarray
    common: np.ndarray
    shared: np.ndarray  # the common fans, each counted as 1 / their number of likes

    @property
    def title(self) -> str:
        return title_of(self.network, self.liked)

    @property
    def fans(self) -> int:
        return int(self.network.item_degrees[self.liked])

    def among(self, items: np.ndarray) -> "Matches":
        """Only those at the positions `items`."""
        kept = np.isin(self.others, items)
        return Matches(
            self.network, self.liked, self.others[kept], self.common[kept], self.shared[kept]
        )

    def top(self, mix: float, length: int) -> list[Match]:
        """The best matches. Of equal ones, the better known comes first.

        Args:
            mix: 1 for the forward share (NBI), 0.5 for CSI, 0 for the backward share.
            length: the most matches to list.
        """
        fans = self.network.item_degrees[self.others]
        scores = (self.shared / fans ** (1 - mix)).astype(np.float32)  # as the engine compares
        least = np.partition(scores, -length)[-length] if len(scores) > length else 0
        best = np.flatnonzero(scores >= least)
        best = best[np.lexsort((-fans[best], -scores[best]))[:length]]
        return [
            Match(
                self.network.item_ids[self.others[at]],
                title_of(self.network, self.others[at]),
                int(fans[at]),
                int(self.common[at]),
                float(self.shared[at] / self.fans),
                float(self.shared[at] / fans[at]),
            )
            for at in best
        ]


class Matcher:
    """Finds the matches of one item after another, from all the likes of a network."""

    def __init__(self, network: Network) -> None:
        self._network, self._likes = network, network.rows()
        self._fans = self._likes.transposed()
        self._weights = np.ones(network.shape[0]), power(network.user_degrees, -1)

    def __call__(self, item: int) -> Matches:
        row = np.array([item])
        common, shared = (self._fans.paths(row, each, self._likes)[0] for each in self._weights)
        common[item] = 0
        others = np.flatnonzero(common > 0)
        return Matches(self._network, item, others, common[others], shared[others])


def title_of(network: Network, item: int) -> str:
    return network.titles.get(network.item_ids[item], network.item_ids[item])


def best_known(network: Network, least_fans: int, most: int) -> np.ndarray:
    """The positions of the `most` items with most fans, of those that have `least_fans`."""
    order = np.argsort(-network.item_degrees, kind="stable")[:most]
    return order[network.item_degrees[order] >= least_fans]
