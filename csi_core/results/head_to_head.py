"""Two methods against each other: person by person, and within groups of people or items."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from csi_core.errors import CsiError
from csi_core.evaluation.groups import user_bands
from csi_core.evaluation.significance import LEVEL, holm, pairwise
from csi_core.results.findings import Findings, Result
from csi_core.results.naming import short_name
from csi_core.results.tables import Table
from csi_core.words import percents

_ENOUGH_TO_NAME = 20  # hidden likes; a smaller group is too noisy to be called the weakest


@dataclass(frozen=True, eq=False)
class Gap:
    """The shares of a group's hidden likes that the two methods found."""

    group: str
    found: float
    rival_found: float
    hidden: int | None = None  # None, like the rest, where a saved file has only the shares
    p: float | None = None  # Holm-corrected over the groups that are shown together
    people: np.ndarray | None = None  # a mask, if it is a group of people
    items: np.ndarray | None = None

    @property
    def lead(self) -> float:
        return self.found - self.rival_found

    @property
    def is_sure(self) -> bool:
        return self.p is not None and self.p < LEVEL


@dataclass(frozen=True, eq=False)
class HeadToHead:
    """All counts are pooled over the seeds."""

    comparison: Findings
    method: Result
    rival: Result

    @classmethod
    def of(cls, comparison: Findings, method: str, rival: str) -> Self:
        return cls(comparison, _named(comparison, method), _named(comparison, rival))

    @cached_property
    def by_person(self) -> np.ndarray:
        """Three rows over all users: their hidden likes, the method's hits and the rival's."""
        comparison, runs = self.comparison, len(self.comparison.run_seeds)
        hidden = comparison.user_weights["recall"] * comparison.split.test_links * runs
        hits = (np.nan_to_num(r.user_values["recall"]) * hidden for r in (self.method, self.rival))
        return np.rint([hidden, *hits]).astype(int)

    @cached_property
    def by_item(self) -> np.ndarray:
        """The same three rows over all items. A saved comparison does not have them."""
        _, items, counts = self._links
        return _totals(items, counts, self.comparison.data.items)

    @cached_property
    def _links(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        hidden = self.comparison.hidden
        users = np.concatenate([links.owners for links in hidden])
        counts = [
            np.ones(len(users), bool),
            *map(np.concatenate, (self.method.hits, self.rival.hits)),
        ]
        return users, np.concatenate([links.members for links in hidden]), np.array(counts)

    def table(self) -> Table:
        hidden, hits, rival_hits = self.by_person
        tested = np.flatnonzero(hidden)
        return {
            "user": [self.comparison.user_ids[user] for user in tested],
            "hits": hits[tested].tolist(),
            "rival_hits": rival_hits[tested].tolist(),
        }

    @property
    def outcomes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Masks of the tested people for whom the method wins, ties and loses."""
        hidden, hits, rival_hits = self.by_person
        return hits > rival_hits, (hits == rival_hits) & (hidden > 0), hits < rival_hits

    def by_activity(self) -> list[Gap]:
        likes, terms = self.comparison.user_likes, self.comparison.terms
        masks = {terms(band.label): band.holds(likes) for band in user_bands(likes)}
        return _corrected([_gap(name, self.by_person * m, people=m) for name, m in masks.items()])

    def by_popularity(self, item_likes: np.ndarray | None = None) -> list[Gap]:
        """Without the data's `item_likes`, the gaps are untested and list no items."""
        bands, terms = self.comparison.item_bands, self.comparison.terms
        if item_likes is not None and self.comparison.hidden:
            return self.by_items({terms(band.label): band.holds(item_likes) for band in bands})
        shares = (result.item_band_values["recall"] for result in (self.method, self.rival))
        return [
            Gap(terms(band.label), ours, theirs)
            for band, ours, theirs in zip(bands, *shares, strict=True)
            if ours is not None and theirs is not None
        ]

    def by_items(self, groups: Mapping[str, np.ndarray]) -> list[Gap]:
        """Each group is a mask over the items, and groups may overlap."""
        (users, items, counts), gaps = self._links, []
        for name, mask in groups.items():
            inside = mask[items]
            by_person = _totals(users[inside], counts[:, inside], self.comparison.data.users)
            gaps.append(_gap(name, by_person, items=mask))
        return _corrected(gaps)

    def clearest_run(self, user: int) -> int:
        """The place among the seeds where this person's hits differ most in the way that they do
        overall; among equals, where the person has the most hidden likes."""
        _, hits, rival_hits = self.by_person[:, user]
        side, clarity = np.sign(hits - rival_hits), []
        for run, links in enumerate(self.comparison.hidden):
            own = slice(links.starts[user], links.starts[user + 1])
            lead = int(self.method.hits[run][own].sum()) - int(self.rival.hits[run][own].sum())
            clarity.append((own.stop > own.start, side * lead, own.stop - own.start))
        return clarity.index(max(clarity)) if clarity else 0

    def weakest_spot(self, breakdowns: Mapping[str, Sequence[Gap]]) -> str:
        """Where the method is furthest behind beyond chance, or else where it finds the least.
        The keys of `breakdowns` lead up to a group's name, as "the category" does."""
        comparison = self.comparison
        ours, theirs = (f"“{short_name(comparison, r)}”" for r in (self.method, self.rival))
        named = {
            gap: f"{kind} “{gap.group}”"
            for kind, gaps in breakdowns.items()
            for gap in gaps
            if gap.hidden is None or gap.hidden >= _ENOUGH_TO_NAME
        }
        if not named:
            return comparison.terms("Too few likes were hidden to name a weakest spot.")
        behind = [gap for gap in named if gap.is_sure and gap.lead < 0]
        gap = min(behind, key=lambda g: g.lead) if behind else min(named, key=lambda g: g.found)
        found, rival_found = percents(gap.found, gap.rival_found)
        return (
            f"{ours} is {'furthest behind' if behind else 'weakest'} on {named[gap]}: it finds "
            f"{found} of the hidden {comparison.terms.likes} there, and {theirs} finds "
            f"{rival_found}."
        )


def _named(comparison: Findings, name: str) -> Result:
    """By its name in the table, or by its key alone if only one result has that."""
    by_key = [result for result in comparison.results if result.method == name]
    found = [result for result in comparison.results if result.name == name] or by_key
    if len(found) != 1:
        names = ", ".join(result.name for result in comparison.results)
        raise CsiError(f"{name!r} names no single method of this comparison. Choose from {names}.")
    return found[0]


def _totals(owners: np.ndarray, counts: np.ndarray, size: int) -> np.ndarray:
    return np.array([np.bincount(owners[row], minlength=size) for row in counts])


def _gap(
    group: str,
    by_person: np.ndarray,
    people: np.ndarray | None = None,
    items: np.ndarray | None = None,
) -> Gap | None:
    """The person is the unit of the test, as in the verdict."""
    hidden, hits, rival_hits = by_person
    if not (total := int(hidden.sum())):
        return None
    shares = {"ours": hits / np.maximum(hidden, 1), "theirs": rival_hits / np.maximum(hidden, 1)}
    [test] = pairwise(shares, hidden / total)
    found, rival_found = float(hits.sum() / total), float(rival_hits.sum() / total)
    return Gap(group, found, rival_found, total, 1 if test.p is None else test.p, people, items)


def _corrected(gaps: Sequence[Gap | None]) -> list[Gap]:
    present = [gap for gap in gaps if gap]
    corrected = holm([gap.p or 0 for gap in present])
    return [replace(gap, p=p) for gap, p in zip(present, corrected, strict=True)]
