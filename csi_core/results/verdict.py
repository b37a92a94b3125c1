"""A comparison in short sentences: is personalising worth it, which method, and at what cost."""

from collections.abc import Sequence
from dataclasses import dataclass

from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.results.findings import Findings, Result
from csi_core.results.naming import full_name, short_name
from csi_core.results.standings import (
    BOTH,
    DECIDING_METRIC,
    PER_PERSON,
    Standings,
    found_among,
    holds,
    is_personal,
    merit,
)
from csi_core.results.tables import paired_tests
from csi_core.words import joined, percents

_NOTICEABLE = 0.1  # of the better value; a smaller loss of variety is not worth a sentence
_USE_POPULAR = 'For a fair answer, set "Fill up lists" (--fill) to popular.'


@dataclass(frozen=True)
class Verdict:
    winner: str | None  # the method that beats every other beyond chance
    headline: str
    paragraphs: tuple[tuple[str, ...], ...]  # is it worth it; which method; what that gives up

    @property
    def sentences(self) -> tuple[str, ...]:
        return tuple(sentence for paragraph in self.paragraphs for sentence in paragraph)

    @property
    def text(self) -> str:
        return " ".join(self.sentences)


def judge(comparison: Findings) -> Verdict:
    speaker = _Speaker(comparison)
    if speaker.standings.leader_with_history:
        headline, paragraphs = "No winner: random lists decide who leads", speaker.unfair()
    else:
        answer, worth = speaker.worth_it()
        which, reasons = speaker.which()
        headline = ". ".join(filter(None, [answer, which]))
        paragraphs = [worth, reasons, speaker.costs()]
    winner = speaker.standings.winner
    return Verdict(
        winner.name if winner else None, headline, tuple(tuple(p) for p in paragraphs if p)
    )


