"""Text forms with a structure of their own: Matrix Market and the Netflix Prize."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.grid import Grid
from csi_core.reading.notes import Notes
from csi_core.reading.table import Table

MATRIX_MARKET = re.compile(rb"(?i)%%MatrixMarket")
NETFLIX = re.compile(rb"\d+:\n\d+,\d,\d{4}-\d\d-\d\d\b")


def matrix_market_table(grid: Grid, notes: Notes) -> Table:
    """A banner, a line of sizes, then a row, a column and a value on each line."""
    banner = [word.lower() for word in grid.rows(slice(1))[0]]
    if "coordinate" not in banner or "general" not in banner or "complex" in banner:
        raise ReadError.of(
            "not-a-table",
            'Only "coordinate" and "general" Matrix Market files, of real numbers, hold ratings.',
        )
    content = np.flatnonzero(~grid.starts_with(b"%") & (grid.widths > 1))
    sizes = grid.rows(content[:1])[0] if len(content) else []
    if len(sizes) != 3 or not sizes[2].isdecimal():
        raise ReadError.of("damaged", "The Matrix Market file lacks its line of sizes.")
    if len(content) - 1 < max(int(sizes[2]), 1):
        raise ReadError.of(
            "damaged",
            f"The Matrix Market file is empty or cut short: it has {len(content) - 1:,} "
            f"of {int(sizes[2]):,} entries.",
        )
    notes.assumed["Format"] = "Matrix Market"
    labels = ["user", "item"] if "pattern" in banner else ["user", "item", "value"]
    return Table.of_grid(grid.select(content[1:]), labels, True, {})


def netflix_table(grid: Grid, notes: Notes) -> Table:
    """A line such as "17:" names the movie that the rows of user, rating and date are about."""
    short = np.flatnonzero(grid.widths == 1)
    texts = grid.select(short).column(0)
    is_movie = arrays.matches(texts, r"^\d+:$")
    movies = pc.utf8_rtrim(texts.filter(arrays.to_arrow(is_movie)), ":")
    body = grid.select(np.delete(np.arange(len(grid)), short[is_movie | ~arrays.filled(texts)]))
    movie_of = np.searchsorted(grid.lines[short[is_movie]], body.lines) - 1
    columns = [arrays.take(movies, movie_of), *map(body.column, range(3))]
    notes.assumed["Format"] = "Netflix Prize"
    return replace(Table.of_columns(["movie", "user", "rating", "date"], columns), lines=body.lines)
