"""What a table says about each person or item, by ID."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from csi_core.reading.cells import arrays
from csi_core.reading.cleaning.ids import trimmed
from csi_core.reading.table import Table

Details = dict[str, Mapping[str, str]]  # heading → ID → text
ABSENT = r"^(|NULL|null|N/A|NaN|nan|\\N)$"


def details_by_id(
    table: Table, columns: list[int], ids: pa.Array, known: np.ndarray, rows: np.ndarray | None
) -> Details:
    """The first text of each of the `known` IDs. `rows` is the table's row of each of `ids`."""
    if not columns:
        return {}
    coded, wanted = trimmed(ids), set(known)
    texts = coded.texts.to_pylist()
    rows = np.arange(len(ids)) if rows is None else rows
    firsts = _firsts(coded.codes, len(texts))
    details: Details = {}
    for index in columns:
        entries = firsts
        cells = trimmed(table.cells(index, rows[entries]))
        if cells.matches(ABSENT).any():  # a later row may have it
            column = trimmed(table.column(index))
            filled = np.flatnonzero(~column.matches(ABSENT)[rows])
            entries = filled[_firsts(coded.codes[filled], len(texts))]
            cells = arrays.Coded(column.texts, column.codes[rows[entries]])
        words = cells.texts.to_pylist()
        pairs = zip(coded.codes[entries].tolist(), cells.codes.tolist(), strict=True)
        if found := {texts[key]: words[word] for key, word in pairs if texts[key] in wanted}:
            details.setdefault(table.names[index], found)
    return details


def _firsts(codes: np.ndarray, count: int) -> np.ndarray:
    """Where each code first stands, in ascending order."""
    firsts = np.full(count, len(codes))
    np.minimum.at(firsts, codes, np.arange(len(codes)))
    return np.sort(firsts[firsts < len(codes)])
