"""What looking backward changes over the whole catalogue, what it costs, and where it shows."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from csi_core.exploring.matches import CSI, NBI, Match, Matcher, best_known
from csi_core.likes.network import Network
from csi_core.words import Terms, counted

LEAST_FANS, MOST_ITEMS = 20, 2000
FEW_IN_COMMON = 3  # a match with fewer common fans may well be chance
_ENOUGH_IN_COMMON = 5
_EXAMPLES, _CLEAREST = 40, 5


@dataclass(frozen=True)
class Correction:
    """Figures about the best match of each well-known item."""

    items: int  # how many were looked at
    favourite: str  # the title that NBI puts first most often
    by_nbi: int  # how often it does
    by_csi: int
    fragile_by_nbi: int  # best matches with fewer than FEW_IN_COMMON common fans
    fragile_by_csi: int
    examples: tuple[str, ...]  # IDs, the best known first
    clearest: tuple[str, ...]  # the few of them in which the difference shows best
    opening: str  # the first of those, or else the item that comes nearest to being one

    def overall(self, terms: Terms) -> str:
        """How often one bestseller is the answer, in the words of `terms`."""
        if not self.items:
            return terms(
                f"No item has {LEAST_FANS} {terms.fan}s, so the data is too thin to say what CSI "
                "changes overall. Read any match here as a guess."
            )
        many = f"at least {LEAST_FANS}" if self.items < MOST_ITEMS else "most"
        known = f"the {counted(self.items, terms.item)} with {many} {terms.fan}s"
        if self.by_nbi < 2:
            return f"NBI gives no two of {known} the same best match, so no bestseller takes over."
        return (
            f"NBI offers {self.favourite} as the best match for {self.by_nbi:,} of {known}. "
            f"CSI offers it for {self.by_csi or 'none'}."
        )

    def price(self, terms: Terms) -> str:
        """How often a best match rests on next to nothing; empty if no item was looked at."""
        if not self.items:
            return ""
        of_all = f"of these {counted(self.items, terms.item)}"
        if not self.fragile_by_csi:
            return (
                f"CSI's best match can rest on only one or two shared {terms.fan}s, but it does "
                f"for none {of_all}."
            )
        return (
            f"For {self.fragile_by_csi:,} {of_all}, CSI's best match rests on only one or two "
            f"shared {terms.fan}s, which may be chance. With NBI, that happens for "
            f"{f'{self.fragile_by_nbi:,}' if self.fragile_by_nbi else 'none'}."
        )


def survey(network: Network, report: Callable[[float], object] = lambda done: None) -> Correction:
    """Set NBI's best matches beside CSI's for every well-known item.

    Args:
        network: the likes.
        report: is told the share of the work that is done.
    """
    matcher, known = Matcher(network), best_known(network, LEAST_FANS, MOST_ITEMS)
    firsts, differing, examples = [], [], dict[str, float]()
    for done, item in enumerate(known):
        if done % 50 == 0:
            report(done / len(known))
        matches = matcher(item)
        nbi, csi = matches.top(NBI, 3), matches.top(CSI, 3)
        if not nbi:
            continue
        firsts.append((nbi[0], csi[0]))
        is_example = not {*nbi} & {*csi} and all(m.common >= _ENOUGH_IN_COMMON for m in csi)
        if is_example and len(examples) < _EXAMPLES:
            examples[network.item_ids[item]] = _contrast(matches.fans, nbi[0], csi[0])
        elif nbi[0] != csi[0] and csi[0].common >= _ENOUGH_IN_COMMON:
            differing.append(network.item_ids[item])
    [(favourite, times)] = Counter(nbi.item for nbi, _ in firsts).most_common(1) or [("", 0)]
    clearest = sorted(examples, key=lambda item: -examples[item])[:_CLEAREST]
    return Correction(
        items=len(known),
        favourite=network.titles.get(favourite, favourite),
        by_nbi=times,
        by_csi=sum(csi.item == favourite for _, csi in firsts),
        fragile_by_nbi=sum(nbi.common < FEW_IN_COMMON for nbi, _ in firsts),
        fragile_by_csi=sum(csi.common < FEW_IN_COMMON for _, csi in firsts),
        examples=tuple(examples),
        clearest=tuple(clearest),
        opening=[*clearest, *differing, network.item_ids[network.item_degrees.argmax()]][0],
    )


def _contrast(fans: int, nbi: Match, csi: Match) -> float:
    """High where the liking goes one way for NBI's match, and both ways for CSI's."""
    return nbi.common / fans - nbi.common / nbi.fans + csi.common / max(fans, csi.fans)
