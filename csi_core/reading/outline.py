"""A file as it stands, with the reader's guesses, for showing it even when it cannot be read."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells.answers import as_mark
from csi_core.reading.cells.arrays import trimmed
from csi_core.reading.cells.numbers import is_number, is_rating, to_number
from csi_core.reading.choose import Choice
from csi_core.reading.cleaning.values import answer_counts
from csi_core.reading.notes import Notes, brief
from csi_core.reading.options import ReadOptions
from csi_core.reading.plan import together_as
from csi_core.reading.profile import Profile
from csi_core.reading.roles.chosen_rows import matching, ruled_values, value_counts
from csi_core.reading.rules import listed_values
from csi_core.reading.table import Entries, Table
from csi_core.reading.tables.catalog import Stored
from csi_core.reading.tables.keys import Lookup, column_name, shared_columns
from csi_core.reading.tables.links import Link

ROWS_SHOWN, COLUMNS_SHOWN, TABLES_SHOWN = 6, 120, 200
MOST_VALUES, MOST_COUNTED = 20, 12  # in a column that gets tick boxes, and such columns
LONGEST_VALUE, MOST_OFFERED = 200, 2000


@dataclass(frozen=True)
class Values:
    """Of a column by which rows can be chosen."""

    counts: Mapping[str, int]  # the commonest first, or those of a sample with 0
    left_out: frozenset[str]
    are_few: bool  # and all are listed
    matters: bool  # it holds events or statuses, or a rule names it


@dataclass(frozen=True)
class ShownJoin:
    key: str  # as the option writes it
    tables: tuple[str, str]  # where it starts, and where it leads
    pairs: tuple[tuple[str, str], ...]  # its columns here and there
    is_sure: bool
    is_stated: bool
    shared: tuple[tuple[str, str], ...] = ()  # pairs of columns that may be the second
    matched: tuple[int, int] = (0, 0)  # so many rows, of so many
    example: tuple[str, ...] = ()  # a row, and the one that it leads to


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
    values: Mapping[int, Values] = field(default_factory=dict)
    # For "sheet" and "member": the names on offer, and the one that is read.
    parts: Mapping[str, tuple[tuple[str, ...], str]] = field(default_factory=dict)
    joins: tuple[ShownJoin, ...] = ()
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by table, the main first
    answers: tuple[Answer, ...] = ()  # if they are few, and in words or in a wide table
    # Of a wide table: the columns that are items, and those on offer by question.
    items: tuple[int, ...] = ()
    groups: tuple[tuple[str, Mapping[int, str]], ...] = ()
    titles_columns: tuple[str, ...] = ()  # of a table of titles that is not joined by a key
    titles_key: str = ""
    all_headings: frozenset[tuple[str, ...]] = frozenset()  # of every table that has any


def outline_of(choice: Choice) -> Outline:
    """After the reading, whose guesses and joins it shows as far as they got."""
    best, parts = choice.best, dict(_parts(choice))
    if best.table is None:
        return Outline(parts=parts)
    notes, entries, links = best.notes, best.entries, choice.links
    table = entries.table if entries else best.table
    if notes.assumed.get("Layout") == "long" and len(table.names) == len(best.joins.sources):
        with suppress(ReadError):
            table = choice.joiner.extended(best.joins, is_all=True).table(Notes())
    shown = range(min(len(table.names), COLUMNS_SHOWN))
    first = np.arange(min(len(table), ROWS_SHOWN))
    columns = ([brief(cell, 80) for cell in table.cells(at, first).to_pylist()] for at in shown)
    headings = [_short(table.names[at]) if table.has_header else "" for at in shown]
    tables = [best.main, *(each.other for each in links), *best.joins.others(choice.joiner.tables)]
    return Outline(
        headings=tuple(name or f"Column {at}" for at, name in enumerate(headings, 1)),
        keys=tuple(column_name(table, at) for at in shown),
        rows=tuple(zip(*columns, strict=True)),
        layout=notes.assumed.get("Layout"),
        roles={role: at for role, at in notes.columns.items() if at is None or at in shown},
        values=dict(_values(table, choice.options, notes)),
        parts=parts,
        joins=tuple(_shown(link, link in choice.joiner.stated) for link in links),
        columns={each.label: _columns_of(each) for each in tables[: TABLES_SHOWN // 4]},
        answers=_answers(entries, choice.options) if entries else (),
        items=tuple(notes.items),
        groups=tuple(notes.groups),
        titles_columns=choice.items.columns,
        titles_key=choice.items.key,
        all_headings=frozenset(tuple(each.headings) for each in choice.tables if each.headings),
    )


def _parts(choice: Choice) -> Iterator[tuple[str, tuple[tuple[str, ...], str]]]:
    """Each alone, and together those with the headings of the one that is read."""
    main = choice.best.main
    for option in ("member", "sheet"):
        stored = [s for s in choice.stored if option == "member" or s.member == main.member]
        alike = [each for each in stored if main.headings and each.headings == main.headings]
        chosen, together = (together_as(option, each) for each in (main.parts, alike))
        offered = [getattr(each, option) for each in stored[:TABLES_SHOWN]]
        if chosen:
            yield option, (tuple(dict.fromkeys(filter(None, [*offered, chosen, together]))), chosen)


def _columns_of(table: Stored) -> tuple[str, ...]:
    top = table.parts[0].top
    return (
        tuple(column_name(top, at) for at in range(len(top.names))[:COLUMNS_SHOWN]) if top else ()
    )


def _shown(link: Link, is_stated: bool) -> ShownJoin:
    tables = link.table.label, link.other.label
    join = ShownJoin(link.key, tables, tuple(link.pairs), not link.doubt, is_stated)
    if not link.columns:
        return join
    own, its = link.asked, link.lookup
    rows = its.rows(own)[own.keys.codes]
    found = np.flatnonzero(rows >= 0)
    example = (_row(own, found[:1]), _row(its, rows[found[:1]])) if len(found) else ()
    pairs = shared_columns(own, its)
    shared = ((column_name(own.table, a), column_name(its.table, b)) for a, b in pairs)
    return replace(join, shared=tuple(shared), matched=(len(found), len(rows)), example=example)


def _row(lookup: Lookup, row: np.ndarray) -> str:
    table = lookup.table
    shown = list(dict.fromkeys([*lookup.columns, *range(len(table.names))]))[:4]
    return ", ".join(f"{table.label(at)} {brief(table.cells(at, row)[0].as_py())}" for at in shown)


def _short(heading: str) -> str:
    """A question's item stands at the end."""
    return brief(heading if len(heading) <= 120 else f"{heading[:55]}…{heading[-60:]}", 120)


