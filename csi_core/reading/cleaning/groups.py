"""The columns that sort people into groups, such as a country or consent to marketing."""

from collections.abc import Collection, Mapping

import numpy as np
import pyarrow as pa

from csi_core.reading.cells.arrays import trimmed
from csi_core.reading.profile import Column, Profile
from csi_core.reading.table import Table

Groups = dict[str, Mapping[str, np.ndarray]]  # heading → value → IDs

_MOST_COLUMNS, _MOST_VALUES = 20, 300
_CHANGES = 0.4  # people move house, and change their minds from one order to the next
_OTHER_KINDS = "money", "time", "amount", "order", "item", "title"


def groups_by_id(
    table: Table, key: int, taken: Collection[int | None], ids: pa.Array, rows: np.ndarray | None
) -> Groups:
    """A person is in the group of every value that one of their rows has. `key` is the column of
    people, `taken` are those that have another use, and `rows` is the row of each of `ids`."""
    profile, groups = Profile(table), Groups()
    free = [each for each in profile.columns if each.index != key and each.index not in taken]
    columns = [column for column in free if _is_a_grouping(profile[key], column)][:_MOST_COLUMNS]
    if not columns:
        return groups
    people = trimmed(ids)
    names = np.array(people.texts.to_pylist(), object)
    for column in columns:
        cells = trimmed(table.cells(column.index, rows))
        pairs = np.unique(cells.codes.astype(np.int64) * len(names) + people.codes)
        values, starts = np.unique(pairs // len(names), return_index=True)
        members, texts = np.split(names[pairs % len(names)], starts[1:]), cells.texts.to_pylist()
        found = {texts[value]: own for value, own in zip(values, members, strict=True)}
        groups.setdefault(column.name, {text: own for text, own in found.items() if text})
    return groups


def _is_a_grouping(person: Column, column: Column) -> bool:
    if not column.name or column.meaning.kind in _OTHER_KINDS or len(column.counts) > _MOST_VALUES:
        return False
    if column.holds_dates or column.holds_fractions:
        return False
    return not column.filled or person.fixes(column, _CHANGES)
