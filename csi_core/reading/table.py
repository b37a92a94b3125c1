"""The two values between a file's cells and its ratings, and how options name their columns."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.cells.names import TOTALS, words
from csi_core.reading.grid import Grid
from csi_core.reading.memory import reserve_entries
from csi_core.reading.notes import brief, listed, quoted
from csi_core.reading.options import ReadOptions, is_none

SAMPLE_ROWS = 400
PIECE_CELLS = 2**16
TOTALS_ROW, EMPTY_LINE = "a row of totals", "no items on the line"


@dataclass
class Table:
    """Named columns of text, whatever the file's form. A column is made when it is asked for."""

    names: Sequence[str]  # "1", "2", ... without a header
    has_header: bool
    lines: np.ndarray
    # The cells of a column in the given rows (all, for None); a missing cell is empty text.
    cells: Callable[[int, np.ndarray | None], pa.Array]
    grid: Grid | None = None  # for the forms whose rows can differ in width
    left_out: dict[str, np.ndarray] = field(default_factory=dict)  # reason → lines
    above: Grid | None = None  # the rows taken for titles or the header
    own: int = 0  # if other tables are joined to it, how many of the columns are its own
    _samples: dict[int, list[str]] = field(default_factory=dict)

    @classmethod
    def of_grid(
        cls, body: Grid, names: Sequence[str], has_header: bool, left_out: dict[str, np.ndarray]
    ) -> "Table":
        def cells(index: int, rows: np.ndarray | None) -> pa.Array:
            return (body if rows is None else body.select(rows)).column(index)

        return cls(names, has_header, body.lines, cells, body, left_out)

    @classmethod
    def of_columns(cls, names: Sequence[str], columns: Sequence[pa.Array]) -> "Table":
        def cells(index: int, rows: np.ndarray | None) -> pa.Array:
            return columns[index] if rows is None else arrays.take(columns[index], rows)

        return cls(names, True, np.arange(len(columns[0])) + 1, cells)

    def __len__(self) -> int:
        return len(self.lines)

    def column(self, index: int) -> pa.Array:
        return self.cells(index, None)

    @property
    def width(self) -> int:
        """Without the columns of joined tables."""
        return self.own or len(self.names)

    @property
    def widest(self) -> int:
        """The number of cells in the longest row."""
        return len(self.names) if self.grid is None else int(self.grid.widths.max())

    @property
    def separator(self) -> str:
        """A line end stands for none: the cells did not come from delimited text."""
        return "\n" if self.grid is None else self.grid.separator

    def label(self, index: int | None) -> str:
        """A column as the report names it."""
        return "none" if index is None else brief(self.names[index]) or str(index + 1)

    def sample(self, index: int) -> list[str]:
        """A column's trimmed cells in the first rows and in some from all over the table."""
        if index not in self._samples:
            cells = self.cells(index, arrays.spread(len(self), SAMPLE_ROWS))
            self._samples[index] = pc.utf8_trim_whitespace(cells).to_pylist()
        return self._samples[index]

    def share(self, index: int, test: Callable[[str], object]) -> float:
        """How many of a column's filled cells pass a test, from 0 to 1."""
        cells = [cell for cell in self.sample(index) if cell]
        passing = {cell for cell in set(cells) if test(cell)}
        return sum(cell in passing for cell in cells) / max(len(cells), 1)

    def is_unique(self, index: int) -> bool:
        """Whether a column's filled cells hardly ever repeat."""
        cells = [cell for cell in self.sample(index) if cell]
        if not cells or len(set(cells)) < 0.9 * len(cells):
            return False
        return len(self) <= SAMPLE_ROWS or len(self.column(index).unique()) >= 0.9 * len(self)

    def filled_cells(
        self, columns: list[int], blank: str
    ) -> tuple[pa.Array, np.ndarray, np.ndarray]:
        """The cells of these columns that are not `blank`, in file order, with rows and columns."""
        texts, rows, across = [arrays.from_texts([])], [np.arange(0)], [np.arange(0)]
        count = 0
        for cells, cell_rows, cell_columns in self._pieces(columns):
            kept = np.flatnonzero(~arrays.Coded.of(cells).matches(blank))
            count += len(kept)
            reserve_entries(count)
            texts.append(arrays.take(cells, kept))
            rows.append(cell_rows[kept])
            across.append(cell_columns[kept])
        all_rows, all_columns = np.concatenate(rows), np.concatenate(across)
        order = np.argsort(all_rows, kind="stable")
        return arrays.take(pa.concat_arrays(texts), order), all_rows[order], all_columns[order]

    def _pieces(self, columns: list[int]) -> Iterator[tuple[pa.Array, np.ndarray, np.ndarray]]:
        """Trimmed cells, in the order in which they are stored: by column, or by rows."""
        if self.grid is None:
            for index in columns:
                cells = pc.utf8_trim_whitespace(self.column(index))
                yield cells, np.arange(len(self)), np.full(len(self), index)
            return
        is_wanted = np.zeros(max(self.widest, len(self.names)), bool)
        is_wanted[columns] = True
        step = PIECE_CELLS // len(is_wanted) + 1
        for start in range(0, len(self), step):
            cells, rows, across = self.grid.select(slice(start, start + step)).flat()
            wanted = np.flatnonzero(is_wanted[across])
            yield arrays.take(cells, wanted), rows[wanted] + start, across[wanted]

    @cached_property
    def sample_rows(self) -> list[list[str]]:
        if self.grid is not None:
            most = max(10, min(SAMPLE_ROWS, 50_000 // len(self.names)))
            return self.grid.rows(arrays.spread(len(self), most))
        columns = map(self.sample, range(min(len(self.names), 200)))
        return [list(row) for row in zip(*columns, strict=True)]


@dataclass
class Entries:
    """One user, item and perhaps rating for each row, or for each filled cell, still as text."""

    layout: str
    table: Table
    rows: np.ndarray | None  # the table's row of each entry; None if they are the same
    users: pa.Array
    items: pa.Array
    ratings: pa.Array | None = None
    times: pa.Array | None = None
    titles: pa.Array | None = None
    faults: dict[str, np.ndarray] = field(default_factory=dict)  # reason → which entries
    header: tuple[str, str] | None = None  # the names of the user and item columns
    order: int | None = None  # the column that tells which entries are one visit
    heading: str = ""  # the name of the column of ratings
    has_events: bool = False
    verb: str = ""
    is_survey: bool = False
    ranking: str | None = None  # the question, if its answers seem to be places in an order

    @cached_property
    def lines(self) -> np.ndarray:
        return self.table.lines if self.rows is None else self.table.lines[self.rows]


def totals_rows(table: Table, index: int) -> np.ndarray:
    """Last rows that start with a word such as "Total" which no earlier row has."""
    found = np.zeros(len(table), bool)
    last = np.arange(max(len(table) - 3, 1), len(table))
    cells = table.cells(index, last)
    is_total = np.logical_and.accumulate(arrays.matches(cells, TOTALS)[::-1])[::-1]
    if is_total.any():
        column = arrays.Coded.of(table.column(index))
        found[last] = is_total & (np.bincount(column.codes)[column.codes[last]] == 1)
    return found


def numbered(count: int) -> list[str]:
    return [str(position) for position in range(1, count + 1)]


def position(table: Table, value: object, option: str) -> int:
    """Of the column that an option names, by its heading or its number."""
    text = str(value).strip()
    # A saved data frame may call its columns 0, 1, 2.
    is_name = value in table.names and all(name.isdecimal() for name in table.names if name)
    if not is_name and text.isdecimal() and 1 <= int(text) <= len(table.names):
        return int(text) - 1
    for fold in (str, str.casefold, words):
        same = [at for at, name in enumerate(table.names) if fold(name) == fold(text)]
        if same and fold(text):
            return same[0]
    cause = f"There is no column {quoted(text)}; the columns are {listed(table.names)}."
    raise ReadError.of("no-column", cause, f"Set {{{option}}} to a name, or a number from 1.")


def chosen(table: Table, options: ReadOptions, role: str) -> int | None:
    """The position of the column that the user set for a role."""
    value = getattr(options, f"{role}_column")
    if value is None or (is_none(value) and role != "item" and value not in table.names):
        return None
    return position(table, value, f"{role}_column")
