import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from csi_core.ratings import Ratings
from csi_core.reading.clean import clean
from csi_core.reading.forms import file_table
from csi_core.reading.frames import cell_text, frame_table
from csi_core.reading.long import long_entries
from csi_core.reading.notes import Notes
from csi_core.reading.options import Limits, ReadOptions
from csi_core.reading.table import Table
from csi_core.reading.titles import table_titles
from csi_core.reading.unpack import decompress, load


def _table(source: Any, options: ReadOptions, limits: Limits, notes: Notes) -> Table:
    if isinstance(source, str | os.PathLike):
        source = load(source, limits)
    if isinstance(source, bytes):
        return file_table(decompress(source, limits), options, limits, notes)
    return frame_table(source, limits)


def read_ratings(
    source: Any,
    *,
    name: str | None = None,
    titles: Any = None,
    limits: Limits | None = None,
    **options: Any,
) -> Ratings:
    limits, settings, notes = limits or Limits.from_environment(), ReadOptions(**options), Notes()
    table = _table(source, settings, limits, notes)
    name = name or (
        os.path.basename(source) if isinstance(source, str | os.PathLike) else "ratings"
    )
    ratings = clean(long_entries(table, settings, notes), table, name, settings, notes)
    return ratings if titles is None else replace(ratings, titles=read_titles(titles))


def read_titles(
    source: Any, *, name: str | None = None, limits: Limits | None = None
) -> dict[str, str]:
    if isinstance(source, Mapping):
        return {cell_text(item).strip(): cell_text(title) for item, title in source.items()}
    return table_titles(_table(source, ReadOptions(), limits or Limits.from_environment(), Notes()))
