"""Ratings as people write them: 4.5, 4,5, 1,200, 4/5, "4 stars", ★★★★, yes."""

import contextlib
import math
import re
import unicodedata
from functools import lru_cache

import numpy as np
import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.cells.missing import is_missing
from csi_core.reading.notes import Notes, quoted

DIGIT = re.compile(r"\d")
NUMBER = re.compile(r"[-+−]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
WORDS = dict.fromkeys(["true", "yes", "y", "like", "liked", "up", "ja", "wahr", "vrai", "👍"], 1.0)
WORDS |= dict.fromkeys(["false", "no", "n", "dislike", "disliked", "down", "nein", "falsch"], 0.0)
WORDS |= dict.fromkeys(["faux", "👎"], 0.0)
UNIT = re.compile(r"\s*(%|(/|out of|of)\s*(5|10|20|100)(\.0)?)?\s*(stars?|sterne?|points?|★)?$")
JESTER_UNRATED = 99
GROUPED = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?"),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?"),
}


def is_number(text: str) -> bool:
    return NUMBER.fullmatch(text) is not None


def is_rating(text: str) -> bool:
    return not math.isnan(to_number(text))


def is_rating_or_missing(text: str) -> bool:
    return is_missing(text) or is_rating(text)


@lru_cache(maxsize=4096)
def to_number(text: str, decimal: str = ".") -> float:
    """NaN for what is no rating. The other mark groups thousands if it can, else is decimal."""
    text = _bare(text)
    if text in WORDS:
        return WORDS[text]
    if re.fullmatch("[★⭐]+½?☆*", text):
        return len(text.rstrip("½☆")) + text.count("½") / 2
    thousands = "," if decimal == "." else "."
    if GROUPED[thousands].fullmatch(text):
        text = text.replace(thousands, "")
    value = float(text.replace(",", ".")) if is_number(text) else math.nan
    return value if math.isfinite(value) else math.nan


def plain_numbers(texts: pa.Array) -> np.ndarray | None:
    """The quick way, for when every text is a number as programs write them, or empty."""
    present = arrays.filled(texts)
    with contextlib.suppress(pa.ArrowInvalid):
        numbers = texts if present.all() else texts.filter(arrays.to_arrow(present))
        # A cast that fails does so slowly, so try a few first.
        arrays.take(numbers, arrays.spread(len(numbers), 100)).cast(pa.float64())
        values = np.full(len(texts), np.nan)
        values[present] = arrays.to_numpy(numbers.cast(pa.float64()))
        values[np.isinf(values)] = np.nan
        return values
    return None


def to_numbers(
    texts: pa.Array, decimal: str | None, separator: str, is_amount: bool, notes: Notes
) -> np.ndarray:
    """The values of a column's distinct texts."""
    if decimal != "comma" and (values := plain_numbers(texts)) is not None:
        # Where semicolons separate, "8" beside "1.234" may both be counts.
        dotted = texts.filter(arrays.to_arrow(arrays.matches(texts, r"\.")))
        are_counts = is_amount or (values > 100).any()
        may_group = separator == ";" and not decimal and len(dotted) and are_counts
        if may_group and arrays.matches(dotted, f"^{GROUPED['.'].pattern}$").all():
            raise _ambiguous(dotted[0].as_py())
        return values
    cells = texts.to_pylist()
    decimal = decimal or _decimal_mark([_bare(cell) for cell in cells])
    if decimal == "comma":
        notes.assumed["Decimal mark"] = decimal
    return np.array([to_number(cell, "," if decimal == "comma" else ".") for cell in cells])


def _bare(text: str) -> str:
    """Without a unit, Excel's leading apostrophe, or spaces between thousands."""
    text = text[:60].strip(" '\ufe0f").lower().replace("\ufe0f", "")
    if not text[:1].isdigit() and text[:1] not in "-+−.,":
        return text
    text = unicodedata.normalize("NFKC", text.replace("½", ".5")).replace("−", "-")
    return re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", UNIT.sub("", text, count=1))


def _decimal_mark(cells: list[str]) -> str:
    with_comma = [cell for cell in cells if "," in cell and re.fullmatch(r"[-+\d.,e]+", cell)]
    if not with_comma:
        return "point"
    if not all(GROUPED[","].fullmatch(cell) for cell in with_comma):
        return "comma"
    if any("." in cell or cell.count(",") > 1 for cell in with_comma) or any(
        is_number(cell) and "," not in cell and to_number(cell) > 10 for cell in cells
    ):
        return "point"
    raise _ambiguous(with_comma[0])


def _ambiguous(cell: str) -> ReadError:
    return ReadError.of(
        "decimal-mark",
        f"The rating {quoted(cell)} may be a fraction or a number of thousands.",
        "Set {decimal}.",
    )
