"""How much: which column, if any, holds the ratings or the amounts.

Such a column discards rows, so it needs evidence from its name and its values together. Without
that every row is a like, or a doubt says what was taken.
"""

from dataclasses import dataclass

import numpy as np

from csi_core.notices import Notice
from csi_core.reading.cells import scales
from csi_core.reading.cells.numbers import is_number, is_rating_or_missing
from csi_core.reading.notes import Notes, listed
from csi_core.reading.options import Unsettled
from csi_core.reading.profile import Column, Profile
from csi_core.reading.roles import weights

NO_SUMS = ("discount", "profit", "margin", "refund")


@dataclass(frozen=True)
class Candidate:
    column: Column
    points: float  # 0: it might be the rating, but is passed over
    doubt: Notice | None = None


def find_value(
    profile: Profile, free: list[Column], user: Column | None, item: Column, notes: Notes
) -> Column | None:
    weighed = [_weigh(profile, column, free, user, item) for column in free]
    ranked = sorted(filter(None, weighed), key=lambda each: -each.points)
    if not ranked or not ranked[0].points:
        doubt = ranked[0].doubt if ranked else _unsubtracted_returns(free)
        notes.warnings += [doubt] if doubt else []
        return None
    best, doubt = ranked[0], ranked[0].doubt
    rivals = [each.column for each in ranked[1:] if _is_rival(best, each)]
    are_scales = all(each.is_small for each in (best.column, *rivals))
    if rivals and are_scales and best.points < weights.NAMED_VALUE and best.column.name:
        raise Unsettled.of(
            "rating-column",
            f"Any of {listed([each.name for each in (best.column, *rivals)])} may be the rating.",
            "Set {rating_column} to one of them or to none. If each is an item, set {columns} or "
            "{layout}.",
        )
    if rivals:
        cause = f"was taken as the rating, but {rivals[0].called} could be it."
        doubt = _doubt(best.column, cause, "To change that, set {rating_column}.")
    notes.warnings += [doubt] if doubt else []
    return best.column


def _weigh(
    profile: Profile, column: Column, free: list[Column], user: Column | None, item: Column
) -> Candidate | None:
    said = column.meaning
    if said.kind not in ("rating", "amount", "number", "question", "") or said.facet:
        return None
    is_sure = (
        said.kind == "rating" and said.is_sure and (said.word == "rating" or not said.is_loose)
    )
    owners = {"item": item, "user": user}
    owner = next((role for role, ids in owners.items() if ids and ids.surely_fixes(column)), None)
    if not column.is_numeric or (not is_sure and column.share(is_rating_or_missing) < 0.8):
        return None if owner else _unreadable(column, is_sure, item)
    if column.is_constant and column.numbers.max() <= 0:
        return _passed_over(column, "is the same in every row") if is_sure else None
    if said.kind == "amount" and not (owner and said.is_loose):
        return _amount(column)
    if owner:
        return _fixed(column, owner, is_sure)
    later = said.rank % 100 / 100  # the earlier word of the vocabulary wins a tie
    if is_sure:
        points = weights.RATING if said.rank < 100 else weights.RATING_PHRASE
        return Candidate(column, points - later + weights.CONSTANT_RATING * column.is_constant)
    is_named = said.kind in ("rating", "number") and not said.is_loose
    if is_named and said.kind == "number" and not column.is_small:
        return _amount(column)
    is_scale = _is_usual(column) or (said.kind == "rating" and column.is_small)
    if is_named and (is_scale or scales.fills_a_range(column.numbers)):
        points = weights.UNSURE_RATING if said.kind == "rating" else weights.NUMBER
        return Candidate(column, points - later + weights.CONSTANT_NUMBER * column.is_constant)
    return _unnamed(profile, column, free, item)


def _unreadable(column: Column, is_sure: bool, item: Column) -> Candidate | None:
    """Spoiled ratings are still the ratings: they are refused later, not read as likes."""
    if is_sure:
        return Candidate(column, weights.NAMED_VALUE)
    if column.name or column.index != item.index + 1 or column.filled < 0.1:
        return None
    if column.share(is_number) > 0.15:
        return Candidate(column, weights.SPOILED)
    is_verdict = 1 < len(column.counts) <= 10
    return _passed_over(column, "holds no numbers") if is_verdict else None


def _amount(column: Column) -> Candidate | None:
    values, said = column.numbers, column.meaning
    counting = column.filled * float(np.mean(values > 0))
    if counting < 0.5 and (said.is_loose or said.word == "amount" or values.max() <= 0):
        return _passed_over(column, "is seldom above 0")
    cause = f"is above 0 in only {counting:.0%} of the rows, and the others are no likes."
    doubt = _doubt(column, cause, "To count every row, set {rating_column} to none.")
    is_vague = said.kind == "number" or said.word == "amount"
    points = weights.AMOUNT + counting - said.is_loose / 2 - is_vague - said.rank % 100 / 1000
    return Candidate(column, max(points, weights.NAMED_VALUE), doubt if counting < 0.5 else None)


