"""A comparison in plain words: the verdict, and the notes that qualify it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from csi_core import tables
from csi_core.metrics import METRICS
from csi_core.settings import number_text

if TYPE_CHECKING:
    from csi_core.comparison import Comparison, Result

DECIDING_METRIC = "recall"  # the easiest to say, and it orders methods as precision does


@dataclass(frozen=True)
class Verdict:
    winner: str | None  # the method that beats every other beyond chance
    headline: str
    sentences: tuple[str, ...]


def judge(comparison: Comparison) -> Verdict:
    ranked = sorted(comparison.results, key=lambda result: -_found(result))
    leader, others = ranked[0], ranked[1:]
    finds = (
        f"finds {_found(leader):.1%} of the hidden likes in lists of {comparison.settings.length:,}"
    )
    if not others:
        sentences = f"{leader.label} {finds}.", "Add another method to have a comparison."
        return Verdict(None, f"Only {leader.label} was run", sentences)
    beaten = {
        name
        for test in tables.paired_tests(comparison, DECIDING_METRIC)
        if test.significant and leader.name in (test.first, test.second)
        for name in (test.first, test.second)
    }
    close = [other for other in others if other.name not in beaten]
    level = [other for other in others if _found(leader) - _found(other) < 1e-12]
    if level:
        lead = f"{_names([leader, *level])} are level: each {finds}."
    else:
        gain = f" ({_found(leader) / _found(others[0]) - 1:.1%} more)" if _found(others[0]) else ""
        lead = (
            f"{leader.label} {finds}, against {_found(others[0]):.1%} "
            f"for the runner-up, {others[0].label}{gain}."
        )
    if close:
        chance = (
            f"There is no clear winner: this data cannot tell {leader.label} "
            f"from {_names(close, 'or')} beyond chance."
        )
        return Verdict(None, "No clear winner", (lead, chance, *_price(leader, ranked)))
    chance = "Its lead over every other method is beyond chance."
    headline = f"{leader.label} is the most accurate"
    return Verdict(leader.name, headline, (lead, chance, *_price(leader, ranked)))


def _found(result: Result) -> float:
    return result.mean(DECIDING_METRIC) or 0.0


def _names(results: Sequence[Result], word: str = "and") -> str:
    *first, last = (result.label for result in results)
    return f"{', '.join(first)} {word} {last}" if first else last


def _price(leader: Result, ranked: Sequence[Result]) -> list[str]:
    """How the leader's lists compare with the most personal and the least mainstream ones."""
    clauses, free = [], True
    for key, best, worse, amount in (
        ("hamming", "the most personal", "less personal", "{:.1%} different between people"),
        ("popularity", "the least mainstream", "more mainstream", "{:,.1f} likes per item"),
    ):
        metric, own = METRICS[key], leader.mean(key)
        rival = max(ranked, key=lambda result: metric.merit(result.mean(key)))
        theirs = rival.mean(key)
        if own is None or theirs is None or all(r.mean(key) == own for r in ranked):
            continue
        if rival is leader:
            clauses.append(f"{best} ({amount.format(own)})")
        else:
            free = False
            other = amount.split()[0].format(theirs)
            clauses.append(
                f"{worse} than those of {rival.label} ({amount.format(own)}, against {other})"
            )
    if not clauses:
        return []
    if free:
        return [f"{leader.label} gives up nothing for it: its lists are {' and '.join(clauses)}."]
    return [f"The price: the lists of {leader.label} are {' and '.join(clauses)}."]


def protocol(comparison: Comparison) -> str:
    """How the numbers came about, in a line."""
    settings, data = comparison.settings, comparison.data
    seeds, share = len(settings.run_seeds), f"{settings.test_fraction * 100:g}%"
    like = "every row" if data.threshold is None else f"a rating of {data.threshold:g} or more"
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


def notes(comparison: Comparison) -> list[str]:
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
        f"{sum(counts) / len(counts):,.1f}".removesuffix(".0") + f" of the {what}"
        for what, counts in (("users", split.cold_users), ("items", split.cold_items))
        if any(counts)
    ]
    if cold:
        average = " (the mean over the seeds)" if len(split.cold_users) > 1 else ""
        found.append(
            f"Hiding leaves {' and '.join(cold)} without any like to learn from{average}. "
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
