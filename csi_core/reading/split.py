"""Delimited text to a `Grid`, given its separator."""

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.grid import Grid
from csi_core.reading.notes import Notes
from csi_core.reading.quotes import NEWLINE, SPACE, Spans, escaped, quoted_spans

TAB = ord("\t")
# Neither byte occurs in UTF-8, so they can stand in for a separator of several bytes.
FIRST_BYTE, LATER_BYTE = b"\xff", b"\xfe"


def split(data: bytes, separator: str, quote: str = '"', notes: Notes | None = None) -> Grid:
    """Without `notes` this is a trial on part of a file, where an open quote means nothing."""
    if not data.endswith(b"\n"):
        data += b"\n"
    text = np.frombuffer(data, np.uint8)
    is_end, boundary = _separators(data, separator)
    ends = np.flatnonzero(is_end)
    backslashes = False
    if b"\\" in data and _escapes_separators(text, ends, escapes := escaped(text)):
        backslashes = True
        ends = np.setdiff1d(ends, escapes[escapes < len(text) - 1], assume_unique=True)
    if quote.encode() in data:
        spans, backslashes = _spans(data, boundary, ord(quote), backslashes)
        if notes is not None and len(spans.unclosed):
            _report_unclosed(data, separator, spans, notes)
        ends = _outside(text, ends, spans)
    else:
        quote = ""
    lasts = np.flatnonzero(text[ends] == NEWLINE)
    firsts = np.r_[0, lasts[:-1] + 1]
    lines = np.arange(1, len(lasts) + 1)
    if (quote or backslashes) and data.count(b"\n") > len(lasts):
        lines[1:] = np.searchsorted(np.flatnonzero(text == NEWLINE), ends[lasts[:-1]]) + 2
    return Grid(data, ends, firsts, lasts - firsts + 1, lines, separator, quote, backslashes)


def _separators(data: bytes, separator: str) -> tuple[np.ndarray, np.ndarray]:
    """The bytes that end a cell, and all bytes that belong to separators and line ends."""
    text, mark = np.frombuffer(data, np.uint8), separator.encode()
    newline = text == NEWLINE
    if separator == " ":
        boundary = newline | (text == SPACE) | (text == TAB)
        newline[1:] |= boundary[1:] & ~boundary[:-1]
        return newline, boundary
    if len(mark) == 1:
        newline |= text == mark[0]
        return newline, newline
    marked = np.frombuffer(data.replace(mark, FIRST_BYTE.ljust(len(mark), LATER_BYTE)), np.uint8)
    return newline | (marked == FIRST_BYTE[0]), newline | (marked >= LATER_BYTE[0])


def _line_widths(text: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """Where each line ends, its number of cells with quotes ignored, and the usual number."""
    lasts = np.flatnonzero(text[ends] == NEWLINE)
    widths = np.diff(lasts, prepend=-1)
    return ends[lasts], widths, int(np.bincount(widths).argmax())


def _escapes_separators(text: np.ndarray, ends: np.ndarray, escapes: np.ndarray) -> bool:
    """Whether a backslash before a separator leaves more lines regular when it is an escape."""
    escapes = escapes[
        (ends[np.searchsorted(ends, escapes)] == escapes) & (text[escapes] != NEWLINE)
    ]
    if not len(escapes):
        return False
    line_ends, widths, usual = _line_widths(text, ends)
    narrowed = widths - np.bincount(np.searchsorted(line_ends, escapes), minlength=len(widths))
    return bool(np.bincount(narrowed).max() > np.count_nonzero(widths == usual))


def _spans(data: bytes, boundary: np.ndarray, quote: int, backslashes: bool) -> tuple[Spans, bool]:
    """Backslashes escape quotes if that reading leaves fewer quotes out of place."""
    text = np.frombuffer(data, np.uint8)
    is_quote = text == quote
    plain = quoted_spans(text, boundary, is_quote)
    if plain.faults and b"\\" in data:
        is_quote[escaped(text)] = False
        other = quoted_spans(text, boundary, is_quote)
        if backslashes or other.faults < plain.faults:
            return other, True
    return plain, backslashes


def _outside(text: np.ndarray, ends: np.ndarray, spans: Spans) -> np.ndarray:
    """The cell ends that are not inside quotes."""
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
    line_ends, widths, usual = _line_widths(text, ends)
    top, bottom = np.searchsorted(line_ends, opens), np.searchsorted(line_ends, closes)
    regular = np.r_[0, np.cumsum(widths == usual)]
    several = bottom > top
    whole = several & (regular[bottom + 1] - regular[top] >= 0.9 * (bottom - top + 1))
    # Among many real cells of several lines, a short one looks like whole rows by chance.
    return whole if whole.sum() > several.sum() / 2 else whole & (bottom - top > 5)


def _report_unclosed(data: bytes, separator: str, spans: Spans, notes: Notes) -> None:
    last = int(spans.unclosed[-1])
    if not len(spans.opens) or last > spans.opens[-1]:
        later_lines = data[last : last + 65536].rstrip().split(b"\n")[1:]
        later_rows = sum(separator.encode() in line for line in later_lines)
        if later_rows <= len(later_lines) / 2:
            line = data.count(b"\n", 0, last) + 1
            raise ReadError(f"The file is cut short: the quote on line {line:,} is never closed.")
    line = data.count(b"\n", 0, int(spans.unclosed[0])) + 1
    notes.warnings.append(f"The quote on line {line:,} is never closed, and was read as text.")
