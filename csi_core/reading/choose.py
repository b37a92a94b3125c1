"""Of several sheets or files, take the one that reads as ratings, with what the others add."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from csi_core.errors import ReadError
from csi_core.notices import Notice, as_notice
from csi_core.reading.cells import names
from csi_core.reading.describe import MOST_TRIED, Description, describe, titles_by_name
from csi_core.reading.formats.forms import Contents
from csi_core.reading.limits import Limits
from csi_core.reading.notes import brief, listed, quoted
from csi_core.reading.options import ReadOptions, Unsettled
from csi_core.reading.plan import Attempt
from csi_core.reading.ratings import Ratings, reported
from csi_core.reading.tables.catalog import Stored, stored_tables
from csi_core.reading.tables.joins import Joiner
from csi_core.reading.tables.links import Link
from csi_core.reading.tables.parts import is_aside, is_training, series, stacked_tables
from csi_core.reading.unpacking.archive import SPLITS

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
        chosen = [each for each in self.tables if each.is_chosen]
        apart = [link.other for link in self.joiner.stated]
        chosen = [each for each in chosen if not (each.is_held_out or each in apart)] or chosen
        self.attempts = [Attempt(each, self.joiner) for each in chosen]
        # Those whose headings, with their joins, name a user and an item.
        several = self.attempts[: 10 * MOST_TRIED] if len(chosen) > 1 else []
        self.named = [each for each in several if each.names_both_sides][:MOST_TRIED]
        self.best, *self.rivals = self._ranked()
        self.items = self.users = Description()

    @cached_property
    def candidates(self) -> list[Attempt]:
        """If a file that is named as the ratings fails, tags or friends must not stand in."""
        best = min(each.main.rank for each in self.attempts)
        likeliest = [each for each in self.attempts if each.main.rank == best][:MOST_TRIED]
        own = [each for each in likeliest if each in self.named]
        has_no_header = not all(each.main.headings for each in likeliest)
        if self.found.files is not None and (best == 0 or (best == 1 and (own or has_no_header))):
            return own if any(each.is_completed for each in own) else likeliest
        are_many = len(self.attempts) > MOST_TRIED and not has_no_header
        if any(are_many or each.is_completed for each in self.named):
            return self.named + [e for e in likeliest if e.main.is_named and e not in own]
        completed = [each for each in self.attempts[: 4 * MOST_TRIED] if each.is_completed]
        return list(dict.fromkeys(likeliest + (self.named or completed)))

    def _ranked(self) -> list[Attempt]:
        """The surest first. A summary does not compete, nor a table beside a larger one that only
        needs an answer."""
        asking = [each.rows for each in self.candidates if isinstance(each.outcome, Unsettled)]
        self.largest = max([*asking, *(e.rows for e in self.candidates if e.is_network)], default=0)

        def competes(each: Attempt) -> bool:
            is_summary = each.rows <= min(SUMMARY_ROWS, self.largest / MUCH_LARGER)
            is_slight = is_summary or each.rows <= max(asking, default=0)
            return each in self.named or each.main.is_ratings_sheet or not is_slight

        found = [e for e in self.candidates if isinstance(e.outcome, ReadError) or competes(e)]
        return sorted(found, key=self._sureness, reverse=True)

    def _sureness(self, attempt: Attempt) -> tuple[int, ...]:
        ratings, is_named = attempt.outcome, attempt.main.is_ratings_sheet
        if isinstance(ratings, ReadError):  # one that names no option is about an empty sheet
            rows = attempt.rows if isinstance(ratings, Unsettled) else 0
            return is_named, False, rows, attempt.is_completed, bool(as_notice(ratings).options)
        has_values = ratings.values is not None
        has_names = {"user", "item"} <= set(map(names.role, ratings.report.columns))
        return (
            *(is_named, True, attempt.is_network, not is_aside(attempt.main), has_values),
            *(has_names, MUCH_LARGER * attempt.rows > self.largest, not attempt.is_completed),
        )

    @property
    def links(self) -> list[Link]:
        """The joins that were made or stated."""
        made = *self.best.joins.links, *self.items.links, *self.users.links, *self.joiner.stated
        return list({link.key: link for link in made}.values())

    def outcome(self) -> Ratings | ReadError:
        main = self.best.main
        if isinstance(ratings := self.best.outcome, ReadError):
            # A new error, since the traceback of this one holds the tables.
            notice = as_notice(ratings).prefixed(f"In {quoted(main.name)}: " * bool(main.name))
            others = f"To read another, set {{{self.option}}}." * (len(self.candidates) > 1)
            return type(ratings)(notice.with_remedy(others))
        for rival in self.rivals:
            sure, its = self._sureness(self.best), self._sureness(rival)
            is_alike = main.headings and rival.main.headings == main.headings
            if its == sure or (is_alike and its[:-2] == sure[:-2]):
                cause = f"Each of {listed([main.name, rival.main.name])} may hold the ratings."
                remedy = "to one, or to A+B for parts with the same headings."
                return ReadError.of("several-tables", cause, f"Set {{{self.option}}} {remedy}")
        if main.member and not main.stacked:
            label = "File" if self.found.are_given else "File in archive"
            assumed = {label: brief(main.member, 200), **ratings.report.assumed}
            ratings = reported(ratings, assumed=assumed)
        if len(self.tables) > 1 or self.found.files:
            ratings = self._described(ratings)
        return reported(ratings, *self._doubts(), plan=self.best.plan(self.links))

    def _described(self, ratings: Ratings) -> Ratings:
        items = describe("item", ratings.item_ids, self.best)
        users = describe("user", ratings.user_ids, self.best)
        may_look = self.joiner.may_guess or self.options.key
        if may_look and not (ratings.titles or items.titles or items.details):
            where = self.found.files, self.best.main, self.stored
            offers = titles_by_name(
                *where, ratings.item_ids, self.limits, self.options.titles_id_column
            )
            items = next((each for each in offers if each.found), items)
        self.items, self.users = items, users
        assumed = dict(ratings.report.assumed)
        assumed |= items.assumed | users.assumed | assumed
        if items.titles and not ratings.titles:
            assumed["Titles"] = brief(items.source, 200)
        ratings = reported(ratings, *items.doubts, *users.doubts, assumed=assumed)
        if any(link.doubt for link in self.best.joins.links):  # no address beats somebody else's
            ratings = replace(ratings, user_details={}, user_groups={})
        elif not users.doubts:
            details, groups = users.details or ratings.user_details, ratings.user_groups
            ratings = replace(ratings, user_details=details, user_groups={**groups, **users.groups})
        details = {**items.details, **ratings.item_details}
        return replace(ratings, titles=ratings.titles or items.titles, item_details=details)

    def _doubts(self) -> Iterator[Notice]:
        """About the tables that were left out, and about parts that may not belong."""
        main, remedy = self.best.main, f"To read another, set {{{self.option}}}."
        links = *self.best.joins.links, *self.items.links, *self.users.links
        used = [main, *(link.other for link in links)]
        used += [each for each in self.tables if each.name == self.items.source]
        unused = [each for each in self.tables if each.is_chosen and each not in used]
        are_given = self.found.are_given and self.joiner.may_guess  # all meant to count
        tests = [t.name for t in unused if t.is_held_out and {*t.headings} <= {*main.headings}]
        if tests and (are_given or not (is_training(main) or main.is_named)):
            cause = f"{listed(tests)} is named as the test side of a split, and was kept apart."
            yield Notice("test-side", cause, "To test on it, give it as the {test_file}.")
        unused = [each for each in unused if not each.is_held_out]
        if rivals := [each for each in unused if self._may_hold_ratings(each)]:
            cause = f"Ratings may also be in {listed([each.name for each in rivals])}."
            yield Notice("other-table", cause, remedy)
        elif unused and is_aside(main):
            cause = "was read, but by its name it does not hold what people took."
            yield Notice("other-table", f"{quoted(main.name)} {cause}", remedy)
        files = {part.member or part.sheet for each in used + rivals for part in each.parts}
        unused = [each for each in unused if (each.member or each.sheet) not in files]
        for each in unused:
            is_a_part = each.member and series(each.name) == series(main.name)
            if (are_given or is_a_part) and each.top is None:
                yield Notice("left-out", f"{quoted(each.name)} was left out. {each.opened}")
        if idle := {e.member or e.sheet: 1 for e in unused if are_given and e.top is not None}:
            remedy = f"To use it, set {{key}} or {{{self.option}}}."
            yield Notice("not-used", f"Not used: {listed(list(idle))}.", remedy)
        if len({series(part.stem) for part in main.parts}) > 1 and not self.is_set:
            parts = listed([part.name for part in main.parts])
            cause = f"{parts} have the same columns, and were read as one table."
            yield Notice("unlike-parts", cause, f"Confirm or change {{{self.option}}}.")
        for key in (link.key for link in self.joiner.stated if link.other not in used):
            yield Notice("idle-key", f"Nothing was taken through {quoted(key)}.", "Check {key}.")

    def _may_hold_ratings(self, table: Stored) -> bool:
        """It reads as ratings too, is much larger, or is a part with a column more or less."""
        best, named = self.best, [each for each in self.named if each.main is table]
        if any(each.rows > MUCH_LARGER * best.rows for each in named):
            return True
        is_rival = any(  # any two columns can be read as pairs
            named or best not in self.named or each.outcome.values is not None
            for each in self.rivals
            if each.main is table and isinstance(each.outcome, Ratings)
        )
        own, its = ({name.casefold() for name in each.headings} for each in (best.main, table))
        is_comparable = best.main.stacked or (own == its and table.rank < SPLITS)
        is_alike = is_comparable and len(own & its) >= max(2, 0.75 * len(own | its))
        return bool(is_rival or is_alike) and not is_aside(table)
