"""What a survey's export adds to a wide table: questions as headings, and answers in words."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.reading.cells import arrays
from csi_core.reading.cells.answers import WORDED, as_mark
from csi_core.reading.cells.arrays import Coded
from csi_core.reading.cells.numbers import is_rating
from csi_core.reading.notes import Notes, brief, quoted
from csi_core.reading.options import control

# "Which did you like? [Up]", as Google Forms writes it, or "Which did you like? - Up".
QUESTION_AND_ITEM = [
    re.compile(r"(?s)(.*?)\s*\[(.+)\]"),
    re.compile(r"(?s)(.{8,}?\?)[\s.:/_>–-]+(.+)"),
    re.compile(r"(?s)((?:\S+ ){2,}?\S+?)(?: [-–>]+ |: )(.+)"),
]


def grid_items(headings: Sequence[str]) -> dict[int, str]:
    """The item in each heading that shares its question with others, by position."""
    for pattern in QUESTION_AND_ITEM:
        split = {
            at: found for at, name in enumerate(headings) if (found := pattern.fullmatch(name))
        }
        asked = Counter(found[1] for found in split.values())
        # Titles of a series also start alike, but they are few among the other titles.
        is_marked = pattern is not QUESTION_AND_ITEM[-1]
        least = 2 if is_marked else max(3, len(headings) / 4)
        items = {at: found[2].strip() for at, found in split.items() if asked[found[1]] >= least}
        if len(items) >= max(2, len(headings) / 10):
            are_distinct = len(set(items.values())) == len(items)
            return items if are_distinct else {at: headings[at] for at in items}
    return {}


def as_marks(answers: pa.Array, items: pa.Array, notes: Notes) -> pa.Array:
    """Words and ticks as numbers. A cell that repeats its item's name is a tick."""
    cells = Coded.of(answers)
    if len(cells.texts) > 10_000:
        return answers
    texts = cells.texts.to_pylist()
    if all(map(is_rating, texts)):  # so "like" and "dislike" alone are 1 and 0
        return answers
    marks = {text: mark for text in texts if (mark := as_mark(text)) is not None}
    if worded := {text: mark for text, mark in marks.items() if text.lower() in WORDED}:
        ordered = sorted(worded, key=worded.__getitem__)
        notes.assumed["Answers"] = ", ".join(f"{brief(text)} = {worded[text]}" for text in ordered)
    numbers = arrays.from_texts([marks.get(text, text) for text in texts])
    one = arrays.from_texts(["1"])[0]
    is_tick = pc.and_(pc.equal(answers, items), pc.invert(pc.utf8_is_numeric(answers)))
    return pc.if_else(is_tick, one, arrays.take(numbers, cells.codes))


def respondents(names: pa.Array, notes: Notes) -> pa.Array:
    """Someone who left the name out is known by the row."""
    texts = pc.utf8_trim_whitespace(names).to_pylist()
    cells = Coded.of(arrays.from_texts([text or f"row {at}" for at, text in enumerate(texts, 1)]))
    counts = np.bincount(cells.codes)
    if counts.max() > 1 and "@" not in (name := cells.texts[int(counts.argmax())].as_py()):
        notes.warnings.append(
            f"The {counts.max()} answers of {quoted(name)} count as one person's. If they are "
            f"namesakes, set {control('user_column')} to none."
        )
    return arrays.take(cells.texts, cells.codes)
