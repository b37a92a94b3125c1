"""Of several sheets or files, take the one that reads as ratings, with what the others add."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from csi_core.errors import ReadError
from csi_core.notices import Notice, as_notice
from csi_core.reading.cells import names
from csi_core.reading.describe import (
    MOST_TRIED,
    Description,
    describe,
    is_about_items,
    titles_by_name,
)
from csi_core.reading.formats.forms import Contents
from csi_core.reading.limits import Limits
from csi_core.reading.notes import brief, listed, quoted
from csi_core.reading.options import ReadOptions, Unsettled
from csi_core.reading.plan import Attempt
from csi_core.reading.ratings import Ratings
from csi_core.reading.tables.catalog import stored_tables
from csi_core.reading.tables.joins import JOINED, Joiner
from csi_core.reading.tables.links import Link
from csi_core.reading.tables.parts import StackedTable, series, stacked_tables
from csi_core.reading.unused import about_other_tables

SUMMARY_ROWS = 30
MUCH_LARGER = 3  # times as many rows


class Choice:
    """Among the tables of a file, a workbook, a database, an archive or several files."""

    def __init__(self, found: Contents, options: ReadOptions, limits: Limits) -> None:
        self.found, self.options, self.limits = found, options, limits
        self.stored = stored_tables(found, options, limits)
        self.option = "member" if len({each.member for each in self.stored}) > 1 else "sheet"
        self.is_set = "+" in f"{options.member} {options.sheet}"
        self.tables = stacked_tables(self.stored, found.are_given, self.is_set, limits)
        self.joiner = Joiner(self.tables, options)
        chosen = [each for each in self.tables if each.first.is_chosen]
        apart = [link.other for link in self.joiner.stated]
        chosen = [each for each in chosen if not (each.is_held_out or each in apart)] or chosen
        self.attempts = [Attempt(each, self.joiner) for each in chosen]
        self.described = {"item": Description(), "user": Description()}

    @cached_property
    def named(self) -> list[Attempt]:
        """Those whose headings, with their joins, name a user and an item."""
        several = self.attempts if len(self.attempts) > 1 else []
        return [each for each in several[: 10 * MOST_TRIED] if each.names_both_sides][:MOST_TRIED]

    @cached_property
    def candidates(self) -> list[Attempt]:
        """If a file that is named as the ratings fails, tags or friends must not stand in."""
        best = min(map(_rank, self.attempts))
        likeliest = [each for each in self.attempts if _rank(each) == best][:MOST_TRIED]
        own = [each for each in likeliest if each in self.named]
        has_no_header = not all(each.main.headings for each in likeliest)
        if self.found.files is not None and (best == 0 or (best == 1 and (own or has_no_header))):
            return own if any(each.possible_joins.is_completed for each in own) else likeliest
        if any(each.possible_joins.is_completed for each in self.named):
            return self.named + [e for e in likeliest if e.main.first.is_named and e not in own]
        if self.named and not has_no_header and len(self.attempts) > MOST_TRIED:
            return self.named
        several = self.attempts[: 4 * MOST_TRIED] if len(self.attempts) > 1 else []
        completed = [each for each in several if each.possible_joins.is_completed]
        return list(dict.fromkeys(likeliest + (self.named or completed)))

    @cached_property
    def ranked(self) -> dict[Attempt, tuple[bool, ...]]:
        """With how sure each is, the surest first; or else the one whose refusal says most."""
        read = [each for each in self.candidates if isinstance(each.outcome, Ratings)]
        failed = [each for each in self.candidates if each not in read]
        if len(self.candidates) == 1:
            return {self.candidates[0]: ()}
        asking = [each for each in failed if isinstance(each.outcome, Unsettled)]
        largest = max(map(_rows, [*filter(_is_network, read), *asking]), default=0)
        for each in list(read):
            is_summary = _rows(each) <= SUMMARY_ROWS and MUCH_LARGER * _rows(each) <= largest
            is_smaller = any(_rows(other) >= _rows(each) for other in asking)
            if (is_summary or is_smaller) and not (each in self.named or _is_named(each)):
                read.remove(each)

        def says_less(each: Attempt) -> tuple[int, ...]:
            """A refusal that names no option is about an empty sheet."""
            assert isinstance(each.outcome, ReadError)
            rows, is_completed = (
                _rows(each) if each in asking else 0,
                each.possible_joins.is_completed,
            )
            return not _is_named(each), -rows, not is_completed, not as_notice(each.outcome).options

        failed.sort(key=says_less)
        if not read or (failed and _is_named(failed[0]) and not any(map(_is_named, read))):
            return {failed[0]: ()}
        sureness = {each: _sureness(each, largest) for each in read}
        return dict(sorted(sureness.items(), key=lambda pair: pair[1], reverse=True))

    @property
    def best(self) -> Attempt:
        return next(iter(self.ranked))

    @property
    def links(self) -> list[Link]:
        """The joins that were made or stated."""
        described = [link for each in self.described.values() for link in each.links]
        made = {
            link.sides: link for link in (*self.best.joins.links, *described, *self.joiner.stated)
        }
        return list(made.values())

    def ratings(self) -> Ratings:
        best, *rivals = self.ranked
        if isinstance(ratings := best.outcome, ReadError):
            if not best.main.name:
                raise ratings
            notice = as_notice(ratings).prefixed(f"In {quoted(best.main.name)}: ")
            others = f"To read another, set {{{self.option}}}." * (len(self.candidates) > 1)
            raise ReadError(notice.with_remedy(others))
        sure = self.ranked[best]
        for rival in rivals:
            is_alike = best.main.headings and rival.main.headings == best.main.headings
            if self.ranked[rival] == sure or (is_alike and self.ranked[rival][:-2] == sure[:-2]):
                cause = f"Each of {listed([best.main.name, rival.main.name])} may hold the ratings."
                remedy = (
                    f"Set {{{self.option}}} to one, or to A+B for parts with the same headings."
                )
                raise ReadError.of("several-tables", cause, remedy)
        if best.main.first.member and len(best.main.parts) == 1:
            label = "File" if self.found.are_given else "File in archive"
            assumed = {label: brief(best.main.first.member, 200), **ratings.report.assumed}
            ratings = reported(ratings, assumed=assumed)
        used = [best.main, *(link.other for link in best.joins.links)]
        if len(self.tables) > 1 or self.found.files:
            ratings = self._with_descriptions(ratings, used)
        if any(link.doubt for link in best.joins.links):
            ratings = replace(ratings, user_details={}, user_groups={})
        return reported(ratings, *self._doubts(rivals, used), plan=best.plan(self.links))

    def _doubts(self, rivals: list[Attempt], used: list[StackedTable]) -> list[Notice]:
        best, parts = self.best, [part.name for part in self.best.main.parts]
        if best in self.named:  # any two columns can be read as pairs
            rivals = [each for each in rivals if each in self.named or self.ranked[each][3]]
        rivals = [each for each in rivals if not each.main.is_aside]
        rivals += [each for each in self.named if _rows(each) > MUCH_LARGER * _rows(best)]
        unused = [each for each in self.tables if each not in used and each.first.is_chosen]
        also = [each.main for each in rivals if each.main in unused]
        are_given = self.found.are_given and self.options.join is not False
        doubts = list(about_other_tables(used, also, unused, are_given, self.option))
        if len({series(part.stem) for part in best.main.parts}) > 1 and not self.is_set:
            cause = f"{listed(parts)} have the same columns, and were read as one table."
            doubts.append(Notice("unlike-parts", cause, f"Confirm or change {{{self.option}}}."))
        for link in self.joiner.stated:
            if link.other not in used:
                cause = f"Nothing was taken through {quoted('='.join(link.sides))}."
                doubts.append(Notice("idle-key", cause, "Check {key}."))
        return doubts

    def _with_descriptions(self, ratings: Ratings, used: list[StackedTable]) -> Ratings:
        """The tables that it draws on are added to `used`."""
        best, assumed, doubts = self.best, dict(ratings.report.assumed), []
        for role, ids in (("item", ratings.item_ids), ("user", ratings.user_ids)):
            column = best.notes.columns.get(role)
            if (column is None and role == "user") or (column or 0) >= len(best.joins.sources):
                continue  # row numbers, or two columns together
            found = self.described[role] = describe(role, ids, best.joins, column, self.joiner)
            for link in found.links[:1]:
                key = quoted(link.other.headings[link.lookup.columns[0]])
                on = f"on {key}; {found.found:,} of {len(ids):,} {role}s found"
                assumed.setdefault(f"{JOINED} {brief(link.other.name, 80)}", on)
            used += [link.other for link in found.links]
            doubts += [link.doubt for link in found.links]
        items, users = self.described.values()
        if items.titles and items.links and not ratings.titles:
            assumed["Titles"] = brief(items.links[0].other.name, 200)
        elif not (ratings.titles or items.rank[1]) and (
            self.options.join is not False or self.options.key
        ):
            others = [each for each in self.stored if each not in best.main.parts]
            sheets = {
                each.name: each.open
                for each in others
                if each.sheet and is_about_items(each.sheet, each.headings)
            }
            where = self.found.files, best.main.first.member, sheets, ratings.item_ids
            for name, found in titles_by_name(*where, self.limits, self.options.titles_id_column):
                if found.found:
                    items = self.described["item"] = found
                    used += [each for each in self.tables if each.name == name]
                    assumed["Titles"] = brief(name, 200)
                    doubts.append(found.doubt)
                    break
        is_sure = not any(link.doubt for link in users.links)
        return replace(
            reported(ratings, *filter(None, doubts), assumed=assumed),
            titles=ratings.titles or items.titles,
            user_details=(is_sure and users.details) or ratings.user_details,
            user_groups={**ratings.user_groups, **(users.groups if is_sure else {})},
            item_details={**items.details, **ratings.item_details},
        )


def reported(ratings: Ratings, *warnings: str, **changes: Any) -> Ratings:
    """The same ratings, with more warnings and other changes in their report."""
    report = replace(ratings.report, warnings=ratings.report.warnings + warnings, **changes)
    return replace(ratings, report=report)


def _rank(attempt: Attempt) -> int:
    return min(part.rank for part in attempt.main.parts)


def _rows(attempt: Attempt) -> int:
    try:
        return len(attempt.main.table)
    except ReadError:
        return 0


def _is_named(attempt: Attempt) -> bool:
    return attempt.main.first.sheet.strip().lower() in ("rating", "ratings")


def _is_network(attempt: Attempt) -> bool:
    ratings = attempt.outcome
    assert isinstance(ratings, Ratings)
    return len(ratings) > max(len(ratings.user_ids), len(ratings.item_ids))


def _sureness(attempt: Attempt, largest: int) -> tuple[bool, ...]:
    ratings = attempt.outcome
    assert isinstance(ratings, Ratings)
    has_names = {"user", "item"} <= set(map(names.role, ratings.report.columns))
    return (
        *(_is_named(attempt), _is_network(attempt), not attempt.main.is_aside),
        *(ratings.values is not None, has_names, MUCH_LARGER * _rows(attempt) > largest),
        not attempt.possible_joins.is_completed,
    )
