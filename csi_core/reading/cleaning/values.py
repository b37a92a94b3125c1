"""What a column's values mean: answers as marks, and marks as ratings or as amounts."""

import re

import numpy as np
import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.notices import Notice, as_notice
from csi_core.reading.cells import arrays, names, scales
from csi_core.reading.cells.answers import WORDED, as_mark, is_worded, label_of
from csi_core.reading.cells.arrays import Coded
from csi_core.reading.cells.missing import is_missing
from csi_core.reading.cells.numbers import WORDS, is_rating, plain_numbers, to_number
from csi_core.reading.notes import Notes, brief, listed, quoted
from csi_core.reading.options import ReadOptions, Unsettled
from csi_core.reading.roles.chosen_rows import matching
from csi_core.reading.rules import listed_values
from csi_core.reading.table import Entries

MOST_TEXTS, MOST_ANSWERS = 10_000, 20
SHORT_OF_A_TOP = (2, 3, 4, 6, 9)  # where the numbers end if the top of the scale is a word
SAY_WHICH = "Say which are likes with {like_values}."
# For a column that the user chose, any hint in its name will do.
COUNTED = re.compile(r"(?i)play|listen|(?<!dis)count|click|(?<!re)view|purchase|hours")
MARKED = re.compile(r"(?i)rating|score|star|grade|review|percent")


def as_marks(cells: Coded, entries: Entries, options: ReadOptions, notes: Notes) -> pa.Array:
    """For each distinct text, one that can be read as a number; empty for no opinion."""
    if options.like_values is not None:
        return _as_sorted(cells, options, notes)
    if entries.ranking is not None and options.rows_are is None:
        doubt = "Each row gives out the places 1, 2, 3 once each, so 1 may be the best."
        if "rank" in entries.ranking.lower():
            raise _unsettled("ranking", doubt, notes)
        notes.doubt("ranking", f"{doubt} The high ones count as likes.", SAY_WHICH)
    if len(cells.texts) > MOST_TEXTS or plain_numbers(cells.texts) is not None:
        return cells.texts
    counts = answer_counts(cells, options)
    if all(map(is_rating, counts)):  # so "like" and "dislike" alone are 1 and 0
        return cells.texts
    if len(counts) == 1 and entries.layout != "wide":  # one word is no scale
        return cells.texts
    marks = {text: mark for text in counts if (mark := as_mark(text)) is not None}
    _check_known({t: n for t, n in counts.items() if marks.get(t) != ""}, marks, notes)
    _check_direction(counts, marks, notes)
    if worded := sorted(filter(is_worded, marks), key=marks.__getitem__):
        notes.assumed["Answers"] = ", ".join(f"{brief(text)} = {marks[text]}" for text in worded)
    return arrays.from_texts([marks.get(text, text) for text in cells.texts.to_pylist()])


def answer_counts(cells: Coded, options: ReadOptions) -> dict[str, int]:
    """The commonest first, without blanks and the unrated value."""
    counts = np.bincount(cells.codes, minlength=len(cells.texts)).tolist()
    found = dict(zip(cells.texts.to_pylist(), counts, strict=True))
    unrated = [] if options.unrated is None else matching(list(found), str(options.unrated).strip())
    pairs = sorted(found.items(), key=lambda each: -each[1])
    return {text: n for text, n in pairs if n and not is_missing(text) and text not in unrated}


def _as_sorted(cells: Coded, options: ReadOptions, notes: Notes) -> pa.Array:
    if options.rows_are not in (None, "ratings"):
        raise ReadError.of("bad-option", "", "{like_values} needs {rows_are} to be ratings.")
    counts, given = answer_counts(cells, options), options.like_values or ""
    texts = list(counts)
    is_one = "," in given and given in counts  # an answer with a comma, typed without quotes
    found = {each: matching(texts, each) for each in ([given] if is_one else listed_values(given))}
    liked = {text.casefold() for each in found.values() for text in each}
    if absent := [value for value in found if not found[value]]:
        cause = f"Nobody answers {listed(absent)}; the answers are {_shown(counts)}."
        problem = Notice("absent-answer", cause, "Check {like_values}.")
        if not liked:
            raise Unsettled(problem)
        notes.warnings.append(problem)
    notes.assumed["Answers that are likes"] = listed([t for t in texts if t.casefold() in liked])
    marks = {text: "1" if text.casefold() in liked else "0" for text in texts}
    return arrays.from_texts([marks.get(text, "") for text in cells.texts.to_pylist()])


