"""The memory that reading a file is likely to take, told in milliseconds.

It runs in the caller's own process, so it uses no parser that could crash.
"""

from contextlib import suppress

from csi_core.machine import memory_limit
from csi_core.reading.formats import feather, parquet
from csi_core.reading.formats.json.parse import is_json
from csi_core.reading.guard import INTERPRETER_BYTES
from csi_core.reading.limits import MEGABYTE
from csi_core.reading.memory import Size, text_size
from csi_core.reading.unpacking.glimpse import glimpse

# Bytes of memory for a byte of the file, where its rows cannot be counted.
JSON_FACTOR, PACKED_FACTOR = 45, 40


def reading_bytes(content: bytes) -> int:
    """A generous guess for a queue. It refuses nothing, so it never passes the limit."""
    need: float = PACKED_FACTOR * len(content)
    with suppress(Exception):  # what is wrong with a file is for the reading to say
        need = _need(content)
    return int(min(need + len(content) + INTERPRETER_BYTES, memory_limit()))


def _need(content: bytes) -> float:
    if parquet.is_parquet(content):
        return _likely(parquet.rough_size(content))
    if feather.is_feather(content):
        return PACKED_FACTOR / 4 * feather.unpacked_bytes(content)
    head, size = glimpse(content)
    if is_json(head[:MEGABYTE]):
        return JSON_FACTOR * size
    if b"\0" in head[:1000] or head.lstrip()[:1] == b"<":
        return PACKED_FACTOR / 2 * size
    return _likely(text_size(head)) * size / max(len(head), 1)


def _likely(size: Size) -> float:
    """A narrow table has an entry for each row; a wide one may have one for each cell."""
    is_narrow = size.cells <= 5 * size.rows
    return min(2 * size.least, size.most) if is_narrow else size.most
