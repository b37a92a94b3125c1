"""The two entry points: any source in, and nothing but a result or a `ReadError` out."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pyarrow as pa

from csi_core.errors import CsiError, ReadError
from csi_core.reading.choose import ratings_in, reported
from csi_core.reading.describe import Description, titles_in
from csi_core.reading.formats.forms import Contents, Opener, contents
from csi_core.reading.formats.frames import cell_text, frame_table
from csi_core.reading.formats.sparse import is_sparse, matrix_table
from csi_core.reading.guard import Result, out_of_memory, within_memory
from csi_core.reading.limits import Limits
from csi_core.reading.memory import NeedsGuard
from csi_core.reading.notes import Notes, brief, listed, quoted
from csi_core.reading.options import ReadOptions
from csi_core.reading.ratings import Ratings
from csi_core.reading.table import Table
from csi_core.reading.unpacking.unpack import Member, load

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import sparray, spmatrix

Source: TypeAlias = "str | os.PathLike[str] | bytes | pd.DataFrame | sparray | spmatrix"
Sources: TypeAlias = "Source | Sequence[Source]"
Names: TypeAlias = str | Sequence[str] | None


def read_ratings(
    source: Sources,
    *,
    name: Names = None,
    titles: "Source | Mapping[Any, Any] | None" = None,
    limits: Limits | None = None,
    **options: Any,
) -> Ratings:
    """Read ratings from a path, the bytes of a file, a data frame or a SciPy sparse matrix.

    A list of paths, bytes or data frames is read together: parts are stacked, and tables joined.
    `name` is a label for the report, or one for each of the list, and is never opened. `options`
    are the fields of `ReadOptions`. Whatever cannot be read raises `ReadError`.
    """
    known = [option.name for option in fields(ReadOptions)]
    if unknown := [option for option in options if option not in known]:
        raise ReadError(
            f"There is no option {listed(unknown)}; the options are {', '.join(known)}."
        )
    settings, limits = ReadOptions(**options), limits or Limits.from_environment()
    read = partial(ratings_in, options=settings, limits=limits)
    ratings = with_contents(source, settings, limits, read, name)
    pa.default_memory_pool().release_unused()  # the columns of text are gone by now
    overrides = {option: value for option, value in vars(settings).items() if value is not None}
    labels = _labels(source, name)
    label = name if name and isinstance(name, str) else together(labels)
    files = tuple(labels) if len(labels) > 1 else ()
    ratings = reported(ratings, name=label, files=files, overrides=overrides)
    if titles is None:
        return ratings
    given = _described(titles, ratings.item_ids, None, limits)
    if given.titles.keys().isdisjoint(ratings.item_ids):
        ratings = reported(ratings, "None of the titles' IDs is an item in the ratings.")
    return replace(
        ratings,
        titles={**ratings.titles, **given.titles},
        item_details={**ratings.item_details, **given.details},
    )


def read_titles(
    source: "Source | Mapping[Any, Any]", *, name: str | None = None, limits: Limits | None = None
) -> dict[str, str]:
    """Read item ID → title from any table of IDs and names, or from a mapping."""
    return _described(source, np.array([]), name, limits or Limits.from_environment()).titles


def _described(
    source: "Source | Mapping[Any, Any]", ids: np.ndarray, name: str | None, limits: Limits
) -> Description:
    if isinstance(source, Mapping):
        pairs = (
            (cell_text(item).strip(), cell_text(title).strip()) for item, title in source.items()
        )
        return Description({item: title for item, title in pairs if title})
    try:
        read = partial(titles_in, ids=ids, limits=limits)
        return with_contents(source, ReadOptions(), limits, read)
    except ReadError as error:
        # The controls that a message may name apply to the ratings only.
        cause = re.sub(r' (Set|Check) "[^"]*" \(--.*', "", str(error))
        raise ReadError(
            f"The titles in {quoted(_label(source, name))} cannot be read. {cause}"
        ) from error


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
        sources = [_loaded(each, limits) for each in _listed(source)]
        held = sum(len(each) for each in sources if isinstance(each, bytes))
        if len(sources) > 1:
            limits.check("unpacked_mb", held)
            named = list(zip(_labels(source, name), sources, strict=True))
            return within_memory(partial(_use_several, named, limits, use), held)
        (only,) = sources
        if isinstance(only, bytes):
            return within_memory(partial(_use_file, only, options, limits, use), held)
        return use(Contents({"": partial(_table_in_memory, only, limits)}))


def _listed(source: Sources) -> list[Any]:
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise ReadError("The list of files is empty.")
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


def _use_several(
    named: list[tuple[str, Any]], limits: Limits, use: Callable[[Contents], Result]
) -> Result:
    with _own_errors():
        files = [Member.of(name, each) for name, each in named if isinstance(each, bytes)]
        tables: dict[str, Opener] = {
            name: partial(_table_in_memory, each, limits)
            for name, each in named
            if not isinstance(each, bytes)
        }
        return use(Contents(tables, files or None, are_given=True))


def _use_file(
    data: bytes, options: ReadOptions, limits: Limits, use: Callable[[Contents], Result]
) -> Result:
    with _own_errors():
        return use(contents(data, options, limits))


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
        raise ReadError(f"The file cannot be read ({brief(repr(error), 120)}).") from error


def _labels(source: Sources, name: Names) -> list[str]:
    """No two alike. Files of several folders are named by their paths."""
    sources = _listed(source)
    if name is not None and not isinstance(name, str):
        if len(labels := list(map(str, name))) != len(sources):
            raise ReadError(f"There are {len(sources):,} files, but {len(labels):,} names.")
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
