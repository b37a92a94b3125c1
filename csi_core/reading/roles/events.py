"""Columns that say what happened in a row: viewed or bought, paid or refunded."""

import re

from csi_core.notices import Notice
from csi_core.reading.cells import vocabulary
from csi_core.reading.cells.numbers import DIGIT, is_rating_or_missing, to_number
from csi_core.reading.notes import brief
from csi_core.reading.profile import Column, Profile
from csi_core.reading.roles.chosen_rows import value_counts
from csi_core.reading.rules import rule_text

MOST_KINDS, MOST_UNKNOWN_KINDS = 15, 8
FOR, AGAINST, CALLED_OFF, OTHER = (
    re.compile(rf"(?i)(?<![a-z])({'|'.join(words.split())})")
    for words in (
        vocabulary.FOR_THE_ITEM,
        vocabulary.AGAINST_THE_ITEM,
        vocabulary.CALLED_OFF,
        vocabulary.OTHER_EVENTS,
    )
)


def event_columns(columns: list[Column], user: Column | None, item: Column) -> list[Column]:
    """Those with a word against the item come first."""
    found = [column for column in columns if _holds_events(column, user, item)]
    return sorted(found, key=lambda column: not _speaks_against(column))


def _holds_events(column: Column, user: Column | None, item: Column) -> bool:
    said = column.meaning
    if said.kind == "measure" and AGAINST.match(said.word):  # such as "returned": yes or no
        return len(column.counts) == 2 and column.is_numeric
    is_open = said.kind in ("event", "question", "") or said.word in ("type", "label")
    if not (is_open or said.kind == "rating") or not 0 < len(column.counts) <= MOST_KINDS:
        return False
    if column.is_numeric and column.share(is_rating_or_missing) > 0.9:
        return said.kind == "event" and said.word != "interaction" and not said.is_loose
    kinds = column.cells.texts.to_pylist()
    known = sum(any(words.search(kind) for words in (FOR, AGAINST, OTHER)) for kind in kinds)
    if item.surely_fixes(column) or max(map(len, kinds)) > 40:
        return False
    if said.kind == "event":
        is_plain = said.word != "state" and not said.is_loose
        return bool(known or (is_plain and not (user and user.surely_fixes(column))))
    is_called_off = any(map(CALLED_OFF.match, kinds)) and column.counts.sum() >= 8 * len(kinds)
    return (known > len(column.counts) / 2 or is_called_off) and not (
        said.kind == "rating" and said.is_sure
    )


def unknown_events(
    profile: Profile, columns: list[Column], user: Column | None, item: Column, time: Column | None
) -> list[Column]:
    """A few recurring words, in any language, that describe neither the person nor the item.
    An order or a sum paid says already that the rows are purchases. An item's own price does not:
    logs of views have it too."""
    is_paid = not all(item.surely_fixes(each) for each in profile.named("money"))
    if user is None or is_paid or profile.named("order"):
        return []
    found = [
        column
        for column in columns
        if column.meaning.kind in ("", "question") or column.meaning.word == "type"
        if 1 < len(column.counts) <= min(MOST_UNKNOWN_KINDS, column.counts.sum() / 8)
        if column.filled > 0.9 and not column.meaning.facet and column.share(_is_word) > 0.9
        if not (user.fixes(column, 0.01) or item.fixes(column, 0.01))
    ]
    return [each for each in found if not (time and _describes_visits(each, user, time))][:1]


def _is_word(cell: str) -> bool:
    return len(cell) <= 30 and not DIGIT.search(cell)


def _describes_visits(column: Column, user: Column, time: Column) -> bool:
    """Such as the shop: it is the same for all that a person takes at one time."""
    codes = [each.cells.codes.tolist() for each in (user, time, column)]
    visits, kinds = (len(set(zip(*codes[:count], strict=True))) for count in (2, 3))
    repeats = len(codes[0]) - visits
    return repeats > len(codes[0]) / 5 and kinds - visits <= repeats / 20


def _speaks_against(column: Column) -> bool:
    return any(map(AGAINST.search, column.cells.texts.to_pylist()))


def event_doubts(events: list[Column]) -> list[Notice]:
    """For the first column with several kinds, and any other with a word against the item."""
    mixed = [column for column in events if len(column.counts) > 1]
    return [_doubt(each) for each in mixed[:2] if each is mixed[0] or _speaks_against(each)]


def _doubt(column: Column) -> Notice:
    counts = [(kind, count) for kind, count in value_counts(column.table, column.index) if kind]
    shown = ", ".join(f"{brief(kind, 24)} ({count:,})" for kind, count in counts[:6])
    harmless = [kind for kind, _ in counts if not AGAINST.search(kind)]
    if column.meaning.kind == "measure":
        harmless = [kind for kind in harmless if to_number(kind) == 0]
    wanted = [kind for kind in harmless if FOR.search(kind)] or harmless[:1] or [counts[0][0]]
    cause = f"Rows count alike whatever {column.called} says: {shown}{', …' * (len(counts) > 6)}."
    rule = brief(rule_text(column.label, wanted[:3]), 100)
    return Notice("events", cause, "To count only some, set {keep}, such as {rule}.", rule=rule)
