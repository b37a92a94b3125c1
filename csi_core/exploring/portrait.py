"""What the data looks like, in titles, categories, dates and names."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

import numpy as np

from csi_core.exploring.matches import best_known, title_of
from csi_core.exploring.tastes import Tastes
from csi_core.likes.network import Network
from csi_core.reading.cleaning.details import categories_in
from csi_core.reading.ratings import Ratings
from csi_core.words import Terms

Counts = list[tuple[str, int]]  # a name and its likes, the largest first

_SHOWN, _NAMED = 10, 3
_MOST_PERIODS = 120
_PERIODS = {"hour": "h", "day": "D", "week": "W", "month": "M", "year": "Y"}
_TO_MONDAY = np.timedelta64(3, "D")  # NumPy's weeks begin on Thursdays


@dataclass(frozen=True)
class Activity:
    """The likes of each period from the first to the last, with a repeated one counted again."""

    period: str  # "hour", "day", "week", "month" or "year"
    starts: list[str]  # ISO dates
    counts: list[int]
    first: date
    last: date


@dataclass(frozen=True)
class Portrait:
    most_liked: Counts
    most_active: Counts
    categories: Counts  # empty if the data has none
    activity: Activity | None  # None without dates

    def rankings(self, terms: Terms, *, with_people: bool = True) -> dict[str, Counts]:
        """By their headings in the words of `terms`. An ID that is a bare number gets a noun."""
        noun = terms.person.capitalize()
        people = [(f"{noun} {name}" if name.isdigit() else name, n) for name, n in self.most_active]
        rankings = {
            f"Most {terms.liked}": self.most_liked,
            "Largest categories": self.categories,
            terms("People with most likes"): people if with_people else [],
        }
        return {heading: counts for heading, counts in rankings.items() if counts}

    def lines(self, terms: Terms) -> list[str]:
        """A few sentences of plain text, in which a wrong reading of the file shows at once."""
        lines = [
            f"{heading}: {'; '.join(name for name, _ in counts[:_NAMED])}."
            for heading, counts in self.rankings(terms).items()
        ]
        if self.activity:
            lines.append(f"The {terms.likes} are {self.span}.")
        return lines

    @property
    def span(self) -> str:
        """Such as "from 1 May 2024 to 9 June 2024"; empty without dates."""
        if not self.activity:
            return ""
        first, last = (f"{d.day} {d:%B %Y}" for d in (self.activity.first, self.activity.last))
        return f"from {first}" if first == last else f"from {first} to {last}"


def portray(ratings: Ratings, network: Network) -> Portrait:
    """It is quick enough to need no task.

    Args:
        ratings: what was read, for the names and the categories.
        network: the likes among those ratings.
    """
    liked = best_known(network, 1, _SHOWN)
    active = np.argsort(-network.user_degrees, kind="stable")[:_SHOWN]
    return Portrait(
        [(title_of(network, item), int(network.item_degrees[item])) for item in liked],
        [
            (person_name(ratings, network.user_ids[user]), int(network.user_degrees[user]))
            for user in active
        ],
        largest_categories(ratings, network)[1],
        _activity(network),
    )


def person_name(ratings: Ratings, user: str) -> str:
    """The name that the data gives the person with the ID `user`, or else that ID."""
    texts = (column.get(user, "") for column in ratings.user_details.values())
    return next((text for text in texts if text and "@" not in text), user)


def typical_categories(ratings: Ratings, network: Network, tastes: Tastes) -> list[str]:
    """For each group of `tastes`, a remark such as "82% Horror", or "" if no category stands out.

    Args:
        ratings: what was read, for the categories.
        network: the likes in which the groups were found.
        tastes: the groups.
    """
    texts = ratings.item_details.get(largest_categories(ratings, network)[0], {})
    overall, within = Counter[str](), [Counter[str]() for _ in tastes.leaders]
    for item, group in zip(network.item_ids[tastes.items], tastes.groups, strict=True):
        for counts in (overall, within[group]):
            counts.update(dict.fromkeys(categories_in(texts.get(item, "")), 1))
    remarks = []
    for counts, size in zip(within, np.bincount(tastes.groups), strict=True):
        excess = {name: n / size - overall[name] / len(tastes.items) for name, n in counts.items()}
        name = max(excess, key=excess.__getitem__, default="")
        remarks.append(f"{counts[name] / size:.0%} {name}" if excess.get(name, 0) >= 0.2 else "")
    return remarks


def largest_categories(ratings: Ratings, network: Network) -> tuple[str, Counts]:
    """By the first column that groups the items. An item counts in each of its categories."""
    fans = dict(zip(network.item_ids.tolist(), network.item_degrees.tolist(), strict=True))
    for heading, texts in ratings.item_details.items():
        by_text, likes = Counter[str](), Counter[str]()
        for item, text in texts.items():
            by_text[text] += fans.get(item, 0)
        for text, count in (+by_text).items():
            likes.update(dict.fromkeys(categories_in(text), count))
        if 1 < len(likes) < len(fans):
            return heading, likes.most_common(_SHOWN)
    return "", []


def _activity(network: Network) -> Activity | None:
    times = network.by_visit.times
    if times is None or not network.has_dates or np.isnan(times).all():
        return None
    moments = times[~np.isnan(times)].astype("datetime64[s]")
    ends = np.array([moments.min(), moments.max()])
    has_hours = (moments != moments.astype("datetime64[D]")).any()
    fitting = (
        period
        for period, unit in _PERIODS.items()
        if np.ptp(ends.astype(f"datetime64[{unit}]")).astype(int) < _MOST_PERIODS
        and (has_hours or period != "hour")
    )
    period = next(fitting, "year")
    shift = _TO_MONDAY * (period == "week")
    periods = (moments + shift).astype(f"datetime64[{_PERIODS[period]}]")
    counts = np.bincount((periods - periods.min()).astype(int))
    starts = (periods.min() + np.arange(len(counts))).astype("datetime64[s]") - shift
    writable = np.datetime64(date.min), np.datetime64(date.max)
    first, last = np.clip(ends.astype("datetime64[D]"), *writable).tolist()
    return Activity(period, starts.astype(str).tolist(), counts.tolist(), first, last)
