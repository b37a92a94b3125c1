"""Counts and lists as a sentence has them."""

from collections.abc import Sequence


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 user`, `1,200 users`."""
    return f"{count:,} {noun if count == 1 else plural or f'{noun}s'}"


def joined(words: Sequence[str], last_word: str = "and") -> str:
    """`a, b and c`."""
    *first, last = words
    return f"{', '.join(first)} {last_word} {last}" if first else last


def percents(*shares: float) -> list[str]:
    """With the fewest decimals that show each share, and tell unequal ones apart."""
    for decimals in range(5):
        rounded = [round(100 * share, decimals) for share in shares]
        visible = all(r >= 3 / 10**decimals for r, s in zip(rounded, shares, strict=True) if s)
        whole = all(r < 100 for r, s in zip(rounded, shares, strict=True) if s < 1)
        if visible and whole and len(set(rounded)) == len({round(s, 12) for s in shares}):
            break
    return [f"{100 * share:.{decimals if share else 0}f}%" for share in shares]