class _Speaker:
    """Gives a method's full name once, and its short name from then on."""

    def __init__(self, comparison: Findings) -> None:
        self.comparison, self.standings = comparison, Standings(comparison)
        self._introduced: set[Result] = set()

    def name(self, result: Result) -> str:
        if result in self._introduced:
            return self.short(result)
        self._introduced.add(result)
        return full_name(self.comparison, result)

    def short(self, result: Result) -> str:
        return short_name(self.comparison, result)

    def figures(self, *results: Result) -> list[str]:
        """The first method's find, the others', and that of blind guessing."""
        shown = dict(zip(self.standings.ranked, self._shares(), strict=False))
        first, *rest = results
        return [
            f"In lists of {self.comparison.settings.length:,}, {self.name(first)} finds "
            f"{shown[first]} of the hidden likes.",
            *(f"{self.name(other)} finds {shown[other]}." for other in rest),
            f"Blind guessing would find {percents(self.standings.blind_guess)[0]}.",
        ]

    def _shares(self) -> list[str]:
        """One number of decimals for the whole verdict, which shows every lead that it names."""
        found = [merit(result) for result in self.standings.ranked]
        popular = [merit(result) for result in self.standings.ranked if not is_personal(result)]
        personal = [merit(result) for result in self.standings.ranked if is_personal(result)]
        told_apart = found[: 2 if self.standings.winner else 1]
        sample = percents(*told_apart, *personal[:1], *popular)[0]
        decimals = len(sample.removesuffix("%").partition(".")[2])
        return [f"{share:.{decimals}%}" for share in found]

    def unfair(self) -> list[list[str]]:
        leader, other = self.standings.leader, self.standings.leader_with_history
        assert other is not None
        assert self.comparison.history is not None
        key = next(
            k for k in BOTH if (found_among(other, k)[0] or 0) > (found_among(leader, k)[0] or 0)
        )
        theirs, ours = percents(*(found_among(r, key)[0] or 0 for r in (other, leader)))
        whose = "the hidden likes" if key == DECIDING_METRIC else "a person's hidden likes"
        why = [
            "There is no clear winner, because people without history change who leads.",
            f"They hold {percents(self.comparison.history[1].share)[0]} of the hidden likes, and "
            "personal methods give them a random list.",
        ]
        overall = self.figures(leader)
        among = (
            f"But among people with history, {self.name(other)} finds {theirs} of {whose} and "
            f"{self.name(leader)} {ours}."
        )
        return [why, [*overall, among], [_USE_POPULAR]]

    def worth_it(self) -> tuple[str, list[str]]:
        """The answer for the headline, and its sentences."""
        standings = self.standings
        personal = [result for result in standings.ranked if is_personal(result)]
        popular = [result for result in standings.ranked if not is_personal(result)]
        if not (personal and popular):
            lacking = "a personal method" if popular else "Most popular"
            advice = f"Add {lacking} to see whether personalising is worth it."
            return "", [*self.figures(standings.leader), advice]
        best, rival = personal[0], popular[0]
        figures = self.figures(best, *popular)
        if all(standings.beats(best, other) for other in popular):
            return "Personalising pays", ["Personalising is worth it.", *figures]
        unsure = "It is not clear that personalising pays"
        opening = "It is not clear whether personalising is worth it."
        if any(standings.is_handicapped(result, rival) for result in personal):
            why = "Personal methods give people without history a random list, which costs them."
            return unsure, [opening, *figures, why, _USE_POPULAR]
        if merit(rival) >= 1 and merit(best) >= 1:
            return unsure, [opening, *figures, "The lists are so long that they find everything."]
        simple = "the bestsellers" if rival.method == "grm" else "the latest bestsellers"
        if holds(standings.test(best, rival, DECIDING_METRIC)):
            why = "The gain is not beyond chance when every person counts alike."
            return unsure, [opening, *figures, why]
        if any(standings.may_gain(result, rival) for result in personal):
            why = "There are signs of a gain, but it could be luck."
            return unsure, [opening, *figures, why, f"Until more data confirms it, show {simple}."]
        return f"Show {simple}", ["Personalising shows no gain here.", *figures, f"Show {simple}."]

    def which(self) -> tuple[str, list[str]]:
        standings = self.standings
        leader, others = standings.leader, standings.ranked[1:]
        if not others:
            return f"Only {self.short(leader)} was run", []
        if standings.close:
            group = [leader, *standings.close]
            names = joined([self.short(result) for result in group])
            level = f"{names} are level" if len(group) < 4 else f"{len(group)} methods are level"
            return level, self._no_winner(group)
        if standings.winner is None:
            return "", ["There is no clear winner."]
        sentences = [
            f"Of the {len(others) + 1} methods run, {self.name(leader)} is the most accurate."
        ]
        if others[0] not in self._introduced:
            sentences.append(f"Next comes {self.name(others[0])}, with {self._shares()[1]}.")
        sentences.append("The lead is beyond chance, also when every person counts alike.")
        if lost := self._accuracy_lost():
            headline = f"{self.short(leader)} finds the most, but the measures disagree"
            return headline, sentences + lost
        return f"{self.short(leader)} is the most accurate", sentences

    def _no_winner(self, group: Sequence[Result]) -> list[str]:
        standings, leader = self.standings, group[0]
        sentences = [
            f"Of the {len(standings.ranked)} methods run, there is no clear winner.",
            f"The top group is {joined([self.name(result) for result in group])}.",
        ]
        fairest = max(group, key=lambda result: merit(result, PER_PERSON))
        if merit(fairest, PER_PERSON) > merit(leader, PER_PERSON) and merit(fairest) < merit(
            leader
        ):
            return [
                *sentences,
                f"{self.name(leader)} finds the most in all.",
                f"{self.name(fairest)} is ahead when every person counts alike.",
            ]
        if all(holds(standings.test(leader, other, DECIDING_METRIC)) for other in group[1:]):
            why = f"The lead of {self.name(leader)} could be luck when every person counts alike."
            return [*sentences, why]
        return [
            *sentences,
            f"This data cannot show that {self.name(leader)} beats the rest of them.",
        ]

    def _accuracy_lost(self) -> list[str]:
        """The other accuracy metrics on which some method beats the leader beyond chance."""
        leader, won = self.standings.leader, dict[Result, list[str]]()
        for key in ACCURACY:
            best = max(self.standings.ranked, key=lambda result: merit(result, key))
            if best is not leader and any(
                test.significant and {test.first, test.second} == {best.name, leader.name}
                for test in paired_tests(self.comparison, key)
            ):
                won.setdefault(best, []).append(f"“{METRICS[key].plain}” ({METRICS[key].label})")
        return [f"{self.name(r)} is clearly better on {joined(keys)}." for r, keys in won.items()]

    def costs(self) -> list[str]:
        """What the leader's lists give up in variety, against the best of the others."""
        leader, ranked = self.standings.leader, self.standings.ranked
        if len(ranked) == 1 or not all(map(is_personal, [leader, *self.standings.close])):
            return []
        gains: dict[Result, list[str]] = {}
        for key, gain in (
            ("hamming", "gives more personal lists"),
            ("popularity", "offers lesser-known items"),
            ("coverage", "uses more of the catalogue"),
        ):
            rival = max(ranked, key=lambda result: merit(result, key))
            theirs, ours = rival.mean(key), leader.mean(key)
            if theirs is None or ours is None or abs(theirs - ours) <= _NOTICEABLE * theirs:
                continue
            if key == "coverage":
                gain += " ({} against {})".format(*percents(theirs, ours))
            gains.setdefault(rival, []).append(gain)
        if not gains:
            return [f"{self.name(leader)} gives up next to nothing in variety."]
        losses = [f"{self.name(rival)} {joined(clauses)}." for rival, clauses in gains.items()]
        return [f"{self.name(leader)} gives up some variety.", *losses]
