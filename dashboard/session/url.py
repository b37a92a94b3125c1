"""Settings ↔ the page's query string."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from csi_core.checks import list_length, number_text, parse_seeds
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import declared
from csi_core.methods import parse_methods

MOST_SEEDS = 100
MOST_METHODS = 20
LONGEST_LIST = 10_000


def seeds_text(seeds: Sequence[int]) -> str:
    if len(seeds) > 2 and list(seeds) == list(range(seeds[0], seeds[0] + len(seeds))):
        return f"{seeds[0]}-{seeds[-1]}"
    return ",".join(map(str, seeds))


def _methods(specs: Sequence[str]) -> tuple[str, ...]:
    if len(specs) > MOST_METHODS:
        raise CsiError(f"The page takes at most {MOST_METHODS} methods.")
    return tuple(choice.spec for choice in parse_methods(specs))


def _yes_or_no(text: str) -> bool:
    if text.lower() not in ("true", "false", "1", "0"):
        raise CsiError("Write true or false.")
    return text.lower() in ("true", "1")


_PARSERS: Mapping[str, Callable[[str], Any]] = {
    **{name: each.kind for name, each in declared(Settings).items() if name != "methods"},
    **{name: _yes_or_no for name, each in declared(Settings).items() if each.kind is bool},
    "length": lambda text: list_length(int(text), LONGEST_LIST),
    "seeds": lambda text: parse_seeds(text, MOST_SEEDS),
}


def from_query(query: Mapping[str, Sequence[str]]) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The settings that the query asks for, and a notice for each value that was not usable."""
    asked, notices = {}, []
    for key, texts in query.items():
        try:
            if key == "method":
                asked["methods"] = _methods(texts)
            elif (key, texts[-1]) == ("split", "file"):
                raise CsiError("A link cannot carry the test file.")
            elif key in _PARSERS:
                asked[key] = getattr(Settings(**{key: _PARSERS[key](texts[-1])}), key)
            elif not key.startswith(("embed", "utm_")):
                raise CsiError("There is no such setting.")
        except ValueError as error:
            cause = (
                str(error)[:300] if isinstance(error, CsiError) else "It is not a fitting number."
            )
            notices.append(f"The link's {key[:40]} was ignored, and the default is used. {cause}")
    return asked, tuple(notices)


def to_query(asked: Mapping[str, Any], settings: Settings) -> dict[str, list[str]]:
    """What was asked for and is in force. The rest follows from the data."""
    asked = {key: value for key, value in asked.items() if value == getattr(settings, key)}
    query = {"method": list(asked["methods"])} if "methods" in asked else {}
    for key in _PARSERS:
        if (value := asked.get(key)) is None or (key, value) == ("split", "file"):
            continue
        if key == "seeds":
            value = seeds_text(value)
        query[key] = [number_text(value) if isinstance(value, float) else str(value)]
    return query
