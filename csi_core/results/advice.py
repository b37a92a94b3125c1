"""The one method to use: a personal one only if its lists depend on taste and that pays."""

from dataclasses import dataclass, replace
from functools import cached_property

from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.methods import METHODS, parse_method
from csi_core.results.findings import Findings, Result
from csi_core.results.standings import BOTH, Standings, is_personal, merit

_FOR_OTHERS = "others_recall", "others_user_recall"  # in the order of BOTH


@dataclass(frozen=True)
class Advice:
    """What to use. Methods are named as in the table, with their parameters.

    Args:
        method: The method for people with history. If the best method on a random split failed
            on what people picked next, this is the one that beat it there, even if the table
            does not hold it.
        personal: Whether that method gives each person a list of their own.
        for_newcomers: The method for people without history.

    >>> import csi_core
    >>> csi_core.compare("ratings.csv", methods="grm", split="time").advice
    Advice(method='grm', personal=False, for_newcomers='grm')
    """

    method: str
    personal: bool
    for_newcomers: str


def advise(comparison: Findings) -> Advice | None:
    """None if no plain method was run, since nothing then shows that personalising pays."""
    return Case(comparison).advice


def spec_of(result: Result, run: int = 0) -> str:
    """After tuning, with the values chosen on the first seed, or on the one in place `run`."""
    if not result.tuned or result.method not in METHODS:
        return result.name
    return parse_method(result.name).fixing(result.parameters[run]).spec


@dataclass(frozen=True)
class Case:
    """The case for personalising. Lists made elsewhere have no part in it."""

    comparison: Findings

    @cached_property
    def standings(self) -> Standings:
        """Looking ahead, only people with history get a personal list, so only they count."""
        return Standings(self.comparison, with_history=self.comparison.settings.splits_by_time)

    @cached_property
    def contenders(self) -> list[Result]:
        """The personal methods, the best first: on validation links if there was a search."""
        results = [r for r in self.standings.ranked if is_personal(r) and not r.outside]
        if self.comparison.search:
            places = {result: place for place, result in enumerate(self.comparison.results)}
            results.sort(key=lambda r: (-self._validated(r), places[r]))
        return results

    def _validated(self, result: Result) -> float:
        search = self.comparison.search
        assert search is not None
        value = next((a.value for a in search.attempts if a.name == result.name), None)
        return METRICS[search.goal].merit(value)

    @property
    def personal(self) -> Result | None:
        return next(iter(self.contenders), None)

    @cached_property
    def plain(self) -> Result | None:
        """Where newcomers have a method of their own, their likes do not choose this one."""
        plain = [r for r in self.comparison.results if not is_personal(r) and not r.outside]
        found = self.standings.found if self._for_newcomers else merit
        return max(plain, key=lambda result: (found(result), result.method == "grm"), default=None)

    @property
    def _for_newcomers(self) -> str | None:
        return self.comparison.search.for_newcomers if self.comparison.search else None

    @cached_property
    def pays(self) -> bool:
        """What is proved: the personal method shows taste and beats the plain one."""
        if self.personal is None or self.plain is None:
            return False
        return all(self.standings.beats(self.personal, r) for r in self.rivals(self.personal))

    @cached_property
    def is_better_bet(self) -> bool:
        """Not proved, but it shows taste and is ahead on two separate sets of likes."""
        personal, plain, search = self.personal, self.plain, self.comparison.search
        if self.pays or not (personal and plain and search) or search.goal not in ACCURACY:
            return False
        return (
            self._validated(personal) > self._validated(plain) > -float("inf")
            and self.standings.found(personal) > self.standings.found(plain)
            and all(self.standings.beats(personal, r) for r in self.without_taste(personal))
        )

    @property
    def favoured(self) -> Result | None:
        """What the comparison's own split supports, before the check by looking ahead."""
        return self.personal if self.pays or self.is_better_bet else self.plain

    @property
    def replacement(self) -> str | None:
        """The plain method that takes the favoured one's place, if that failed the check."""
        ahead = self.comparison.ahead
        return ahead.rival if ahead and ahead.outcome == "failed" else None

    @cached_property
    def advice(self) -> Advice | None:
        if self.favoured is None or self.plain is None:
            return None
        tuned = self._for_newcomers
        if self.replacement:
            return Advice(self.replacement, False, tuned or self.replacement)
        return Advice(self.favoured.name, self.favoured is self.personal, tuned or self.plain.name)

    @property
    def advised(self) -> Result | None:
        """The advised method's result. A replacement may have none: make lists from `to_run`."""
        return self._result_of(self.advice.method) if self.advice else None

    @property
    def to_run(self) -> Advice | None:
        """The advice with any tuned values written into its names."""
        if (advice := self.advice) is None:
            return None
        method, for_newcomers = (
            spec_of(result) if (result := self._result_of(name)) else name
            for name in (advice.method, advice.for_newcomers)
        )
        return Advice(method, advice.personal, for_newcomers)

    def _result_of(self, name: str) -> Result | None:
        return next((r for r in self.comparison.results if r.name == name and not r.outside), None)

    @property
    def is_behind_guessing(self) -> bool:
        favoured, standings = self.favoured, self.standings
        return bool(favoured and round(standings.blind_guess, 9) > standings.found(favoured))

    @property
    def may_pay(self) -> bool:
        """Whether any personal method shows a sign of a lead over all of its rivals."""
        return any(
            all(self.standings.may_gain(result, rival) for rival in self.rivals(result))
            for result in self.contenders
        )

    def rivals(self, result: Result) -> list[Result]:
        return [*filter(None, [self.plain]), *self.without_taste(result)]

    def without_taste(self, result: Result) -> list[Result]:
        """What blind guessing would find, and then what the same lists would if the hidden likes
        were anybody's, which an older file does not say."""
        values = [dict.fromkeys(BOTH, self.standings.blind_guesses)]
        if result.mean(_FOR_OTHERS[0]) is not None:
            values.append(
                {k: result.user_values[o] for k, o in zip(BOTH, _FOR_OTHERS, strict=True)}
            )
        return [replace(result, name=f"{result.name} by chance", user_values=v) for v in values]
