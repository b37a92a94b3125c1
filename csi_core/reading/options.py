"""The guesses that a user can override."""

from dataclasses import dataclass, field, fields
from typing import Any

from csi_core.errors import ReadError
from csi_core.notices import LABELS
from csi_core.reading.notes import quoted
from csi_core.reading.rules import list_text, rule_texts

ROLES = ("user", "item", "rating", "time", "title")
LISTS, SWITCHES = ("like_values", "columns"), ("header", "join")
# The options that may be repeated, and how each is written.
RULES = {"keep": "COLUMN=A,B", "drop": "COLUMN=A,B", "key": "TABLE.COLUMN=TABLE.COLUMN"}


class Unsettled(ReadError):
    """The table holds answers, but only the user can say how to count them."""


def _option(label: str, help: str, choices: tuple[str, ...] = ()) -> Any:
    metadata = {"label": label, "help": help} | ({"choices": choices} if choices else {})
    return field(default=None, metadata=metadata)


@dataclass(frozen=True)
class ReadOptions:
    """Overrides of the reader's guesses. None, or empty text, leaves the guess to the reader."""

    user_column: str | int | None = _option(
        "User column", "A name, a number from 1, or none if each row is another person."
    )
    item_column: str | int | None = _option(
        "Item column", "A name, a number from 1, or A+B for two columns together."
    )
    rating_column: str | int | None = _option(
        "Rating column", "A name, a number from 1, or none to count every row as a like."
    )
    time_column: str | int | None = _option("Time column", "A name, a number from 1, or none.")
    header: bool | None = _option("Header", "Whether the table starts with a row of column names.")
    separator: str | None = _option(
        "Separator", "comma, semicolon, tab, pipe, space, or the characters themselves."
    )
    encoding: str | None = _option("Encoding", "Such as utf-8, cp1252 or shift_jis.")
    sheet: str | int | None = _option(
        "Sheet",
        "A workbook's sheet, a database's table or a MATLAB variable: a name, a number from 1, "
        "or A+B for several as one.",
    )
    member: str | None = _option(
        "File in archive", "The file of ratings in an archive or among several, or A+B for parts."
    )
    layout: str | None = _option(
        "Layout",
        "long: one row a rating. wide: one row a user, one column an item. "
        "lists: one line a user, followed by that user's items. "
        "baskets: one line a basket of items, and no user.",
        ("long", "wide", "lists", "baskets"),
    )
    unrated: str | float | None = _option(
        "Unrated value", "A rating that means not rated, such as 0 or 99, or none."
    )
    decimal: str | None = _option(
        "Decimal mark", "Settles whether 1,234 is a fraction or a thousand.", ("point", "comma")
    )
    date_order: str | None = _option(
        "Date order",
        "Settles whether 01/02/2024 is in February or in January.",
        ("day-first", "month-first"),
    )
    title_column: str | int | None = _option("Title column", "A name, a number from 1, or none.")
    rows_are: str | None = _option(
        "Rows are",
        "ratings: marks on a scale, of which the latest counts. amounts: they add up, returns "
        "subtract, and anything above 0 is a like. events or pairs: every row is a like.",
        ("ratings", "amounts", "events", "pairs"),
    )
    keep: tuple[str, ...] | None = _option(
        "Rows to count", "Count only the rows that hold one of these values in this column."
    )
    drop: tuple[str, ...] | None = _option(
        "Rows to leave out", "Leave out the rows that hold one of these values in this column."
    )
    like_values: str | None = _option(
        "Answers that are likes", "Such as Often,Always. Any other answer is no like."
    )
    columns: str | None = _option(
        "Item columns",
        "The columns of a wide table that are the items: names, questions, numbers from 1 or "
        "ranges, such as 4-9,12.",
    )
    join: bool | None = _option(
        "Join tables", "Whether to look for keys to orders, products and customers in other tables."
    )
    key: tuple[str, ...] | None = _option(
        "Key", "A join, such as order_lines.order_id=orders.id. A key of two columns is A+B."
    )
    titles_id_column: str | int | None = _option(
        "Titles' ID column", "The column of item IDs in the table of titles."
    )

    @property
    def given(self) -> dict[str, Any]:
        return {option: value for option, value in vars(self).items() if value is not None}

    def __post_init__(self) -> None:
        for option in fields(self):
            name, value = option.name, getattr(self, option.name)
            if name in LISTS and value is not None and not isinstance(value, str):
                value = list_text(value)  # as on the command line, where a saved file repeats it
            if value is None or value == "":
                value = None
            elif name in RULES:
                try:
                    value = rule_texts(value) or None
                except ValueError as error:
                    raise _miswritten(name, f"written {RULES[name]}", error) from None
            elif (choices := option.metadata.get("choices")) and value not in choices:
                raise _miswritten(name, f"one of {', '.join(choices)}", value)
            object.__setattr__(self, name, value)


LABELS.update({option.name: option.metadata["label"] for option in fields(ReadOptions)})


def _miswritten(option: str, rule: str, given: object) -> ReadError:
    remedy = f"{{{option}}} is {rule}, not {{given}}."
    return ReadError.of("miswritten", "", remedy, given=quoted(given))


def is_none(value: object) -> bool:
    """Whether an option says that there is no such column or value."""
    return isinstance(value, str) and value.strip().lower() == "none"
