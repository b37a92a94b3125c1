"""Ratings as read from a file, with a report of what was assumed on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Skipped:
    """The rows left out for one reason."""

    reason: str
    count: int
    lines: tuple[int, ...]  # the first few, counted from 1 as an editor shows them

    def __str__(self) -> str:
        rows = "1 row" if self.count == 1 else f"{self.count:,} rows"
        lines = ", ".join(map(str, self.lines)) + (", …" if self.count > len(self.lines) else "")
        where = f" ({'line' if self.count == 1 else 'lines'} {lines})" if self.lines else ""
        return f"{rows} skipped{where}: {self.reason}"


@dataclass(frozen=True)
class ReadReport:
    """How a file was read. `rows` is `skipped_rows + not_chosen + repeated + len(ratings)`."""

    name: str
    layout: str  # in any but "long", a row is one user-item entry
    rows: int
    skipped: tuple[Skipped, ...] = ()
    repeated: int = 0
    assumed: Mapping[str, str] = field(default_factory=dict)  # "Separator": "tab", ...
    warnings: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()  # the file's column names, or "1", "2", ... without a header
    preview: tuple[Mapping[str, str], ...] = ()  # the first rows as understood, in file order
    overrides: Mapping[str, Any] = field(default_factory=dict)  # the options given
    not_chosen: int = 0  # rows left out by the options "keep" and "drop"
    rows_are: str = "ratings"  # or "amounts", "events", "pairs"
    verb: str = ""  # what was done with the items, if the file says: "bought", "played"
    files: tuple[str, ...] = ()  # their names, if several were read together
    # The options that state how it was read: which tables, keys, columns and rows.
    plan: Mapping[str, Any] = field(default_factory=dict)

    @property
    def skipped_rows(self) -> int:
        return sum(group.count for group in self.skipped)

    @property
    def options_for_test_file(self) -> dict[str, Any]:
        """A test file is written like its training file, but its lines may be too short to
        show that they are lists or amounts, and it is not the same sheet or archive member."""
        own = ("sheet", "member", "key", "titles_id_column")
        options = {k: v for k, v in self.overrides.items() if k not in own}
        if self.layout in ("lists", "baskets"):
            options["layout"] = self.layout
        if self.rows_are == "amounts":
            options["rows_are"] = self.rows_are
        return options


@dataclass(frozen=True, eq=False)
class Visits:
    """Each time at which a pair's item was taken, once, sorted by pair and then by time. Every
    pair has at least one. A visit is all of one user's entries with the same time."""

    pairs: np.ndarray  # int32 positions among the pairs
    times: np.ndarray  # NaN where unknown, which comes first

    def of(self, kept: np.ndarray) -> "Visits":
        """Those of the pairs at the rising positions `kept`, which are numbered anew."""
        places = np.full(self.pairs[-1] + 1, -1, np.int32)
        if len(kept) == len(places):
            return self
        places[kept] = np.arange(len(kept))
        pairs = places[self.pairs]
        return Visits(pairs[pairs >= 0], self.times[pairs >= 0])


@dataclass(frozen=True, eq=False)
class Ratings:
    """One rating for each (user, item) pair, sorted by user and then by item."""

    user_ids: np.ndarray  # distinct `str` objects in code point order
    item_ids: np.ndarray
    users: np.ndarray  # int32 positions in `user_ids`, one for each rating
    items: np.ndarray
    values: np.ndarray | None  # float64; None when the file has no rating column
    times: np.ndarray | None  # float64, each pair's earliest; NaN where unknown
    report: ReadReport
    titles: Mapping[str, str] = field(default_factory=dict)  # item ID → title
    has_dates: bool = False  # `times` are seconds since 1970, not just numbers that grow with time
    visits: Visits | None = None  # None without times, or if they would only repeat `times`
    # Heading → ID → text. They change no result, and people's are never saved.
    user_details: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # names, e-mail
    item_details: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # categories
    # Heading → value → the people's IDs, for columns such as a country or consent. Never saved.
    user_groups: Mapping[str, Mapping[str, np.ndarray]] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.users)


def reported(ratings: Ratings, *warnings: str, **changes: Any) -> Ratings:
    """The same ratings, with more warnings and other changes in their report."""
    report = replace(ratings.report, warnings=ratings.report.warnings + warnings, **changes)
    return replace(ratings, report=report)