def _check_known(counts: dict[str, int], marks: dict[str, str], notes: Notes) -> None:
    """One unknown word may be the top of the scale, so nothing follows from the others."""
    total = sum(counts.values())
    numbers = {
        t: to_number(marks.get(t, t)) for t in counts if any(map(str.isdigit, t)) or "★" in t
    }
    numbers = {text: value for text, value in numbers.items() if value == value}
    unknown = [text for text in counts if text not in marks and not is_rating(text)]
    steps = {int(marks[text]) for text in counts if is_worded(text)}
    are_words = 2 * sum(counts[text] for text in numbers) < total
    if are_words:
        # Free text, or a column that is no scale at all, is refused later.
        is_scale = sum(list(counts.values())[:MOST_ANSWERS]) > 0.9 * total >= 0.9 * 2 * len(counts)
        has_yes = any(text.lower() in WORDS and not is_worded(text) for text in counts)
        lacks_top = bool(steps) and max(steps) < 4 and steps != {1, 3}
        asks = (
            (bool(unknown) and (is_scale or bool(steps))) or lacks_top or (has_yes and bool(steps))
        )
    else:
        unknown = [text for text in unknown if counts[text] >= max(3, total / 100)]
        lacks_end = min(numbers.values()) > 1 or max(numbers.values()) in SHORT_OF_A_TOP
        asks = bool(unknown) and (bool(steps) or lacks_end)
    # Words stand for 1 to 5, and so cannot be the ends of a longer run of numbers.
    usual = [value for text, value in numbers.items() if counts[text] >= max(3, total / 100)]
    if asks or (steps and max(usual, default=0) > 5):
        cause = f"The reader cannot tell which of these answers are likes: {_shown(counts)}."
        raise _unsettled("unknown-answer", cause, notes)
    if unknown and not are_words:
        notes.doubt(
            "unknown-answer",
            f"The answer {listed(unknown, 3)} is no number, and was skipped.",
            "If it means not rated, set {unrated}; if it is a like, set {like_values}.",
        )


def _check_direction(counts: dict[str, int], marks: dict[str, str], notes: Notes) -> None:
    """Numbered answers may count down, as "1 - Excellent" and school marks do."""
    labels = {int(marks[text]): label for text in counts if (label := label_of(text))}
    if len(set(labels.values())) < 2:
        return
    middle = (min(labels) + max(labels)) / 2
    known = {mark: int(WORDED[label]) for mark, label in labels.items() if label in WORDED}
    if sum((mark - middle) * (step - 3) for mark, step in known.items()) < 0:
        cause = f"The low numbers are the good answers: {_shown(counts)}."
        raise Unsettled.of("scale-direction", cause, SAY_WHICH)
    if not known:
        ends = [next(t for t in counts if label_of(t) == labels[end(labels)]) for end in (max, min)]
        notes.doubt(
            "scale-direction",
            f"{quoted(ends[0])} was taken to be better than {quoted(ends[1])}.",
            "If it is not, set {like_values}.",
        )


def _unsettled(code: str, cause: str, notes: Notes) -> Unsettled:
    other = "".join(e.cause for e in map(as_notice, notes.warnings) if e.code == "item-columns")
    more = " {other} To choose, set {columns}." if other else ""
    return Unsettled.of(code, cause, SAY_WHICH + more, other=other)


def _shown(counts: dict[str, int]) -> str:
    shown = ", ".join(f"{brief(text)} ({count:,})" for text, count in list(counts.items())[:8])
    return shown + ", …" * (len(counts) > 8)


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
