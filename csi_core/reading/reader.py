"""The two entry points: any source in, and nothing but a result or a `ReadError` out."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pyarrow as pa

from csi_core.errors import CsiError, ReadError
from csi_core.notices import Notice, as_notice
from csi_core.reading.choose import Choice
from csi_core.reading.describe import Description, titles_in
from csi_core.reading.formats.forms import Contents, Opener, contents
from csi_core.reading.formats.frames import cell_text, frame_table
from csi_core.reading.formats.sparse import is_sparse, matrix_table
from csi_core.reading.guard import Result, out_of_memory, within_memory
from csi_core.reading.limits import Limits
from csi_core.reading.memory import NeedsGuard
from csi_core.reading.notes import Notes, brief, listed, quoted
from csi_core.reading.options import ReadOptions
from csi_core.reading.outline import Outline, outline_of
from csi_core.reading.ratings import Ratings, reported
from csi_core.reading.table import Table
from csi_core.reading.unpacking.unpack import Member, load

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import sparray, spmatrix

Source: TypeAlias = "str | os.PathLike[str] | bytes | pd.DataFrame | sparray | spmatrix"
Sources: TypeAlias = "Source | Sequence[Source]"
Names: TypeAlias = str | Sequence[str] | None
Titles: TypeAlias = "Source | Mapping[Any, Any] | None"


def read_ratings(
    source: Sources,
    *,
    name: Names = None,
    titles: Titles = None,
    limits: Limits | None = None,
    **options: Any,
) -> Ratings:
    """Read ratings from a file, several files, a data frame or a SciPy sparse matrix.

    Args:
        source: A path, the bytes of a file, a data frame or a sparse matrix. A list of paths,
            bytes or data frames is read together: parts are stacked, and tables are joined.
        name: A label for the report, or one for each of the list. It is never opened.
        titles: A table of item IDs and names, or a mapping from one to the other.
        limits: Bounds on the file's size; by default those of the environment.
        **options: Corrections of the reader's guesses, as `csi inspect --help` lists them, such as
            `user_column="who"` or `key="lines.order_id=orders.id"`. The result's `report.plan`
            holds the options that state this reading in full.

    Raises:
        ReadError: If the source cannot be read; the message names the cause.

    >>> ratings = read_ratings("ratings.csv")
    >>> again = read_ratings("ratings.csv", **ratings.report.plan)
    >>> len(again) == len(ratings)
    True
    """
    options |= {"name": name, "titles": titles, "limits": limits, "is_outlined": False}
    ratings, _ = read_outlined(source, **options)
    if isinstance(ratings, ReadError):
        raise ratings
    return ratings


def read_outlined(
    source: Sources,
    *,
    is_outlined: bool = True,
    name: Names = None,
    titles: Titles = None,
    limits: Limits | None = None,
    **options: Any,
) -> tuple[Ratings | ReadError, Outline]:
    """The ratings or their refusal, and from the same pass what a page shows of the file. What
    goes wrong before there is anything to show is raised."""
    known = [option.name for option in fields(ReadOptions)]
    if unknown := [option for option in options if option not in known]:
        cause = f"There is no option {listed(unknown)}; the options are {', '.join(known)}."
        raise ReadError.of("no-option", cause)
    settings, limits = ReadOptions(**options), limits or Limits.from_environment()
    read = partial(_ratings_in, options=settings, limits=limits, is_outlined=is_outlined)
    ratings, outline = with_contents(source, settings, limits, read, name)
    pa.default_memory_pool().release_unused()  # the columns of text are gone by now
    if isinstance(ratings, ReadError):
        return ratings, outline
    labels = _labels(source, name)
    label = name if name and isinstance(name, str) else together(labels)
    files = tuple(labels) if len(labels) > 1 else ()
    ratings = reported(ratings, name=label, files=files, overrides=settings.given)
    if titles is None:
        return ratings, outline
    given = _described(titles, ratings.item_ids, None, limits, settings.titles_id_column)
    if given.titles.keys().isdisjoint(ratings.item_ids):
        cause = "None of the titles' IDs is an item in the ratings."
        given.doubts = [
            Notice("other-titles", cause, "Check {titles_id_column}." * bool(given.key))
        ]
    ratings = replace(
        reported(ratings, *given.doubts),
        titles={**ratings.titles, **given.titles},
        item_details={**ratings.item_details, **given.details},
    )
    return ratings, replace(outline, titles_columns=given.columns, titles_key=given.key)


def _ratings_in(
    found: Contents, options: ReadOptions, limits: Limits, is_outlined: bool
) -> tuple[Ratings | ReadError, Outline]:
    choice = Choice(found, options, limits)
    return choice.outcome(), outline_of(choice) if is_outlined else Outline()


def read_titles(
    source: "Source | Mapping[Any, Any]", *, name: str | None = None, limits: Limits | None = None
) -> dict[str, str]:
    """Read item ID → title from any table of IDs and names, or from a mapping."""
    return _described(source, np.array([]), name, limits or Limits.from_environment()).titles


def _described(
    source: "Source | Mapping[Any, Any]",
    ids: np.ndarray,
    name: str | None,
    limits: Limits,
    key: object = None,
) -> Description:
    if isinstance(source, Mapping):
        pairs = (
            (cell_text(item).strip(), cell_text(title).strip()) for item, title in source.items()
        )
        return Description({item: title for item, title in pairs if title})
    try:
        read = partial(titles_in, ids=ids, limits=limits, key=key)
        return with_contents(source, ReadOptions(), limits, read)
    except ReadError as error:
        # The options that a remedy may name apply to the ratings only.
        cause = (
            f"The titles in {quoted(_label(source, name))} cannot be read. {as_notice(error).cause}"
        )
        raise ReadError.of("no-titles", cause) from error


def together(names: Sequence[str]) -> str:
    """One name for files that are read together."""
    return " + ".join(names) if len(names) <= 3 else f"{names[0]} + {len(names) - 1:,} more files"


def with_contents(
    source: Sources,
    options: ReadOptions,
    limits: Limits,
    use: Callable[[Contents], Result],
    name: Names = None,
) -> Result:
    """What `use` makes of a source's tables, within the limits. It may be pickled."""
    with _own_errors():
        loaded = (_loaded(each, limits) for each in _listed(source))
        sources = list(zip(_labels(source, name), loaded, strict=True))
        held = sum(len(each) for _, each in sources if isinstance(each, bytes))
        limits.check("unpacked_mb", held)
        work = partial(_use, sources, options, limits, use)
        return within_memory(work, held) if held or len(sources) > 1 else work()


