"""Finding the data's users and items under the spellings that they come back in."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress

import numpy as np

_PADDED_NUMBER = re.compile(r"0*(\d+?)(\.0+)?")


class Lookup:
    """An ID as it is. Failing that: without the apostrophe that keeps it text in a spreadsheet,
    as the number that a program made of it (007 as 7, 7 as 7.0), or by its title."""

    def __init__(self, ids: np.ndarray, titles: Mapping[str, str] | None = None) -> None:
        self.size = len(ids)
        self._exact = {name: index for index, name in enumerate(ids.tolist())}
        self._numbers = _if_unique((_number(name), at) for name, at in self._exact.items())
        named = ((title, self._exact.get(name)) for name, title in (titles or {}).items())
        self._titles = _if_unique(pair for pair in named if pair[1] is not None)

    def find(self, text: str) -> int:
        """The position among the IDs, or −1."""
        with suppress(KeyError):
            return self._exact[text]
        for spelling, known in (
            (text.removeprefix("'"), self._exact),
            (_number(text), self._numbers),
            (text, self._titles),
        ):
            if spelling in known:
                return known[spelling]
        return -1

    def share(self, texts: Iterable[str]) -> float:
        """How many of the texts that are not empty are known, from 0 to 1."""
        found = [self.find(text) >= 0 for text in texts if text]
        return sum(found) / max(len(found), 1)


def _number(text: str) -> str:
    found = _PADDED_NUMBER.fullmatch(text) if len(text) < 40 else None
    return found[1] if found else ""


def _if_unique(pairs: Iterable[tuple[str, int | None]]) -> dict[str, int]:
    listed = list(pairs)
    counts = Counter(key for key, _ in listed)
    return {key: at for key, at in listed if key and counts[key] == 1 and at is not None}
