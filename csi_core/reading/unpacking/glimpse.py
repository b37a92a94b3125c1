"""A look at what a packed file holds, in little time and memory whatever the file."""

import io
import math
import re
import zipfile

from csi_core.reading.limits import MEGABYTE
from csi_core.reading.unpacking.unpack import COMPRESSIONS

MOST_MEMBERS = 10_000
# Input is fetched in blocks, so a tighter packing than this may be far tighter than it seems.
TRUSTED_RATIO = 50


def glimpse(data: bytes) -> tuple[bytes, float]:
    """The start of the content (of a zip, its largest file), and about its whole size."""
    if data.startswith(b"PK\x03\x04"):
        return _largest_member(data)
    for mark, opener in COMPRESSIONS.values():
        if re.match(mark, data):
            with opener(packed := io.BytesIO(data[: 2 * MEGABYTE])) as stream:
                head, taken = stream.read(MEGABYTE), packed.tell()
            is_unknown = len(head) == MEGABYTE and len(head) > TRUSTED_RATIO * taken
            return head, math.inf if is_unknown else len(head) * len(data) / taken
    return data, len(data)


def _largest_member(data: bytes) -> tuple[bytes, float]:
    if data.count(b"PK\x01\x02") > MOST_MEMBERS:
        return b"\0", math.inf
    archive = zipfile.ZipFile(io.BytesIO(data))
    entry = max(archive.infolist(), key=lambda each: each.file_size)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return b"\0", entry.file_size
    with archive.open(entry) as stream:
        return stream.read(MEGABYTE), entry.file_size
