"""The bounds on what is read."""

import os
from dataclasses import dataclass, field, fields
from typing import Any

from csi_core.errors import ReadError
from csi_core.reading.notes import quoted

MEGABYTE = 2**20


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
                    raise ReadError.of(
                        "bad-option", f"{variable} is a whole number above 0, not {quoted(text)}."
                    )
                found[limit.name] = int(text)
        return cls(**found)

    def check(self, name: str, amount: int) -> None:
        """Refuse an amount (of bytes, for the limits in MB) that is past the limit `name`."""
        about = next(each.metadata for each in fields(self) if each.name == name)
        bound = getattr(self, name)
        if amount > bound * about["unit"]:
            problem = about["problem"].format(f"{bound:,}")
            raise LimitError.of(
                "limit", f"{problem}. Set CSI_MAX_{name.upper()} to raise the limit."
            )
