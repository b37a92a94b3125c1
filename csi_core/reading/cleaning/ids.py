"""IDs are text, and come back as typed."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.reading.cells import arrays
from csi_core.reading.cells.arrays import Coded
from csi_core.reading.cells.missing import is_missing
from csi_core.reading.cells.names import STAND_IN
from csi_core.reading.notes import Notes, quoted
from csi_core.reading.rules import rule_text
from csi_core.reading.table import Table


def warn_of_crowds(ids: np.ndarray, codes: np.ndarray, table: Table, notes: Notes) -> None:
    """One user who has all the rows, or who stands for everyone that did not log in."""
    index = notes.columns.get("user")
    if index is None or len(codes) < 10:
        return
    if len(ids) == 1:
        notes.doubt("one-user", "All rows are one person's, and comparing needs many people.")
        return
    counts = np.bincount(codes)
    top, second = np.argsort(-counts, kind="stable")[:2]
    name, label = str(ids[top]), table.label(index)
    stands_out = counts[top] > 2 * counts[second] + 2
    are_codes = all(re.search(r"[\d@]", each) for each in ids[:200] if each != name)
    if (stands_out and STAND_IN.match(name)) or (are_codes and is_missing(name)):
        cause = f"User {quoted(name)} has {counts[top]:,} rows and may stand for all guests."
        remedy = "To leave them out, set {drop} to {rule}."
        notes.doubt("guests", cause, remedy, rule=rule_text(label, name))


def equal_to(column: Coded, text: str) -> np.ndarray:
    wanted = arrays.from_texts([text.lower()])[0]
    return arrays.to_numpy(pc.equal(pc.utf8_lower(column.texts), wanted))[column.codes]


def sorted_ids(
    column: Coded, rows: np.ndarray | slice, role: str, notes: Notes
) -> tuple[np.ndarray, np.ndarray]:
    """The IDs in these rows, and each row's position among them. UTF-8 sorts by code point."""
    codes = column.codes[rows]
    used = np.zeros(len(column.texts), bool)
    used[codes] = True
    order = arrays.to_numpy(pc.sort_indices(column.texts))
    order = order[used[order]]
    positions = np.zeros(len(used), np.int32)
    positions[order] = np.arange(len(order))
    texts = arrays.take(column.texts, order)
    _warn_of_damage(texts, role, notes)
    return np.array(texts.to_pylist(), object), positions[codes]


def _warn_of_damage(texts: pa.Array, role: str, notes: Notes) -> None:
    if (rounded := arrays.matches(texts, r"^\d[.,]\d+E\+\d\d$")).any():
        notes.doubt(
            "rounded-id",
            f"The {role} ID {quoted(texts[int(rounded.argmax())].as_py())} looks rounded by a "
            f"spreadsheet, which may have merged different {role}s.",
        )
    if arrays.matches(texts, r"[^ -~]|\.0$").any():
        looks = Coded.of(
            pc.replace_substring_regex(pc.utf8_normalize(texts, "NFKC"), r"^(\d+)\.0$", r"\1")
        )
        counts = np.bincount(looks.codes)
        if counts.max() > 1:
            first, second, *_ = arrays.take(texts, np.flatnonzero(looks.codes == counts.argmax()))
            notes.doubt(
                "alike-ids",
                f"{quoted(first)} and {quoted(second)} look alike but are typed differently, so "
                f"they count as two {role}s.",
            )
