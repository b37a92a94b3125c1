"""A file of lists as rows of cells. What they mean depends on the data, and is decided later."""

import os
import re
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import CsiError, ReadError
from csi_core.notices import as_notice
from csi_core.reading import Limits, ReadOptions
from csi_core.reading.cells import arrays
from csi_core.reading.cells.arrays import Coded, trimmed
from csi_core.reading.formats.forms import Contents
from csi_core.reading.grid import Grid
from csi_core.reading.notes import Notes, listed, quoted
from csi_core.reading.reader import Source, with_contents
from csi_core.reading.table import Table
from csi_core.reading.tables.catalog import inner

LONGEST_NAME, UNNAMED = 60, "data frame"
_MOST_SHEETS = 10
_WHOLE_LINES = 1000  # a longer file is not one list of names with spaces or commas in them
_TREC_LINE = re.compile(r"\s*(\S+\s+){3}\d+\s+[-+.\d][-+.\deE]*\s+\S")
_AS_IT_IS = ReadOptions(header=False)  # the reader's guess at a header is made for ratings


@dataclass(frozen=True, eq=False)
class Cells:
    texts: pa.Array  # each once, the empty one first
    codes: np.ndarray  # of all cells, row after row
    firsts: np.ndarray  # each row's first cell
    widths: np.ndarray
    lines: np.ndarray
    has_names: bool  # the first row is known to be a header
    whole_lines: tuple[str, ...] = ()  # of a short text, before it was cut into cells

    def __len__(self) -> int:
        return len(self.firsts)

    def row(self, index: int) -> list[str]:
        codes = self.codes[self.firsts[index] :][: self.widths[index]]
        return arrays.take(self.texts, codes).to_pylist()

    def column(self, index: int) -> np.ndarray:
        inside = index < self.widths
        return np.where(inside, self.codes[np.where(inside, self.firsts + index, 0)], 0)

    def text(self, code: int) -> str:
        return str(self.texts[int(code)].as_py())

    def below(self, rows: int) -> "Cells":
        firsts, widths, lines = (part[rows:] for part in (self.firsts, self.widths, self.lines))
        return Cells(self.texts, self.codes, firsts, widths, lines, has_names=False)

    @cached_property
    def width(self) -> int:
        return int(self.widths.max(initial=0))


@dataclass(frozen=True, eq=False)
class ListsFile:
    name: str  # what the tables call the lists
    file: str
    sheets: tuple[Cells, ...]


def read_lists(name: str, source: Source, file: str | None = None) -> ListsFile:
    """From a path, the bytes of a file or a data frame."""
    if not isinstance(name, str) or not 0 < len(name.strip()) <= LONGEST_NAME:
        raise CsiError(f"Lists need a name of 1 to {LONGEST_NAME} characters, not {name!r}.")
    if isinstance(source, str | os.PathLike):
        file = file or os.path.basename(source)
    file, limits = file or UNNAMED, Limits.from_environment()
    try:
        sheets = with_contents(source, _AS_IT_IS, limits, partial(_sheets, limits=limits))
    except ReadError as error:
        cause = as_notice(error).cause  # the controls that its remedy names are for the ratings
        raise ReadError(f"The lists in {quoted(file)} cannot be read. {cause}") from error
    return ListsFile(name.strip(), file, sheets)


def _sheets(found: Contents, limits: Limits) -> tuple[Cells, ...]:
    if found.files is not None:
        if len(found.files) != 1:
            held = listed([member.name for member in found.files], 3)
            raise ReadError(f"The archive must hold one file, and holds {held or 'none'}.")
        found = inner(found.files[0], _AS_IT_IS, limits)
    sheets, errors = [], []
    for open_table in list(found.tables.values())[:_MOST_SHEETS]:
        try:
            sheets.append(_cells(open_table(Notes())))
        except ReadError as error:  # an empty sheet
            errors.append(error)
    if not sheets:
        raise errors[0]
    return tuple(sheets)


def _cells(table: Table) -> Cells:
    whole: list[str] = []
    if table.grid is not None and not table.has_header:
        # A short first list looks like a title, so nothing above the table is dropped yet.
        grid = table.grid if table.above is None else table.above.followed_by(table.grid)
        texts, widths, lines, order = grid.flat()[0], grid.widths, grid.lines, None
        if len(grid) <= _WHOLE_LINES and grid.separator != "\n":
            whole = pc.utf8_trim_whitespace(grid.rest(0)).to_pylist()
        if _is_trec_run(grid):
            fields = pc.ascii_split_whitespace(pc.utf8_trim_whitespace(grid.rest(0)))
            texts, widths = fields.flatten(), arrays.to_numpy(pc.list_value_length(fields))
    else:
        head = [[name] if table.has_header else [] for name in table.names]
        columns = ((arrays.from_texts(name), table.column(at)) for at, name in enumerate(head))
        texts = pa.concat_arrays([part for column in columns for part in column])
        lines = np.r_[0, table.lines] if table.has_header else table.lines
        widths = np.full(len(lines), len(head))
        order = np.arange(len(texts)).reshape(len(head), -1).T.ravel()
    coded: Coded = trimmed(pa.concat_arrays([arrays.from_texts([""]), texts]))
    codes = coded.codes[1:] if order is None else coded.codes[1:][order]
    firsts = widths.cumsum() - widths
    return Cells(coded.texts, codes, firsts, widths, lines, table.has_header, tuple(whole))


def _is_trec_run(grid: Grid) -> bool:
    """Any white space parts its fields, while the reader takes one separator for a whole file."""
    if grid.separator.strip() or grid.separator == "\n":
        return False
    sample = grid.select(arrays.spread(len(grid), 100)).rest(0).to_pylist()
    return all(map(_TREC_LINE.match, sample))
