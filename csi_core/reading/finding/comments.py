"""Which rows are comments. Order numbers and hashtags start with # too."""

import numpy as np
import pyarrow.compute as pc

from csi_core.reading.cells import arrays
from csi_core.reading.grid import Grid

MARKED = r"^(#|%|//|```)"
SPACED = r"^(#+|%+|//)(\s|$)|^```|^%%"
VALUE = r"^\s*[-+]?\d[\d.,:/ TZ+-]*$"  # a number or a date
COLUMNS_COMPARED = 8


def comments(grid: Grid) -> np.ndarray:
    """A marked row is one if it says nothing else, or if a space follows and it is unlike data."""
    found = grid.starts_with(b"#%/`")
    if not found.any():
        return found
    suspects = grid.select(found)
    first = suspects.column(0)
    is_spaced = arrays.matches(first, SPACED).copy()
    if grid.separator != " " and is_spaced.any():
        has_words = is_spaced & arrays.matches(first, r"^(#+|%+|//)\s+\S")
        is_spaced[has_words] = ~_like_data(grid, found, suspects.select(has_words))
        is_spaced &= ~arrays.matches(first, "^#$")  # the heading of row numbers
    found[found] = is_spaced | (arrays.matches(first, MARKED) & _alone(suspects))
    return found


def _alone(rows: Grid) -> np.ndarray:
    """Whether each row has only its first cell."""
    lonely = np.arange(len(rows))
    for index in range(1, min(int(rows.widths.max()), 100)):
        if len(lonely):
            lonely = lonely[~arrays.matches(rows.select(lonely).column(index), r"\S")]
    return np.isin(np.arange(len(rows)), lonely)


def _like_data(grid: Grid, is_marked: np.ndarray, suspects: Grid) -> np.ndarray:
    """As wide as the other rows, with values where they have them, or with one of their IDs."""
    plain = np.flatnonzero(~is_marked)[1:]  # the first may be the header
    others = grid.select(plain if len(plain) > 1 else slice(None))
    others = others.select(arrays.spread(len(others), 2000))
    width = int(np.bincount(others.widths).argmax())
    fits, shows = suspects.widths == width, np.zeros(len(suspects), bool)
    for index in range(1, min(width, COLUMNS_COMPARED)):
        usual, cells = others.column(index), suspects.column(index)
        is_filled = arrays.filled(cells)
        if arrays.matches(usual, VALUE).mean() > 0.7:
            is_value = arrays.matches(cells, VALUE)
            fits &= is_value | ~is_filled
            shows |= is_value
        else:
            shows |= is_filled & arrays.to_numpy(pc.is_in(cells, value_set=usual))
    return fits & shows
