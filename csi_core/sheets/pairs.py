"""Items that go together: the pairs that meet more often than chance would have them."""

from typing import NamedTuple

import numpy as np

from csi_core.compute.progress import Progress, silent
from csi_core.compute.rows import Rows
from csi_core.compute.scratch import Scratch
from csi_core.compute.sparse import ONES, Sparse, multiply
from csi_core.compute.workers import Workers, supervise
from csi_core.sheets.chance import Chance
from csi_core.sheets.visit_chance import VisitChance

FEWEST_MEETINGS = 3
_SIGNIFICANCE = 0.05
_ROUNDING = 1e-7  # a lift of 1 on paper is not above 1


class Pairs(NamedTuple):
    """By item and then by falling score."""

    items: np.ndarray
    places: np.ndarray  # from 1
    others: np.ndarray
    scores: np.ndarray
    together: np.ndarray
    lifts: np.ndarray
    sure: np.ndarray


def find_pairs(
    baskets: Rows,
    items: np.ndarray,
    offered: np.ndarray,
    length: int,
    *,
    people: np.ndarray | None = None,
    only_sure: bool = False,
    threads: int = 1,
    progress: Progress = silent,
) -> Pairs:
    """For each of `items`, its best `length` partners among the `offered`. A basket is all of a
    person's likes, or else one visit of one of the `people`. Only pairs that share a basket are
    ever looked at."""
    from scipy.special import betainc, gammainc

    workers, parts = Workers(threads), {}
    by_visit = None if people is None else VisitChance(baskets, people, workers)
    baskets = by_visit.baskets if by_visit else baskets
    holders = baskets.transposed()
    often = holders.degrees >= FEWEST_MEETINGS
    items, kept = items[often[items]], (often & offered)[baskets.members]
    partners = Rows.from_pairs(
        baskets.owners[kept], baskets.members[kept], (len(baskets), baskets.width)
    )
    sizes, scratch = np.minimum(holders.counts(partners.degrees), baskets.width), Scratch()
    onward = [Sparse(partners, np.ones(len(partners.members)))]

    def job() -> None:
        chance = by_visit or Chance.of(baskets.degrees, holders.degrees, workers)

        def take(block: slice) -> None:
            held = holders.take(items[block])
            [met] = multiply([Sparse(held, np.ones(len(held.members)))], onward, [ONES], scratch)
            at = np.flatnonzero(met.values >= FEWEST_MEETINGS)
            first, second = items[block][met.pattern.owners[at]], met.pattern.members[at]
            together, most = met.values[at], None
            if isinstance(chance, VisitChance):
                expected, most = chance.meetings(first, second)
            else:
                expected = chance.expected(first, second)
            at = np.flatnonzero((first != second) & (together > expected * (1 + _ROUNDING)))
            first, second, together, expected = first[at], second[at], together[at], expected[at]
            lifts = together / expected
            scores = together * np.log(lifts) - together + expected
            if most is None:  # the chance that a Poisson count gets this far
                luck = gammainc(together, expected)
            else:  # a binomial one, since a person's few visits cap the count
                luck = betainc(together, most[at] - together + 1, expected / most[at])
            sure = luck < _SIGNIFICANCE / baskets.width
            at = np.lexsort((second, -scores.astype(np.float32), first))
            at = at[sure[at]] if only_sure else at
            places = np.arange(1, len(at) + 1) - np.searchsorted(first[at], first[at])
            at, places = at[places <= length], places[places <= length]
            counts = together[at].astype(int)
            parts[block.start] = Pairs(
                first[at], places, second[at], scores[at], counts, lifts[at], sure[at]
            )

        workers.each(take, workers.cuts(sizes[items]) or [slice(0, 0)], worth=1)

    supervise(job, workers.meter, 1, lambda share: progress(share, 0))
    return Pairs(*map(np.concatenate, zip(*(parts[at] for at in sorted(parts)), strict=True)))
