"""Settings ↔ the page's query string."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from csi_core.errors import CsiError
from csi_core.methods import parse_methods
from csi_core.settings import LARGEST_SEED, Settings, number_text, whole_number

MOST_SEEDS = 100
MOST_METHODS = 20
LONGEST_LIST = 10_000


def parse_seeds(text: str) -> tuple[int, ...]:
    """Numbers and ranges, such as `0-4, 42`."""
    seeds: list[int] = []
    for part in re.split(r"[,;\s]+", re.sub(r"\s*[-–]\s*", "-", text.strip(", ;"))):
        if not (found := re.fullmatch(r"(\d{1,10})(?:-(\d{1,10}))?", part)):
            raise CsiError("Write the seeds as numbers or ranges, such as 0-9 or 1, 5, 42.")
        first = int(found[1])
        last = whole_number("The end of a range", int(found[2] or first), first, LARGEST_SEED)
        if len(seeds) + last - first >= MOST_SEEDS:
            raise CsiError(f"The page takes at most {MOST_SEEDS} seeds.")
        seeds += range(first, last + 1)
    return tuple(seeds)


def seeds_text(seeds: Sequence[int]) -> str:
    if len(seeds) > 2 and list(seeds) == list(range(seeds[0], seeds[0] + len(seeds))):
        return f"{seeds[0]}-{seeds[-1]}"
    return ",".join(map(str, seeds))


def _methods(specs: Sequence[str]) -> tuple[str, ...]:
    if len(specs) > MOST_METHODS:
        raise CsiError(f"The page takes at most {MOST_METHODS} methods.")
    return tuple(choice.spec for choice in parse_methods(specs))


_PARSERS: Mapping[str, Callable[[str], Any]] = {
    "threshold": float,
    "length": lambda text: whole_number("The list length", int(text), 1, LONGEST_LIST),
    "seeds": parse_seeds,
    "split": str,
    "test_fraction": float,
    "last_n": int,
    "tune": str,
    "min_user_likes": int,
    "min_item_likes": int,
    "sample_users": int,
    "sample_seed": int,
}


def from_query(query: Mapping[str, Sequence[str]], start: Settings) -> tuple[Settings, list[str]]:
    """The settings that the query asks for, and a notice for each value that was not usable."""
    settings, notices = start, []
    for key, texts in query.items():
        try:
            if key == "method":
                settings = replace(settings, methods=_methods(texts))
            elif (key, texts[-1]) == ("split", "file"):
                raise CsiError("A link cannot carry the test file.")
            elif key in _PARSERS:
                settings = replace(settings, **{key: _PARSERS[key](texts[-1])})
        except ValueError as error:
            cause = (
                str(error)[:300] if isinstance(error, CsiError) else "It is not a fitting number."
            )
            notices.append(f"The link's {key} was ignored, and the default is used. {cause}")
    return settings, notices


def to_query(settings: Settings, start: Settings) -> dict[str, list[str]]:
    """Only what differs from `start`, the settings of a page opened without a query."""
    query = {} if settings.methods == start.methods else {"method": list(settings.methods)}
    for key in _PARSERS:
        value = getattr(settings, key)
        if value == getattr(start, key):
            continue
        if key == "seeds":
            value = seeds_text(value)
        query[key] = [number_text(value) if isinstance(value, float) else str(value)]
    return query
