"""The lowest rating that counts as a like, proposed from what the rows are, and that in words."""

from dataclasses import dataclass

import numpy as np

from csi_core.reading.cells.scales import is_whole, usual_scale
from csi_core.reading.ratings import Ratings
from csi_core.reading.rules import listed_values, parsed
from csi_core.words import Terms, joined, terms_for


@dataclass(frozen=True)
class Proposal:
    value: float | None  # None without a rating column: every row is a like
    reason: str


def propose_threshold(ratings: Ratings) -> Proposal:
    """Any amount above 0; 3 of five stars, 5 of ten points, 1 for 0/1 data, else the midpoint."""
    if ratings.values is None:
        return Proposal(None, "no rating column, so every row is a like")
    values = ratings.values
    if ratings.report.rows_are == "amounts":
        least = float(values.min(where=values > 0, initial=1))
        return Proposal(least, "counts" if is_whole(values) else "any amount above 0")
    if "like_values" in ratings.report.overrides:
        return Proposal(1.0, "the answers named as likes are 1, and the others 0")
    low, high = float(values.min()), float(values.max())
    if low >= 0 and high <= 1 and is_whole(values):
        return Proposal(1.0, "0/1 data")
    if low == -1 and high <= 1 and is_whole(values) and (values == 0).any():
        return Proposal(1.0, "-1/0/1 data")
    if scale := usual_scale(values):
        slips = np.count_nonzero(values > scale.top)
        but = f", though {slips:,} above {scale.top:g}" if slips else ""
        name = scale.name if high >= scale.top - 0.5 else f"scale from {low:g} to {high:g}"
        return Proposal(float(scale.like), name + but)
    if high - low > 10:
        low, high = round(low), round(high)  # a slider's ends are seldom reached exactly
    return Proposal(float(f"{low / 2 + high / 2:.12g}"), f"midpoint of {low:g} to {high:g}")


def like_text(ratings: Ratings, threshold: float | None) -> str:
    """What counts as a like: "a rating of 3 or more", "bought", "played at least 5 times"."""
    report, values = ratings.report, ratings.values
    if values is None or threshold is None:
        rules = [parsed(rule) for rule in report.overrides.get("keep", ())]
        if len(rules) == 1 and len(rules[0][1]) <= 3 and all(rules[0][1]):
            return f"a row that says {joined(rules[0][1], 'or')}"
        return report.verb or ("every chosen row" if report.not_chosen else "every row")
    if "like_values" in report.overrides and 0 < threshold <= 1:
        answers = [f'"{each}"' for each in listed_values(report.overrides["like_values"])]
        return f"an answer of {joined(answers, 'or')}" if len(answers) < 5 else "a chosen answer"
    if report.rows_are != "amounts":
        is_yes = threshold == 1 and values.min() >= 0 and values.max() == 1 and is_whole(values)
        return "a yes or a 1" if is_yes else f"a rating of {threshold:g} or more"
    if 0 < threshold <= values.min(where=values > 0, initial=1):
        return report.verb or "any amount above 0"
    column = report.assumed.get("Rating column", "none").lower()
    is_duration = any(word in column for word in ("time", "hour", "minute", "ms"))
    if report.verb and threshold > 1 and is_whole(values) and not is_duration:
        return f"{report.verb} at least {np.ceil(threshold):,.0f} times"
    return f"an amount of {threshold:g} or more"


def verb_of(ratings: Ratings) -> str:
    """What a like means that somebody did. A shop's star ratings are likes, not purchases."""
    return "" if ratings.report.rows_are == "ratings" else ratings.report.verb


def terms_of(ratings: Ratings) -> Terms:
    return terms_for(verb_of(ratings))
