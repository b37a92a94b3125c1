"""The columns that describe a person or an item, and have no part in any result."""

from csi_core.reading.cells import names
from csi_core.reading.cells.numbers import DIGIT
from csi_core.reading.profile import Column

MOST_DETAILS = 6
# Before or after "name", these make it a person's.
PARTS_OF_NAMES = {"first", "last", "full", "given", "family", "contact", "user", "display"}
WHOLE_WORDS = {
    *("firstname", "lastname", "fullname", "surname", "forename", "username"),
    *("vorname", "nachname", "prenom", "apellido", "ansprechpartner"),
}


def names_of(person: Column | None, columns: list[Column], is_own: bool = False) -> list[Column]:
    """Names and e-mail addresses. A table that `is_own` to people has a row for each."""
    found = [
        column
        for column in columns
        if column.name and column.filled and not (column.is_numeric or column.is_constant)
        if column.holds_emails or _is_a_name(column)
        if is_own or (person and person.fixes(column, 0.1) and _tells_apart(person, column))
    ]
    return found[:MOST_DETAILS]


def _is_a_name(column: Column) -> bool:
    said, words = column.meaning, names.words(column.name)
    if names.is_firm(column.name) or not WHOLE_WORDS.isdisjoint(words):
        return True
    if "name" in words and not PARTS_OF_NAMES.isdisjoint(words):
        return True
    if "title" in words:  # Mr, or Sales Manager
        return False
    is_bare = said.kind == "user" and not (
        said.facet or said.is_loose or column.share(DIGIT.search)
    )
    return said.may_be_a_person or is_bare or (said.kind == "user" and said.facet == "name")


def _tells_apart(person: Column, column: Column) -> bool:
    """A customer has one sales representative too, but shares them with many."""
    is_part = not (PARTS_OF_NAMES | WHOLE_WORDS).isdisjoint(names.words(column.name))
    return is_part or len(column.counts) > column.filled * len(person.counts) / 3


def categories_of(item: Column, columns: list[Column], is_own: bool = False) -> list[Column]:
    """Words that are fixed for each item and shared by several."""
    found = [
        column
        for column in columns
        if column.name and _is_a_grouping(item, column)
        if is_own or (item.fixes(column, 0.02) and not column.fixes(item))
    ]
    found.sort(key=lambda column: (column.is_numeric, column.meaning.kind != "trait"))
    return sorted(found[:MOST_DETAILS], key=lambda column: column.index)


def _is_a_grouping(item: Column, column: Column) -> bool:
    said = column.meaning
    if said.kind in ("money", "time", "amount", "rating", "user", "order", "number", "event"):
        return False
    if column.filled < 0.3 or len(column.counts) < 2:
        return False
    if said.kind == "trait" and column.share(lambda cell: len(cell) > 80 or "//" in cell) < 0.1:
        return column.counts.max() > 1 or column.share(lambda cell: "|" in cell) > 0.1
    if len(column.counts) > len(item.counts) / 2 or column.is_numeric:
        return False
    return not (column.holds_dates or column.holds_fractions or column.holds_emails)