def _use(
    sources: list[tuple[str, Any]],
    options: ReadOptions,
    limits: Limits,
    use: Callable[[Contents], Result],
) -> Result:
    files = [Member.of(name, each) for name, each in sources if isinstance(each, bytes)]
    tables: dict[str, Opener] = {
        name if len(sources) > 1 else "": partial(_table_in_memory, each, limits)
        for name, each in sources
        if not isinstance(each, bytes)
    }
    with _own_errors():
        if files and len(sources) == 1:
            return use(contents(files[0].read(), options, limits))
        return use(Contents(tables, files or None, are_given=len(sources) > 1))


def _listed(source: Sources) -> list[Any]:
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise ReadError.of("empty", "The list of files is empty.")
    return sources


def _loaded(source: Source, limits: Limits) -> Any:
    if isinstance(source, str | os.PathLike):
        return load(source, limits)
    if isinstance(source, bytes | bytearray | memoryview):
        limits.check("upload_mb", len(source))
        return bytes(source)
    return source


def _table_in_memory(source: Any, limits: Limits, notes: Notes) -> Table:
    return matrix_table(source, limits, notes) if is_sparse(source) else frame_table(source, limits)


@contextmanager
def _own_errors() -> Iterator[None]:
    """Parsers fail on damaged input in more ways than they document."""
    try:
        yield
    except (CsiError, NeedsGuard):
        raise
    except MemoryError as error:
        raise out_of_memory() from error
    except Exception as error:
        raise ReadError.of(
            "damaged", f"The file cannot be read ({brief(repr(error), 120)})."
        ) from error


def _labels(source: Sources, name: Names) -> list[str]:
    """No two alike. Files of several folders are named by their paths."""
    sources = _listed(source)
    if name is not None and not isinstance(name, str):
        if len(labels := list(map(str, name))) != len(sources):
            raise ReadError.of(
                "names", f"There are {len(sources):,} files, but {len(labels):,} names."
            )
    else:
        labels = [_label(each, None) for each in sources]
        paths = {at: each for at, each in enumerate(sources) if isinstance(each, str | os.PathLike)}
        if len({os.path.dirname(path) for path in paths.values()}) > 1:
            labels = [os.fspath(paths.get(at, label)) for at, label in enumerate(labels)]
    return [
        f"{label} {at}" if labels.count(label) > 1 else label for at, label in enumerate(labels, 1)
    ]


def _label(source: Source, name: str | None) -> str:
    """Exact, since the repeat command opens it. Whoever shows it makes it safe to show."""
    if name is None and isinstance(source, str | os.PathLike):
        name = os.path.basename(source)
    if name:
        return str(name)
    if isinstance(source, bytes | bytearray | memoryview):
        return "upload"
    return "sparse matrix" if is_sparse(source) else "data frame"
