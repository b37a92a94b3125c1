"""Of several sheets or files, take the one that reads as ratings, and find titles in the rest."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.cleaning.clean import clean
from csi_core.reading.cleaning.titles import table_titles
from csi_core.reading.formats.forms import Contents, Opener, contents
from csi_core.reading.layouts.layout import find_entries
from csi_core.reading.limits import LimitError, Limits
from csi_core.reading.notes import Notes, brief, listed, quoted
from csi_core.reading.options import ReadOptions, control
from csi_core.reading.ratings import Ratings
from csi_core.reading.unpacking import archive
from csi_core.reading.unpacking.unpack import Member

MOST_TRIED = 30  # files of an archive


def ratings_in(found: Contents, options: ReadOptions, limits: Limits) -> Ratings:
    if found.files is not None:
        return _from_archive(found.files, options, limits)
    if "" in found.tables:
        return _from_table(found.tables[""], options)
    sheets = found.tables if found.sheet is None else {found.sheet: found.tables[found.sheet]}
    readers = {title: partial(_from_table, table, options) for title, table in sheets.items()}
    sheet, ratings = _best(readers, "sheet")
    others = {title: table for title, table in found.tables.items() if title != sheet}
    return _with_titles(ratings, _titles_of_tables(others))


def titles_in(found: Contents, limits: Limits) -> dict[str, str]:
    if len(found.tables) == 1:
        (table,) = found.tables.values()
        return table_titles(table(Notes()))
    tried = _titles_of_tables(found.tables)
    if found.files is not None:
        tried = _titles_of_files(archive.titles_files(found.files, None), limits)
    for _, titles in tried:
        return titles
    raise ReadError("It holds no table of IDs and names.")


def reported(ratings: Ratings, *warnings: str, **changes: Any) -> Ratings:
    """The same ratings, with more warnings and other changes in their report."""
    report = replace(ratings.report, warnings=ratings.report.warnings + warnings, **changes)
    return replace(ratings, report=report)


def _from_table(open_table: Opener, options: ReadOptions) -> Ratings:
    notes = Notes()
    table = open_table(notes)
    return clean(find_entries(table, options, notes), options, notes)


def _from_archive(files: list[Member], options: ReadOptions, limits: Limits) -> Ratings:
    def read(member: Member) -> Ratings:
        return ratings_in(inner(member, options, limits), options, limits)

    # The likeliest files decide: if they fail, a table of tags or friends must not stand in.
    likeliest = archive.ratings_files(files, options.member)[:MOST_TRIED]
    limits.check("unpacked_mb", sum(member.size for member in likeliest))
    name, ratings = _best({each.name: partial(read, each) for each in likeliest}, "member")
    assumed = {"File in archive": brief(name, 200), **ratings.report.assumed}
    titles = _titles_of_files(archive.titles_files(files, name)[:3], limits)
    return _with_titles(reported(ratings, assumed=assumed), titles)


def inner(member: Member, options: ReadOptions, limits: Limits) -> Contents:
    found = contents(member.read(), options, limits)
    if found.files is not None:
        raise ReadError("It is another archive. Unpack the outer one first.")
    return found


def _best(readers: Mapping[str, Callable[[], Ratings]], option: str) -> tuple[str, Ratings]:
    """The one sheet or file that reads as ratings, or most surely does."""
    read: dict[str, Ratings] = {}
    errors: dict[str, str] = {}
    for name, reader in readers.items():
        try:
            read[name] = reader()
        except LimitError:
            raise
        except ReadError as error:
            errors[name] = str(error)
    # A message that names a control is about a table; the others are about empty sheets.
    failed = sorted(errors, key=lambda name: (not _is_named(name), "(--" not in errors[name]))
    if not read or (failed and _is_named(failed[0]) and not any(map(_is_named, read))):
        others = f" To read another, set {control(option)}." if len(readers) > 1 else ""
        raise ReadError(f"In {quoted(failed[0])}: {errors[failed[0]]}{others}")
    sureness = {name: _sureness(name, ratings) for name, ratings in read.items()}
    best = [name for name in read if sureness[name] == max(sureness.values())]
    if len(best) > 1:
        raise ReadError(f"Each of {listed(best)} may hold the ratings. Set {control(option)}.")
    ratings = read.pop(best[0])
    if read:
        others = (
            f"Ratings may also be in {listed(list(read))}. To read those, set {control(option)}."
        )
        ratings = reported(ratings, others)
    return best[0], ratings


def _is_named(sheet: str) -> bool:
    return sheet.strip().lower() in ("rating", "ratings")


def _sureness(name: str, ratings: Ratings) -> tuple[bool, ...]:
    is_network = len(ratings) > max(len(ratings.user_ids), len(ratings.item_ids))
    has_names = {"user", "item"} <= set(map(names.role, ratings.report.columns))
    return _is_named(name), is_network, ratings.values is not None, has_names


def _with_titles(ratings: Ratings, tried: Iterable[tuple[str, dict[str, str]]]) -> Ratings:
    for name, titles in () if ratings.titles else tried:
        if not titles.keys().isdisjoint(ratings.item_ids):
            assumed = {**ratings.report.assumed, "Titles": brief(name, 200)}
            return reported(replace(ratings, titles=titles), assumed=assumed)
    return ratings


def _titles_of_tables(tables: dict[str, Opener]) -> Iterator[tuple[str, dict[str, str]]]:
    """From the sheets whose own name, or whose columns' names, speak of items."""
    for sheet, open_table in tables.items():
        with suppress(ReadError):
            table = open_table(Notes())
            roles = {names.role(sheet), *map(names.role, table.names)}
            if "user" not in roles and (roles & {"item"} or "title" in map(str.lower, table.names)):
                yield sheet, table_titles(table)


def _titles_of_files(files: list[Member], limits: Limits) -> Iterator[tuple[str, dict[str, str]]]:
    for member in files[:MOST_TRIED]:
        with suppress(ReadError):
            yield member.name, titles_in(inner(member, ReadOptions(), limits), limits)
