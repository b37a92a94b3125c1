"""Which method, and what does it give up?"""

from collections.abc import Sequence

from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.results.findings import Result
from csi_core.results.sentences.speaker import Speaker
from csi_core.results.standings import (
    DECIDING_METRIC,
    PER_PERSON,
    Standings,
    holds,
    is_personal,
    merit,
)
from csi_core.results.tables import paired_tests
from csi_core.words import joined, percents

_MOST_NAMED = 3
_NOTICEABLE = 0.1  # of the better value; a smaller loss of variety is not worth a sentence


def which(say: Speaker) -> tuple[str, list[str]]:
    standings = say.standings
    leader, others = standings.leader, standings.ranked[1:]
    if not others:
        return f"Only {say.short(leader)} was run", []
    if standings.close:
        group = [leader, *standings.close]
        names = joined([say.short(result) for result in group])
        level = names if len(group) <= _MOST_NAMED else f"{len(group)} methods"
        return f"{level} are level", _no_winner(say, group)
    if standings.winner is None:
        return "There is no clear winner", []
    sentences = [f"Of the {len(others) + 1} methods run, {say.name(leader)} is the most accurate."]
    if say.case.favoured is None:  # the headline says it
        sentences = []
    if others[0] not in say.introduced:
        share = f"{say.found(others[0])} of the hidden {say.terms.likes}"
        sentences.append(f"Next comes {say.name(others[0])}, which finds {share}.")
    sentences.append("The lead is too large to be luck.")
    if lost := _accuracy_lost(say):
        headline = f"{say.short(leader)} finds the most, but the measures disagree"
        return headline, sentences + lost
    return f"{say.short(leader)} is the most accurate of these {len(others) + 1}", sentences


def longest_bar(say: Speaker) -> list[str]:
    """Why the method that found the most is not the favoured one, if nothing else says so."""
    case, standings = say.case, say.standings
    leader, favoured = standings.leader, case.favoured
    if not favoured or leader is case.personal:
        return []
    if standings.found(leader) == standings.found(favoured):
        return []
    most = f"{say.name(leader)} found the most in this test, {say.found(leader)}"
    if not is_personal(leader):
        return [f"{most}, but {say.name(favoured)} is ahead when newcomers count too."]
    if not standings.beats(leader, favoured):
        return [f"{most}, but its lead over {say.name(favoured)} could be luck."]
    other = f"the search's own test, on other {say.terms.likes}"
    return [f"{most}, but it did not lead in {other}. One top score is often partly luck."]


def with_newcomers(say: Speaker, overall: Standings) -> list[str]:
    if merit(overall.leader) == merit(say.standings.leader):
        return []
    return [f"Counting newcomers too, {say.name(overall.leader)} finds the most."]


def _no_winner(say: Speaker, group: Sequence[Result]) -> list[str]:
    standings, leader = say.standings, group[0]
    top = f"holds {len(group)} of them"
    if len(group) <= _MOST_NAMED:
        top = f"is {joined([say.name(result) for result in group])}"
    sentences = [
        f"Of the {len(standings.ranked)} methods run, there is no clear winner.",
        f"The top group {top}.",
    ]
    fairest = max(group, key=lambda result: standings.found(result, PER_PERSON))
    if standings.found(fairest) < standings.found(leader):
        return [
            *sentences,
            f"{say.name(leader)} finds the most in total.",
            f"{say.name(fairest)} finds the most for the average {say.terms.person}.",
        ]
    if all(holds(standings.test(leader, other, DECIDING_METRIC)) for other in group[1:]):
        average = f"For the average {say.terms.person}"
        return [*sentences, f"{average}, the lead of {say.name(leader)} could be luck."]
    rest = say.name(group[1]) if len(group) == 2 else "the rest of them"
    return [*sentences, f"This data cannot show that {say.name(leader)} beats {rest}."]


def _accuracy_lost(say: Speaker) -> list[str]:
    """The other accuracy metrics on which some method beats the leader beyond chance."""
    leader, won = say.standings.leader, dict[Result, list[str]]()
    if merit(leader) < max(map(merit, say.standings.ranked)):  # these tests count newcomers too
        return []
    for key in ACCURACY:
        best = max(say.standings.ranked, key=lambda result: merit(result, key))
        if best is not leader and any(
            test.significant and {test.first, test.second} == {best.name, leader.name}
            for test in paired_tests(say.comparison, key)
        ):
            won.setdefault(best, []).append(f"“{METRICS[key].plain}” ({METRICS[key].label})")
    return [f"{say.name(r)} is clearly better on {joined(keys)}." for r, keys in won.items()]


def costs(say: Speaker, leader: Result) -> list[str]:
    """What the leader's lists give up in variety, against the best of the others."""
    ranked = say.standings.ranked
    if len(ranked) == 1 or not is_personal(leader):
        return []
    gains: dict[Result, list[str]] = {}
    for key, gain in (
        ("hamming", "gives more personal lists"),
        ("popularity", f"offers lesser-known {say.terms.items}"),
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
        return [f"{say.name(leader)} gives up next to nothing in variety."]
    losses = [f"{say.name(rival)} {joined(clauses)}." for rival, clauses in gains.items()]
    return [f"{say.name(leader)} gives up some variety.", *losses]
