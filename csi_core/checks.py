"""Checks of single values, with a message that says what is allowed."""

import math
import re
from numbers import Integral, Real
from typing import Any

from csi_core.errors import CsiError

LARGEST_SEED = 2**32 - 1
LONGEST_LIST = 10**9


def whole_number(name: str, value: Any, low: int, high: int = 2**53) -> int:
    """`value` as an int, or a message that says what is allowed."""
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole or not low <= int(value) <= high:
        allowed = f"of at least {low}" if high == 2**53 else f"from {low} to {high:,}"
        raise CsiError(f"{name} must be a whole number {allowed}, not {value!r}.")
    return int(value)


def list_length(value: Any, longest: int = LONGEST_LIST) -> int:
    return whole_number("The list length", value, 1, longest)


def finite_number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise CsiError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def parse_seeds(text: str, most: int = 100_000) -> tuple[int, ...]:
    """Numbers and ranges, such as `0-4, 42`."""
    seeds: list[int] = []
    for part in re.split(r"[,;\s]+", re.sub(r"(?<=\d)\s*[-–]\s*", "-", text.strip(", ;"))):
        if not (found := re.fullmatch(r"(\d{1,10})(?:-(\d{1,10}))?", part)):
            raise CsiError("Write the seeds as numbers or ranges, such as 0-9 or 1, 5, 42.")
        first = int(found[1])
        last = whole_number("The end of a range", int(found[2] or first), first, LARGEST_SEED)
        if len(seeds) + last - first >= most:
            raise CsiError(f"Give at most {most:,} seeds.")
        seeds += range(first, last + 1)
    return tuple(seeds)


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")
