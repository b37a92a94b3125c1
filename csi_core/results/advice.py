"""The one method to use: a personal one only if its lists depend on taste and that pays."""

from dataclasses import dataclass, replace
from functools import cached_property

from csi_core.evaluation.metrics import METRICS
from csi_core.results.findings import Findings, Result
from csi_core.results.standings import BOTH, Standings, is_personal, merit

_FOR_OTHERS = "others_recall", "others_user_recall"  # in the order of BOTH


@dataclass(frozen=True)
class Advice:
    """Methods are named as in the table, with their parameters."""

    method: str
    personal: bool
    for_newcomers: str


def advise(comparison: Findings) -> Advice | None:
    """None if no plain method was run, since nothing then shows that personalising pays."""
    return Case(comparison).advice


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
        if search := self.comparison.search:
            values, goal = {a.name: a.value for a in search.attempts}, METRICS[search.goal]
            places = {result: place for place, result in enumerate(self.comparison.results)}
            results.sort(key=lambda r: (-goal.merit(values.get(r.name)), places[r]))
        return results

    @property
    def personal(self) -> Result | None:
        return next(iter(self.contenders), None)

    @cached_property
    def plain(self) -> Result | None:
        plain = [r for r in self.comparison.results if not is_personal(r) and not r.outside]
        return max(plain, key=lambda result: (merit(result), result.method == "grm"), default=None)

    @cached_property
    def pays(self) -> bool:
        if self.personal is None or self.plain is None:
            return False
        return all(self.standings.beats(self.personal, r) for r in self.rivals(self.personal))

    @property
    def advised(self) -> Result | None:
        return self.personal if self.pays else self.plain

    @property
    def advice(self) -> Advice | None:
        if self.advised is None or self.plain is None:
            return None
        return Advice(self.advised.name, self.pays, self.plain.name)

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
