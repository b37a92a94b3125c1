"""What stands in a cell that holds nothing. Every stage goes by these two lists."""

import re

import numpy as np

from csi_core.reading.cells import arrays

# Nobody and nothing has such a name.
_NO_NAMES = ["", r"\N", "#N/A", "#n/a", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NULL!", "#NUM!"]
# As programs and people spell them, which leaves out the first names Nan and Na.
_WORDS = "na n/a nan null none nil <na> undefined - – ? ."
_ALL = {*_NO_NAMES, *f"{_WORDS} {_WORDS.upper()} NaN NaT None Null Nil N/a".split()}
MISSING, _NO_NAME = (f"^({'|'.join(map(re.escape, sorted(each)))})$" for each in (_ALL, _NO_NAMES))


def is_missing(text: str) -> bool:
    return text in _ALL


def missing_ids(column: arrays.Coded) -> np.ndarray:
    """Among names, NULL and NA can be names. Among numbers they cannot."""
    is_absent = arrays.matches(column.texts, MISSING)
    if not is_absent.any():
        return np.zeros(len(column.codes), bool)
    are_numbers = arrays.matches(column.texts, r"^-?\d+(\.0+)?$")[~is_absent]
    is_numbered = len(are_numbers) and are_numbers.mean() >= 0.9
    return column.matches(MISSING if is_numbered else _NO_NAME)
