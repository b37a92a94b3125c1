"""Whether a column's values are ratings on a scale, or amounts."""

import re

import numpy as np

from csi_core.reading.cells import names, scales
from csi_core.reading.notes import Notes
from csi_core.reading.table import Entries

# For a column that the user chose, any hint in its name will do.
COUNTED = re.compile(r"(?i)play|listen|(?<!dis)count|click|(?<!re)view|purchase|hours")
MARKED = re.compile(r"(?i)rating|score|star|grade|review|percent")


def _is_pivot_of_counts(entries: Entries, values: np.ndarray) -> bool:
    """A matrix that is mostly zeros or gaps, and then mostly ones, as no stars are."""
    if entries.layout != "wide" or entries.heading or entries.is_survey or values.min() < 0:
        return False
    counts = values[values > 0]
    room = len(entries.table) * (len(entries.table.names) - 1)
    is_sparse = 20 <= len(counts) < room / 2
    if not (is_sparse and 1 < counts.max() <= 10 and scales.is_whole(counts)):
        return False
    frequencies = np.bincount(counts.astype(int))
    return bool(
        frequencies[1] > 1.25 * frequencies[2:].max() and frequencies[1] > 2 * frequencies[-1]
    )


def what_values_are(entries: Entries, values: np.ndarray, notes: Notes) -> str:
    said, heading = names.meaning(entries.heading), entries.heading
    if said.kind == "amount":
        return "amounts"
    if _is_pivot_of_counts(entries, values):
        cause = "The cells are mostly empty or 0, and then mostly 1, so they were read as "
        cause += "quantities."
        notes.doubt("amounts-or-stars", cause, "If they are stars, set {rows_are} to ratings.")
        return "amounts"
    is_marked = bool(MARKED.search(heading)) or (said.kind == "rating" and said.is_sure)
    if scales.are_amounts(values, is_marked):
        return "amounts"
    high = values.max()
    if not is_marked and high > 1 and COUNTED.search(heading):
        return "amounts"
    is_off_scale = high > 10 and not (scales.usual_scale(values) or scales.fills_a_range(values))
    is_weight = said.kind == "number" and is_off_scale and np.mean(values > 0) > 0.8
    return "amounts" if is_weight else "ratings"
