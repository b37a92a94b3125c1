"""The guesses that a user can override, and the bounds on what is read."""

import os
from dataclasses import dataclass, field, fields
from typing import Any

from csi_core.errors import ReadError
from csi_core.reading.notes import quoted

MEGABYTE = 2**20


def _option(label: str, help: str, choices: tuple[str, ...] = ()) -> Any:
    metadata = {"label": label, "help": help} | ({"choices": choices} if choices else {})
    return field(default=None, metadata=metadata)


@dataclass(frozen=True)
class ReadOptions:
    """Overrides of the reader's guesses. None, or empty text, leaves the guess to the reader."""

    user_column: str | int | None = _option("User column", "A name, or a number from 1.")
    item_column: str | int | None = _option("Item column", "A name, or a number from 1.")
    rating_column: str | int | None = _option(
        "Rating column", "A name, a number from 1, or none to count every row as a like."
    )
    time_column: str | int | None = _option("Time column", "A name, a number from 1, or none.")
    header: bool | None = _option("Header", "Whether the table starts with a row of column names.")
    separator: str | None = _option(
        "Separator", "comma, semicolon, tab, pipe, space, or the characters themselves."
    )
    encoding: str | None = _option("Encoding", "Such as utf-8, cp1252 or shift_jis.")
    sheet: str | int | None = _option("Sheet", "A workbook's sheet: a name, or a number from 1.")
    member: str | None = _option("File in archive", "The name of the ratings file in an archive.")
    layout: str | None = _option(
        "Layout",
        "long: one row a rating. wide: one row a user, one column an item. "
        "lists: one line a user, followed by that user's items.",
        ("long", "wide", "lists"),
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

    def __post_init__(self) -> None:
        for option in fields(self):
            value, choices = getattr(self, option.name), option.metadata.get("choices")
            if value == "":
                object.__setattr__(self, option.name, None)
            elif choices and value is not None and value not in choices:
                raise ReadError(
                    f"{control(option.name)} is one of {', '.join(choices)}, not {quoted(value)}."
                )


def control(option: str) -> str:
    """An option as messages name it: the page's label, then the flag."""
    label = next(each.metadata["label"] for each in fields(ReadOptions) if each.name == option)
    return f'"{label}" (--{option.replace("_", "-")})'


def is_none(value: object) -> bool:
    """Whether an option says that there is no such column or value."""
    return isinstance(value, str) and value.strip().lower() == "none"


class LimitError(ReadError):
    """A file is past one of the `Limits`."""


def _limit(default: int, problem: str, unit: int = 1) -> Any:
    return field(default=default, metadata={"problem": problem, "unit": unit})


@dataclass(frozen=True)
class Limits:
    """Bounds on a file. Each has a variable: CSI_MAX_ and its name in capitals."""

    upload_mb: int = _limit(200, "The upload is larger than {} MB", MEGABYTE)
    unpacked_mb: int = _limit(2048, "The file holds more than {} MB of data", MEGABYTE)
    rows: int = _limit(100_000_000, "The file has more than {} rows")
    cells: int = _limit(500_000_000, "The file has more than {} cells")
    line_mb: int = _limit(16, "A line is longer than {} MB", MEGABYTE)
    json_depth: int = _limit(100, "The JSON is nested more than {} levels deep")

    @classmethod
    def from_environment(cls) -> "Limits":
        found = {}
        for limit in fields(cls):
            variable = f"CSI_MAX_{limit.name.upper()}"
            if text := os.environ.get(variable, "").strip():
                if not (text.isdecimal() and len(text) < 19 and int(text) > 0):
                    raise ReadError(f"{variable} is a whole number above 0, not {quoted(text)}.")
                found[limit.name] = int(text)
        return cls(**found)

    def check(self, name: str, amount: int) -> None:
        """Refuse an amount (of bytes, for the limits in MB) that is past the limit `name`."""
        about = next(each.metadata for each in fields(self) if each.name == name)
        bound = getattr(self, name)
        if amount > bound * about["unit"]:
            problem = about["problem"].format(f"{bound:,}")
            raise LimitError(f"{problem}. Set CSI_MAX_{name.upper()} to raise the limit.")
