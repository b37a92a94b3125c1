"""A file as it stands, with the reader's guesses, for showing it even when it cannot be read."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells.answers import as_mark
from csi_core.reading.cells.numbers import is_number, is_rating, to_number
from csi_core.reading.choose import Candidate, Choice
from csi_core.reading.cleaning.answers import answer_counts
from csi_core.reading.cleaning.ids import trimmed
from csi_core.reading.formats.forms import Contents
from csi_core.reading.layouts.layout import find_entries
from csi_core.reading.limits import LimitError, Limits
from csi_core.reading.notes import Notes, brief
from csi_core.reading.options import ReadOptions
from csi_core.reading.profile import Profile
from csi_core.reading.reader import Names, Sources, with_contents
from csi_core.reading.roles.chosen_rows import matching, ruled_values, value_counts
from csi_core.reading.roles.naming import position
from csi_core.reading.rules import listed_values
from csi_core.reading.table import Entries, Table
from csi_core.reading.tables.joins import JOINED, further, joined
from csi_core.reading.tables.parts import PARTS

ROWS_SHOWN, COLUMNS_SHOWN = 6, 120
MOST_VALUES, MOST_COUNTED = 20, 12  # in a column to choose rows by, and such columns
LONGEST_VALUE, MOST_OFFERED = 200, 5000


@dataclass(frozen=True)
class Kinds:
    """The few values of a column by which rows can be chosen."""

    counts: Mapping[str, int]  # the commonest first
    chosen: frozenset[str]
    matters: bool  # it holds events or statuses, or a rule names it


@dataclass(frozen=True)
class Answer:
    text: str
    count: int
    mark: float  # NaN if the reader does not know it
    is_named: bool  # by the option "like_values"


@dataclass(frozen=True)
class Outline:
    headings: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()  # what names each column in an option
    rows: tuple[tuple[str, ...], ...] = ()
    layout: str | None = None
    roles: Mapping[str, int | None] = field(default_factory=dict)  # positions, as far as known
    kinds: Mapping[int, Kinds] = field(default_factory=dict)
    # For "sheet" and "member": the names on offer, and the one that is shown. That is empty if
    # several are read as one.
    parts: Mapping[str, tuple[tuple[str, ...], str]] = field(default_factory=dict)
    together: Mapping[str, str] = field(default_factory=dict)  # the parts and joins, as reported
    answers: tuple[Answer, ...] = ()  # if they are few, and in words or in a wide table
    # Of a wide table: the columns that are items, and those on offer by question.
    items: tuple[int, ...] = ()
    groups: tuple[tuple[str, Mapping[int, str]], ...] = ()
    values: Mapping[str, int] = field(default_factory=dict)  # of the column that was asked for


def read_outline(
    source: Sources,
    *,
    name: Names = None,
    values_of: int | None = None,
    limits: Limits | None = None,
    **options: Any,
) -> Outline:
    """Empty if the source holds no table at all. An option that is mistyped is left out."""
    settings, limits = usable_options(options), limits or Limits.from_environment()
    use = partial(_outline, options=settings, values_of=values_of, limits=limits)
    try:
        return with_contents(source, settings, limits, use, name)
    except ReadError:
        return Outline()


def usable_options(options: Mapping[str, Any]) -> ReadOptions:
    usable = ReadOptions()
    for option, value in options.items():
        with suppress(ReadError):
            usable = replace(usable, **{option: value})
    return usable


def _outline(
    found: Contents, options: ReadOptions, values_of: int | None, limits: Limits
) -> Outline:
    if "" in found.tables:
        table = found.tables[""](Notes())
        return _of_table(table, table, options, values_of)
    choice = Choice(found, options, limits)
    best = choice.ranked[0]
    outline, notes = Outline(), Notes()
    with suppress(ReadError):
        try:
            table = best.open(notes)
        except ReadError:  # a join that failed
            table = best.main.table
        outline = _of_table(table, _with_all_columns(table, best), options, values_of)
    assumed = notes.assumed
    with suppress(ReadError):
        assumed = dict(choice.ratings().report.assumed)
    together = {key: text for key, text in assumed.items() if key.startswith((JOINED, PARTS))}
    return replace(outline, parts=_parts(choice, best), together=together)


def _with_all_columns(table: Table, best: Candidate) -> Table:
    """Those of the tables that only describe are on offer too."""
    if table is best.main.table and best.joins:
        return table
    for join in (
        further(best.main, best.joins, best.others) if best.options.join is not False else ()
    ):
        with suppress(ReadError):
            table = joined(table, [join], Notes())
    return table


def _parts(choice: Choice, best: Candidate) -> dict[str, tuple[tuple[str, ...], str]]:
    parts, first = {}, best.main.first
    for option in ("member", "sheet"):
        on_offer = [
            each for each in choice.shelf if option == "member" or each.member == first.member
        ]
        offered = tuple(dict.fromkeys(filter(None, (getattr(each, option) for each in on_offer))))
        if shown := getattr(first, option):
            is_one = all(getattr(part, option) == shown for part in best.main.parts)
            offered = tuple(dict.fromkeys([*offered[:200], shown]))
            parts[option] = offered, shown if is_one else ""
    return parts


def _of_table(read: Table, table: Table, options: ReadOptions, values_of: int | None) -> Outline:
    """`table` starts with the columns of the one that is `read`."""
    notes = Notes()
    answers: tuple[Answer, ...] = ()
    try:
        entries = find_entries(read, options, notes)
        table = entries.table if table is read or entries.layout != "long" else table
        answers = _answers(entries, options)
    except LimitError:
        raise
    except ReadError:
        pass  # the guesses that were made before the refusal are in the notes
    shown = range(min(len(table.names), COLUMNS_SHOWN))
    first = np.arange(min(len(table), ROWS_SHOWN))
    columns = ([brief(cell, 80) for cell in table.cells(at, first).to_pylist()] for at in shown)
    headings = [_short(table.names[at]) if table.has_header else "" for at in shown]
    values = (
        []
        if values_of is None or values_of not in shown
        else value_counts(table, values_of, MOST_OFFERED)
    )
    return Outline(
        headings=tuple(name or f"Column {at}" for at, name in enumerate(headings, 1)),
        keys=tuple(_key(table, at) for at in shown),
        rows=tuple(zip(*columns, strict=True)),
        layout=notes.assumed.get("Layout"),
        roles={role: at for role, at in notes.columns.items() if at is None or at in shown},
        kinds=_kinds(table, options, notes),
        answers=answers,
        items=tuple(notes.items),
        groups=tuple(notes.groups),
        values={text: count for text, count in values if len(text) <= LONGEST_VALUE},
    )


def _short(heading: str) -> str:
    """A question's item stands at the end."""
    return brief(heading if len(heading) <= 120 else f"{heading[:55]}…{heading[-60:]}", 120)


