"""Doubts, notes and errors as values, so that no code has to read their English."""

from collections.abc import Callable, Iterable
from string import Formatter
from typing import Any

# The label on the pages of each option that a remedy may name. `ReadOptions` adds its own.
LABELS = {
    "threshold": "Like threshold",
    "length": "List length",
    "seeds": "Split seeds",
    "split": "Likes to hide",
    "split_date": "Hide from",
    "test_fraction": "Test fraction",
    "test_file": "Test file",
    "last_n": "Last likes per user",
    "min_user_likes": "Minimum likes per user",
    "min_item_likes": "Minimum likes per item",
    "sample_users": "Sample of users",
    "fill": "Fill up lists",
    "effort": "Effort",
}


def control(option: str) -> str:
    """An option as messages name it: the page's label, then the flag."""
    return f'"{LABELS[option]}" (--{"no-" * (option == "join")}{option.replace("_", "-")})'


class Notice(str):
    """A message that is a string to whoever shows or saves it, and a value to the code.

    Args:
        code: Names the kind of notice, whatever its wording.
        cause: What was found, in whole sentences. It may hold the user's own text.
        remedy: What to do, as a template. A field in braces is one of `values`, or else an option
            that settles the notice. The user's own text goes in through `values`.
        **values: What the remedy's other fields stand for.

    >>> notice = Notice("long-lists", "The lists are long.", "Try {n} for {length}.", n=5)
    >>> print(notice)
    The lists are long. Try 5 for "List length" (--length).
    >>> notice.code, notice.cause, notice.options
    ('long-lists', 'The lists are long.', ('length',))
    """

    code: str
    cause: str
    remedy: str
    options: tuple[str, ...]

    def __new__(cls, code: str, cause: str, remedy: str = "", **values: object) -> "Notice":
        fields = (field for _, field, _, _ in Formatter().parse(remedy))
        options = [field for field in fields if field and field not in values]
        remedy = remedy.format(**values, **{option: control(option) for option in options})
        return _notice(code, cause, remedy, options)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A notice cannot be changed.")

    def __reduce__(self) -> tuple[Any, ...]:
        return _notice, (self.code, self.cause, self.remedy, self.options)

    def prefixed(self, place: str) -> "Notice":
        """The same notice after a few words that say where, such as `In "orders": `."""
        return _notice(self.code, place + self.cause, self.remedy, self.options)

    def reworded(self, reword: Callable[[str], str]) -> "Notice":
        """The same notice in other words, such as the terms of the data."""
        return _notice(self.code, reword(self.cause), reword(self.remedy), self.options)

    def with_remedy(self, remedy: str, **values: object) -> "Notice":
        """The same notice with one more thing to try."""
        more = Notice(self.code, "", remedy, **values)
        remedy = f"{self.remedy} {more.remedy}".strip()
        return _notice(self.code, self.cause, remedy, (*self.options, *more.options))


def as_notice(message: str | Exception) -> Notice:
    """The notice of a message or an error. Plain text, as a saved file has it, names no options."""
    if isinstance(message, Exception) and message.args and isinstance(message.args[0], Notice):
        return message.args[0]
    return message if isinstance(message, Notice) else Notice("text", str(message))


def _notice(code: str, cause: str, remedy: str, options: Iterable[str]) -> Notice:
    notice = str.__new__(Notice, " ".join(filter(None, (cause, remedy))))
    vars(notice).update(code=code, cause=cause, remedy=remedy, options=(*dict.fromkeys(options),))
    return notice