def _answers(entries: Entries, options: ReadOptions) -> tuple[Answer, ...]:
    if entries.ratings is None or options.rows_are not in (None, "ratings"):
        return ()
    cells = trimmed(entries.ratings)
    counts = answer_counts(cells, options) if len(cells.texts) <= MOST_OFFERED else {}
    is_plain = entries.layout != "wide" or len(counts) > MOST_VALUES or not entries.is_survey
    if options.like_values is None and (
        len(counts) < 2 or (all(map(is_number, counts)) and is_plain and entries.ranking is None)
    ):
        return ()
    liked = _named(counts, listed_values(options.like_values) if options.like_values else [])
    named = set(map(str.casefold, liked))
    are_numbers, answers = all(map(is_rating, counts)), []
    for text, count in list(counts.items())[:MOST_VALUES]:
        mark = text if are_numbers or as_mark(text) is None else as_mark(text)
        answers.append(Answer(text, count, to_number(mark or ""), text.casefold() in named))
    if not any(np.isnan(each.mark) for each in answers if as_mark(each.text) != ""):
        answers.sort(key=lambda each: np.nan_to_num(each.mark))
    return tuple(answers)


def _named(texts: Iterable[str], values: Iterable[str]) -> set[str]:
    """The texts that an option's values mean. A value that means none stands for itself."""
    return {text for value in values for text in matching(list(texts), value) or [value]}


def _values(table: Table, options: ReadOptions, notes: Notes) -> Iterator[tuple[int, Values]]:
    """Only a few columns are counted over the whole of a large table."""
    try:
        kept, dropped = (ruled_values(table, options, option) for option in ("keep", "drop"))
    except ReadError:
        kept, dropped = {}, {}
    urgent, columns = [*kept, *dropped, *notes.events], Profile(table).columns
    counted = [*urgent, *(each.index for each in columns if len(each.counts) <= MOST_VALUES)]
    for column in columns:
        if (at := column.index) in notes.items and at not in urgent:
            continue
        is_whole = at in counted[:MOST_COUNTED] or len(column.cells.codes) == len(table)
        counts = dict.fromkeys(column.cells.texts[:MOST_OFFERED].to_pylist(), 0)
        counts = dict(value_counts(table, at, MOST_OFFERED)) if is_whole else counts
        offered = {text: count for text, count in counts.items() if len(text) <= LONGEST_VALUE}
        keep, drop = (_named(counts, rules.get(at, ())) for rules in (kept, dropped))
        left_out = frozenset((offered.keys() - keep if keep else set()) | drop)
        are_few = is_whole and len(offered) == len(counts) <= MOST_VALUES + 1
        if len(offered) > 1 or left_out:
            yield at, Values(offered, left_out, are_few, at in urgent)
