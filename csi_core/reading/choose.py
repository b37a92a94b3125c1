"""Of several sheets or files, take the one that reads as ratings, with what the others add."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.cleaning.clean import clean
from csi_core.reading.cleaning.details import details_by_id
from csi_core.reading.describe import (
    MOST_TRIED,
    Description,
    describe,
    titles_of_files,
    titles_of_sheets,
)
from csi_core.reading.formats.forms import Contents
from csi_core.reading.layouts.layout import find_entries
from csi_core.reading.limits import LimitError, Limits
from csi_core.reading.notes import Notes, brief, listed, quoted
from csi_core.reading.options import ReadOptions, Unsettled, control
from csi_core.reading.ratings import Ratings
from csi_core.reading.table import Table
from csi_core.reading.tables.joins import JOINED, Join, holds, joined, joined_headings, planned
from csi_core.reading.tables.parts import StackedTable, stacked_tables
from csi_core.reading.tables.shelf import shelved
from csi_core.reading.unpacking import archive
from csi_core.reading.unused import about_other_tables

SUMMARY_ROWS = 30


@dataclass(eq=False)
class Candidate:
    """A table that may hold the ratings."""

    main: StackedTable
    others: list[StackedTable]
    options: ReadOptions

    @cached_property
    def _findable(self) -> ReadOptions:
        """Without the columns that no table has: a slip, or a number that counts joined ones."""
        options, own = self.options, self.main.headings
        every = own + [heading for other in self.others for heading in other.headings]
        for role in ("user", "item", "time"):
            wanted = str(getattr(options, f"{role}_column")).strip()
            is_past = wanted.isdecimal() and int(wanted[:18]) > len(own)
            if is_past or not holds(every, role, options):
                options = replace(options, **dict.fromkeys([f"{role}_column"]))
        return options

    @cached_property
    def possible_joins(self) -> list[Join]:
        """They tell the lines from their orders, even if they are turned off."""
        return planned(self.main, self.others, self._findable)

    @property
    def joins(self) -> list[Join]:
        return [] if self.options.join is False else self.possible_joins

    @property
    def names_both_sides(self) -> bool:
        headings = joined_headings(self.main.headings, self.possible_joins)
        return all(holds(headings, role, self._findable) for role in ("user", "item"))

    @property
    def is_completed(self) -> bool:
        return any(join.gives for join in self.possible_joins)

    def open(self, notes: Notes) -> Table:
        return joined(self.main.open(notes), self.joins, notes)

    @cached_property
    def outcome(self) -> Ratings | ReadError:
        try:
            return _from_table(self.open(notes := Notes()), self.options, notes)
        except LimitError:
            raise
        except ReadError as error:
            return error


class Choice:
    """Among the tables of a workbook, a database, an archive or several files."""

    def __init__(self, found: Contents, options: ReadOptions, limits: Limits) -> None:
        self.found, self.options, self.limits = found, options, limits
        self.shelf = shelved(found, options, limits)
        self.stacked_tables = stacked_tables(self.shelf, found.are_given, limits)

    @cached_property
    def candidates(self) -> list[Candidate]:
        """The likeliest names decide: if they fail, tags or friends must not stand in."""
        chosen = [each for each in self.stacked_tables if each.first.is_chosen]
        chosen = [each for each in chosen if not each.is_held_out] or chosen
        beside = [each for each in self.stacked_tables if each.headings and not each.is_held_out]
        every = [
            Candidate(each, [other for other in beside if not _alike(each, other)], self.options)
            for each in chosen
        ]
        best = min(map(_rank, every))
        likeliest = [each for each in every if _rank(each) == best][:MOST_TRIED]
        if self.found.files is not None and (best == 0 or not _all_lack_names(likeliest, best)):
            named = [each for each in likeliest if each.names_both_sides]
            return named if any(each.is_completed for each in named) else likeliest
        named = [each for each in every[: 4 * MOST_TRIED] if each.names_both_sides]
        if any(each.is_completed for each in named):
            return [each for each in every if each in named or each.main.first.is_named]
        completed = [each for each in every[: 4 * MOST_TRIED] if each.is_completed]
        return list(dict.fromkeys(likeliest + (named or completed)))

    @cached_property
    def ranked(self) -> list[Candidate]:
        """The surest first; if none can be read, the one whose refusal says most."""
        read = {each: each.outcome for each in self.candidates if isinstance(each.outcome, Ratings)}
        failed = [each for each in self.candidates if each not in read]
        asking = [each for each in failed if isinstance(each.outcome, Unsettled)]
        failed.sort(key=lambda each: -len(each.main.table) if each in asking else 0)
        networks = [each for each in read if _sureness(each)[1]]
        largest = max((len(each.main.table) for each in [*networks, *asking]), default=0)
        for each in list(read):
            rows = len(each.main.table)
            is_summary = rows <= SUMMARY_ROWS and 3 * rows <= largest
            is_smaller = any(len(other.main.table) >= rows for other in asking)
            if (is_summary or is_smaller) and not (each.names_both_sides or _is_named(each)):
                del read[each]
        # A message that names a control is about a table; the others are about empty sheets.
        failed.sort(key=lambda each: (not each.is_completed, "(--" not in str(each.outcome)))
        failed.sort(key=lambda each: (not _is_named(each), each not in asking))
        if not read or (failed and _is_named(failed[0]) and not any(map(_is_named, read))):
            return failed[:1]
        return sorted(read, key=_sureness, reverse=True)

    def ratings(self) -> Ratings:
        best, *rivals = self.ranked
        option = "member" if len({each.member for each in self.shelf}) > 1 else "sheet"
        if isinstance(ratings := best.outcome, ReadError):
            others = f" To read another, set {control(option)}." * (len(self.candidates) > 1)
            raise ReadError(f"In {quoted(best.main.name)}: {ratings}{others}")
        if tied := [each.main.name for each in rivals if _sureness(each) == _sureness(best)]:
            raise ReadError(
                f"Each of {listed([best.main.name, *tied])} may hold the ratings. Only parts with "
                f"the same headings are read as one. Set {control(option)}."
            )
        if best.main.first.member and len(best.main.parts) == 1:
            label = "File" if self.found.are_given else "File in archive"
            assumed = {label: brief(best.main.first.member, 200), **ratings.report.assumed}
            ratings = reported(ratings, assumed=assumed)
        used = [best.main, *(join.other for join in best.joins)]
        if self.options.join is not False:
            ratings = self._described(ratings, best, used)
        unused = [each for each in self.stacked_tables if each not in used and each.first.is_chosen]
        if best.names_both_sides:  # any two columns can be read as pairs
            rivals = [each for each in rivals if each.names_both_sides or _sureness(each)[2]]
        also = [each.main for each in rivals if each.main in unused]
        are_given = self.found.are_given and self.options.join is not False
        return reported(ratings, *about_other_tables(used, also, unused, are_given, option))

    def _described(self, ratings: Ratings, best: Candidate, used: list[StackedTable]) -> Ratings:
        """The tables that it draws on are added to `used`."""
        assumed, about = dict(ratings.report.assumed), {}
        for role, ids in (("item", ratings.item_ids), ("user", ratings.user_ids)):
            heading = assumed.get(f"{role.title()} column", "")
            if heading == "row numbers":
                about[role] = Description()
                continue
            about[role] = describe(role, heading * bool(best.main.headings), ids, best.others)
            if tables := about[role].tables:
                found = f"{about[role].found:,} of {len(ids):,} {role}s found"
                on = f"on {quoted(about[role].key)}; {found}"
                assumed.setdefault(f"{JOINED} {brief(tables[0].name, 80)}", on)
                used += tables
        items = about["item"]
        if not (ratings.titles or items.tables):
            for name, items in self._titles_by_name(best, ratings.item_ids):
                if not items.titles.keys().isdisjoint(ratings.item_ids):
                    items.tables = [each for each in self.stacked_tables if each.name == name]
                    used += items.tables
                    assumed["Titles"] = brief(name, 200)
                    break
            else:
                items = Description()
        elif items.titles and not ratings.titles:
            assumed["Titles"] = brief(items.tables[0].name, 200)
        return replace(
            reported(ratings, assumed=assumed),
            titles=ratings.titles or items.titles,
            user_details=about["user"].details or ratings.user_details,
            item_details={**items.details, **ratings.item_details},
        )

    def _titles_by_name(
        self, best: Candidate, ids: np.ndarray
    ) -> Iterator[tuple[str, Description]]:
        if self.found.files is not None:
            files = archive.titles_files(self.found.files, best.main.first.member)
            yield from titles_of_files(files[:3], ids, self.limits)
        sheets = [each for each in self.shelf if each.sheet and each not in best.main.parts]
        yield from titles_of_sheets({each.name: each.open for each in sheets}, ids)


def ratings_in(found: Contents, options: ReadOptions, limits: Limits) -> Ratings:
    if "" in found.tables:
        return _from_table(found.tables[""](notes := Notes()), options, notes)
    return Choice(found, options, limits).ratings()


def reported(ratings: Ratings, *warnings: str, **changes: Any) -> Ratings:
    """The same ratings, with more warnings and other changes in their report."""
    report = replace(ratings.report, warnings=ratings.report.warnings + warnings, **changes)
    return replace(ratings, report=report)


def _from_table(table: Table, options: ReadOptions, notes: Notes) -> Ratings:
    entries = find_entries(table, options, notes)
    ratings = clean(entries, options, notes)
    user_details, item_details = (
        details_by_id(entries.table, notes.details.get(role, []), cells, ids, entries.rows)
        for role, cells, ids in (
            ("user", entries.users, ratings.user_ids),
            ("item", entries.items, ratings.item_ids),
        )
    )
    return replace(ratings, user_details=user_details, item_details=item_details)


def _rank(candidate: Candidate) -> int:
    return min(part.rank for part in candidate.main.parts)


def _all_lack_names(likeliest: list[Candidate], rank: int) -> bool:
    """Such as orders without their lines, or reviews of orders."""
    if any(each.names_both_sides for each in likeliest):
        return False
    return all(each.main.headings for each in likeliest if rank < 2 or each.main.first.top)


def _alike(one: StackedTable, other: StackedTable) -> bool:
    return one is other or one.headings == other.headings


def _is_named(candidate: Candidate) -> bool:
    return candidate.main.first.sheet.strip().lower() in ("rating", "ratings")


def _sureness(candidate: Candidate) -> tuple[bool, ...]:
    ratings = candidate.outcome
    assert isinstance(ratings, Ratings)
    is_network = len(ratings) > max(len(ratings.user_ids), len(ratings.item_ids))
    has_names = {"user", "item"} <= set(map(names.role, ratings.report.columns))
    is_own = not candidate.is_completed
    return _is_named(candidate), is_network, ratings.values is not None, has_names, is_own
