"""The part of a sheet that is laid out in memory, where even an empty cell takes room."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from csi_core.reading.formats.frames import cell_text
from csi_core.reading.grid import Grid
from csi_core.reading.limits import Limits
from csi_core.reading.memory import reserve
from csi_core.reading.notes import Notes

Cell = tuple[int, int]  # a row and a column, from 0
Merged = Iterable[tuple[Cell, Cell]]
Filled = dict[int, dict[int, Any]]  # the cells that hold something, by row and column, in order

CELL_BYTES = 120
SMALL_AREA = 100_000
FAR_ROWS, FAR_COLUMNS = 1000, 20


@dataclass(frozen=True)
class Area:
    rows: Sequence[int]
    columns: Sequence[int]
    last: Cell  # a far cell if there is one, or else the lowest
    has_far_cell: bool = False

    @classmethod
    def of(
        cls, rows: Collection[int], columns: Collection[int], lowest: Cell, rightmost: Cell
    ) -> "Area":
        """From the rows and columns in use. A large area that is mostly gaps loses those gaps."""
        height, width = lowest[0] + 1, rightmost[1] + 1
        if height * width <= max(SMALL_AREA, 2 * len(rows) * len(columns)):
            return cls(range(height), range(width), lowest)
        down, across = sorted(rows), sorted(columns)
        kept = across[:1]
        for left, right in pairwise(across):
            kept += range(left + 1, right + 1) if right - left <= FAR_COLUMNS else [left + 1, right]
        if any(below - above > FAR_ROWS for above, below in pairwise(down)):
            return cls(down, kept, lowest, True)
        is_far = len(kept) <= across[-1] - across[0]
        return cls(down, kept, rightmost if is_far else lowest, is_far)

    @property
    def is_packed(self) -> bool:
        return not isinstance(self.rows, range)

    def check(self, limits: Limits, text: int) -> None:
        count = len(self.rows) * len(self.columns)
        limits.check("unpacked_mb", text)
        reserve(2 * text, "the texts in this sheet")
        what = f"a sheet that reaches the cell {cell_name(self.last)}"
        reserve(2 * text + CELL_BYTES * count, what)
        limits.check("rows", len(self.rows) - 1)
        limits.check("cells", count)

    def grid(self, cells: list[list[Any]], merged: Merged, margin: int, notes: Notes) -> Grid:
        """From the area's rows of values, less the empty columns on their left."""
        if self.has_far_cell:
            cause = f"The cell {cell_name(self.last)} lies far from the rest of the sheet."
            notes.doubt("far-cell", cause, "If it was filled by accident, delete it.")
        self._fill_merged(cells, merged)
        grid = Grid.of_rows([list(map(cell_text, row[margin:])) for row in cells] or [[""]])
        if self.is_packed and cells:
            return replace(grid, lines=np.array(self.rows[: len(cells)]) + 1)
        return grid

    def _fill_merged(self, cells: list[list[Any]], merged: Merged) -> None:
        """A user's name merged down beside their ratings is stored in the first row only."""
        budget, text = len(self.rows) * len(self.columns), 0  # ranges that overlap are damage
        for (top, left), (bottom, right) in merged:
            row, column = bisect_left(self.rows, top), bisect_left(self.columns, left)
            is_inside = row < len(cells) and column < len(cells[row])
            if left != right or budget <= 0 or not is_inside:
                continue
            if (self.rows[row], self.columns[column]) == (top, left):
                value, covered = (
                    cells[row][column],
                    cells[row + 1 : bisect_right(self.rows, bottom)],
                )
                budget -= len(covered)
                text += len(covered) * len(cell_text(value))
                for below in covered:
                    below[column] = value
        reserve(2 * text, "its merged cells")


def cell_name(cell: Cell) -> str:
    return f"{column_name(cell[1])}{cell[0] + 1}"


def column_name(column: int) -> str:
    before, letter = divmod(column, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + letter)


def column_number(name: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(name[::-1])) - 1


def sparse_grid(rows: Filled, merged: Merged, limits: Limits, notes: Notes) -> Grid:
    if not rows:
        return Grid.of_rows([[""]])
    ends = [(row, max(cells)) for row, cells in rows.items()]
    columns = {column for cells in rows.values() for column in cells}
    area = Area.of(rows, columns, ends[-1], max(ends, key=lambda cell: cell[1]))
    values = (value for cells in rows.values() for value in cells.values())
    area.check(limits, sum(len(value) for value in values if isinstance(value, str)))
    cells = [[rows.get(row, {}).get(column, "") for column in area.columns] for row in area.rows]
    return area.grid(cells, merged, area.columns.index(min(columns)), notes)
