"""How the verdict names methods and gives their figures."""

from csi_core.methods import METHODS
from csi_core.results.advice import Case
from csi_core.results.findings import Findings, Result
from csi_core.results.naming import full_name, plain_name, short_name
from csi_core.words import percents


class Speaker:
    """Gives a method's full name once, and its short name from then on. Names stand in quotation
    marks, since many would otherwise read as a part of the sentence."""

    def __init__(self, comparison: Findings) -> None:
        self.comparison, self.case, self.terms = comparison, Case(comparison), comparison.terms
        self.standings = counted = self.case.standings  # as in the bars
        self.introduced: set[Result] = set()
        sample = percents(*map(counted.found, counted.ranked), counted.blind_guess)[0]
        self._decimals = len(sample.removesuffix("%").partition(".")[2])

    def name(self, result: Result) -> str:
        known = METHODS.get(result.method)
        is_new = result not in self.introduced
        self.introduced.add(result)
        if not is_new or (known and known.label == known.key.capitalize()):  # as "Again"
            return self.short(result)
        return _quoted(result, full_name(self.comparison, result))

    def short(self, result: Result) -> str:
        return _quoted(result, short_name(self.comparison, result))

    def percent(self, share: float) -> str:
        """The whole verdict has one number of decimals."""
        return f"{share:.{self._decimals}%}"

    def found(self, result: Result) -> str:
        return self.percent(self.standings.found(result))


def quoted(spec: str) -> str:
    """For a method that may have no result."""
    return f"“{plain_name(spec)}”"


def _quoted(result: Result, name: str) -> str:
    plain = plain_name(result.method) if result.method in METHODS else name
    return name.replace(plain, f"“{plain}”", 1)
