"""How the verdict names methods and gives their figures."""

from csi_core.results.findings import Findings, Result
from csi_core.results.naming import full_name, short_name
from csi_core.results.standings import Standings, is_personal, merit
from csi_core.words import percents


class Speaker:
    """Gives a method's full name once, and its short name from then on."""

    def __init__(self, comparison: Findings) -> None:
        self.comparison, self.standings = comparison, Standings(comparison)
        self.introduced: set[Result] = set()

    def name(self, result: Result) -> str:
        if result in self.introduced:
            return self.short(result)
        self.introduced.add(result)
        return full_name(self.comparison, result)

    def short(self, result: Result) -> str:
        return short_name(self.comparison, result)

    def figures(self, *results: Result) -> list[str]:
        """The first method's find, the others', and that of blind guessing."""
        shown = dict(zip(self.standings.ranked, self.shares(), strict=False))
        first, *rest = results
        return [
            f"In lists of {self.comparison.settings.length:,}, {self.name(first)} finds "
            f"{shown[first]} of the hidden likes.",
            *(f"{self.name(other)} finds {shown[other]}." for other in rest),
            f"Blind guessing would find {percents(self.standings.blind_guess)[0]}.",
        ]

    def shares(self) -> list[str]:
        """One number of decimals for the whole verdict, which shows every lead that it names."""
        found = [merit(result) for result in self.standings.ranked]
        popular = [merit(result) for result in self.standings.ranked if not is_personal(result)]
        personal = [merit(result) for result in self.standings.ranked if is_personal(result)]
        told_apart = found[: 2 if self.standings.winner else 1]
        sample = percents(*told_apart, *personal[:1], *popular)[0]
        decimals = len(sample.removesuffix("%").partition(".")[2])
        return [f"{share:.{decimals}%}" for share in found]
