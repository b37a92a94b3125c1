"""Compressed files and archives, opened in memory and within the limits."""

import bz2
import gzip
import io
import lzma
import math
import os
import re
import stat
import tarfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from csi_core.errors import ReadError
from csi_core.reading.limits import MEGABYTE, Limits
from csi_core.reading.memory import ROW_BYTES, require_guard, reserve
from csi_core.reading.notes import as_damage, brief, quoted

COMPRESSIONS: dict[str, tuple[bytes, Callable[[io.BytesIO], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
# Binary files and archives, and JSON, in which a line is not a row.
NO_TABLE_TEXT = re.compile(rb"[\x00-\x08]|[\[{]\s*\n|\A\W*[\[{]")
LOGGED_DATABASE = re.compile(rb"(?s)SQLite format 3\0..\x02\x02")  # it may have a -wal file
UNBOUNDED = zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA  # unpacked whole, whatever size they state
MOST_LAYERS = 4
KEPT_UNMEASURED = 64 * MEGABYTE
START_BYTES = 2**16
MEMBER_BYTES = 800  # in memory, for each file that an archive lists


@dataclass(frozen=True, eq=False)
class Member:
    """A file in an archive."""

    name: str
    size: int
    read: Callable[[], bytes]
    start: Callable[[], bytes]  # its first bytes

    @classmethod
    def of(cls, name: str, data: bytes | memoryview) -> "Member":
        return cls(name, len(data), lambda: bytes(data), lambda: bytes(data[:START_BYTES]))


def load(path: str | os.PathLike[str], limits: Limits) -> bytes:
    shown = brief(os.fspath(path), 200)
    try:
        with open(os.path.expanduser(path), "rb") as file:
            about = os.fstat(file.fileno())
            limits.check("unpacked_mb", about.st_size)
            reserve(about.st_size, "a file of this size")
            if not stat.S_ISREG(about.st_mode):
                return _read_all(file, limits)
            data, log = file.read(), f"{os.path.realpath(file.name)}-wal"
        if LOGGED_DATABASE.match(data) and not (os.path.isfile(log) and os.path.getsize(log)):
            return data[:18] + b"\1\1" + data[20:]  # marked as having no log
        return data
    except OSError as error:
        cause = f'"{shown}" cannot be opened: {error.strerror}.'
        if isinstance(error, FileNotFoundError):
            cause = f'There is no file "{shown}".'
        elif os.path.isdir(path):
            cause = f'"{shown}" is a folder. Name the ratings file in it.'
        raise ReadError.of("no-file", cause) from None


def decompress(data: bytes, limits: Limits) -> bytes:
    for _ in range(MOST_LAYERS):
        for kind, (mark, opener) in COMPRESSIONS.items():
            if re.match(mark, data):
                with as_damage(f"{kind} file"), opener(io.BytesIO(data)) as stream:
                    data = _read_all(stream, limits, KEPT_UNMEASURED)
                break
        else:
            return data
    raise ReadError.of("limit", "The file is compressed too many times over.")


def members(data: bytes, limits: Limits) -> list[Member] | None:
    """The files of a zip or tar archive; None for anything else."""
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        count = data.count(b"PK\x01\x02")
        reserve(MEMBER_BYTES * count, f"the list of its {count:,} files")
        with as_damage("zip file"):
            archive = zipfile.ZipFile(io.BytesIO(data))
        return [
            Member(
                entry.filename,
                entry.file_size,
                partial(_unzip, archive, entry, limits),
                partial(_unzip, archive, entry, limits, is_start=True),
            )
            for entry in archive.infolist()
            if entry.filename and not entry.is_dir()
        ]
    if data[257:263] in (b"ustar\x00", b"ustar "):
        reserve(len(data), "its files")
        with as_damage("tar file"), tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
            entries = [entry for entry in tar if entry.isreg() and not entry.issparse()]
        view = memoryview(data)
        return [Member.of(each.name, view[each.offset_data :][: each.size]) for each in entries]
    return None


def _unzip(
    archive: zipfile.ZipFile, entry: zipfile.ZipInfo, limits: Limits, is_start: bool = False
) -> bytes:
    if entry.flag_bits & 1:
        raise ReadError.of("password", "The zip file is protected by a password. Unpack it first.")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, *UNBOUNDED):
        raise ReadError.of("not-a-table", "The zip file uses a rare compression. Unpack it first.")
    if not is_start:
        limits.check("unpacked_mb", entry.file_size)
        reserve(2 * entry.file_size, f"{quoted(entry.filename)} unpacked")
    if entry.compress_type in UNBOUNDED:
        require_guard()
    with as_damage("zip file"), archive.open(entry) as stream:
        return stream.read(START_BYTES) if is_start else _read_all(stream, limits)


def _read_all(stream: Any, limits: Limits, most_kept: float = math.inf) -> bytes:
    """A stream does not state its size, so it is weighed as it comes. Past `most_kept` bytes it is
    only measured, and then read again."""
    kept, size, rows, is_table = io.BytesIO(), 0, 0, False
    while chunk := stream.read(MEGABYTE):
        is_table = is_table if size else not NO_TABLE_TEXT.search(chunk[:1000])
        size, rows = size + len(chunk), rows + is_table * chunk.count(b"\n")
        limits.check("unpacked_mb", size)
        need = max(2 * size, size + ROW_BYTES * rows)
        reserve(need, f"its first {rows:,} rows" if is_table else "it unpacked", 2 * need)
        if size <= most_kept:
            kept.write(chunk)
    if size <= most_kept:
        return kept.getvalue()
    stream.seek(0)
    return bytes(stream.read(size))
