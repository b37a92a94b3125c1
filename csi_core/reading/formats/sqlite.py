"""The tables of an SQLite database, opened from memory.

Only stored values are read: views, virtual tables and computed columns would run the file's code.
"""

import sqlite3
import weakref
from collections.abc import Iterator
from itertools import groupby

import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.formats.frames import cell_text
from csi_core.reading.limits import Limits
from csi_core.reading.memory import Size, require_guard, reserve, reserve_table
from csi_core.reading.notes import Notes, as_damage, brief
from csi_core.reading.table import Table
from csi_core.reading.unpacking.unpack import LOGGED_DATABASE

MARK = b"SQLite format 3\0"
BATCH_ROWS, FIRST_ROWS = 20_000, 400
LONGEST_BINARY_KEY = 32  # bytes; a longer value is a picture or a document
COMPUTED = 2  # in the last field of PRAGMA table_xinfo
ForeignKey = tuple[list[str], str, list[str]]  # a table's columns, another table, and its columns


class Database:
    def __init__(self, data: bytes, limits: Limits) -> None:
        require_guard()  # a default value, stored once, fills every row
        reserve(3 * len(data), "this database")
        database, image = sqlite3.connect(":memory:"), bytearray(data)
        self._limits, self._database = limits, database
        weakref.finalize(self, database.close)
        # Memory has no write-ahead log, and a file that is marked as having one would not open.
        self._has_log, image[18:20] = bool(LOGGED_DATABASE.match(data)), b"\1\1"
        with as_damage("SQLite database"):
            database.deserialize(image)
            database.text_factory = bytes
            for setting in ("query_only = ON", "cell_size_check = ON"):
                database.execute(f"PRAGMA {setting}")
            # No view's code may run. Distrusting the whole schema would also refuse a harmless
            # JSON function in a CHECK.
            database.set_authorizer(lambda *asked: sqlite3.SQLITE_DENY * bool(asked[-1]))
            found = database.execute(
                "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0 "
                r"AND name NOT LIKE 'sqlite\_%' ESCAPE '\'"
            )
            self.tables = [cell_text(name) for (name,) in found]
            self.keys = {name: list(_declared_keys(database, name)) for name in self.tables}
        if not self.tables:
            raise ReadError.of(
                "empty",
                "The database has no tables. If a file ending in -wal lies beside it, close the "
                "program that uses it first.",
            )

    def table(self, name: str, notes: Notes, most: int = -1) -> Table:
        notes.assumed |= {"Format": "SQLite (line numbers count its rows)", "Sheet": brief(name)}
        with as_damage("SQLite database"):
            about = self._database.execute(f"PRAGMA table_xinfo({_quoted(name)})")
            headings = [cell_text(each[1]) for each in about if each[-1] != COMPUTED]
            wanted = ", ".join(map(_without_blobs, headings))
            rows = self._database.execute(
                f"SELECT {wanted} FROM {_quoted(name)} NOT INDEXED LIMIT {most}"
            )
            batches, count, text = [], 0, 0
            while batch := rows.fetchmany(BATCH_ROWS):
                pieces = [
                    arrays.from_texts(list(map(cell_text, c))) for c in zip(*batch, strict=True)
                ]
                batches.append(pieces)
                count, text = count + len(batch), text + sum(piece.nbytes for piece in pieces)
                reserve_table(Size(count, count * len(headings), text), self._limits)
        if not batches:
            raise ReadError.of("empty", "The table is empty.")
        if self._has_log:
            cause = "While a program has this database open, its newest rows are in a file ending"
            remedy = "If such a file lies beside it, close that program and read it again."
            notes.doubt("write-ahead-log", f"{cause} in -wal, which was not read.", remedy)
        return Table.of_columns(headings, [pa.concat_arrays(c) for c in zip(*batches, strict=True)])


def _declared_keys(database: sqlite3.Connection, table: str) -> Iterator[ForeignKey]:
    rows = sorted(database.execute(f"PRAGMA foreign_key_list({_quoted(table)})"))
    for _, group in groupby(rows, lambda row: row[0]):
        _, _, (parent, *_), own, its, *_ = zip(*group, strict=True)
        if None in its:  # the other table's primary key
            about = database.execute(f"PRAGMA table_info({_quoted(cell_text(parent))})")
            its = tuple(each[1] for each in sorted(about, key=lambda each: each[5]) if each[5])
        if len(own) == len(its):
            yield list(map(cell_text, own)), cell_text(parent), list(map(cell_text, its))


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _without_blobs(heading: str) -> str:
    column = _quoted(heading)
    return (
        f"CASE WHEN typeof({column}) != 'blob' THEN {column} "
        f"WHEN length({column}) <= {LONGEST_BINARY_KEY} THEN lower(hex({column})) END"
    )
