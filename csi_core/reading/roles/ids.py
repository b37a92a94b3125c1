"""Who and what: every pair of columns is weighed as the user and the item, here and only here.

A column earns points by its name, and loses them by its values: a person recurs with different
items and an item is shared by different people, as no order number, line number or row key is.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from csi_core.reading.cells.names import STAND_IN, VAGUE, Meaning, is_firm, meaning
from csi_core.reading.profile import MOST_COLUMNS, Column, Profile
from csi_core.reading.roles import weights
from csi_core.reading.roles.weights import UNNAMED

MOST_WEIGHED = 6
FEW_ROWS = 8  # too few for anything to have to recur
AMAZON_ITEM, AMAZON_USER = re.compile(r"B0\w{8}|\d{9}[\dX]"), re.compile(r"A[0-9A-Z]{8,27}")


@dataclass(frozen=True)
class Pair:
    user: Column | None  # None: each row is one user, who lists items in a cell
    item: Column
    points: float
    flaws: int


def name_points(column: Column, role: str) -> float:
    """What a heading says for a role; 0 rules the column out."""
    said = column.meaning
    if said.kind == role:
        points = weights.NAMED[said.facet]
        if said.word in VAGUE:
            vague = f"{role} id" if said.facet == "id" else "other"
            points = weights.VAGUELY_NAMED[vague] if said.facet else UNNAMED
        points += weights.LOOSE_HEADING * said.is_loose
        return max(points - said.rank / 200, UNNAMED + 0.3 - said.rank / 1000)
    if role == "user" and said.kind in ("", "title", "question") and column.holds_emails:
        return weights.EMAILS
    if role == "user" and is_firm(column.name) and (points := _firm_points(column)):
        return points
    if said.kind == "title":
        if said.is_loose:
            return UNNAMED + 0.2 * (role == "item")
        points = 0 if role == "user" else weights.TITLE - said.rank / 400
        return weights.BARE_NAME if said.may_be_a_person else points
    if role == "item" and said.kind in ("", "question") and column.list_mark:
        return weights.LISTS
    if role == "user" and said.kind == "order":
        return (
            weights.ORDER_AS_USER
            + weights.LOOSE_HEADING * said.is_loose
            - (said.facet != "id") / 10
        )
    if said.kind == "trait" and role == "item":
        return weights.TRAIT_AS_ITEM
    return 0 if said.kind else UNNAMED


def _firm_points(column: Column) -> float:
    """A firm goes before its contact and its orders, but not before a person who has a "Name".
    Without other items, the firms may be what is rated."""
    said = [meaning(name) for name in column.table.names[:MOST_COLUMNS]]
    if not any(each.kind == "item" for each in said):
        return 0
    return weights.FIRM_BESIDE_NAME if any(each.may_be_a_person for each in said) else weights.FIRM


def is_named(column: Column, role: str) -> bool:
    """Whether more than its place speaks for a column."""
    return name_points(column, role) > UNNAMED and not (
        column.meaning.kind == "title" and column.meaning.is_loose
    )


class Weighing:
    """`taken` are the columns that the user gave a role, by that role."""

    def __init__(self, profile: Profile, taken: dict[str, Column | None]) -> None:
        self.profile, self.taken = profile, taken
        self.free = [column for column in profile.columns if column not in taken.values()]
        self.points = {role: self._candidates(role) for role in ("user", "item")}

    @cached_property
    def pairs(self) -> list[Pair]:
        """The best first."""
        users, items = self.points["user"], self.points["item"]
        pairs = [self._pair(*each) for each in product(users, items) if each[0] is not each[1]]
        if not self.taken.get("user"):
            lists = [item for item in items if item.list_mark and is_named(item, "item")]
            pairs += [Pair(None, item, items[item] + weights.ROW_AS_USER, 0) for item in lists]
        return sorted(pairs, key=lambda pair: -pair.points)

    @cached_property
    def by_place(self) -> list[Column]:
        """The columns that could hold IDs without a name that says so, from the left."""
        return [
            column
            for column in self.free
            if 0 < max(name_points(column, "user"), name_points(column, "item")) < UNNAMED + 0.5
            and column.meaning.kind != "trait"
            and _may_hold_ids(column)
        ]

    def runner_up(self, role: str, explained: list[Column | None]) -> Column | None:
        """Another column that would do nearly as well in a role, and give other links."""
        best, other = self.pairs[0], "item" if role == "user" else "user"
        chosen = getattr(best, role)
        for pair in self.pairs[1:]:
            rival = getattr(pair, role)
            if getattr(pair, other) is not getattr(best, other) or rival in (None, *explained):
                continue
            # A name cannot outweigh the values beyond doubt.
            lead = weights.CLEAR_ID_LEAD * (3 if best.flaws > pair.flaws else 1)
            if best.points - pair.points >= lead or pair.flaws > best.flaws:
                continue
            if chosen is None:
                is_alike = rival.counts.max() == 1
            elif not is_named(rival, role) and self._is_no_id(rival) and not self._is_no_id(chosen):
                continue
            elif role == "item":  # a rival that only groups the items is their category
                is_alike = chosen.fixes(rival) and not (best.flaws > pair.flaws)
                is_alike &= chosen.index < rival.index or rival.fixes(chosen) or bool(chosen.name)
            else:
                is_alike = chosen.fixes(rival, 0) and rival.fixes(chosen, 0)
                if is_firm(chosen.name):  # a firm has one town, and many orders
                    is_alike |= chosen.surely_fixes(rival) and not is_named(rival, role)
                    is_alike |= rival.meaning.kind == "order" and rival.fixes(chosen)
            if not is_alike:
                return rival
        return None

    def _candidates(self, role: str) -> dict[Column, float]:
        if role in self.taken:
            return {chosen: weights.NAMED["id"]} if (chosen := self.taken[role]) else {}
        points = {}
        lines = [each for each in self.free if role == "item" and self._is_line_number(each)]
        for column in (each for each in self.free if each not in lines):
            named = name_points(column, role)
            if lines and column.meaning.kind == "item":  # what the lines hold, however vague a word
                named = max(named, weights.CLEARLY_NAMED)
            if named >= UNNAMED + 0.5 and not (
                named < weights.CLEARLY_NAMED and column.holds_dates
            ):
                points[column] = named + self._faults(column, role)
            elif named and _may_hold_ids(column):
                points[column] = named + self._faults(column, role) + self._unlikeness(column)
        best = sorted(points, key=lambda column: -points[column])[:MOST_WEIGHED]
        return {column: points[column] for column in best}

    def _is_line_number(self, column: Column) -> bool:
        """Such as Item beside Material. Alone, it may be the first few of some numbered items."""
        others = [each for each in self.free if each is not column and is_named(each, "item")]
        if self.profile.named("order"):  # there, any code with more values will do
            codes = [each for each in self.free if each.meaning == Meaning(facet="id")]
            others += [
                each
                for each in codes
                if len(each.counts) > len(column.counts) and not each.is_row_key
            ]
        return (
            column.meaning.kind == "item"
            and any(not column.fixes(each, 0.25) for each in others if not each.holds_few_words)
            and self.profile.numbers_lines_of_orders(column)
        )

    def _faults(self, column: Column, role: str) -> float:
        """What counts against any column, named or not."""
        orders = [each for each in self.profile.named("order") if each is not column]
        is_order = role == "user" and any(
            column.fixes(order, 0) and order.fixes(column, 0) for order in orders[:3]
        )
        is_nobody = not column.filled or (column.is_constant and column.share(STAND_IN.match) == 1)
        # Few serve many: in a shop's tables, "user" is often whoever typed the order in.
        is_staff = (
            role == "user"
            and len(column.counts) <= 20
            and any(
                each.meaning.is_sure and not (each.meaning.is_loose or each.is_row_key)
                for each in self.profile.named("user")
                if len(each.counts) >= 2.5 * len(column.counts) and orders
            )
        )
        return (
            weights.ALL_EMPTY * (1 - column.filled)
            + weights.CONSTANT * is_nobody
            + weights.ONE_FOR_EACH_ORDER * is_order
            + weights.STAFF * is_staff
        )

    def _unlikeness(self, column: Column) -> float:
        """What counts against a column without a telling name."""
        others = self.by_place
        before = [each for each in others if each.index < column.index]
        # A row key or a few words give way only if two better columns are left.
        better = [e for e in others if not (self._is_no_id(e) or e.is_constant or e.holds_epochs)]
        has_better = len(better) - any(each.is_small for each in better) > 1
        rivals = [each for each in before if not (has_better and self._is_no_id(each))]
        place = sum(not each.counts_rows for each in rivals)
        is_last_scale = column.is_small and not any(
            each.is_small for each in others if each.index > column.index
        )
        is_recent = column.holds_epochs and np.median(column.numbers) > 8e8
        has_few_values = column.is_small or (len(column.counts) < 4 < column.counts.sum() / 5)
        few_values = weights.FEW_VALUES * has_few_values * (len(rivals) > 1)
        return (
            weights.PLACE * min(place, weights.LAST_PLACE)
            + weights.CONSTANT * column.is_constant
            + weights.TWO_VALUES
            * (len(column.counts) == 2 < column.counts.sum() / 10 and bool(column.name))
            + weights.NO_ID * (column.counts_rows or (has_better and self._is_no_id(column)))
            + weights.ID_OF_A_NAME * self._has_a_name(column)
            + weights.EPOCHS * bool(is_recent)
            + (weights.LAST_SCALE if is_last_scale and len(before) > 1 else few_values)
        )

    def _is_no_id(self, column: Column) -> bool:
        return column.is_row_key or column.holds_few_words or self.profile.is_line_key(column)

    def _has_a_name(self, column: Column) -> bool:
        """Such as "dishes_id" beside "dishes_name"."""
        return column.meaning.facet == "id" and any(
            column.surely_fixes(each) and each.fixes(column) for each in self.profile.named("title")
        )

    def _pair(self, user: Column, item: Column) -> Pair:
        points, flaws = 0.0, 0
        for role, column, other in (("user", user, item), ("item", item, user)):
            is_flawed = role not in self.taken and self._is_flawed(column, other, item)
            points += self.points[role][column]
            points -= is_flawed * (1 - weights.UNSOUND) * name_points(column, role)
            flaws += is_flawed
        if not (is_named(user, "user") or is_named(item, "item")) and user.index > item.index:
            # Amazon's dumps of 2018 put the item first, and have no header to say so.
            shares = item.share(AMAZON_ITEM.fullmatch), user.share(AMAZON_USER.fullmatch)
            points += weights.AMAZON_ORDER if min(shares) > 0.9 else weights.ITEM_FIRST
        return Pair(user, item, points, flaws)

    def _is_flawed(self, column: Column, other: Column, item: Column) -> bool:
        if len(self.profile.table) < FEW_ROWS or item.list_mark:
            return False
        if column is not item and column.holds_few_words and self.profile.named("order"):
            return True
        if column.is_constant or (column.fixes(other) and not other.is_constant):
            return True
        # An ID that stands for several of its own names numbers the lines.
        said = column.meaning
        own_names = [
            each
            for each in self.profile.named(said.kind)
            if each is not column and each.meaning.facet in ("name", "email")
            if said.kind in ("user", "item") and each.meaning.word in (said.word, "email")
        ]
        if said.facet in ("id", "") and own_names:
            return not any(column.fixes(each, 0.25) for each in own_names)
        return self.profile.counts_lines(column) and not any(
            column.surely_fixes(each)
            for each in self.profile.named("title", "item")
            if each is not column
        )


def _may_hold_ids(column: Column) -> bool:
    if 2 * sum(map(bool, column.table.sample(column.index))) < len(column.table.sample(0)):
        return False
    if column.list_mark:
        return True
    is_mark = column.is_small and column.share(str.isdigit) < 0.9
    return not (column.holds_dates or column.holds_clocks or column.holds_fractions or is_mark)
