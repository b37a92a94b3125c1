"""How the verdict names methods and gives their figures."""

from csi_core.results.advice import Case
from csi_core.results.findings import Findings, Result
from csi_core.results.naming import full_name, short_name
from csi_core.results.standings import Standings
from csi_core.words import percents


class Speaker:
    """Gives a method's full name once, and its short name from then on."""

    def __init__(self, comparison: Findings) -> None:
        self.comparison, self.standings = comparison, Standings(comparison)
        self.case, self.terms = Case(comparison), comparison.terms
        self.introduced: set[Result] = set()
        counted = self.case.standings
        sample = percents(*map(counted.found, counted.ranked), counted.blind_guess)[0]
        self._decimals = len(sample.removesuffix("%").partition(".")[2])

    def name(self, result: Result) -> str:
        if result in self.introduced:
            return self.short(result)
        self.introduced.add(result)
        return full_name(self.comparison, result)

    def short(self, result: Result) -> str:
        return short_name(self.comparison, result)

    def percent(self, share: float) -> str:
        """The whole verdict has one number of decimals."""
        return f"{share:.{self._decimals}%}"

    def found(self, result: Result) -> str:
        return self.percent(self.case.standings.found(result))

    def figures(self, first: Result, second: Result | None = None) -> list[str]:
        settings, terms = self.comparison.settings, self.terms
        what = f"the hidden {terms.likes}"
        if settings.splits_by_time:
            known = "returning " * self.case.standings.leaves_some_out
            what = f"what {known}{terms.people} {terms.liked} next"
        told = f"In lists of {settings.length:,}, {self.name(first)} finds {self.found(first)}"
        other = f", and {self.name(second)} {self.found(second)}" if second else ""
        return [f"{told} of {what}{other}."]
