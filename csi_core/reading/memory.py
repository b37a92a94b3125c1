"""What a step of reading will take, weighed against CSI_MAX_MEMORY_GB before it is taken.

A step states the least that it needs and the most that it might. Past the limit, the least refuses
the file, and the most moves the reading to a process that cannot outgrow the limit (see `guard`).
"""

from contextvars import ContextVar
from dataclasses import dataclass

import numpy as np

from csi_core.machine import memory_limit, size_text
from csi_core.reading.limits import LimitError, Limits

# Bytes at the peak of reading, from files of two million ratings in each layout.
ROW_BYTES, CELL_BYTES = 90, 4
MOST_FOR_A_CELL, MOST_FOR_AN_ENTRY, MOST_COPIES_OF_TEXT = 150, 300, 6
SAMPLE_BYTES = 2**17

can_move = ContextVar("can_move", default=False)


class NeedsGuard(BaseException):
    """Asks for the reading to start again in a process of its own. It is no parser's error."""


@dataclass(frozen=True)
class Size:
    """Of a table, before it is parsed."""

    rows: int
    cells: int
    text: int  # bytes
    most_cells: int = 0  # where the number is in doubt

    @property
    def least(self) -> int:
        return self.text + ROW_BYTES * self.rows + CELL_BYTES * self.cells

    @property
    def most(self) -> int:
        cells = max(self.cells, self.most_cells)
        return MOST_COPIES_OF_TEXT * self.text + MOST_FOR_A_CELL * cells


def reserve(need: float, what: str, most: float = 0) -> None:
    """`what` completes "Reading … needs". Without `most`, up to four times `need` is assumed."""
    limit = memory_limit()
    if need > limit:
        raise past_limit(what, need)
    if (most or 4 * need) > limit:
        require_guard()


def past_limit(what: str = "this file", need: float = 0) -> LimitError:
    limit = memory_limit()
    least = f"at least {size_text(need)}, " if need > 1.2 * limit else ""
    return LimitError.of(
        "limit",
        f"Reading {what} needs {least}more than the {size_text(limit)} of memory that is allowed. "
        "Use a smaller file, or set CSI_MAX_MEMORY_GB to raise the limit.",
    )


def reserve_table(size: Size, limits: Limits | None = None) -> None:
    """With `limits` if the size is known, and not just estimated."""
    if limits is not None:
        limits.check("rows", size.rows)
        limits.check("cells", size.cells)
        limits.check("unpacked_mb", size.text)
    rows = f"about {float(f'{size.rows:.2g}'):,.0f} rows"
    is_long = 2 * ROW_BYTES * size.rows > size.least
    reserve(size.least, rows if is_long else f"{rows} of this width", size.most)


def reserve_entries(count: int) -> None:
    """For layouts in which a cell, not a row, is a user and an item."""
    reserve(ROW_BYTES * count, f"{count:,} filled cells", MOST_FOR_AN_ENTRY * count)


def require_guard() -> None:
    """For a step whose memory cannot be told beforehand, or whose parser may abort."""
    if can_move.get():
        raise NeedsGuard


def text_size(data: bytes, separator: str | None = None) -> Size:
    """Counted in a sample of bytes from all over the text."""
    text = np.frombuffer(data, np.uint8)
    if len(text) > SAMPLE_BYTES:
        text = text[np.random.default_rng(0).integers(len(text), size=SAMPLE_BYTES)]
    counts = np.bincount(text, minlength=256) * (len(data) / max(len(text), 1))
    rows = int(counts[list(b"\n\r")].max()) + 1
    given = separator.encode(errors="replace")[:1] if separator and len(separator) < 3 else b""
    marks = counts[list({*b",;\t|: \x01", *given})].sum()
    return Size(rows, rows + int(counts[list(b",;\t|")].max()), len(data), rows + int(marks))
