"""The two entry points: any source in, and nothing but a result or a `ReadError` out."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any, TypeAlias

from csi_core.errors import ReadError
from csi_core.reading.choose import ratings_in, reported, titles_in
from csi_core.reading.formats.forms import Contents, contents
from csi_core.reading.formats.frames import cell_text, frame_table
from csi_core.reading.limits import Limits
from csi_core.reading.notes import brief, listed, quoted
from csi_core.reading.options import ReadOptions
from csi_core.reading.ratings import Ratings
from csi_core.reading.unpacking.unpack import load

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | bytes | pd.DataFrame"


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
        ratings = ratings_in(_open(source, settings, limits), settings, limits)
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
        with _own_errors():
            return titles_in(_open(source, ReadOptions(), limits), limits)
    except ReadError as error:
        # The controls that a message may name apply to the ratings only.
        cause = re.sub(r' (Set|Check) "[^"]*" \(--.*', "", str(error))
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
