"""The two entry points: any source in, and nothing but a result or a `ReadError` out."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import pyarrow as pa

from csi_core.errors import CsiError, ReadError
from csi_core.reading.choose import ratings_in, reported, titles_in
from csi_core.reading.formats.forms import Contents, contents
from csi_core.reading.formats.frames import cell_text, frame_table
from csi_core.reading.formats.sparse import is_sparse, matrix_table
from csi_core.reading.guard import Result, out_of_memory, within_memory
from csi_core.reading.limits import Limits
from csi_core.reading.memory import NeedsGuard
from csi_core.reading.notes import brief, listed, quoted
from csi_core.reading.options import ReadOptions
from csi_core.reading.ratings import Ratings
from csi_core.reading.unpacking.unpack import load

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import sparray, spmatrix

Source: TypeAlias = "str | os.PathLike[str] | bytes | pd.DataFrame | sparray | spmatrix"


def read_ratings(
    source: Source,
    *,
    name: str | None = None,
    titles: "Source | Mapping[Any, Any] | None" = None,
    limits: Limits | None = None,
    **options: Any,
) -> Ratings:
    """Read ratings from a path, the bytes of a file, a data frame or a SciPy sparse matrix.

    `name` is a label for the report and is never opened. `options` are the fields of
    `ReadOptions`. Whatever cannot be read raises `ReadError`.
    """
    known = [option.name for option in fields(ReadOptions)]
    if unknown := [option for option in options if option not in known]:
        raise ReadError(
            f"There is no option {listed(unknown)}; the options are {', '.join(known)}."
        )
    settings, limits = ReadOptions(**options), limits or Limits.from_environment()
    read = partial(ratings_in, options=settings, limits=limits)
    ratings = with_contents(source, settings, limits, read)
    pa.default_memory_pool().release_unused()  # the columns of text are gone by now
    overrides = {option: value for option, value in vars(settings).items() if value is not None}
    ratings = reported(ratings, name=_label(source, name), overrides=overrides)
    if titles is None:
        return ratings
    given = read_titles(titles, limits=limits)
    if given.keys().isdisjoint(ratings.item_ids):
        ratings = reported(ratings, "None of the titles' IDs is an item in the ratings.")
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
        return with_contents(source, ReadOptions(), limits, partial(titles_in, limits=limits))
    except ReadError as error:
        # The controls that a message may name apply to the ratings only.
        cause = re.sub(r' (Set|Check) "[^"]*" \(--.*', "", str(error))
        raise ReadError(
            f"The titles in {quoted(_label(source, name))} cannot be read. {cause}"
        ) from error


def with_contents(
    source: Source, options: ReadOptions, limits: Limits, use: Callable[[Contents], Result]
) -> Result:
    """What `use` makes of a source's tables, within the limits. It may be pickled."""
    with _own_errors():
        if isinstance(source, str | os.PathLike):
            data = load(source, limits)
        elif isinstance(source, bytes | bytearray | memoryview):
            limits.check("upload_mb", len(source))
            data = bytes(source)
        elif is_sparse(source):
            return use(Contents({"": partial(matrix_table, source, limits)}))
        else:
            return use(Contents({"": lambda _: frame_table(source, limits)}))
        return within_memory(partial(_use_file, data, options, limits, use), len(data))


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


def _label(source: Source, name: str | None) -> str:
    """Exact, since the repeat command opens it. Whoever shows it makes it safe to show."""
    if name is None and isinstance(source, str | os.PathLike):
        name = os.path.basename(source)
    if name:
        return str(name)
    if isinstance(source, bytes | bytearray | memoryview):
        return "upload"
    return "sparse matrix" if is_sparse(source) else "data frame"
