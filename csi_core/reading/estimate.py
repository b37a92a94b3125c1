"""The memory that reading a file is likely to take, told in milliseconds.

It runs in the caller's own process, so it uses no parser that could crash.
"""

import io
import math
import re
import zipfile
from contextlib import suppress

from csi_core.machine import memory_limit
from csi_core.reading.formats import columnar
from csi_core.reading.formats.json.parse import is_json
from csi_core.reading.guard import INTERPRETER_BYTES
from csi_core.reading.limits import MEGABYTE
from csi_core.reading.memory import Size, text_size
from csi_core.reading.unpacking.unpack import COMPRESSIONS

# Bytes of memory for a byte of the file, where its rows cannot be counted.
JSON_FACTOR, PACKED_FACTOR = 45, 40
MOST_MEMBERS = 10_000
# Input is fetched in blocks, so a tighter packing than this may be far tighter than it seems.
TRUSTED_RATIO = 50


def reading_bytes(content: bytes) -> int:
    """A generous guess for a queue. It refuses nothing, so it never passes the limit."""
    need: float = PACKED_FACTOR * len(content)
    with suppress(Exception):  # what is wrong with a file is for the reading to say
        need = _need(content)
    return int(min(need + len(content) + INTERPRETER_BYTES, memory_limit()))


def _need(content: bytes) -> float:
    if columnar.is_parquet(content):
        return _likely(columnar.rough_size(content))
    if columnar.is_feather(content):
        return PACKED_FACTOR / 4 * columnar.unpacked_bytes(content)
    if content.startswith(b"PK\x03\x04"):
        if content.count(b"PK\x01\x02") > MOST_MEMBERS:
            return math.inf
        entries = zipfile.ZipFile(io.BytesIO(content)).infolist()
        return PACKED_FACTOR * max(entry.file_size for entry in entries)
    head, size = _glimpse(content)
    if is_json(head[:MEGABYTE]):
        return JSON_FACTOR * size
    if b"\0" in head[:1000] or head.lstrip()[:1] == b"<":
        return PACKED_FACTOR / 2 * size
    return _likely(text_size(head)) * size / max(len(head), 1)


def _likely(size: Size) -> float:
    """A narrow table has an entry for each row; a wide one may have one for each cell."""
    is_narrow = size.cells <= 5 * size.rows
    return min(2 * size.least, size.most) if is_narrow else size.most


def _glimpse(data: bytes) -> tuple[bytes, float]:
    """The start of the content, and about its whole size."""
    for mark, opener in COMPRESSIONS.values():
        if re.match(mark, data):
            with opener(packed := io.BytesIO(data[: 2 * MEGABYTE])) as stream:
                head, taken = stream.read(MEGABYTE), packed.tell()
            is_unknown = len(head) == MEGABYTE and len(head) > TRUSTED_RATIO * taken
            return head, math.inf if is_unknown else len(head) * len(data) / taken
    return data, len(data)
