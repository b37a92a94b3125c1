"""Delimited text to a `Grid`: find the separator by trying each on the first lines."""

import re
from collections import Counter

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells.names import names_table
from csi_core.reading.cells.numbers import is_number
from csi_core.reading.formats.text.split import split
from csi_core.reading.grid import Grid
from csi_core.reading.limits import MEGABYTE, Limits
from csi_core.reading.notes import Notes, quoted

NAMED = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
# With equal evidence the one that is rarer inside a cell wins.
HANDICAPS = {"\t": 0, "::": 0.01, "\x01": 0.01, ";": 0.02, "|": 0.03, ",": 0.04, "，": 0.1}
HANDICAPS |= {" ": 0.2}
WRAPPED_ROW = re.compile(rb'(?m)^"((?:[^"\n]++|"")++)";*$')
SEVERAL_LINES = re.compile(rb'(?<=[,;\t])"(?:[^"\n]|"")*+\n(?:[^"]|"")*+"(?=[,;\t\n])')  # one cell
# Lines whose tabs or commas mislead.
BLANK_SEPARATED = re.compile(
    rb"\d+ +\d+\t[\d.\t -]+"  # 1 2<tab>5
    rb"|[^\s,;|]+ +[^\s,;|]+ +\d,\d\d?(?: +[\d:/ -]+)?"  # u1 m1 4,5
    rb"|\w+:(?: \w*\d,?)+"  # u1: m1, m2
)
TRIAL_LINES, TRIAL_BYTES = 200, 2**18


def read_grid(data: bytes, separator: str | None, limits: Limits, notes: Notes) -> Grid:
    check_lines(data, limits)
    declared = re.match(rb'(?i)"?sep=([^\n"]|::)"?[,;\t]*\n', data)
    if declared:
        data = data[declared.end() - 1 :]
    data = _unwrapped(data)
    head = _head(data)
    if separator:
        separator = NAMED.get(separator.lower(), separator.replace("\\t", "\t"))
        if "\n" in separator or '"' in separator:
            raise ReadError.of("separator", "", "{separator} cannot be a line end or a quote.")
    else:
        separator = declared[1].decode() if declared else _guess_separator(head)
    words = {mark: word for word, mark in NAMED.items()}
    notes.assumed["Separator"] = words.get(separator, separator)
    if len(data) > limits.cells:
        marks = separator.encode()
        limits.check("cells", data.count(marks) + (data.count(b"\t") if marks == b" " else 0))
    grid = split(data, separator, _guess_quote(head), notes)
    if not data.endswith(b"\n") and len(grid) > 3 and grid.widths[-1] < grid.widths[-4:-1].min():
        notes.doubt("damaged", "The last line is shorter than the rest: the file may be cut short.")
    if separator.encode() not in data and _guess_separator(head).encode() in head:
        raise ReadError.of(
            "separator", f"No line holds the separator {quoted(separator)}.", "Set {separator}."
        )
    return grid


def check_lines(data: bytes, limits: Limits) -> None:
    if len(data) > limits.rows:
        limits.check("rows", data.count(b"\n") - 1)
    longest, start = int(limits.line_mb * MEGABYTE), 0
    while len(data) - start > longest:
        end = data.rfind(b"\n", start, start + longest + 1)
        if end < 0:
            limits.check("line_mb", longest + 1)
        start = end + 1


def _head(data: bytes) -> bytes:
    """The first lines, without comments, which may be many and split in their own way."""
    comments = re.match(rb"(?:(?:[#%] [^\n]*)?\n)*+", data)
    start = comments.end() if comments and comments.end() < len(data) else 0
    end = data.find(b"\n", start + TRIAL_BYTES)
    text = SEVERAL_LINES.sub(
        lambda cell: cell[0].replace(b"\n", b" "), data[start : end if end > 0 else None]
    )
    lines = text.split(b"\n", TRIAL_LINES)[:TRIAL_LINES]
    plain = [line for line in lines if line and not line.startswith((b"#", b"%", b"//", b"```"))]
    return b"\n".join(plain if len(plain) > 1 else lines)


def _guess_quote(head: bytes) -> str:
    cells = re.findall(rb"(?m)(?:^|[,;|:\t ])'[^'\n]+'(?=[,;|:\t ]|$)", head)
    return "'" if b'"' not in head and len(cells) > head.count(b"\n") / 2 else '"'


def _unwrapped(data: bytes) -> bytes:
    """Excel saves a row that it took for one cell as one quoted cell."""
    head = _head(data)
    rows = [row for row in WRAPPED_ROW.findall(head) if re.search(rb"[,;\t]", row)]
    first, second = [*head.split(b"\n", 2), b""][:2]
    is_header = WRAPPED_ROW.match(first) and first.count(b",") == second.count(b",") > 1
    if not is_header and (
        len(rows) < 2 or (len(rows) < 0.9 * head.count(b"\n") and b',""' not in rows[0])
    ):
        return data
    return WRAPPED_ROW.sub(lambda row: row[1].replace(b'""', b'"'), data)


def _guess_separator(head: bytes) -> str:
    present = [mark for mark in HANDICAPS if mark.encode() in head]
    if len(present) < 2:
        return present[0] if present else ":" if b":" in head else ","
    lines = head.split(b"\n")
    if sum(bool(BLANK_SEPARATED.fullmatch(line)) for line in lines) > len(lines) / 2:
        return " "
    if " " in present and any(_keeps_spaces_in_cells(head, mark) for mark in present[:-1]):
        present.remove(" ")
    return max(present, key=lambda mark: _evidence(head, mark) - HANDICAPS[mark])


def _keeps_spaces_in_cells(head: bytes, separator: str) -> bool:
    """Names such as "Toy Story 2" would otherwise pass for words and a number between spaces.

    They are names if the separator gives every line the same cells while spaces do not, or sets
    free phrases that recur. So they are if it splits nearly every line and sets free a first cell
    that recurs, as a user does and a "user item" pair does not, or is a tab between many cells.
    """
    grid = split(head, separator, _guess_quote(head))
    is_even = len(grid) > 3 and grid.widths.min() == grid.widths.max() > 1
    if is_even and np.ptp(split(head, " ", _guess_quote(head)).widths):
        return True
    rows = [row for row in grid.rows(slice(None)) if row]
    widths = [sum(map(bool, row)) for row in rows]
    distinct_rows = {tuple(row) for row in rows if len(row) > 1}
    phrases = [cell for row in distinct_rows for cell in row if re.search(r"[^\W\d] \w", cell)]
    if len(distinct_rows) > len(rows) / 3 and len(set(phrases)) < 0.8 * len(phrases):
        return True
    if sum(width > 1 for width in widths) < 0.9 * len(rows) or not rows:
        return False
    recurs = len({row[0] for row in rows}) <= len(rows) / 2
    return recurs or (separator == "\t" and bool(np.median(widths) > 3))


def _evidence(head: bytes, separator: str) -> float:
    """The right separator splits most lines, evenly, and sets numbers and known names free."""
    grid = split(head, separator, _guess_quote(head))
    rows = grid.rows(slice(None))
    split_rows = [row for row in rows if len(row) > 1]
    if not split_rows:
        return -1
    count = sum(map(bool, rows))
    widths = grid.widths[np.array([len(row) > 1 for row in rows])]
    regular = Counter(widths.tolist()).most_common(1)[0][1]
    numeric = sum(any(map(is_number, row[:8])) for row in split_rows)
    named = len(split_rows) > count / 4 and any(map(names_table, split_rows[:20]))
    return (len(split_rows) + regular + numeric) / (2 * count) + named
