"""Evidence that lists were made on another split than the one that they are judged on.

Such lists never offer what they were trained on, and so avoid our hidden likes; or they do offer
it, and find too many. The yardstick for both is what simple methods find on our split.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.external_lists.entries import Entries
from csi_core.likes.network import Network
from csi_core.likes.splits import Split, SplitPlan, make_split, seed_matters
from csi_core.words import counted

DEPTH = 50  # of the yardsticks' lists
_TOP = 10
_BY_CHANCE = 1e-3
# Honest lists reached 0.6 to 1.6 times the expected hits, and up to 1.3 times the yardstick's.
_TOO_FEW, _TOO_MANY = 0.55, 1.4
_TOO_MANY_AHEAD = 2.0  # where order matters, a good method can be far ahead of simple ones
_USUAL_SEEDS = (*range(10), 42)
_TELLING_OWNED = 8  # that many would hardly all be hidden by another seed by luck


def links_at(rows: Rows, entries: Entries) -> np.ndarray:
    """Which of the links in `rows` each entry is, or −1."""
    links = rows.owners.astype(np.int64) * rows.width + rows.members
    wanted = np.where(entries.items < 0, -1, entries.users * rows.width + entries.items)
    found = np.searchsorted(links, wanted)
    return np.where(np.append(links, -2)[found] == wanted, found, -1)


def owned(split: Split, entries: Entries) -> np.ndarray:
    """The entries that a built-in method would not be allowed to offer."""
    return links_at(split.train if split.barred is None else split.barred, entries) >= 0


def other_seed(
    network: Network, plan: SplitPlan, split: Split, entries: Entries, seeds: Iterable[int]
) -> str | None:
    """Lists leave out their own training likes, which shows the seed that they were made for."""
    held = entries.only(owned(split, entries))
    if len(held.users) < _TELLING_OWNED or not seed_matters(network, plan):
        return None
    for seed in dict.fromkeys([*seeds, *_USUAL_SEEDS]):
        if not owned(make_split(network, replace(plan, seed=seed)), held).any():
            return (
                f"They seem to be made on the split of seed {seed}, not {plan.seed}: they offer "
                f"{len(held.users):,} training likes of seed {plan.seed}, all hidden by seed "
                f"{seed}. Give them a seed column, or set the seeds to {seed}."
            )
    return None


@dataclass(frozen=True, eq=False)
class Yardstick:
    split: Split
    lists: Sequence[np.ndarray]  # of simple methods, users × places
    looks_ahead: bool

    def evidence(self, entries: Entries, personal: bool) -> str | None:
        entries = entries.only(entries.places <= DEPTH)
        hit, held = links_at(self.split.test, entries) >= 0, owned(self.split, entries)
        avoided = self._avoided(entries, hit, int(held.sum())) if personal else None
        return avoided or self._seen(entries, hit, held)

    def _avoided(self, entries: Entries, hit: np.ndarray, held: int) -> str | None:
        """An entry that the best yardstick offers too should hit as often as its places do."""
        places = self._places_in(self.lists[self._best], entries)
        rates = self._rates[self._best]
        bands = np.arange(len(rates)) // 5
        rates = (np.bincount(bands, rates) / np.bincount(bands))[bands]
        shared = places >= 0
        expected = float(self._hidden[entries.users[shared]] @ rates[places[shared]])
        found = int(hit[shared].sum())
        if not _is_below(found, _TOO_FEW * expected):
            return None
        if not hit.any():
            return (
                f"They hold no hidden like at all, where about {expected:,.0f} were to be "
                "expected. They seem to be made from all the data, which leaves out everything "
                "that a person has."
            )
        if held <= hit.sum():  # most of another split's hidden likes are our training likes
            return None
        return (
            f"They avoid the hidden likes: their likeliest items hit {counted(found, 'time')}, "
            f"where about {expected:,.0f} were to be expected, and {held:,} of their items are "
            "training likes. They seem to be made on another split."
        )

    def _seen(self, entries: Entries, hit: np.ndarray, held: np.ndarray) -> str | None:
        cause = "Unless the method is that much better, it has learnt from the hidden likes."
        margin = _TOO_MANY_AHEAD if self.looks_ahead else _TOO_MANY
        for top, where in ((_TOP, f"first {_TOP} places"), (1, "first places")):
            inside = entries.places <= top
            found, best = int(hit[inside].sum()), self._rates[:, :top].sum(axis=1).max()
            usual = round(best * self._hidden.sum())
            if _is_ahead(found, usual, margin):
                return (
                    f"They are too good: their {where} hit {counted(found, 'time')}, and those of "
                    f"the best simple method {usual:,}. {cause}"
                )
        unlikely = (entries.places <= _TOP) & ~held & (entries.items >= 0)
        for lists in self.lists:
            unlikely &= self._places_in(lists, entries) < 0
        rate = self._rates[self._best, :_TOP].mean()
        found, expected = (
            int(hit[unlikely].sum()),
            self._hidden[entries.users[unlikely]].sum() * rate,
        )
        if _is_above(found, margin / _TOO_MANY * max(expected, 1)):
            return (
                f"They know too much: items that no simple method would offer hit "
                f"{counted(found, 'time')}, where even the likeliest items would hit about "
                f"{expected:,.0f}. {cause}"
            )
        return None

    @cached_property
    def _hidden(self) -> np.ndarray:
        return self.split.test.degrees

    @cached_property
    def _rates(self) -> np.ndarray:
        """For each yardstick and place, the share of the hidden likes that it holds."""
        test = self.split.test
        hits = [(lists[test.owners] == test.members[:, None]).mean(axis=0) for lists in self.lists]
        return np.array(hits)

    @cached_property
    def _best(self) -> int:
        return int(self._rates[:, :_TOP].sum(axis=1).argmax())

    @staticmethod
    def _places_in(lists: np.ndarray, entries: Entries) -> np.ndarray:
        """From 0, or −1."""
        places = np.full(len(entries.users), -1)
        for place, column in enumerate(lists.T):
            places[column[entries.users] == entries.items] = place
        return places


def _is_below(found: int, expected: float) -> bool:
    from scipy.special import pdtr

    return bool(pdtr(found, expected) < _BY_CHANCE)


def _is_above(found: int, expected: float) -> bool:
    from scipy.special import pdtrc

    return found > 0 and bool(pdtrc(found - 1, expected) < _BY_CHANCE)


def _is_ahead(found: int, other: int, margin: float) -> bool:
    """Whether one count is over `margin` times another, beyond chance."""
    from scipy.special import bdtrc

    return found > 0 and bool(bdtrc(found - 1, found + other, margin / (1 + margin)) < _BY_CHANCE)
