"""A Feather file (version 1, or an Arrow file or stream) to a `Table` of text."""

import re
import warnings

import numpy as np
import pyarrow as pa

from csi_core.reading.formats.columnar import check_types, columnar_table, damage
from csi_core.reading.limits import Limits
from csi_core.reading.memory import Size, require_guard, reserve, reserve_table
from csi_core.reading.table import Table

MARK = re.compile(rb"(?s)ARROW1\x00\x00|FEA1\x00|\xff\xff\xff\xff...\x00")
FRAME_MARKS = (0x184D2204, 0xFD2FB528)  # LZ4 and Zstandard
HIGHEST_RATIO = 2**16  # neither of them packs tighter


def is_feather(data: bytes) -> bool:
    return MARK.match(data) is not None


def feather_table(data: bytes, limits: Limits) -> Table:
    size = unpacked_bytes(data)
    limits.check("unpacked_mb", size)
    reserve(size, "its unpacked columns")
    with damage("Feather"):
        table = _read(data)
        check_types(table.schema)
    reserve_table(Size(table.num_rows, table.num_rows * table.num_columns, size), limits)
    return columnar_table(table, "Feather", limits)


def unpacked_bytes(data: bytes) -> int:
    """Arrow does not tell without unpacking, but each packed buffer has its size in the eight
    bytes before its frame's mark, and starts at a multiple of eight."""
    words = np.frombuffer(data, "<u8", len(data) // 8)
    marks = words.view("<u4")[2::2]
    sizes = words[:-1][(marks == FRAME_MARKS[0]) | (marks == FRAME_MARKS[1])]
    return len(data) + int(sizes[sizes <= HIGHEST_RATIO * len(data)].sum(dtype=float))


def _read(data: bytes) -> pa.Table:
    source = pa.BufferReader(data)
    if data.startswith(b"FEA1"):
        from pyarrow.feather import read_table

        require_guard()  # damage crashes the parser of this version
        with warnings.catch_warnings(action="ignore"):  # that version 1 is deprecated
            return read_table(source)
    opener = pa.ipc.open_file if data.startswith(b"ARROW1") else pa.ipc.open_stream
    return opener(source).read_all()
