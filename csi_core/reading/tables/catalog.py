"""All the tables of a workbook, a database, an archive or several files, side by side."""

import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.formats.forms import Contents, Opener, contents
from csi_core.reading.formats.sqlite import ForeignKey
from csi_core.reading.formats.workbook import named
from csi_core.reading.limits import MEGABYTE, Limits
from csi_core.reading.notes import Notes
from csi_core.reading.options import ReadOptions
from csi_core.reading.table import Table
from csi_core.reading.unpacking import archive
from csi_core.reading.unpacking.unpack import NO_TABLE_TEXT, Member

MOST_FILES = 2000
# Beside a file that is named as the ratings, others are looked into only for their descriptions.
MOST_BESIDE, LARGEST_BESIDE = 30, 64 * MEGABYTE


@dataclass(eq=False)
class Stored:
    """A table, opened once and only when it is needed."""

    member: str  # empty in a lone workbook or database
    sheet: str  # empty in a file of one table
    opener: Opener
    rank: int = 0  # the lower, the more its name promises ratings
    is_chosen: bool = True  # the options "member" and "sheet" allow it
    start: Opener | None = None  # opens only its first rows
    keys: list[ForeignKey] = field(default_factory=list)
    stacked: list["Stored"] = field(
        default_factory=list
    )  # if it is several; it has the first's name
    is_held_out: bool = False  # the test side of a ready-made split
    label: str = ""  # its name in a key
    notes: Notes = field(default_factory=Notes, init=False)  # from its opening

    @property
    def parts(self) -> list["Stored"]:
        return self.stacked or [self]

    @property
    def name(self) -> str:
        return ": ".join(filter(None, (self.member, self.sheet)))

    @cached_property
    def stem(self) -> str:
        """Its own name, without folder and ending."""
        return self.sheet or re.sub(r"(\.\w{1,7})+$", "", posixpath.basename(self.member))

    @cached_property
    def opened(self) -> Table | ReadError:
        try:
            return self.opener(self.notes)
        except ReadError as error:
            return error

    @property
    def table(self) -> Table:
        if isinstance(self.opened, ReadError):
            raise self.opened
        return self.opened

    @cached_property
    def top(self) -> Table | None:
        """At least its headings and first rows; None if it is no table."""
        with suppress(ReadError):
            if self.start:
                return self.start(Notes())
        return self.opened if isinstance(self.opened, Table) else None

    @cached_property
    def headings(self) -> list[str]:
        top = self.parts[0].top
        return list(top.names) if top is not None and top.has_header else []

    @property
    def is_named(self) -> bool:
        """Whether its name alone says that it holds the ratings."""
        return self.rank == 0 if self.member else self.is_ratings_sheet

    @property
    def is_ratings_sheet(self) -> bool:
        return names.words(self.sheet) in (["rating"], ["ratings"])


def stored_tables(found: Contents, options: ReadOptions, limits: Limits) -> list[Stored]:
    if found.are_given and found.tables and options.sheet is not None:  # data frames
        found = replace(found, sheets=named(list(found.tables), options.sheet))
    if found.files is None:
        return list(sheets_of(found))
    files = found.files
    if found.are_given:
        files = [inside for each in files for inside in _unpacked(each, options, limits)]
    likeliest = archive.ratings_files(files, options.member, found.are_given)
    if len(likeliest) > MOST_FILES:
        cause = (
            f"{len(likeliest):,} files may hold the ratings, but at most {MOST_FILES:,} are read."
        )
        raise ReadError.of("many-files", cause, "Set {member}.")
    limits.check("unpacked_mb", sum(member.size for member in likeliest))
    others = [each for each in archive.table_files(files, found.are_given) if each not in likeliest]
    if not found.are_given and (archive.rank(likeliest[0]) == 0 or len(others) > MOST_FILES):
        others = [each for each in others if each.size <= LARGEST_BESIDE][:MOST_BESIDE]
    kept, tables = {*likeliest, *others}, list[Stored]()
    for member in filter(kept.__contains__, files):
        tables += _tables(member, options.member is None or member in likeliest, options, limits)
    if options.sheet is not None and any(each.sheet and each.is_chosen for each in tables):
        for stored in tables:
            stored.is_chosen &= bool(stored.sheet)
    return [*tables, *sheets_of(found, "", archive.rank(likeliest[0]), options.member is None)]


def inner(member: Member, options: ReadOptions, limits: Limits) -> Contents:
    found = contents(member.read(), options, limits)
    if found.files is not None:
        raise ReadError.of("nested-archive", "It is another archive. Unpack the outer one first.")
    return found


def _unpacked(member: Member, options: ReadOptions, limits: Limits) -> list[Member]:
    """Of several files that were given together, each may be an archive."""
    with suppress(ReadError):
        if not _start_of_text(member) and (files := contents(member.read(), options, limits).files):
            inside = archive.table_files(files, False)
            return [replace(each, name=f"{member.name}/{each.name}") for each in inside] or [member]
    return [member]


def _tables(member: Member, is_chosen: bool, options: ReadOptions, limits: Limits) -> list[Stored]:
    rank, text = archive.rank(member), b""
    with suppress(ReadError):
        if not (text := _start_of_text(member)):
            own = options if is_chosen else replace(options, sheet=None)
            return list(sheets_of(inner(member, own, limits), member.name, rank, is_chosen))
    is_telling = len(text) < member.size and text.count(b"\n") > 20
    start = partial(_only_table, Member.of("", text), options, limits) if is_telling else None
    whole = partial(_only_table, member, options, limits)  # or it fails again, with the cause
    return [Stored(member.name, "", whole, rank, is_chosen, start)]


def _only_table(member: Member, options: ReadOptions, limits: Limits, notes: Notes) -> Table:
    return inner(member, options, limits).tables[""](notes)


def _start_of_text(member: Member) -> bytes:
    """The first whole lines, if it is plain delimited text."""
    start = member.start()
    if NO_TABLE_TEXT.search(start[:1000]) or start.startswith((b"BZh", b"MATLAB")):
        return b""
    return start if len(start) >= member.size else start[: start.rfind(b"\n") + 1]


def sheets_of(
    found: Contents, member: str = "", rank: int = 0, is_chosen: bool = True
) -> Iterator[Stored]:
    for title, opener in found.tables.items():
        is_wanted = is_chosen and title in (found.sheets or [title])
        shown = "" if member and len(found.tables) == 1 and not found.sheets else title
        start, keys = found.starts.get(title), found.keys.get(title, [])
        yield Stored(member, shown, opener, rank, is_wanted, start, keys)
