"""Rows of cells of any width, held as positions in one text.

Only the columns that are asked for ever become strings, and ragged rows cost no more than
regular ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.reading.cells import arrays
from csi_core.reading.cells.quotes import skip_spaces

BLOCK_ROWS = 2**14  # few enough for the working arrays to stay in the processor's cache


@dataclass(frozen=True)
class Grid:
    data: bytes  # UTF-8 that ends with a line end
    ends: np.ndarray  # where each cell ends
    firsts: np.ndarray  # each row's first cell
    widths: np.ndarray
    lines: np.ndarray  # where each row starts, from 1
    separator: str = "\n"
    quote: str = ""
    backslashes: bool = False

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[str]]) -> "Grid":
        rows = [row or [""] for row in rows]
        cells = [cell.encode(errors="backslashreplace") for row in rows for cell in row]
        ends = np.cumsum(np.fromiter(map(len, cells), np.int64, len(cells)) + 1) - 1
        widths = np.fromiter(map(len, rows), np.int64, len(rows))
        firsts = np.cumsum(widths) - widths
        return cls(b"\n".join(cells) + b"\n", ends, firsts, widths, np.arange(len(rows)) + 1)

    @classmethod
    def in_a_row(cls, grids: Sequence["Grid"], lines: np.ndarray) -> "Grid":
        """The rows of several texts that are written alike."""
        starts = np.cumsum([0, *(len(grid.data) for grid in grids)])
        cells = np.cumsum([0, *(len(grid.ends) for grid in grids)])
        return replace(
            max(grids, key=lambda grid: grid.quote),
            data=b"".join(grid.data for grid in grids),
            ends=np.concatenate([g.ends + at for g, at in zip(grids, starts, strict=False)]),
            firsts=np.concatenate([g.firsts + at for g, at in zip(grids, cells, strict=False)]),
            widths=np.concatenate([grid.widths for grid in grids]),
            lines=lines,
        )

    def __len__(self) -> int:
        return len(self.firsts)

    @cached_property
    def text(self) -> np.ndarray:
        return np.frombuffer(self.data, np.uint8)

    def select(self, rows: np.ndarray | slice) -> "Grid":
        return replace(
            self, firsts=self.firsts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    def followed_by(self, other: "Grid") -> "Grid":
        """With the rows of another selection from the same text."""
        parts = ("firsts", "widths", "lines")
        return replace(self, **{at: np.r_[getattr(self, at), getattr(other, at)] for at in parts})

    def column(self, index: int) -> pa.Array:
        """Each row's cell at `index`; empty where the row is too short."""
        if len(self) > BLOCK_ROWS:
            blocks = (slice(at, at + BLOCK_ROWS) for at in range(0, len(self), BLOCK_ROWS))
            return pa.concat_arrays([self.select(block).column(index) for block in blocks])
        short = self.widths <= index
        if not short.any():
            return self._cells(self.firsts + index, index == 0)
        positions = np.minimum(index, self.widths - 1)
        return self._cells(self.firsts + positions, positions == 0, blank=short)

    def rest(self, index: int) -> pa.Array:
        """Each row from its cell at `index` to its end, separators and all."""
        ends, positions = self.ends.copy(), np.minimum(index, self.widths - 1)
        ends[self.firsts + positions] = self.ends[self.firsts + self.widths - 1]
        return replace(self, ends=ends).column(index)

    def flat(self) -> tuple[pa.Array, np.ndarray, np.ndarray]:
        """All cells, trimmed, with the row and the column of each."""
        rows = np.repeat(np.arange(len(self)), self.widths)
        columns = np.arange(len(rows)) - (np.cumsum(self.widths) - self.widths)[rows]
        cells = self._cells(self.firsts[rows] + columns, columns == 0)
        return pc.utf8_trim_whitespace(cells), rows, columns

    def rows(self, positions: np.ndarray | slice) -> list[list[str]]:
        """Some rows as trimmed texts, without the empty cells at their ends."""
        chosen = self.select(positions)
        cells = chosen.flat()[0].to_pylist()
        rows = [cells[start:end] for start, end in pairwise([0, *np.cumsum(chosen.widths)])]
        for row in rows:
            while row and not row[-1]:
                row.pop()
        return rows

    def starts_with(self, letters: bytes) -> np.ndarray:
        """Whether each row's first byte is one of these."""
        wanted = np.zeros(256, bool)
        wanted[list(letters)] = True
        return wanted[self.text[self._starts(self.firsts, True)]]

    def _starts(self, cells: np.ndarray, first_in_row: np.ndarray | bool) -> np.ndarray:
        starts = self.ends[cells - 1].astype(np.intp)
        starts += np.where(first_in_row, 1, len(self.separator.encode()))
        if len(cells) and cells[0] == 0:
            starts[0] = 0
        return starts

    def _cells(
        self, cells: np.ndarray, first_in_row: np.ndarray | bool, blank: np.ndarray | None = None
    ) -> pa.Array:
        starts, ends = self._starts(cells, first_in_row), self.ends[cells].astype(np.intp)
        if blank is not None:
            starts[blank] = ends[blank]
        if self.quote:
            left, right = skip_spaces(self.text, starts, 1), skip_spaces(self.text, ends - 1, -1)
            mark = ord(self.quote)
            is_quoted = (left < right) & (self.text[left] == mark) & (self.text[right] == mark)
            starts, ends = np.where(is_quoted, left + 1, starts), np.where(is_quoted, right, ends)
        # Cells alternate with the stretches between them, which are then left out.
        offsets = np.zeros(2 * len(cells) + 1, np.int64)
        offsets[1::2], offsets[2::2] = starts, ends
        offsets[0] = starts[0] if len(cells) else 0  # or Arrow reserves all the text before them
        texts = arrays.take(arrays.between(self.data, offsets), np.arange(1, len(offsets) - 1, 2))
        letters = np.frombuffer(texts.buffers()[2] or b"", np.uint8)
        if self.quote and (letters == ord(self.quote)).any():
            single = pc.replace_substring(texts, self.quote * 2, self.quote)
            texts = (
                texts if self.backslashes else pc.if_else(arrays.to_arrow(is_quoted), single, texts)
            )
        if self.backslashes and (letters == ord("\\")).any():
            texts = pc.replace_substring_regex(texts, r"\\([^\pL\pN])", r"\1")
        return texts
