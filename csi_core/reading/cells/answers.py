"""A survey's answers in words or ticks, as numbers."""

import re
from functools import lru_cache

from csi_core.reading.cells.missing import is_missing
from csi_core.reading.cells.numbers import is_rating

# From 1 to 5, by groups of wordings.
LEVELS = [
    "strongly disagree|completely disagree|hate it|hated it|hate|strongly dislike|terrible|awful|"
    "very poor|very bad|very dissatisfied|very unsatisfied|very unlikely|not at all|never|"
    "dislike a great deal|dislike very much|not interested|not at all interested",
    "disagree|somewhat disagree|dislike|dislike it|disliked it|don't like it|didn't like it|poor|"
    "bad|dissatisfied|unsatisfied|somewhat dissatisfied|unlikely|somewhat unlikely|rarely|"
    "dislike somewhat|somewhat dislike|slightly interested",
    "neutral|neither agree nor disagree|neither like nor dislike|undecided|ok|okay|it's ok|"
    "it's okay|it was ok|meh|fair|average|neither satisfied nor dissatisfied|sometimes|"
    "neither likely nor unlikely|somewhat interested",
    "agree|somewhat agree|like|like it|liked it|good|satisfied|somewhat satisfied|likely|"
    "somewhat likely|often|like somewhat|somewhat like|interested",
    "strongly agree|completely agree|love it|loved it|love|strongly like|excellent|great|very good|"
    "very satisfied|very likely|always|like a great deal|like very much|very interested",
]
WORDED = {word: str(mark) for mark, text in enumerate(LEVELS, 1) for word in text.split("|")}
TICKS = dict.fromkeys(["x", "✓", "✔", "☑", "checked", "selected", "t", "oui", "si", "sí"], "1")
TICKS |= dict.fromkeys(["unchecked", "not selected", "☐", "f", "non"], "0")
NO_OPINION = re.compile(
    r"(i )?(have ?n[o']t|has ?n[o']t|did ?n[o']t|not|never) (yet )?"
    r"(seen?|read|tried|try|watch|heard|played|used|been|visited|applicable|rated).*"
    r"|(i )?do ?n[o']t know.*|no opinion|no answer|not sure"
)
LABELLED = re.compile(
    r"(\d{1,2}) *[-–=:.(] *([^\W\d].*)|([^\W\d]\D*)\((\d{1,2})\)"
)  # "5 - Loved it"


@lru_cache(maxsize=4096)
def as_mark(cell: str) -> str | None:
    """The answer as a number; empty for no opinion, and None if it is no answer in words."""
    text = _bare(cell)
    if labelled := LABELLED.fullmatch(text):
        return labelled[1] or labelled[4]
    return "" if NO_OPINION.fullmatch(text) else WORDED.get(text) or TICKS.get(text)


def label_of(cell: str) -> str:
    """The words of an answer that has a number too."""
    labelled = LABELLED.fullmatch(_bare(cell))
    return (labelled[2] or labelled[3]).strip(" )") if labelled else ""


def _bare(cell: str) -> str:
    return cell.lower().replace("’", "'").strip(" .!\ufe0f")


def is_worded(cell: str) -> bool:
    return _bare(cell) in WORDED


def is_answer(cell: str) -> bool:
    return is_missing(cell) or is_rating(cell) or as_mark(cell) is not None
