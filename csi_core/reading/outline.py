"""A file as it stands, with the reader's guesses, for showing it even when it cannot be read."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.choose import inner, ratings_in
from csi_core.reading.formats.forms import Contents
from csi_core.reading.layouts.layout import find_entries
from csi_core.reading.limits import LimitError, Limits
from csi_core.reading.notes import Notes, brief
from csi_core.reading.options import ReadOptions
from csi_core.reading.profile import Profile
from csi_core.reading.reader import Source, with_contents
from csi_core.reading.roles.chosen_rows import matching, ruled_values, value_counts
from csi_core.reading.roles.naming import position
from csi_core.reading.table import Table
from csi_core.reading.unpacking import archive

ROWS_SHOWN, COLUMNS_SHOWN = 6, 120
MOST_VALUES, MOST_COUNTED = 20, 12  # in a column to choose rows by, and such columns
LONGEST_VALUE = 200


@dataclass(frozen=True)
class Kinds:
    """The few values of a column by which rows can be chosen."""

    counts: Mapping[str, int]  # the commonest first
    chosen: frozenset[str]
    matters: bool  # it holds events or statuses, or a rule names it


@dataclass(frozen=True)
class Outline:
    headings: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()  # what names each column in an option
    rows: tuple[tuple[str, ...], ...] = ()
    layout: str | None = None
    roles: Mapping[str, int | None] = field(default_factory=dict)  # positions, as far as known
    kinds: Mapping[int, Kinds] = field(default_factory=dict)
    # For "sheet" and "member": the names on offer, and the one that is shown.
    parts: Mapping[str, tuple[tuple[str, ...], str]] = field(default_factory=dict)


def read_outline(source: Source, *, limits: Limits | None = None, **options: Any) -> Outline:
    """Empty if the source holds no table at all."""
    settings, limits = ReadOptions(**options), limits or Limits.from_environment()
    try:
        return with_contents(
            source, settings, limits, partial(_outline, options=settings, limits=limits)
        )
    except ReadError:
        return Outline()


def _outline(found: Contents, options: ReadOptions, limits: Limits) -> Outline:
    if found.files is not None:
        names = [each.name for each in archive.titles_files(found.files, None)]
        likeliest = archive.ratings_files(found.files, options.member)
        name = _read_part(found, options, limits, "File in archive", [x.name for x in likeliest])
        outline = Outline()
        with suppress(ReadError):
            member = next(each for each in likeliest if each.name == name)
            outline = _outline(inner(member, options, limits), options, limits)
        offered = tuple(dict.fromkeys([name, *names[:200]]))
        return replace(outline, parts={"member": (offered, name), **outline.parts})
    sheets = [found.sheet] if found.sheet else list(found.tables)
    sheet = _read_part(found, options, limits, "Sheet", sheets)
    parts = {"sheet": (tuple(found.tables), sheet)} if sheet else {}
    try:
        return replace(_of_table(found.tables[sheet](Notes()), options), parts=parts)
    except ReadError:
        return Outline(parts=parts)


def _read_part(
    found: Contents, options: ReadOptions, limits: Limits, label: str, names: list[str]
) -> str:
    """The sheet or file that the reader takes, or else the first."""
    if len(names) > 1:
        with suppress(ReadError):
            taken = ratings_in(found, options, limits).report.assumed.get(label)
            return next((name for name in names if taken in (brief(name), name)), names[0])
    return names[0]


def _of_table(table: Table, options: ReadOptions) -> Outline:
    notes = Notes()
    try:
        table = find_entries(table, options, notes).table
    except LimitError:
        raise
    except ReadError:
        pass  # the guesses that were made before the refusal are in the notes
    shown = range(min(len(table.names), COLUMNS_SHOWN))
    first = np.arange(min(len(table), ROWS_SHOWN))
    columns = ([brief(cell, 80) for cell in table.cells(at, first).to_pylist()] for at in shown)
    headings = [brief(table.names[at], 120) if table.has_header else "" for at in shown]
    return Outline(
        headings=tuple(name or f"Column {at}" for at, name in enumerate(headings, 1)),
        keys=tuple(_key(table, at) for at in shown),
        rows=tuple(zip(*columns, strict=True)),
        layout=notes.assumed.get("Layout"),
        roles={role: at for role, at in notes.columns.items() if at is None or at in shown},
        kinds=_kinds(table, options, notes),
    )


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
