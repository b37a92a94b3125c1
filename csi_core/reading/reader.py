"""The stages in order, for each table that a file may hold its ratings or titles in."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from csi_core.errors import ReadError
from csi_core.ratings import Ratings
from csi_core.reading import archive, names
from csi_core.reading.clean import clean
from csi_core.reading.forms import Contents, Opener, contents
from csi_core.reading.frames import cell_text, frame_table
from csi_core.reading.layout import find_entries
from csi_core.reading.notes import Notes, brief, listed, quoted
from csi_core.reading.options import LimitError, Limits, ReadOptions, control
from csi_core.reading.titles import table_titles
from csi_core.reading.unpack import Member, load

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | bytes | pd.DataFrame"
MOST_TRIED = 30  # files of an archive


def read_ratings(
    source: Source,
    *,
    name: str | None = None,
    titles: "Source | Mapping[Any, Any] | None" = None,
    limits: Limits | None = None,
    **options: Any,
) -> Ratings:
    """Read ratings from a path, the bytes of a file, or a data frame.

    `name` is a label for the report and is never opened. `options` are the fields of
    `ReadOptions`. Whatever cannot be read raises `ReadError`.
    """
    known = [option.name for option in fields(ReadOptions)]
    if unknown := [option for option in options if option not in known]:
        raise ReadError(
            f"There is no option {listed(unknown)}; the options are {', '.join(known)}."
        )
    settings, limits = ReadOptions(**options), limits or Limits.from_environment()
    with _own_errors():
        found = _open(source, settings, limits)
        if found.files is None:
            ratings = _from_tables(found.tables, settings)
        else:
            ratings = _from_archive(found.files, settings, limits)
    ratings = replace(ratings, report=replace(ratings.report, name=_label(source, name)))
    if titles is None:
        return ratings
    given = read_titles(titles, limits=limits)
    if given.keys().isdisjoint(ratings.item_ids):
        warnings = (*ratings.report.warnings, "None of the titles' IDs is an item in the ratings.")
        ratings = replace(ratings, report=replace(ratings.report, warnings=warnings))
    return replace(ratings, titles={**ratings.titles, **given})


def read_titles(
    source: "Source | Mapping[Any, Any]", *, name: str | None = None, limits: Limits | None = None
) -> dict[str, str]:
    """Read item ID → title from any table of IDs and names, or from a mapping."""
    if isinstance(source, Mapping):
        pairs = (
            (cell_text(item).strip(), cell_text(title).strip()) for item, title in source.items()
        )
        return {item: title for item, title in pairs if title}
    limits = limits or Limits.from_environment()
    try:
        with _own_errors():
            found = _open(source, ReadOptions(), limits)
            if found.files is None:
                return _first_titles(found.tables)
            for member in archive.titles_files(found.files, None)[:MOST_TRIED]:
                if titles := _member_titles(member, limits):
                    return titles
            raise ReadError("The archive holds no table of IDs and names.")
    except ReadError as error:
        # The controls that a message may name apply to the ratings only.
        cause = re.sub(r' (Set|Check|If there are more, set) "[^"]*" \(--.*', "", str(error))
        raise ReadError(
            f"The titles in {quoted(_label(source, name))} cannot be read. {cause}"
        ) from error


@contextmanager
def _own_errors() -> Iterator[None]:
    """Parsers fail on damaged input in more ways than they document."""
    try:
        yield
    except ReadError:
        raise
    except MemoryError as error:
        raise ReadError("There is not enough memory to read this file.") from error
    except Exception as error:
        raise ReadError(f"The file cannot be read ({brief(repr(error), 120)}).") from error


def _label(source: Source, name: str | None) -> str:
    if name is None and isinstance(source, str | os.PathLike):
        name = os.path.basename(source)
    return brief(name or ("upload" if isinstance(source, bytes) else "data frame"), 200)


def _open(source: Source, options: ReadOptions, limits: Limits) -> Contents:
    if isinstance(source, str | os.PathLike):
        return contents(load(source, limits), options, limits)
    if isinstance(source, bytes | bytearray | memoryview):
        limits.check("upload_mb", len(source))
        return contents(bytes(source), options, limits)
    return Contents({"": lambda _: frame_table(source, limits)})


def _from_table(open_table: Opener, options: ReadOptions) -> Ratings:
    notes = Notes()
    table = open_table(notes)
    return clean(find_entries(table, options, notes), table, options, notes)


def _from_tables(tables: dict[str, Opener], options: ReadOptions) -> Ratings:
    readers = {title: partial(_from_table, table, options) for title, table in tables.items()}
    return _best(readers, "sheet")[1]


def _from_archive(files: list[Member], options: ReadOptions, limits: Limits) -> Ratings:
    def read(member: Member) -> Ratings:
        found = contents(member.read(), options, limits)
        if found.files is not None:
            raise ReadError("It is another archive. Unpack the outer one first.")
        return _from_tables(found.tables, options)

    groups = archive.ratings_files(files, options.member)
    if not groups:
        raise ReadError("The archive holds no file that could be a table of ratings.")
    # The likeliest files decide: if they fail, a table of tags or friends must not stand in.
    likeliest = groups[0][:MOST_TRIED]
    limits.check("unpacked_mb", sum(member.size for member in likeliest))
    name, ratings = _best({each.name: partial(read, each) for each in likeliest}, "member")
    assumed = {"File in archive": brief(name, 200), **ratings.report.assumed}
    for member in [] if ratings.titles else archive.titles_files(files, name)[:3]:
        titles = _member_titles(member, limits)
        if not titles.keys().isdisjoint(ratings.item_ids):
            assumed["Titles"] = brief(member.name, 200)
            ratings = replace(ratings, titles=titles)
            break
    return replace(ratings, report=replace(ratings.report, assumed=assumed))


def _best(readers: dict[str, Callable[[], Ratings]], option: str) -> tuple[str, Ratings]:
    """The one sheet or file that reads as ratings, or most surely does."""
    if len(readers) == 1 and "" in readers:
        return "", readers[""]()
    read: dict[str, Ratings] = {}
    errors: dict[str, ReadError] = {}
    for name, reader in readers.items():
        try:
            read[name] = reader()
        except LimitError:
            raise
        except ReadError as error:
            errors[name] = error
    if not read:
        # A message that names a control is about a table; the rest are about empty sheets.
        name = max(
            errors, key=lambda name: ("(--" in str(errors[name]), names.role(name) == "rating")
        )
        others = f" To read another, set {control(option)}." if len(errors) > 1 else ""
        raise ReadError(f"In {quoted(name)}: {errors[name]}{others}")
    sureness = {name: _sureness(name, ratings) for name, ratings in read.items()}
    best = [name for name in read if sureness[name] == max(sureness.values())]
    if len(best) > 1:
        raise ReadError(f"Each of {listed(best)} may hold the ratings. Set {control(option)}.")
    ratings = read.pop(best[0])
    if read:
        warning = f"{listed(list(read))} may hold ratings too. To read it, set {control(option)}."
        report = replace(ratings.report, warnings=(*ratings.report.warnings, warning))
        ratings = replace(ratings, report=report)
    return best[0], ratings


def _sureness(name: str, ratings: Ratings) -> tuple[bool, ...]:
    roles = set(map(names.role, ratings.report.columns))
    is_network = len(ratings) > max(len(ratings.user_ids), len(ratings.item_ids))
    return (
        is_network,
        names.role(name) == "rating",
        ratings.values is not None,
        {"user", "item"} <= roles,
    )


def _first_titles(tables: dict[str, Opener]) -> dict[str, str]:
    *earlier, last = sorted(tables, key=lambda title: names.role(title) not in ("item", "title"))
    for title in earlier:
        with suppress(ReadError):
            return table_titles(tables[title](Notes()))
    return table_titles(tables[last](Notes()))


def _member_titles(member: Member, limits: Limits) -> dict[str, str]:
    with suppress(ReadError), _own_errors():
        return _first_titles(contents(member.read(), ReadOptions(), limits).tables)
    return {}
