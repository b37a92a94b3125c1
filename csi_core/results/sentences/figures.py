"""How much the lists found: for what comes next, in people and dates."""

import math
from datetime import datetime, time
from typing import NamedTuple

from csi_core.results.findings import Period, Result
from csi_core.results.sentences.speaker import Speaker
from csi_core.results.standings import is_personal
from csi_core.words import counted

_MOST = 0.5


class Lists(NamedTuple):
    name: str
    personal: bool
    hit_rate: float


def figures(say: Speaker, first: Result, second: Result | None = None) -> list[str]:
    """The shares of likes follow the people wherever the verdict goes on to discuss them."""
    comparison, standings = say.comparison, say.standings
    if not (comparison.settings.splits_by_time and standings.people):
        return [shares(say, first, second)]
    lists = [
        Lists(say.name(result), is_personal(result), standings.found(result, "hit_rate"))
        for result in filter(None, (first, second))
    ]
    told = in_people(say, standings.people, comparison.split.period, lists)
    if second is None or (say.case.pays and lists[0].hit_rate > lists[1].hit_rate):
        return told
    found = f"{say.name(first)} found {say.found(first)} of all that they {say.terms.liked}"
    return [*told, f"{found}, and {say.name(second)} found {say.found(second)}."]


def shares(say: Speaker, first: Result, second: Result | None) -> str:
    told = f"In lists of {say.comparison.settings.length:,}, {say.name(first)} finds"
    other = f", and {say.name(second)} finds {say.found(second)}" if second else ""
    return f"{told} {say.found(first)} of the hidden {say.terms.likes}{other}."


def in_people(say: Speaker, people: int, period: Period | None, lists: list[Lists]) -> list[str]:
    """Fewer than a hundred people are counted as they are, and rare hits by the thousand."""
    terms, base, (first, *others) = say.terms, min(people, 100), lists
    if people >= 1000 and max(each.hit_rate for each in lists) < 0.05:
        base = 1000

    def count(each: Lists) -> str:
        return f"{round(base * each.hit_rate):,}" + f" ({each.hit_rate:.0%})" * (base < 100)

    def kind(each: Lists) -> str:
        return (
            f"personal lists from {each.name}"
            if each.personal
            else f"the bestsellers ({each.name})"
        )

    who = "the " * (base < 100) + counted(base, terms.person, terms.people)
    when = f" {_dates(period)}" if period else ""
    source = f"from {first.name}" if first.personal else f"bestsellers ({first.name})"
    listed = f"their list of {say.comparison.settings.length:,} {source}"
    return [
        f"Of {who} who came back{when}, {count(first)} {terms.liked} something on {listed}.",
        *(f"With {kind(other)}, {count(other)} did." for other in others),
    ]


def _dates(period: Period) -> str:
    first, last = (moment.date() for moment in period.moments)
    end = f"{last.day} {last:%B} {last.year}"
    if first == last:
        return f"on {end}"
    year = f" {first.year}" * (first.year != last.year)
    month = f" {first:%B}" * bool(year or first.month != last.month)
    return f"between {first.day}{month}{year} and {end}"


def in_practice(say: Speaker) -> list[str]:
    """What figures about the future do not say, and how long they hold."""
    comparison, ahead = say.comparison, say.comparison.ahead
    if ahead and say.case.replacement:
        split, period = ahead.split, ahead.period
    elif comparison.settings.splits_by_time and say.standings.people:
        split, period = comparison.settings.split, comparison.split.period
    else:
        return []
    told = ["This measures prediction, not extra sales."]
    if split != "time":
        return [*told, "Each list was judged on one visit, so remake the lists after each visit."]
    if period is None:
        return told
    judged = f"The lists were judged over {_span(*period.moments)}"
    return [*told, f"{judged}; they age, so remake them at least that often."]


def _span(first: datetime, last: datetime) -> str:
    hours = (last - first).total_seconds() / 3600
    if first.time() == last.time() == time():  # dates without a time of day: the last day counts
        hours += 24
    if hours < 23:
        return counted(max(math.ceil(hours), 1), "hour")
    return counted(round(hours / 24), "day")


def out_of_reach(say: Speaker) -> list[str]:
    """Later picks that no personal list can find. An older file knows only those it tested."""
    comparison, terms, told = say.comparison, say.terms, []
    if not comparison.settings.splits_by_time:
        return []
    later, tested = f"of the newest {terms.likes}", comparison.history
    if (share := comparison.split.newcomer_share or (tested[1].share if tested else 0)) > _MOST:
        told.append(f"{share:.0%} {later} came from newcomers, for whom no list can be personal.")
    if (share := comparison.split.new_item_share or 0) > _MOST:
        new = f"{terms.items} that did not yet exist in the data"
        told.append(f"{share:.0%} {later} went to {new}, so no personal list could offer them.")
    return told
