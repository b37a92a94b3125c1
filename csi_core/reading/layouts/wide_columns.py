"""In a matrix, which column names the rows and which columns are items."""

import re
from contextlib import suppress
from functools import cached_property

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.cells.answers import is_answer
from csi_core.reading.cells.numbers import DIGIT, JESTER_UNRATED, is_rating, to_number
from csi_core.reading.cells.times import is_date
from csi_core.reading.layouts.questions import (
    Kind,
    Question,
    answer_kinds,
    echoed,
    is_ranking,
    questions_of,
)
from csi_core.reading.notes import listed, quoted
from csi_core.reading.options import ReadOptions, is_none
from csi_core.reading.profile import Profile
from csi_core.reading.roles.chosen_rows import matching
from csi_core.reading.rules import listed_values
from csi_core.reading.table import Table, chosen, position

ABOUT_RESPONDENTS = ("timestamp", "age", "gender", "sex", "education", "income", "occupation")


class Matrix:
    def __init__(self, profile: Profile, options: ReadOptions) -> None:
        self.profile, self.table, self.options = profile, profile.table, options

    @cached_property
    def kinds(self) -> dict[int, Kind]:
        return answer_kinds(self.table) if self.table.has_header else {}

    @cached_property
    def questions(self) -> list[Question]:
        return questions_of(self.table, self.kinds)

    @cached_property
    def grid(self) -> dict[int, str]:
        """The items of all questions."""
        return {at: item for question in self.questions for at, item in question.items.items()}

    @cached_property
    def is_survey(self) -> bool:
        """Many answers to questions, and one row for each person, whatever the other columns."""
        people = names.ranked(self.table.names, "user") if len(self.table) >= 8 else []
        if not (people and self.table.is_unique(people[0])):
            return False
        return len(self.grid) >= max(5, len(self.table.names) / 10)

    @cached_property
    def key(self) -> int | None:
        """The column that names the rows; None if they are known only by their numbers."""
        table, grid = self.table, self.grid
        if (index := chosen(table, self.options, "user")) is not None:
            return index
        if is_none(self.options.user_column):
            return None
        if table.has_header:
            for role in ("user", "item", "title"):
                for index in (at for at in names.ranked(table.names, role) if at not in grid):
                    if grid and role == "user" and table.is_unique(index):
                        return index
                    # A film called "Player" or "Film" heads a column of ratings, which repeat.
                    is_outer = index < 5 or index == len(table.names) - 1
                    is_word = len(table.names[index]) > 1
                    if is_outer and is_word and (not index or table.is_unique(index)):
                        return index
            if names.is_index(table.names[0]):
                return 0
            if table.share(0, is_date) > 0.5 or (grid and (0 in grid or not table.is_unique(0))):
                return None
            if (kind := self.kinds.get(0)) and kind.is_scale and kind.known_share < 0.5:
                return None
        return first_column_key(table)

    @cached_property
    def margins(self) -> list[int]:
        """A pivot's column of totals. In any language, it is headed like the last row."""
        table, last = self.table, len(self.table.names) - 1
        found = [at for at in (1, last) if at <= last and re.match(names.TOTALS, table.names[at])]
        if table.has_header and self.key is not None and min(last, len(table)) > 2:
            before, corner = table.cells(
                self.key, np.arange(len(table) - 2, len(table))
            ).to_pylist()
            is_word = any(map(str.isalpha, corner)) and not DIGIT.search(corner)
            found += [last] * (
                is_word and corner == table.names[last] and before not in table.names
            )
        return sorted(set(found))

    @cached_property
    def items(self) -> dict[int, str]:
        """By position."""
        if self.options.columns is not None:
            found = self._named(self.options.columns)
        elif self.taken:
            found = {at: item for each in self.taken for at, item in each.items.items()}
        else:
            found = self._plain_items()
        return {at: item for at, item in found.items() if at != self.key}

    @cached_property
    def taken(self) -> list[Question]:
        """The largest question, with those that ask the same of other items."""
        if not self.questions:
            return []
        taken = [max(self.questions, key=lambda each: self._merit(each.kind, list(each.items)))]
        for question in self.questions:
            items = {item for each in taken for item in each.items.values()}
            if question.kind is taken[0].kind and items.isdisjoint(question.items.values()):
                rankings = {is_ranking(self.table, list(q.items)) for q in (question, taken[0])}
                taken += [question] * (len(rankings) == 1)
        return sorted(taken, key=self.questions.index)

    @cached_property
    def groups(self) -> list[Question]:
        """What there is to choose from: the questions, and other columns answered alike."""
        groups = list(self.questions)
        for kind in dict.fromkeys(self.kinds.values()):
            rest = [at for at in kind.columns if at not in self.grid and at != self.key]
            if len(rest) > 2 and kind.is_scale:
                groups.append(Question("", {at: self.label(at) for at in rest}, kind))
        return sorted(groups, key=lambda group: min(group.items))

    def label(self, index: int) -> str:
        return self.grid.get(index) or self.table.names[index] or echoed(self.table, index)

    def _merit(self, kind: Kind, columns: list[int]) -> tuple[bool, int]:
        """Answers that need no explaining count threefold."""
        liked = listed_values(self.options.like_values) if self.options.like_values else []
        answers = list({cell for at in columns[:20] if liked for cell in self.table.sample(at)})
        is_plain = kind.known_share > 0.99 and not is_ranking(self.table, columns)
        return any(matching(answers, each) for each in liked), len(columns) * (1 + 2 * is_plain)

    def _plain_items(self) -> dict[int, str]:
        """The columns answered like most, but for those at an edge that describe the row."""
        table, count, key = self.table, len(self.table.names), self.key
        others = {0} if key is None and counts_ratings(table) else set()
        others.update(self.margins)
        scales = [kind for kind in dict.fromkeys(self.kinds.values()) if kind.is_scale]
        usual = max(
            scales,
            key=lambda kind: self._merit(kind, [at for at in kind.columns if at != key]),
            default=None,
        )
        others |= {at for at, kind in self.kinds.items() if kind is not usual}
        edges = [
            self.profile[at] for at in {*range(min(count, 8)), *range(max(count - 3, 0), count)}
        ]
        are_marks = count > 4 and sum(not column.is_large for column in edges) > len(edges) / 2
        are_questions = 2 * sum(name.endswith("?") for name in table.names) >= count
        for column in edges:
            name, said = table.names[column.index], column.meaning
            is_about_user = said.kind in ("question", "measure") or said.facet == "id"
            if (
                (not table.has_header and is_text(table, column.index))
                or (column.index == 0 and key is not None and names.is_index(name))
                or name.lower() in ABOUT_RESPONDENTS
                or re.match(names.TOTALS, name)
                or (names.role(name) and not column.filled)
                or (
                    name.endswith("?")
                    and "you" in name
                    and name.count(" ") > 3
                    and not are_questions
                )
                or (is_about_user and are_marks and column.is_large)
            ):
                others.add(column.index)
        return {at: name for at, name in enumerate(table.names) if at not in others and name}

    def _named(self, text: str) -> dict[int, str]:
        """A question may hold commas, so the whole text is tried first."""
        found = self._called(text) if "," in text and not text[0].isdigit() else []
        for name in () if found else listed_values(text):
            if not (columns := self._called(name) or self._range(name)):
                known = [each.text for each in self.questions] or self.table.names
                raise ReadError.of(
                    "no-column",
                    f"There is no column, question or range {quoted(name)} among the "
                    f"{len(self.table.names):,} columns: {listed(known)}.",
                    "Set {columns} to names, numbers from 1, or a range such as 4-9.",
                )
            found += columns
        return {at: self.label(at) or str(at + 1) for at in sorted(set(found))}

    def _called(self, name: str) -> list[int]:
        wanted = name.strip().casefold()
        if wanted.isdecimal():
            with suppress(ReadError):
                return [position(self.table, name, "columns")]
        headings = [at for at, each in enumerate(self.table.names) if each.casefold() == wanted]
        asked = [at for q in self.questions if q.text.casefold() == wanted for at in q.items]
        items = [at for at, item in self.grid.items() if item.casefold() == wanted]
        return (asked or headings[:1] or items[:1]) if wanted else []

    def _range(self, text: str) -> list[int]:
        """Either end may be a name, and the last may be left open."""
        for mark in re.finditer(r"-|–|:|\.\.", text):
            start, end = text[: mark.start()].strip(), text[mark.end() :].strip()
            first, last = self._place(start), self._place(end or str(len(self.table.names)))
            if first and last:
                return list(range(first[0], last[-1] + 1))
        return []

    def _place(self, text: str) -> list[int]:
        """In a range, a number is always a position."""
        if text.isdecimal():
            return [int(text) - 1] if 1 <= int(text[:18]) <= len(self.table.names) else []
        return self._called(text)


def first_column_key(table: Table) -> int | None:
    cells = table.sample(0)
    is_key = len(set(cells)) == len(cells) and all(cells) and not counts_ratings(table)
    return 0 if is_key or is_text(table, 0) else None


def counts_ratings(table: Table) -> bool:
    """Whether each row starts with its number of ratings, as Jester's rows do."""
    rows = [row for row in table.sample_rows[:20] if row]
    counts = [
        sum(is_rating(cell) and to_number(cell) != JESTER_UNRATED for cell in row[1:])
        for row in rows
    ]
    return not table.has_header and counts == [to_number(row[0]) for row in rows]


def is_text(table: Table, index: int) -> bool:
    name = table.names[index]
    answers = table.share(index, lambda cell: is_answer(cell) or cell == name)
    return any(table.sample(index)) and answers < 0.5
