"""Who leads whom beyond chance. The verdict puts this into words.

A lead counts only if it holds on all hidden likes together and with every person counting
alike. A claim to be the best needs every one of the leader's own pairs to hold, so those tests
need no correction for their number.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import Settings
from csi_core.evaluation.significance import LEVEL, Difference, pairwise
from csi_core.methods import described
from csi_core.results.findings import Findings, Result

DECIDING_METRIC = "recall"  # the easiest to say, and it orders methods as precision does
PER_PERSON = "user_recall"
BOTH = (DECIDING_METRIC, PER_PERSON)
_WORTH_HAVING = 1.1


def merit(result: Result, metric: str = DECIDING_METRIC) -> float:
    return METRICS[metric].merit(result.mean(metric))


def is_personal(result: Result) -> bool:
    return result.outside.personal if result.outside else described(result.method).personal


def holds(test: Difference | None) -> bool:
    """Whether the first of a pair has the higher value, beyond chance for this pair alone."""
    return test is not None and test.p is not None and test.p < LEVEL and test.difference > 0


@dataclass(frozen=True)
class Standings:
    comparison: Findings
    with_history: bool = False  # count only the people who have a training like, if that is known

    @cached_property
    def ranked(self) -> list[Result]:
        """The best first, and doubted lists last whatever they found."""
        return sorted(self.comparison.results, key=lambda r: (bool(r.doubted), -self.found(r)))

    @property
    def leader(self) -> Result:
        return self.ranked[0]

    @cached_property
    def leaves_some_out(self) -> bool:
        counted, tested = self._counted, self.comparison.user_weights[DECIDING_METRIC] > 0
        return counted is not None and not counted[tested].all()

    @property
    def people(self) -> int:
        return int(np.count_nonzero(self._weighed(DECIDING_METRIC)[1]))

    @property
    def _counted(self) -> np.ndarray | None:
        return self.comparison.user_has_history if self.with_history else None

    def _weighed(self, metric: str) -> tuple[str, np.ndarray]:
        """The key of the users' values, and their weights, which sum to 1."""
        weights = self.comparison.user_weights[metric]
        if metric == PER_PERSON and not weights.any():  # an older file: its recall, evenly weighed
            metric, weights = DECIDING_METRIC, self.comparison.user_weights[DECIDING_METRIC] > 0
        if self._counted is not None:
            weights = weights * self._counted
        return metric, weights / (weights.sum() or 1)

    def found(self, result: Result, metric: str = DECIDING_METRIC) -> float:
        """The share of the counted people's hidden likes; rounding noise ties."""
        key, weights = self._weighed(metric)
        return round(float(result.user_values[key][weights > 0] @ weights[weights > 0]), 12)

    def test(self, first: Result, second: Result, metric: str) -> Difference | None:
        key, weights = self._weighed(metric)
        values = {result.name: result.user_values[key] for result in (first, second)}
        return next(iter(pairwise(values, weights)), None)

    def beats(self, first: Result, second: Result) -> bool:
        return all(holds(self.test(first, second, metric)) for metric in BOTH)

    def is_well_ahead(self, personal: Result, popular: Result) -> bool:
        """By over a tenth on either count, if only among people with history."""
        views = self, Standings(self.comparison, with_history=True)
        return any(
            view.found(personal, metric) > _WORTH_HAVING * view.found(popular, metric)
            for view in views
            for metric in BOTH
        )

    def may_gain(self, personal: Result, popular: Result) -> bool:
        """Whether there is any sign of a lead."""
        tests = (self.test(personal, popular, metric) for metric in BOTH)
        return self.is_well_ahead(personal, popular) or any(map(holds, tests))

    @cached_property
    def close(self) -> list[Result]:
        """The others that the leader does not beat."""
        return [other for other in self.ranked[1:] if not self.beats(self.leader, other)]

    @property
    def _has_random_lists(self) -> bool:
        return self.comparison.settings.fill == "random" and any(self.comparison.split.cold_users)

    @cached_property
    def leader_with_history(self) -> Result | None:
        """Who leads among people with history, if random lists for the rest make that another,
        and the gap is beyond chance. An older file cannot test it, so any gap counts."""
        if not self._has_random_lists:
            return None
        for metric in BOTH:
            overall = max(self.ranked, key=lambda result: merit(result, metric))
            among = {result: found_among(result, metric)[0] or 0 for result in self.ranked}
            best = max(among, key=among.__getitem__)
            differ = found_among(best, metric)[1] != found_among(overall, metric)[1]
            if overall is self.leader and differ and round(among[best] - among[overall], 12) > 0:
                fair = Standings(self.comparison, with_history=True)
                if fair._counted is None or holds(fair.test(best, overall, metric)):
                    return best
        return None

    def is_handicapped(self, personal: Result, popular: Result) -> bool:
        """Whether random lists for people without history may be what keeps `personal` from
        beating `popular`."""
        comparison = self.comparison
        if not self._has_random_lists:
            return False
        if comparison.history is None:
            return True
        if self.beats(personal, popular):
            return False
        ours, theirs = (found_among(result)[1] or 0 for result in (personal, popular))
        lost = comparison.history[1].share * (theirs - ours)
        test = self.test(personal, popular, DECIDING_METRIC)
        return test is not None and test.low is not None and lost > 0 and test.low + lost > 0

    @cached_property
    def winner(self) -> Result | None:
        leader, others = self.leader, self.ranked[1:]
        if not others or self.close or self.leader_with_history:
            return None
        unfair = not is_personal(leader) and any(
            self.is_handicapped(other, leader) for other in others if is_personal(other)
        )
        return None if unfair else leader

    @cached_property
    def blind_guesses(self) -> np.ndarray:
        """The share of each person's hidden likes that a random list would find."""
        comparison, items = self.comparison, self.comparison.data.items
        settings, likes = comparison.settings, comparison.user_likes
        if settings.split == "random" and len(comparison.run_seeds) > 1:
            counts, places = np.unique(likes, return_inverse=True)
            return np.array([_blind_guess_over_seeds(k, items, settings) for k in counts])[places]
        hidden = comparison.user_weights[DECIDING_METRIC] * comparison.split.test_links
        candidates = np.full(len(hidden), items) if settings.repeats else items - likes + hidden
        return np.minimum(settings.length / np.maximum(candidates, 1), 1)

    @property
    def blind_guess(self) -> float:
        return float(self._weighed(DECIDING_METRIC)[1] @ self.blind_guesses)


def _blind_guess_over_seeds(likes: int, items: int, settings: Settings) -> float:
    """Beside each hidden like, a binomial number of the person's others is hidden. In a small
    catalogue, the mean of that number would make guessing look much too good."""
    others, odds = np.arange(max(likes, 1)), settings.test_fraction / (1 - settings.test_fraction)
    logs = np.cumsum(np.r_[0, np.log(odds * (likes - others[1:]) / others[1:])])
    found = np.minimum(settings.length / (items - likes + 1 + others), 1)
    return float(np.average(found, weights=np.exp(logs - logs.max())))


def found_among(result: Result, metric: str = DECIDING_METRIC) -> tuple[float | None, ...]:
    """Among people with history, and among those without."""
    return (result.history_values or {}).get(metric, (None, None))
