"""Tell a file's form by its content, never by its name, and find the tables in it."""

import codecs
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from csi_core.errors import ReadError
from csi_core.reading.finding.header import find_table
from csi_core.reading.formats import matlab, sparse, sqlite, workbook
from csi_core.reading.formats.columnar import feather_table, is_feather, is_parquet, parquet_table
from csi_core.reading.formats.json.parse import is_json
from csi_core.reading.formats.json.tabulate import json_table
from csi_core.reading.formats.text import special
from csi_core.reading.formats.text.decode import to_utf8
from csi_core.reading.formats.text.delimited import read_grid
from csi_core.reading.limits import MEGABYTE, Limits
from csi_core.reading.memory import reserve, reserve_table, text_size
from csi_core.reading.notes import Notes
from csi_core.reading.options import ReadOptions
from csi_core.reading.table import Table
from csi_core.reading.unpacking.unpack import Member, decompress, members
from csi_core.version import is_saved_comparison

Opener = Callable[[Notes], Table]
MOST_FOR_A_BYTE = 10  # of ratings that have been read, for a byte of their file


@dataclass(frozen=True)
class Contents:
    """A file holds either tables or, if it is an archive, other files."""

    tables: dict[str, Opener]  # by sheet; a file without sheets has one, under ""
    files: list[Member] | None = None
    sheets: list[str] = field(default_factory=list)  # those that the user set
    starts: dict[str, Opener] = field(default_factory=dict)  # the first rows, if that is quicker
    keys: dict[str, list[sqlite.ForeignKey]] = field(default_factory=dict)  # by table
    are_given: bool = False  # the files were named or dropped together, and not found in an archive


def contents(data: bytes, options: ReadOptions, limits: Limits) -> Contents:
    data = decompress(data, limits)
    if is_saved_comparison(data):
        raise ReadError.of(
            "not-a-table", "This is a saved comparison, not ratings. Open it with `csi open`."
        )
    if data.startswith(sqlite.MARK):
        database = sqlite.Database(data, limits)
        whole, starts = (
            {name: partial(database.table, name, most=most) for name in database.tables}
            for most in (-1, sqlite.FIRST_ROWS)
        )
        chosen = workbook.named(database.tables, options.sheet)
        return Contents(dict(whole), sheets=chosen, starts=dict(starts), keys=database.keys)
    if matlab.is_matlab(data):
        found = matlab.variables(data, options, limits)
        return Contents(found, sheets=workbook.named(list(found), options.sheet))
    files = members(data, limits)
    size = sum(member.size for member in files or ())
    reserve(0, "its files", most=MOST_FOR_A_BYTE * size)  # several may be read and held at once
    if data.startswith(workbook.OLD_EXCEL) or (files and workbook.is_workbook(files)):
        tables, chosen = workbook.sheets(data, files or [], options, limits)
        return Contents(tables, sheets=chosen)
    if files and all(member.name.endswith(".npy") for member in files):
        return Contents({"": partial(sparse.npz_table, data, size, limits)})
    if files is None:
        return Contents({"": partial(_file_table, data, options, limits)})
    if any(member.name == "[Content_Types].xml" for member in files):
        raise ReadError.of(
            "not-a-table", "This is a Word or PowerPoint document, not a table of ratings."
        )
    return Contents({}, files)


def _file_table(data: bytes, options: ReadOptions, limits: Limits, notes: Notes) -> Table:
    if is_parquet(data):
        return parquet_table(data, limits, notes)
    if is_feather(data):
        return feather_table(data, limits, notes)
    _check_text(data, options)
    text = to_utf8(data, options.encoding, notes)
    if is_json(text) and not options.separator:
        return json_table(text, options.header, limits, notes)
    if special.MATRIX_MARKET.match(text):
        return special.matrix_market_table(read_grid(text, " ", limits, notes), notes)
    if special.NETFLIX.match(text):
        return special.netflix_table(read_grid(text, ",", limits, notes), notes)
    return find_table(read_grid(text, options.separator, limits, notes), options.header, notes)


def _check_text(data: bytes, options: ReadOptions) -> None:
    size = text_size(data, options.separator)
    # Indented JSON has many lines a record, and is weighed when it is parsed.
    if not options.separator and is_json(data[:MEGABYTE].removeprefix(codecs.BOM_UTF8)):
        size = replace(size, rows=1)
    reserve_table(size)
