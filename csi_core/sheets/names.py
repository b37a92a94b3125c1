"""Finding users and items by what a person types."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from csi_core.errors import CsiError
from csi_core.likes.network import Network

_YEAR = re.compile(r"\(\d{4}\)\s*$")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_ACCENTS = re.compile("[\u0300-\u036f'’]")
_STROKED = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "ı": "i"})
_MOST_HINTS = 3


def plain_words(text: str) -> list[str]:
    """Without case, accents and punctuation."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).casefold().translate(_STROKED)
    return re.findall(r"[^\W_]+", _ACCENTS.sub("", text.lower()))


def position(ids: np.ndarray, wanted: object) -> int | None:
    text = str(wanted).strip()
    index = int(np.searchsorted(ids, text))
    return index if index < len(ids) and ids[index] == text else None


def find_user(network: Network, name: object) -> int:
    index = position(network.user_ids, name)
    if index is None:
        raise CsiError(
            f"There is no user {str(name)!r} with a like at this threshold and these filters."
            + _other_spellings(network.user_ids, name)
        )
    return index


def find_item(network: Network, name: object) -> int:
    """By ID, or else by a title that only one item has: as typed, or in any order of words and
    with or without its year."""
    if (index := position(network.item_ids, name)) is not None:
        return index
    titles = {item: network.titles[item] for item in network.item_ids if item in network.titles}
    typed, words = str(name).strip().casefold(), sorted(plain_words(str(name)))
    for is_meant in (
        lambda title: title.casefold() == typed,
        lambda title: words and sorted(plain_words(title)) == words,
        lambda title: words and sorted(plain_words(_YEAR.sub("", title))) == words,
    ):
        found = [item for item, title in titles.items() if is_meant(title)]
        if len(found) == 1:
            return find_item(network, found[0])
        if found:
            listed = ", ".join(f"{item} ({titles[item]})" for item in found)
            raise CsiError(f"Several items have the title {name!r}. Use an ID: {listed}.")
    near = [
        t for t in titles.values() if words and all(w in " ".join(plain_words(t)) for w in words)
    ]
    hint = f" Titles like it: {'; '.join(sorted(near, key=len)[:_MOST_HINTS])}." if near else ""
    raise CsiError(
        f"There is no item {str(name)!r} that anybody likes."
        + (_other_spellings(network.item_ids, name) or hint)
    )


def loosely(name: str) -> str:
    """The same for names that are probably meant alike: 13, 0013 and 13.0, or C-7 and c007."""
    words = plain_words(re.sub(r"^(\d+)\.0+$", r"\1", name.strip()))
    return re.sub(r"(?<!\d)0+(?=\d)", "", "".join(words))


def in_natural_order(ids: Sequence[str]) -> np.ndarray:
    """The positions of the IDs with numbers first and by their value, then the rest as text."""
    keys = [(0, Decimal(each), each) if _NUMBER.fullmatch(each) else (1, 0, each) for each in ids]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)


def _other_spellings(ids: np.ndarray, name: object) -> str:
    """IDs are text, so 4101 is not 4101.0, but it is probably what was meant."""
    wanted = loosely(str(name))
    alike = [repr(each) for each in ids if wanted and loosely(each) == wanted][:_MOST_HINTS]
    return f" Did you mean {' or '.join(alike)}?" if alike else ""
