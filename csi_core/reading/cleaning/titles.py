"""A table of item IDs and their titles."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.numbers import is_number
from csi_core.reading.cells.times import is_date
from csi_core.reading.notes import listed
from csi_core.reading.table import Table


def title_columns(table: Table) -> tuple[int, int]:
    """Of the IDs, and of the titles."""
    columns = [at for at in range(min(len(table.names), 60)) if any(table.sample(at))]
    keys, titles = [], []
    if table.has_header:
        plain_ids = [at for at in columns if names.words(table.names[at]) == ["id"]]
        keys = names.ranked(table.names, "item")
        keys = [at for at in keys if table.is_unique(at)][:1] if plain_ids else keys
        # "id" is the table's own key, and "imdb_id" beside it another site's.
        keys = plain_ids + keys if plain_ids and plain_ids[0] < min(keys, default=99) else keys
        titles = names.ranked(table.names, "title")
        columns = [at for at in columns if table.names[at] or len(columns) < 3]
    key = next(iter(keys + [at for at in columns if at not in titles]), None)
    titles += [at for at in columns if table.share(at, _is_title) > 0.5]
    title = next((at for at in titles if at != key), None)
    if key is None or title is None:
        raise ReadError.of(
            "no-titles",
            f"A column of IDs and one of names are needed; the columns are {listed(table.names)}.",
        )
    return key, title


def titles_of(table: Table, key: int, title: int) -> dict[str, str]:
    items = pc.utf8_trim_whitespace(table.column(key)).to_pylist()
    texts = pc.utf8_trim_whitespace(_whole_titles(table, key, title)).to_pylist()
    return {item: text for item, text in zip(items, texts, strict=True) if item and text}


def _whole_titles(table: Table, key: int, title: int) -> pa.Array:
    """A title at the end of a line often holds the separator, unquoted."""
    titles = table.column(title)
    if table.grid is None or key > title or table.separator not in ", ":
        return titles
    widths = table.grid.widths
    if table.separator == " ":
        return table.grid.rest(title) if np.ptp(widths) or not table.grid.quote else titles
    if np.median(widths) > title + 1:
        return titles
    return pc.if_else(arrays.to_arrow(widths > title + 1), table.grid.rest(title), titles)


def _is_title(cell: str) -> bool:
    return not (
        is_number(cell) or re.match(r"https?://", cell) or (cell[0].isdigit() and is_date(cell))
    )