def _fixed(column: Column, owner: str, is_sure: bool) -> Candidate | None:
    """A number that never varies for an item or a user describes it: a price, an average."""
    reason = f"never varies for one {owner}"
    if is_sure and column.meaning.rank < 100 and scales.is_whole(column.numbers * 2):
        remedy = "If it is not, set {rating_column} to none."
        doubt = _doubt(column, f"{reason}, so it may be no rating.", remedy)
        return Candidate(column, weights.NAMED_VALUE, doubt)
    could_be = is_sure or (
        _is_usual(column) and (not column.name or column.meaning.word == "value")
    )
    return _passed_over(column, reason) if could_be else None


def _unnamed(
    profile: Profile, column: Column, free: list[Column], item: Column
) -> Candidate | None:
    values = column.numbers
    is_beside = not column.name and column.index == item.index + 1
    if column.is_constant:
        # Where the rating usually stands it is kept, since it discards nothing.
        return Candidate(column, weights.ONE_MARK) if is_beside and _is_usual(column) else None
    if column.counts_rows or column.holds_epochs or column.filled < 0.1:
        return None
    if profile.counts_lines(column):
        return None if column.name else _passed_over(column, "seems to number lines")
    is_flag = bool(np.isin(values, (0, 1)).all())
    if column.name and (profile.named("order") or (is_flag and len(free) > 1)):
        # Order lines carry many small numbers and flags, and seldom a rating.
        is_telling = not profile.named("order") or (_is_usual(column) and not is_flag)
        return _passed_over(column, "is not named as a rating") if is_telling else None
    place = weights.BESIDE_THE_ITEM * is_beside - column.index / 1000
    fall_off = scales.has_long_tail(values) or column.is_small
    if scales.are_amounts(values) and (fall_off or len(free) == 1):
        is_sure = fall_off and not column.name and 0 < values.min() <= np.median(values) / 2 + 1
        return Candidate(
            column, weights.COUNTS + place, None if is_sure else _taken(column, "amount")
        )
    if _is_usual(column):
        # People seldom give the lowest mark most often, but they do buy one of a thing.
        may_be_counts = values.max() > 2 and len(values) > 20 and np.mean(values == 1) > 0.4
        is_sure = not (column.name or may_be_counts)
        return Candidate(
            column, weights.USUAL_SCALE + place, None if is_sure else _taken(column, "rating")
        )
    if column.is_small or scales.fills_a_range(values):
        return Candidate(column, weights.OTHER_SCALE + place, _taken(column, "rating"))
    is_only = len(free) == 1 or not column.name
    return _passed_over(column, "is on no usual scale") if is_only else None


def _is_usual(column: Column) -> bool:
    """Whole or half marks up to 10, or a slider from −10 to 10."""
    values = column.numbers
    return column.is_small and (scales.is_whole(values * 2) or values.min() < -5 < 5 < values.max())


def _is_rival(best: Candidate, other: Candidate) -> bool:
    first, second = best.column, other.column
    if first.meaning.kind == "rating" and second.meaning.kind == "amount":
        return first.filled < 0.5 < second.filled  # orders, of which a few were reviewed
    if "amount" in (first.meaning.kind, second.meaning.kind) or second.is_constant:
        return False
    is_copy = np.array_equal(first.numbers, second.numbers)
    is_close = other.points > 0 and best.points - other.points < weights.CLEAR_VALUE_LEAD
    return (
        is_close
        and not is_copy
        and (best.points < weights.NAMED_VALUE) == (other.points < weights.NAMED_VALUE)
    )


def _doubt(column: Column, cause: str, remedy: str) -> Notice:
    return Notice("rating-column", f"{column.called[0].upper()}{column.called[1:]} {cause}", remedy)


def _taken(column: Column, role: str) -> Notice:
    remedy = "To change that, set {rating_column} to another column or to none."
    return _doubt(column, f"was taken as the {role}, though nothing names it so.", remedy)


def _passed_over(column: Column, reason: str) -> Candidate:
    remedy = "To use it, set {rating_column}."
    return Candidate(column, 0, _doubt(column, f"{reason}, so every row is a like.", remedy))


def _unsubtracted_returns(free: list[Column]) -> Notice | None:
    for column in free:
        is_sum = column.meaning.kind == "money" and column.meaning.word not in NO_SUMS
        if is_sum and column.is_numeric and 0 < np.mean(column.numbers < 0) < 0.5:
            cause = f"Rows with a negative {column.called} may be returns, yet count as likes."
            remedy = "To subtract them, set {rating_column} to it and {rows_are} to amounts."
            return Notice("returns", cause, remedy)
    return None
