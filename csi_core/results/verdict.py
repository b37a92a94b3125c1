"""A comparison in plain words: the verdict, and the notes that qualify it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from csi_core.checks import number_text
from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.likes.selection import Selection
from csi_core.results import tables
from csi_core.results.findings import Findings, Result

DECIDING_METRIC = "recall"  # the easiest to say, and it orders methods as precision does


@dataclass(frozen=True)
class Verdict:
    winner: str | None  # the method that beats every other beyond chance
    headline: str
    sentences: tuple[str, ...]

    @property
    def text(self) -> str:
        return " ".join(self.sentences)


def judge(comparison: Findings) -> Verdict:
    ranked = sorted(comparison.results, key=lambda result: -_found(result))
    leader, others = ranked[0], ranked[1:]
    finds = (
        f"finds {_found(leader):.1%} of the hidden likes in lists of {comparison.settings.length:,}"
    )
    if not others:
        alone = f"{leader.label} {finds}.", "Add another method to have a comparison."
        return Verdict(None, f"Only {leader.label} was run", alone)
    if level := [other for other in others if _found(other) == _found(leader)]:
        tie = f"{_listed([r.label for r in (leader, *level)])} are level: each {finds}."
        return Verdict(None, "No clear winner", (tie, "There is no clear winner."))
    second = others[0]
    gain = f"{_found(leader) / _found(second) - 1:.1%} " if _found(second) else ""
    lead = (
        f"{leader.label} {finds}, which is {gain}more hits than the runner-up, "
        f"{second.label} ({_found(second):.1%})."
    )
    character = _character(leader, ranked)
    distinct = _distinct_from(comparison, leader, DECIDING_METRIC)
    if close := [other.label for other in others if other not in distinct]:
        chance = (
            f"There is no clear winner: this data cannot tell {leader.label} "
            f"from {_listed(close, 'or')} beyond chance."
        )
        return Verdict(None, "No clear winner", (lead, chance, *character))
    chance = "Its lead over every other method is beyond chance"
    if lost := _accuracy_lost(comparison, leader):
        headline = f"{leader.label} finds the most, but the measures disagree"
        return Verdict(leader.name, headline, (lead, f"{chance}, but {lost}.", *character))
    headline = f"{leader.label} is the most accurate"
    return Verdict(leader.name, headline, (lead, f"{chance}.", *character))


def _found(result: Result) -> float:
    return _merit(result, DECIDING_METRIC)


def _merit(result: Result, metric: str) -> float:
    return METRICS[metric].merit(result.mean(metric))


def _listed(words: Sequence[str], last_word: str = "and") -> str:
    *first, last = words
    return f"{', '.join(first)} {last_word} {last}" if first else last


def _distinct_from(comparison: Findings, leader: Result, metric: str) -> list[Result]:
    pairs = [{t.first, t.second} for t in tables.paired_tests(comparison, metric) if t.significant]
    return [result for result in comparison.results if {leader.name, result.name} in pairs]


def _accuracy_lost(comparison: Findings, leader: Result) -> str:
    """The other accuracy metrics on which some method beats the leader beyond chance."""
    won: dict[str, list[str]] = {}
    for key in ACCURACY:
        best = max([leader, *_distinct_from(comparison, leader, key)], key=lambda r: _merit(r, key))
        if best is not leader:
            won.setdefault(best.label, []).append(f"“{METRICS[key].plain}” ({METRICS[key].label})")
    clauses = [f"{label} is clearly better on {_listed(names)}" for label, names in won.items()]
    return " and ".join(clauses)


def _character(leader: Result, ranked: Sequence[Result]) -> list[str]:
    """Where the leader's lists are the best on diversity and popularity, and what they give up."""
    gains, costs = [], []
    for key, best, worse, form, unit in (
        (
            "hamming",
            "are the most personal",
            "are less personal",
            ".1%",
            " of places differ between two people",
        ),
        (
            "popularity",
            "are the least mainstream",
            "are more mainstream",
            ",.1f",
            " likes for the average item listed",
        ),
        ("coverage", "use the most of the catalogue", "use less of the catalogue", ".1%", ""),
    ):
        rival = max(ranked, key=lambda result: _merit(result, key))
        if _merit(rival, key) > _merit(leader, key) > -math.inf:
            figures = f"{leader.mean(key):{form}} against {rival.mean(key):{form}}{unit}"
            costs.append(f"{worse} than those of {rival.label} ({figures})")
        elif rival is leader and any(_merit(r, key) < _merit(leader, key) for r in ranked):
            gains.append(best)
    halves = [_listed(clauses) for clauses in (gains, costs) if clauses]
    return [f"The lists of {leader.label} {', but '.join(halves)}."] if halves else []


def filters_text(selection: Selection) -> str:
    """Empty when nothing is filtered."""
    minimums = {"user": selection.min_user_likes, "item": selection.min_item_likes}
    parts = [
        f"at least {count:,} likes per {what}" for what, count in minimums.items() if count > 1
    ]
    if selection.sample_users is not None:
        parts.append(f"a sample of {selection.sample_users:,} users")
    return f"filtered to {_listed(parts)}" if parts else ""


def protocol(comparison: Findings) -> str:
    """How the numbers came about, in a line."""
    settings, data = comparison.settings, comparison.data
    seeds, share = len(settings.run_seeds), f"{settings.test_fraction * 100:g}%"
    like = "every row" if data.threshold is None else f"a rating of {data.threshold:g} or more"
    like = ", ".join(filter(None, [like, filters_text(settings)]))
    hidden = {
        "random": f"{share} hidden at random, " + ("once" if seeds == 1 else f"{seeds} times"),
        "time": f"the latest {share} hidden",
        "last": f"each user's last {settings.last_n} hidden",
        "file": f"those in {data.test_name} hidden",
    }[settings.split]
    return (
        f"{data.name}: {data.users:,} users, {data.items:,} items, {data.links:,} likes ({like}); "
        f"{hidden}; lists of {settings.length:,}."
    )


def notes(comparison: Findings) -> list[str]:
    """What a careful reader should know about the split, the lists and the tuning."""
    split, settings = comparison.split, comparison.settings
    found = []
    if split.overlap:
        found.append(f"{split.overlap:,} test likes are training likes too, and were not tested.")
    if split.filtered:
        found.append(f"{split.filtered:,} test likes were removed with their user or item.")
    if split.untimed:
        found.append(f"{split.untimed:,} likes have no time, and were used for training.")
    cold = [
        f"{'up to ' if min(counts) < max(counts) else ''}{max(counts):,} of the {what}"
        for what, counts in (("users", split.cold_users), ("items", split.cold_items))
        if any(counts)
    ]
    if cold:
        found.append(
            f"Hiding leaves {' and '.join(cold)} without any like to learn from. "
            "Their hidden likes still count, for every method alike."
        )
    if settings.length > comparison.data.items:
        found.append(
            f"There are only {comparison.data.items:,} items, so no list reaches "
            f"{settings.length:,}; precision and Hamming distance still divide by that length."
        )
    if settings.tune and not any(result.tuned for result in comparison.results):
        found.append("Nothing was tuned: these methods have no parameter left open.")
    for result in comparison.results:
        for key in result.tuned:
            chosen = ", ".join(number_text(values[key]) for values in result.parameters)
            found.append(
                f"{result.label}: {key} was tuned for {settings.tune} on a validation part of "
                f"the training likes; by seed: {chosen}."
            )
    return found
