"""What a survey's export adds to a wide table: ticks, namesakes, and doubts about its questions."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.reading.cells import arrays
from csi_core.reading.cells.arrays import Coded
from csi_core.reading.layouts.answer_kinds import echoed
from csi_core.reading.layouts.wide_columns import Matrix
from csi_core.reading.notes import Notes, listed
from csi_core.reading.table import Table

TICK = "✓"


def with_ticks(matrix: Matrix, answers: pa.Array, across: np.ndarray) -> pa.Array:
    """A cell that repeats its option's name is a tick. `across` is each answer's column."""
    cells = Coded.of(answers)
    if arrays.matches(cells.texts, r"^[-\d.,]*$").all():
        return answers
    options = [""] * len(matrix.table.names)
    for index, item in matrix.items.items():
        options[index] = (index in matrix.kinds and echoed(matrix.table, index)) or item
    named = pc.index_in(arrays.from_texts(options), value_set=cells.texts).to_pylist()
    codes = np.array(
        [
            -1 if at is None or text.isdigit() else at
            for at, text in zip(named, options, strict=True)
        ]
    )
    is_tick = arrays.to_arrow(cells.codes == codes[across])
    return pc.if_else(is_tick, arrays.from_texts([TICK])[0], answers)


def other_questions(matrix: Matrix) -> str:
    """A doubt, if other columns could be the items, or several questions were read as one."""
    if matrix.options.columns is not None:
        return ""
    taken, rest = [], []
    for group in matrix.groups:
        name = group.text or f"{matrix.label(min(group.items))} and the like"
        if not matrix.items.keys().isdisjoint(group.items):
            taken.append(name)
        elif group.text or not matrix.questions or group.kind is matrix.taken[0].kind:
            rest.append(name)
    if not taken or len(taken) + len(rest) < 2:
        return ""
    also = f", and not {listed(rest, 3)}" if rest else ""
    return f"The items are the columns of {listed(taken, 3)}{also}."


def respondents(table: Table, key: int, notes: Notes) -> pa.Array:
    """Someone who left the name out is known by the row."""
    texts = pc.utf8_trim_whitespace(table.column(key)).to_pylist()
    cells = Coded.of(arrays.from_texts([text or f"row {at}" for at, text in enumerate(texts, 1)]))
    counts = np.bincount(cells.codes)
    if counts.max() > 1 and "@" not in cells.texts[int(counts.argmax())].as_py():
        first, second = table.lines[cells.codes == counts.argmax()][:2]
        notes.doubt(
            "namesakes",
            f"{counts.max()} answers with one name, first on lines {first:,} and {second:,}, "
            "count as one person's.",
            "If they are namesakes, set {user_column} to none.",
        )
    return arrays.take(cells.texts, cells.codes)
