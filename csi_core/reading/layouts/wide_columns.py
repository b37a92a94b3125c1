"""In a matrix, which column names the rows and which columns are items."""

import re

import numpy as np

from csi_core.reading.cells import names
from csi_core.reading.cells.answers import is_answer
from csi_core.reading.cells.numbers import (
    JESTER_UNRATED,
    is_rating,
    to_number,
)
from csi_core.reading.cells.times import is_date
from csi_core.reading.layouts.survey import grid_items
from csi_core.reading.options import ReadOptions, is_none
from csi_core.reading.profile import Column, Profile
from csi_core.reading.roles.naming import chosen
from csi_core.reading.table import Table


def key_column(table: Table, options: ReadOptions) -> int | None:
    """The column that names the rows; None if they are known only by their numbers."""
    if (index := chosen(table, options, "user")) is not None:
        return index
    if is_none(options.user_column):
        return None
    if table.has_header:
        grid = grid_items(table.names)
        for role in ("user", "item", "title"):
            for index in (at for at in names.ranked(table.names, role) if at not in grid):
                is_outer = index < 5 or index == len(table.names) - 1
                if grid and role == "user" and table.is_unique(index):
                    return index
                # A film called "Player" or "Film" heads a column of ratings, which repeat.
                if (
                    is_outer
                    and len(table.names[index]) > 1
                    and (not index or table.is_unique(index))
                ):
                    return index
        if names.is_index(table.names[0]):
            return 0
        if table.share(0, is_date) > 0.5 or (grid and (0 in grid or not table.is_unique(0))):
            return None
    cells = table.sample(0)
    is_key = len(set(cells)) == len(cells) and all(cells) and not counts_ratings(table)
    return 0 if is_key or is_text(table, 0) else None


def counts_ratings(table: Table) -> bool:
    """Whether each row starts with its number of ratings, as Jester's rows do."""
    rows = [row for row in table.sample_rows[:20] if row]
    counts = [
        sum(is_rating(cell) and to_number(cell) != JESTER_UNRATED for cell in row[1:])
        for row in rows
    ]
    return not table.has_header and counts == [to_number(row[0]) for row in rows]


def item_columns(profile: Profile, key: int | None) -> dict[int, str]:
    """The items by position: a survey's grids, or else all columns but those at either edge
    that describe the user or sum up the row."""
    table, count = profile.table, len(profile.table.names)
    if table.has_header and (grid := grid_items(table.names)):
        return {at: item for at, item in grid.items() if at != key}
    others = {key, 0 if key is None and counts_ratings(table) else None}
    edges = [profile[at] for at in {*range(min(count, 8)), *range(max(count - 3, 0), count)}]
    are_marks = count > 4 and sum(not is_large(column) for column in edges) > len(edges) / 2
    are_questions = 2 * sum(name.endswith("?") for name in table.names) >= count
    for column in edges:
        name, said = table.names[column.index], column.meaning
        is_index = column.index == 0 and key is not None and names.is_index(name)
        is_about_user = said.kind in ("question", "measure") or said.facet == "id"
        if (
            is_text(table, column.index)
            or is_index
            or name.lower() in ("age", "timestamp")
            or re.match(names.TOTALS, name)
            or (names.role(name) and not column.filled)
            or (name.endswith("?") and name.count(" ") > 3 and "you" in name and not are_questions)
            or (is_about_user and are_marks and is_large(column))
        ):
            others.add(column.index)
    return {at: name for at, name in enumerate(table.names) if at not in others and name}


def is_text(table: Table, index: int) -> bool:
    name = table.names[index]
    answers = table.share(index, lambda cell: is_answer(cell) or cell == name)
    return any(table.sample(index)) and answers < 0.5


def is_large(column: Column) -> bool:
    return (
        column.is_numeric and bool(np.mean(column.numbers > 10) > 0.5) and 99 not in column.numbers
    )
