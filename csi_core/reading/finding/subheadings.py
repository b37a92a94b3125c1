"""Survey tools write a header of two or three rows."""

import re
from itertools import zip_longest

from csi_core.reading.cells.names import names_table
from csi_core.reading.cells.numbers import is_rating
from csi_core.reading.finding.shape import Row


def survey_header(rows: list[Row]) -> tuple[Row, int] | None:
    """The headings, and how many rows they take."""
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
