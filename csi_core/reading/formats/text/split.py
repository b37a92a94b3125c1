"""Delimited text to a `Grid`, given its separator."""

from dataclasses import dataclass, field

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells.quotes import NEWLINE, SPACE, Spans, escaped, quoted_spans
from csi_core.reading.grid import Grid
from csi_core.reading.notes import Notes

TAB = ord("\t")
# Neither byte occurs in UTF-8, so they can stand in for a separator of several bytes.
FIRST_BYTE, LATER_BYTE = b"\xff", b"\xfe"
BLOCK_BYTES = 2**18  # small enough for the working arrays to stay in the processor's cache


@dataclass
class _Cuts:
    """Where one reading of a text ends its cells, and how well that reading fits."""

    ends: list[np.ndarray] = field(default_factory=list)
    widths: list[np.ndarray] = field(default_factory=list)
    faults: int = 0
    unclosed: list[int] = field(default_factory=list)
    ends_open: bool = False
    joins_lines: bool = False

    def fit(self) -> tuple[int, int]:
        return -self.faults, np.bincount(np.concatenate(self.widths)).max()


def split(data: bytes, separator: str, quote: str = '"', notes: Notes | None = None) -> Grid:
    """Without `notes` this is a trial on part of a file, where an open quote means nothing."""
    if not data.endswith(b"\n"):
        data += b"\n"
    quote = quote if quote.encode() in data else ""
    cuts, backslashes = _cut(data, separator, quote, False), False
    # Backslashes are escapes only if that leaves fewer odd quotes or more regular rows.
    if b"\\" in data and (cuts.faults or b"\\" + separator.encode() in data):
        other = _cut(data, separator, quote, True)
        if other.fit() > cuts.fit():
            cuts, backslashes = other, True
    if notes is not None and cuts.unclosed:
        _report_unclosed(data, separator, cuts, notes)
    ends, widths = np.concatenate(cuts.ends), np.concatenate(cuts.widths)
    firsts = np.cumsum(widths, dtype=ends.dtype) - widths
    lines = np.arange(1, len(widths) + 1, dtype=ends.dtype)
    if cuts.joins_lines:
        line_ends = np.flatnonzero(np.frombuffer(data, np.uint8) == NEWLINE)
        lines[1:] = np.searchsorted(line_ends, ends[firsts[1:] - 1]) + 2
    return Grid(data, ends, firsts, widths, lines, separator, quote, backslashes)


def _cut(data: bytes, separator: str, quote: str, backslashes: bool) -> _Cuts:
    cuts, start, size = _Cuts(), 0, BLOCK_BYTES
    position = np.int32 if len(data) < 2**31 - 8 else np.int64
    while start < len(data):
        stop = data.find(b"\n", start + size) + 1 or len(data)
        text = np.frombuffer(data[start:stop], np.uint8)
        is_end, boundary = _separators(data[start:stop], separator)
        escapes = escaped(text) if backslashes else np.arange(0)
        is_end[escapes[text[escapes] != NEWLINE]] = False
        ends = np.flatnonzero(is_end)
        if quote:
            is_quote = text == ord(quote)
            is_quote[escapes] = False
            spans = quoted_spans(text, boundary, is_quote)
            if spans.ends_open and stop < len(data):
                size *= 2  # a cell of several lines may go on past the block
                continue
            ends = _outside(text, ends, spans)
            cuts.faults += spans.faults
            cuts.unclosed += (spans.unclosed + start).tolist()
            cuts.ends_open = spans.ends_open
        widths = np.diff(np.flatnonzero(text[ends] == NEWLINE), prepend=-1)
        cuts.joins_lines |= bool(quote) and len(widths) < data.count(b"\n", start, stop)
        cuts.ends.append((ends + start).astype(position))
        cuts.widths.append(widths.astype(position))
        start, size = stop, BLOCK_BYTES
    return cuts


def _separators(data: bytes, separator: str) -> tuple[np.ndarray, np.ndarray]:
    """The bytes that end a cell, and all bytes that belong to separators and line ends."""
    text, mark = np.frombuffer(data, np.uint8), separator.encode()
    is_end = text == NEWLINE
    if separator == " ":
        boundary = is_end | (text == SPACE) | (text == TAB)
        is_end[1:] |= boundary[1:] & ~boundary[:-1]
        return is_end, boundary
    if len(mark) == 1:
        is_end |= text == mark[0]
        return is_end, is_end
    marked = np.frombuffer(data.replace(mark, FIRST_BYTE.ljust(len(mark), LATER_BYTE)), np.uint8)
    return is_end | (marked == FIRST_BYTE[0]), is_end | (marked >= LATER_BYTE[0])


def _outside(text: np.ndarray, ends: np.ndarray, spans: Spans) -> np.ndarray:
    """The cell ends that are not inside quotes."""
    if len(spans.closes) == len(ends) and (spans.closes + 1 == ends).all():
        return ends  # every cell is quoted, and none holds a separator
    first = np.searchsorted(ends, spans.opens)
    holding = np.flatnonzero(ends[first] < spans.closes)
    if not len(holding):
        return ends
    opens, closes = spans.opens[holding], spans.closes[holding]
    real = ~_swallows_rows(text, ends, opens, closes)
    change = np.zeros(len(ends), np.int8)
    change[first[holding[real]]] = 1
    change[np.searchsorted(ends, closes[real])] -= 1
    return ends[np.cumsum(change, dtype=np.int8) == 0]


def _swallows_rows(
    text: np.ndarray, ends: np.ndarray, opens: np.ndarray, closes: np.ndarray
) -> np.ndarray:
    """Stray quotes that happen to pair up: the lines from one to the other are whole rows."""
    lasts = np.flatnonzero(text[ends] == NEWLINE)
    widths = np.diff(lasts, prepend=-1)
    top, bottom = np.searchsorted(ends[lasts], opens), np.searchsorted(ends[lasts], closes)
    usual = np.bincount(widths).argmax()
    regular = np.r_[0, np.cumsum((widths == usual) & (usual > 1))]
    several = bottom > top
    whole = several & (regular[bottom + 1] - regular[top] >= 0.9 * (bottom - top + 1))
    # Among many real cells of several lines, a short one looks like whole rows by chance.
    return whole if whole.sum() > several.sum() / 2 else whole & (bottom - top > 5)


def _report_unclosed(data: bytes, separator: str, cuts: _Cuts, notes: Notes) -> None:
    if cuts.ends_open:
        last = cuts.unclosed[-1]
        later_lines = data[last : last + 65536].rstrip().split(b"\n")[1:]
        later_rows = sum(separator.encode() in line for line in later_lines)
        if later_rows <= len(later_lines) / 2:
            line = data.count(b"\n", 0, last) + 1
            raise ReadError.of(
                "damaged", f"The file is cut short: the quote on line {line:,} is never closed."
            )
    line = data.count(b"\n", 0, cuts.unclosed[0]) + 1
    notes.doubt("open-quote", f"The quote on line {line:,} is never closed, and was read as text.")
