"""Find the table in a `Grid`: past titles, comments and empty rows, with or without a header."""

import re
from itertools import zip_longest

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.names import names_table
from csi_core.reading.cells.numbers import is_rating
from csi_core.reading.finding.comments import comments
from csi_core.reading.finding.shape import MARKER, Row, RowWidths, recurs
from csi_core.reading.grid import Grid
from csi_core.reading.notes import Notes
from csi_core.reading.table import Table, numbered

TOP_ROWS, BODY_ROWS = 50, 100


def find_table(grid: Grid, header: bool | None, notes: Notes) -> Table:
    grid = _without_empty_rows(grid)
    is_comment = comments(grid)
    content = np.flatnonzero(~is_comment)[: TOP_ROWS + BODY_ROWS]
    if not len(content):
        raise ReadError.of("empty", "The file is empty, apart from any comments and separators.")
    rows = grid.rows(content[: max(5, np.searchsorted(np.cumsum(grid.widths[content]), 10**5))])
    heading, first = _header_and_first_row(rows, header)
    labels = None if heading is None else rows[heading]
    if header is not False and (stacked := _survey_header(rows)):
        labels, first = stacked
    start = int(content[first]) if first < len(content) else len(grid)
    if labels is None and header is not False and start > 0:
        labels = _commented_header(grid.rows(slice(start - 1, start))[0], rows[first])
    if labels and MARKER.match(labels[0]) and names.role(labels[0]):
        labels = [labels[0].lstrip("#%/ "), *labels[1:]]
    notes.assumed["Header"] = "no" if labels is None else "yes"
    if above := start - (labels is not None):
        notes.assumed["Rows above the table"] = f"{above:,}"
    top = grid.select(slice(start)).select(~is_comment[:start])
    is_comment[:start] = False
    left_out = {"a comment": grid.lines[is_comment]}
    body = grid.select(slice(start, None))
    if is_comment.any():
        body = body.select(~is_comment[start:])
    if not len(body):
        raise ReadError.of("empty", "There are no ratings under the header.")
    table = Table.of_grid(body, _column_names(labels, body), labels is not None, left_out)
    table.above = top
    return table


def _without_empty_rows(grid: Grid) -> Grid:
    blank_starts = b'\n \t"\xc2' + grid.separator.encode()[:1]
    suspects = np.flatnonzero(grid.starts_with(blank_starts))
    for index in range(2):
        suspects = suspects[arrays.matches(grid.select(suspects).column(index), r"^[\s\pZ]*$")]
    cells, rows, _ = grid.select(suspects).flat()
    empty = np.delete(suspects, rows[arrays.filled(cells)])
    return grid.select(np.delete(np.arange(len(grid)), empty)) if len(empty) else grid


def _commented_header(comment: Row, first_row: Row) -> Row | None:
    labels = comment[1:] if MARKER.fullmatch(comment[0]) else comment
    fits = len(labels) == len(first_row) and {"user", "item"} <= set(map(names.role, labels))
    return labels if fits else None


def _header_and_first_row(rows: list[Row], header: bool | None) -> tuple[int | None, int]:
    """The position of the header, if there is one, and of the first row of data."""
    shape = RowWidths(rows[len(rows) // 3 :])
    if header is not False:
        heading = _named_row(rows, shape)
        if heading is not None:
            return heading, heading + 1
    top = next((at for at, row in enumerate(rows[:TOP_ROWS]) if not shape.is_remark(row)), 0)
    if header is False:
        return None, top
    # Rows of text can follow one another: export details, group names, then the header.
    end, limit = top, min(len(rows) - 1, TOP_ROWS)
    while end < limit and shape.is_heading(rows[end], rows[end + 1 :]):
        end += 1
    if end > top:
        heading = max(range(top, end), key=lambda at: (len(set(rows[at]) - {""}), at))
        return heading, heading + 1
    return (top, top + 1) if header else (None, top)


def _named_row(rows: list[Row], shape: RowWidths) -> int | None:
    """The row above the data that names the most roles, if any names two."""
    best, most, data_rows = None, 1, 0
    for position, row in enumerate(rows[:TOP_ROWS]):
        roles = {names.role(cell) for cell in row[:60]} - {None}
        # A column may be headed by the very word that it holds.
        known = [cell if names.role(cell) else "" for cell in row[:2]] + row[2:]
        if shape.numeric and shape.fits(row):
            data_rows += 1  # or a detail of the export that happens to look like one
            if best is not None or data_rows > 3:
                break
        elif len(roles) > most and not recurs(known, rows[position + 1 :]):
            best, most = position, len(roles)
        elif best is not None and not roles and len(row) >= len(rows[best]):
            break
    return best


def _column_names(labels: Row | None, body: Grid) -> Row:
    sample = body.select(arrays.spread(len(body), 200))
    if labels is None:
        return numbered(int(sample.widths.max()))
    if sample.widths.min() > len(labels):
        rows = sample.rows(slice(50))
        firsts = {row[0] for row in rows if row}
        # R's write.table gives the row names no heading.
        one_longer = len(firsts) == len(rows) > 1 and max(map(len, rows)) == len(labels) + 1
        if one_longer and (all(map(str.isdigit, firsts)) or not names.role(labels[0])):
            return ["", *labels]
    return labels


def _survey_header(rows: list[Row]) -> tuple[Row, int] | None:
    """Survey tools write a header of two or three rows: its headings, and how many rows."""
    if len(rows) < 4:
        return None
    top, below, third = rows[:3]
    if third and all(cell.startswith('{"ImportId"') for cell in third):
        return below, 3  # Qualtrics: codes, questions, then its own IDs
    # SurveyMonkey: a question stands above the first of its items only.
    top = ["" if re.fullmatch(r"Unnamed: \d+", cell) else cell for cell in top]  # saved by pandas
    pairs = list(zip_longest(top, below, fillvalue=""))
    items_alone = sum(bool(item and not question) for question, item in pairs)
    are_items = not any(below[:1]) and not all(map(is_rating, filter(None, below)))
    # A title above a header with an empty corner has this shape too.
    second = "".join(below[1:2])
    is_asked = len(top) > 1 and (not second or second.endswith("Response") or top[1].count(" ") > 1)
    are_items &= is_asked and not (second and names_table(below[:4]))
    if not (items_alone > 1 and are_items and all(top[:2]) and all(third[:1])):
        return None
    headings, asked = [], ""
    for question, item in pairs:
        asked = question or asked
        is_item = item and not item.endswith("Response")
        headings.append(f"{asked} [{item}]" if is_item else question)
    return headings, 2
