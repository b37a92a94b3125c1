"""What a table's rows of data have in common, by which remarks and headings stand out."""

import re
from collections import Counter

from csi_core.reading.cells import names
from csi_core.reading.cells.missing import is_missing
from csi_core.reading.cells.numbers import DIGIT, is_number
from csi_core.reading.cells.times import is_date

Row = list[str]
MARKER = re.compile(r"#+|%+|//")


def recurs(row: Row, below: list[Row]) -> bool:
    """Whether a row's IDs come up again in other rows, as a header's names do not."""
    return any(
        other != row and cell and other[index : index + 1] == [cell]
        for index, cell in enumerate(row[:2])
        for other in below
        if not names.names_table(other[:6]) or any(map(is_number, other))
    )


class RowWidths:
    def __init__(self, rows: list[Row]) -> None:
        widths = Counter(map(len, rows))
        self.width, count = widths.most_common(1)[0]
        self.is_regular = count >= 0.8 * len(rows)
        self.is_marked = sum(bool(MARKER.match(row[0])) for row in rows if row) > len(rows) / 5
        columns = [
            [row[index] for row in rows if index < len(row) and not is_missing(row[index])]
            for index in range(min(max(widths), 40))
        ]
        numeric = [
            at for at, cells in enumerate(columns) if sum(map(_is_value, cells)) > 0.7 * len(cells)
        ]
        # Thinly filled columns count only in a matrix, which has no others.
        self.numeric = [at for at in numeric if len(columns[at]) > len(rows) / 4]
        self.numeric = self.numeric or (numeric if len(numeric) > 4 else [])
        self.with_digits = [
            index for index, cells in enumerate(columns) if cells and all(map(DIGIT.search, cells))
        ]

    def fits(self, row: Row) -> bool:
        wide_enough = len(row) > max(self.numeric[:3], default=0)
        return wide_enough and all(_is_value(row[at]) for at in self.numeric if at < len(row))

    def is_remark(self, row: Row) -> bool:
        """Whether a row at the top is a title, a comment or a detail of the export."""
        filled = sum(map(bool, row))
        if filled < 2:
            return self.width > 1 and (self.is_regular or not re.fullmatch(r"\w*\d", row[0]))
        if MARKER.match(row[0]) and len(row[0]) > 1 and not self.is_marked:
            return not self.fits(row) or (self.is_regular and len(row) != self.width)
        if row[0].endswith(":") and not DIGIT.search(row[0]):
            return self.is_regular and len(row) != self.width
        is_short = self.is_regular and len(row) < self.width - 1 + (self.width < 4)
        return is_short and not self.fits(row) and not DIGIT.search(row[0])

    def is_heading(self, row: Row, below: list[Row]) -> bool:
        if not row or recurs(row[:1], below):
            return False
        is_keyed = len({other[0] for other in below if other} - {""}) > 0.9 * len(below)
        if names.role(row[0]) and len(row[0]) > 1:
            # Only in a matrix can the other names be numbers; else this is a user called "critic".
            return is_keyed or not (self.numeric and self.fits(row))
        if not row[0] and all(row[1:]) and len(row) > 2 and is_keyed:  # the corner of a matrix
            return len(set(row)) > 0.9 * len(row) and len(row) >= self.width
        if row == [str(index) for index in range(len(row))] and len(row) > 1:
            # A data frame's default names, unless they could be a row like the others.
            stands_out = any(len(cell) > 8 or not is_number(cell) for cell in below[0][: len(row)])
            return stands_out or (len(row) == self.width > 2 and len(below) > 20)
        if recurs(row, below) and is_number(row[min(1, len(row) - 1)]):
            return False
        cells = [row[index] for index in self.numeric if index < len(row) and row[index]]
        if cells:
            is_text = not any(_is_value(cell) or is_missing(cell) for cell in cells)
            return is_text and not recurs(row, below) and not self._has_like_ids(row, below[0])
        if any(names.role(cell) for cell in row if len(cell) > 1 and cell.islower()):
            return not recurs(row, below)
        if any(map(DIGIT.search, row)):
            return False
        if self.with_digits:
            return len(below) > 3 and len(row) > self.with_digits[0]
        return len(below) > 20 and not recurs(row, below) and _all_recur(below)

    def _has_like_ids(self, row: Row, other: Row) -> bool:
        """Whether "u1, m1, five" is a bad row above "u2, m7, 4" rather than its header."""
        patterns = [[re.sub(r"\d+", "0", cell) for cell in each[:2]] for each in (row, other)]
        return patterns[0] == patterns[1] and bool(DIGIT.search(row[0]))


def _all_recur(rows: list[Row]) -> bool:
    """Whether no row is like a header would be: the only one with its user and with its item."""
    counts = Counter(pair for row in rows for pair in enumerate(row[:2]))
    once = [sum(count == 1 for (at, _), count in counts.items() if at == index) for index in (0, 1)]
    return (once[0] + 1) * (once[1] + 1) < len(rows) ** 2 / 200


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell.lower() in ("true", "false") or is_date(cell)
