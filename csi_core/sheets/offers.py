"""What a sheet of lists would send, in sum: each title, and to how many people it goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from csi_core.likes.network import Network
from csi_core.words import Terms, counted

_MOST_NAMED = 10


class Offer(NamedTuple):
    title: str
    people: int
    name: str  # what to exclude: the ID, or the title if several items have it


@dataclass(frozen=True)
class Offers:
    most_first: Sequence[Offer]
    lists: int
    only_bestsellers: int

    @classmethod
    def of(cls, network: Network, lists: np.ndarray, is_personal: np.ndarray) -> Self:
        """`is_personal` marks the places that a person's own likes have earned."""
        width, firsts = network.shape[1], first_with_title(network)
        listed, uses = lists < width, np.bincount(firsts)
        counts, offers = np.bincount(firsts[lists[listed]]), []
        for item in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]:
            name = network.item_ids[item]
            title = network.titles.get(name, name)
            offers.append(Offer(title, int(counts[item]), title if uses[item] > 1 else name))
        is_plain = listed.any(axis=1) & ~(listed & is_personal).any(axis=1)
        return cls(offers, len(lists), int(is_plain.sum()))

    def sentence(self, terms: Terms) -> str:
        plain, kinds = self.only_bestsellers, f"different {terms.item}"
        return (
            f"The {counted(self.lists, 'list')} {'offers' if self.lists == 1 else 'offer'} "
            f"{counted(len(self.most_first), kinds)}, and {f'{plain:,}' if plain else 'none'} of "
            f"them {'hold' if plain > 1 else 'holds'} only bestsellers."
        )

    def lines(self, terms: Terms) -> list[tuple[str, str]]:
        """For a workbook's first page."""
        most = "; ".join(f"{o.title} ({o.people:,})" for o in self.most_first[:_MOST_NAMED])
        counts = f"This sheet says to how many {terms.people} each {terms.item} is offered."
        lines = [("Sheet offered", f"{self.sentence(terms)} {counts}"), ("Offered most", most)]
        return lines if most else []

    def table(self, terms: Terms) -> dict[str, list[object]]:
        titles, counts = ([offer[at] for offer in self.most_first] for at in (0, 1))
        return {terms.item: list(titles), terms.people: list(counts)}


def first_with_title(network: Network) -> np.ndarray:
    """For each item, the first one that has its title. An item without a title stands alone."""
    titles, firsts = map(network.titles.get, network.item_ids.tolist()), dict[object, int]()
    keys = (" ".join((title or "").casefold().split()) or at for at, title in enumerate(titles))
    return np.array([firsts.setdefault(key, at) for at, key in enumerate(keys)], np.int64)
