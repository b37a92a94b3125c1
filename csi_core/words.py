"""Counts and lists as a sentence has them, and the words of the data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

# "like" is a noun only after a word that cannot stand before the verb. Quoted text names a
# control, which has one label on all data.
_GENERAL = re.compile(
    r"(?i)\"[^\"]*\"|“[^”]*”|--[\w-]+|\b(?:an item|(?:items?|people|persons?|users?|likes|liked)"
    r"|(?:(?<=\ba )|(?<=hidden )|(?<=training )|(?<=test )|(?<=any )|(?<=\d ))like)\b"
)


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 user`, `1,200 users`."""
    return f"{count:,} {noun if count == 1 else plural or f'{noun}s'}"


def joined(words: Sequence[str], last_word: str = "and") -> str:
    """`a, b and c`."""
    *first, last = words
    return f"{', '.join(first)} {last_word} {last}" if first else last


def percents(*shares: float) -> list[str]:
    """All with the same decimals: the fewest that show each share and tell unequal ones apart,
    within three digits of the largest."""
    largest = max(shares, default=0)
    for decimals in range(2 if largest >= 0.1 else 3 if largest >= 0.01 else 5):
        rounded = [round(100 * share, decimals) for share in shares]
        visible = all(r >= 3 / 10**decimals for r, s in zip(rounded, shares, strict=True) if s)
        whole = all(r < 100 for r, s in zip(rounded, shares, strict=True) if s < 1)
        if visible and whole and len(set(rounded)) == len({round(s, 12) for s in shares}):
            break
    return [f"{100 * share:.{decimals}f}%" for share in shares]


@dataclass(frozen=True)
class Terms:
    """A shop has customers, products and purchases."""

    person: str = "person"
    people: str = "people"
    item: str = "item"
    like: str = "like"
    liked: str = "liked"

    @property
    def items(self) -> str:
        return f"{self.item}s"

    @property
    def likes(self) -> str:
        return f"{self.like}s"

    @property
    def fan(self) -> str:
        """One of those who liked an item."""
        return "buyer" if self.liked == "bought" else "fan"

    def __call__(self, text: str) -> str:
        """The product's own wording in these terms. Put in names and users' text afterwards.

        >>> terms_for("bought")("People's hidden likes of an item")
        "Customers' hidden purchases of a product"
        """
        own = {
            "an item": f"{'an' if self.item[0] in 'aeiou' else 'a'} {self.item}",
            **dict.fromkeys(["person", "user"], self.person),
            **dict.fromkeys(["people", "persons", "users"], self.people),
            **{word: getattr(self, word) for word in ("item", "items", "like", "likes", "liked")},
        }

        def reworded(found: re.Match[str]) -> str:
            word = own.get(found[0].lower(), found[0])
            return word.capitalize() if found[0][0].isupper() else word

        text = _GENERAL.sub(reworded, text)
        return re.sub(rf"(?i)\b({self.people})(?<=s)'s\b", r"\1'", text)


def terms_for(verb: str) -> Terms:
    """`verb` is what the file says that people did with the items, if anything."""
    if verb == "bought":
        return Terms("customer", "customers", "product", "purchase", verb)
    if verb == "in the basket":
        return Terms("basket", "baskets", "product", "purchase", "bought")
    return Terms(liked=verb) if verb.isalpha() else Terms()
