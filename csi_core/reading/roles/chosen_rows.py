"""The rows that the user chose to keep or to drop by a column's values."""

from collections import defaultdict

import numpy as np
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.notices import Notice
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.arrays import Coded
from csi_core.reading.cells.numbers import is_number, to_number
from csi_core.reading.notes import Notes, listed, quoted
from csi_core.reading.options import ReadOptions
from csi_core.reading.rules import parsed
from csi_core.reading.table import Table, position


def ruled_values(table: Table, options: ReadOptions, option: str) -> dict[int, list[str]]:
    """The values of "keep" or "drop", by column. Rules for one column add up."""
    values: dict[int, list[str]] = defaultdict(list)
    for column, named in map(parsed, getattr(options, option) or ()):
        values[position(table, column, option)] += named
    return values


def not_chosen(table: Table, options: ReadOptions, notes: Notes) -> np.ndarray | None:
    if not (options.keep or options.drop):
        return None
    left_out = np.zeros(len(table), bool)
    for option in ("keep", "drop"):
        for index, values in ruled_values(table, options, option).items():
            is_named = _rows_with(table, index, values, option, notes)
            left_out |= is_named if option == "drop" else ~is_named
    if left_out.all():
        raise ReadError.of("no-rows-left", "No row is left.", "Check {keep} and {drop}.")
    return left_out


def matching(texts: list[str], value: str) -> list[str]:
    """As typed or, failing that, in any case or spelling of the number."""
    if value in texts:
        return [value]
    if is_number(value):
        return [text for text in texts if is_number(text) and to_number(text) == to_number(value)]
    return [text for text in texts if text.casefold() == value.casefold()]


def _rows_with(
    table: Table, index: int, values: list[str], option: str, notes: Notes
) -> np.ndarray:
    cells = _values(table, index)
    texts = cells.texts.to_pylist()
    found = {value: matching(texts, value) for value in values}
    if absent := [value for value in found if not found[value]]:
        held = [text for text, _ in value_counts(table, index)]
        cause = f"Column {quoted(table.label(index))} never holds {listed(absent)}; it holds"
        problem = Notice("absent-value", f"{cause} {listed(held)}.", f"Check {{{option}}}.")
        if option == "keep" and len(absent) == len(found):
            raise ReadError(problem)
        notes.warnings.append(problem)
    wanted = {text for each in found.values() for text in each}
    return np.array([text in wanted for text in texts])[cells.codes]


def value_counts(table: Table, index: int, most: int | None = None) -> list[tuple[str, int]]:
    """Over the whole table, the commonest first."""
    cells = _values(table, index)
    counts = np.bincount(cells.codes)
    top = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)][:most]
    pairs = zip(arrays.take(cells.texts, top).to_pylist(), counts[top].tolist(), strict=True)
    return sorted(pairs, key=lambda each: (-each[1], each[0]))


def _values(table: Table, index: int) -> Coded:
    """Shops give an order's status on its first line only; it holds for the other lines too."""
    cells = Coded.of(table.column(index))
    cells = cells.rewritten(pc.utf8_trim_whitespace(cells.texts))
    is_blank = cells.matches("^$")
    if not table.has_header or is_blank[0] or not is_blank.any():
        return cells
    orders = [at for at, name in enumerate(table.names) if names.meaning(name).kind == "order"]
    for order in {0, *orders[:2]} - {index}:
        codes = Coded.of(table.column(order)).codes
        if np.array_equal(is_blank[1:], codes[1:] == codes[:-1]):
            return Coded(cells.texts, cells.codes[~is_blank][np.cumsum(~is_blank) - 1])
    return cells
