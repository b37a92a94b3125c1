"""A sheet as its filled cells alone, each of which may repeat across and down."""

from dataclasses import dataclass, field
from typing import Any

from csi_core.reading.formats.sheets.area import Area, Cell, check_extent
from csi_core.reading.grid import Grid
from csi_core.reading.limits import Limits
from csi_core.reading.notes import Notes

Run = tuple[int, int, Any]  # the first column, the number of columns, and their value


@dataclass
class Runs:
    rows: list[tuple[range, list[Run]]] = field(default_factory=list)  # in order, none empty
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)

    def grid(self, limits: Limits, notes: Notes) -> Grid:
        if not self.rows:
            return Grid.of_rows([[""]])
        area = self._area(limits)
        area.note(notes)
        across = {column: at for at, column in enumerate(area.columns)}
        blank, filled = [""] * len(across), {}
        for rows, runs in self.rows:
            values = blank.copy()
            for column, count, value in runs:
                values[across[column] : across[column] + count] = [value] * count
            filled.update(dict.fromkeys(rows, values))
        cells = [filled.get(row, blank).copy() for row in area.rows]
        return area.grid(cells, self.merged, across[min(runs[0][0] for _, runs in self.rows)])

    def _area(self, limits: Limits) -> Area:
        ends = [(rows[-1], runs[-1][0] + runs[-1][1] - 1) for rows, runs in self.rows]
        lowest, rightmost = ends[-1], max(ends, key=lambda cell: cell[1])
        spans = {run[:2] for _, runs in self.rows for run in runs}
        text = sum(
            len(rows) * count * len(value)
            for rows, runs in self.rows
            for _, count, value in runs
            if isinstance(value, str)
        )
        # The repeats are weighed before they are counted out.
        height = sum(len(rows) for rows, _ in self.rows)
        width = max(sum(count for _, count, _ in runs) for _, runs in self.rows)
        check_extent(height, width, lowest, limits)
        columns = {column for first, count in spans for column in range(first, first + count)}
        area = Area.of([row for rows, _ in self.rows for row in rows], columns, lowest, rightmost)
        area.check(limits, text)
        return area