def _answers(entries: Entries, options: ReadOptions) -> tuple[Answer, ...]:
    if entries.ratings is None or options.rows_are not in (None, "ratings"):
        return ()
    cells = trimmed(entries.ratings)
    counts = answer_counts(cells, options) if len(cells.texts) <= MOST_OFFERED else {}
    are_numbers = all(map(is_number, counts))
    is_plain = entries.layout != "wide" or len(counts) > MOST_VALUES or not entries.is_survey
    if options.like_values is None and (
        len(counts) < 2 or (are_numbers and is_plain and entries.ranking is None)
    ):
        return ()
    liked = listed_values(options.like_values) if options.like_values else []
    named = {text.casefold() for value in liked for text in matching(list(counts), value)}
    answers = [
        Answer(text, count, _mark(text, counts), text.casefold() in named)
        for text, count in list(counts.items())[:MOST_VALUES]
    ]
    are_known = not any(np.isnan(each.mark) for each in answers if as_mark(each.text) != "")
    return tuple(
        sorted(answers, key=lambda each: np.nan_to_num(each.mark)) if are_known else answers
    )


def _mark(text: str, answers: Mapping[str, int]) -> float:
    mark = None if all(map(is_rating, answers)) else as_mark(text)
    return to_number(text if mark is None else mark)


def _key(table: Table, index: int) -> str:
    """The heading if it is unmistakable, since it reads better in a command than a number."""
    name = table.names[index]
    with suppress(ReadError):
        is_plain = 0 < len(name) <= 80 and name.lower() != "none"
        if is_plain and position(table, name, "keep") == index:
            return name
    return str(index + 1)


def _kinds(table: Table, options: ReadOptions, notes: Notes) -> dict[int, Kinds]:
    try:
        kept, dropped = (ruled_values(table, options, option) for option in ("keep", "drop"))
    except ReadError:
        kept, dropped = {}, {}
    urgent = [*kept, *dropped, *notes.events]
    few = [
        column.index
        for column in Profile(table).columns
        if notes.assumed.get("Layout") == "long" or not column.is_numeric
        if 1 < len(column.counts) <= MOST_VALUES and column.index not in notes.columns.values()
        if column.index not in notes.items
    ]
    kinds = {}
    for index in list(dict.fromkeys([*urgent, *few]))[:MOST_COUNTED]:
        counts = dict(value_counts(table, index, MOST_VALUES + 2))
        is_few = len(counts) <= MOST_VALUES + 1 and max(map(len, counts)) <= LONGEST_VALUE
        if is_few and index < COLUMNS_SHOWN:
            keep, drop = (
                {text for value in rules.get(index, ()) for text in matching(list(counts), value)}
                for rules in (kept, dropped)
            )
            chosen = (keep if index in kept else set(counts)) - drop
            kinds[index] = Kinds(counts, frozenset(chosen), index in urgent)
    return kinds
