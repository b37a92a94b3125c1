"""A plan states a reading in full, as options: which tables, keys, columns and rows.

Whatever the options leave open is guessed, and the guess goes into the plan. Reading with a plan
as its options gives the same ratings and guesses none of these again.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.cleaning.clean import clean
from csi_core.reading.cleaning.details import details_by_id, groups_by_id
from csi_core.reading.layouts.layout import find_entries
from csi_core.reading.limits import LimitError
from csi_core.reading.notes import Notes
from csi_core.reading.options import ROLES, ReadOptions
from csi_core.reading.ratings import Ratings
from csi_core.reading.table import Entries, Table
from csi_core.reading.tables.catalog import Stored
from csi_core.reading.tables.joins import Joiner, Joins
from csi_core.reading.tables.keys import column_name, positions
from csi_core.reading.tables.links import Link


@dataclass(eq=False)
class Attempt:
    """One table read as the ratings. What was found before a refusal stays here."""

    main: Stored
    joiner: Joiner
    notes: Notes = field(default_factory=Notes)
    table: Table | None = None
    entries: Entries | None = None

    @cached_property
    def joins(self) -> Joins:
        return self.joiner.extended(self.joiner.completed(self.main, self.joiner.may_guess))

    @cached_property
    def _lacking(self) -> tuple[int, ...]:
        """How many of user and item it lacks, alone and joined. Joins tell the lines from their
        orders even if they are turned off."""
        both = Joins(self.main), self.joiner.completed(self.main, may_guess=True)
        return tuple(sum(self.joiner.lacks(e, role) for role in ("user", "item")) for e in both)

    @property
    def is_completed(self) -> bool:
        return self._lacking[1] < self._lacking[0]

    @property
    def names_both_sides(self) -> bool:
        return not self._lacking[1]

    @property
    def rows(self) -> int:
        return len(self.main.opened) if isinstance(self.main.opened, Table) else 0

    @property
    def is_network(self) -> bool:
        """Whether users and items both recur."""
        read = self.outcome
        return isinstance(read, Ratings) and len(read) > max(len(read.user_ids), len(read.item_ids))

    @cached_property
    def outcome(self) -> Ratings | ReadError:
        try:
            return self._read(self.joiner.options, self.notes)
        except LimitError:
            raise
        except ReadError as error:
            return error

    def _read(self, options: ReadOptions, notes: Notes) -> Ratings:
        self.table = self.main.table
        self.table = self.joins.table(notes)
        if isinstance(options.item_column, str) and "+" in options.item_column:
            self.table = _with_combined(self.table, options.item_column.strip())
        self.entries = entries = find_entries(self.table, options, notes)
        ratings = clean(entries, options, notes)
        user_details, item_details = (
            details_by_id(entries.table, notes.details.get(role, []), cells, ids, entries.rows)
            for role, cells, ids in (
                ("user", entries.users, ratings.user_ids),
                ("item", entries.items, ratings.item_ids),
            )
        )
        if entries.layout == "long" and (key := notes.columns.get("user")) is not None:
            taken = [*notes.columns.values(), *(at for own in notes.details.values() for at in own)]
            groups = groups_by_id(entries.table, key, taken, entries.users, entries.rows)
            ratings = replace(ratings, user_groups=groups)
        return replace(ratings, user_details=user_details, item_details=item_details)

    def plan(self, links: list[Link]) -> dict[str, Any]:
        """`links` are its joins. One that is in doubt stays open until it is confirmed."""
        assert self.entries
        assert isinstance(self.outcome, Ratings)
        table, found = self.entries.table, self.notes.columns
        plan = self.joiner.options.given
        for option in ("member", "sheet"):
            if parts := together_as(option, self.main.parts):
                plan[option] = parts
        if keys := tuple(link.key for link in links if not link.doubt):
            plan |= {"key": keys} | ({"join": False} if len(keys) == len(links) else {})
        if "rating" not in found:  # it has no column for each role
            plan["layout"] = self.entries.layout
        if self.entries.layout == "wide" and "user" in found:
            plan["columns"] = ranges(self.notes.items)
        for role in ROLES if "rating" in found else ["user"] * ("user" in found):
            at = found[role]
            plan.setdefault(f"{role}_column", "none" if at is None else column_name(table, at))
        return plan | {"rows_are": self.outcome.report.rows_are}


def together_as(option: str, parts: list[Stored]) -> str:
    """As "member" or "sheet" names these parts; empty if it cannot."""
    names = dict.fromkeys(getattr(part, option) for part in parts)
    return "+".join(names) if all(names) else ""


def ranges(columns: Iterable[int]) -> str:
    """Positions as the option "columns" takes them: 4-9,12."""
    runs = groupby(enumerate(sorted(columns)), lambda each: each[1] - each[0])
    spans = [[column + 1 for _, column in run] for _, run in runs]
    return ",".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)


def _with_combined(table: Table, name: str) -> Table:
    """With a last column that names the items by several columns together."""
    if len(columns := positions(table, name, "item_column")) < 2:
        return table

    def cells(index: int, rows: np.ndarray | None) -> pa.Array:
        if index < len(table.names):
            return table.cells(index, rows)
        parts = [pc.utf8_trim_whitespace(table.cells(at, rows)) for at in columns]
        both = pc.binary_join_element_wise(*parts, arrays.from_texts([" / "])[0])
        return pc.replace_substring_regex(both, "^( / )+$|( / )+$", "")

    return replace(table, names=[*table.names, name], cells=cells, own=table.width, _samples={})
