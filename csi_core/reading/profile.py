"""What each column of a table is like, measured once on a bounded sample of its rows."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.arrays import Coded
from csi_core.reading.cells.listing import list_mark
from csi_core.reading.cells.missing import MISSING
from csi_core.reading.cells.numbers import (
    DIGIT,
    is_rating,
    is_rating_or_missing,
    plain_numbers,
    to_number,
)
from csi_core.reading.cells.times import CLOCK_ONLY, COMPACT_DATE, DAY, is_date, is_epoch, to_times
from csi_core.reading.notes import quoted
from csi_core.reading.table import SAMPLE_ROWS, Table

# Drawn at random, so many rows show repeats even where each of five million users has two.
PROFILED_ROWS = 20_000
MOST_COLUMNS = 120
LISTED_ROWS, LONGEST_LIST = 2000, 1000  # looked at to tell whether cells list several items
EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.\w+")
FRACTION = re.compile(r"[-−]?\d*[.,]\d*[1-9]0*(e[-+]\d+)?|[$€£¥] ?-?[\d.,]+|-?[\d.,]+ ?[$€£%]")


def _holds(test: Callable[[str], object], above: float) -> "cached_property[bool]":
    return cached_property(lambda column: column.share(test) > above)


class Column:
    is_numeric = _holds(is_rating, 0.5)
    holds_clocks = _holds(CLOCK_ONLY.fullmatch, 0.9)
    holds_epochs = _holds(is_epoch, 0.7)
    holds_emails = _holds(EMAIL.fullmatch, 0.8)
    holds_fractions = _holds(FRACTION.fullmatch, 0.3)

    def __init__(self, table: Table, index: int, rows: np.ndarray | None) -> None:
        self.table, self.index, self._rows = table, index, rows
        self.name = table.names[index] if table.has_header else ""
        self.label = table.label(index)
        self.called = quoted(self.label) if self.name else f"column {self.label}"
        self.meaning = names.meaning(self.name)
        self._spreads: dict[int, tuple[int, int]] = {}

    def share(self, test: Callable[[str], object]) -> float:
        return self.table.share(self.index, test)

    @cached_property
    def cells(self) -> Coded:
        return Coded.of(pc.utf8_trim_whitespace(self.table.cells(self.index, self._rows)))

    @cached_property
    def present(self) -> np.ndarray:
        return ~self.cells.matches(MISSING)

    @cached_property
    def filled(self) -> float:
        return float(self.present.mean())

    @cached_property
    def counts(self) -> np.ndarray:
        """How often each distinct value occurs."""
        counts = np.bincount(self.cells.codes[self.present])
        return counts[counts > 0]

    @property
    def is_constant(self) -> bool:
        return len(self.counts) == 1 and self.counts[0] > 4

    @cached_property
    def is_row_key(self) -> bool:
        """Whether it differs on every row. Under a heading, a few repeats may be chance."""
        if len(self.table) < 8 or not self.filled or not self.table.is_unique(self.index):
            return False
        return bool(self.name) or len(self.table.column(self.index).unique()) == len(self.table)

    @cached_property
    def holds_few_words(self) -> bool:
        """Two to four words that come up again and again, as kinds do and people do not."""
        is_few = 1 < len(self.counts) <= min(4, self.counts.sum() / 15)
        return is_few and not self.share(DIGIT.search)

    @cached_property
    def numbers(self) -> np.ndarray:
        """The values of the cells that are numbers."""
        if (values := plain_numbers(self.cells.texts)) is not None:
            values = values[self.cells.codes]
        else:
            values = np.array([to_number(cell) for cell in self.table.sample(self.index)])
        return values[~np.isnan(values)]

    @cached_property
    def is_small(self) -> bool:
        """Whether the cells are numbers up to 10, as those of most rating scales are."""
        if self.share(is_rating_or_missing) < 0.9 or not len(self.numbers):
            return False
        return bool(np.mean(np.abs(self.numbers) <= 10) >= 0.995)

    @property
    def is_large(self) -> bool:
        return self.is_numeric and bool(np.mean(self.numbers > 10) > 0.5) and 99 not in self.numbers

    @cached_property
    def holds_dates(self) -> bool:
        return self.share(is_date) > 0.7 or self.share(COMPACT_DATE.fullmatch) == 1

    @cached_property
    def days_spanned(self) -> float:
        """By all but the outermost of its dates."""
        times = to_times(arrays.from_texts(self.table.sample(self.index)), None)
        if not times.are_dates:
            return 0
        return float(np.ptp(np.nanquantile(times.seconds, [0.02, 0.98])) / DAY)

    @cached_property
    def list_mark(self) -> str | None:
        """What separates the items, if the cells list several."""
        if self.share(is_rating) > 0.9 or self.holds_dates:  # "4,5" is one number
            return None
        is_plural = self.name.lower().endswith(("s", "list")) or self.meaning.kind == "question"
        codes = self.cells.codes[arrays.spread(len(self.cells.codes), LISTED_ROWS)]
        cells = pc.utf8_slice_codeunits(self.cells.texts, 0, LONGEST_LIST)
        return list_mark(arrays.take(cells, codes).to_pylist(), is_plural)

    @cached_property
    def steps(self) -> np.ndarray:
        """The whole numbers in the first rows; empty if the column holds anything else."""
        head = self.table.sample(self.index)[: SAMPLE_ROWS // 2]
        are_whole = all(cell.isdecimal() and len(cell) < 19 for cell in head)
        return np.array(list(map(int, head)) if are_whole else [], np.int64)

    @property
    def counts_rows(self) -> bool:
        if self.table.has_header and all(map(names.is_index, self.table.names[: self.index + 1])):
            return bool(len(self.counts) > 1 and self.counts.max() == 1)
        return bool(len(self.steps) > 4 and self.steps[0] < 2 and (np.diff(self.steps) == 1).all())

    def fixes(self, other: "Column", slack: float = 0.05) -> bool:
        """Whether rows that agree in this column agree in the other. A row key fixes any."""
        repeats, changes = self._spread(other)
        return changes <= slack * repeats

    def surely_fixes(self, other: "Column") -> bool:
        """The same, on so many repeats that chance is no explanation."""
        repeats, changes = self._spread(other)
        chance = float(((other.counts / max(other.counts.sum(), 1)) ** 2).sum())
        return changes <= 0.01 * repeats and chance < 0.9 and chance**repeats < 1e-4

    def _spread(self, other: "Column") -> tuple[int, int]:
        """How many rows repeat a value of this column, and how many disagree with that value's
        commonest partner. Both grow with the table, so their ratio does not depend on its size."""
        if other.index not in self._spreads:
            both, partners = self.present & other.present, len(other.cells.texts)
            own = self.cells.codes[both].astype(np.int64)
            pairs, counts = np.unique(own * partners + other.cells.codes[both], return_counts=True)
            starts = np.flatnonzero(np.diff(pairs // partners, prepend=-1))
            agreeing = int(np.maximum.reduceat(counts, starts).sum())
            self._spreads[other.index] = len(own) - len(starts), len(own) - agreeing
        return self._spreads[other.index]


class Profile:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._rows = None
        if len(table) > PROFILED_ROWS:
            drawn = np.sort(np.random.RandomState(0).randint(len(table), size=PROFILED_ROWS))
            self._rows = drawn[np.diff(drawn, prepend=-1) > 0]
        self._columns: dict[int, Column] = {}

    def __getitem__(self, index: int) -> Column:
        if index not in self._columns:
            self._columns[index] = Column(self.table, index, self._rows)
        return self._columns[index]

    @cached_property
    def columns(self) -> list[Column]:
        return [self[index] for index in range(min(len(self.table.names), MOST_COLUMNS))]

    def named(self, *kinds: str) -> list[Column]:
        return [column for column in self.columns if column.meaning.kind in kinds]

    def numbers_lines_of_orders(self, column: Column) -> bool:
        """Whether it holds 1, 2, 3 or 10, 20, 30 within groups of unequal size, in any order."""
        if not len(column.steps):
            return False
        rows = np.arange(min(len(self.table), PROFILED_ROWS))
        numbers = plain_numbers(pc.utf8_trim_whitespace(self.table.cells(column.index, rows)))
        if numbers is None or not (step := np.nanmin(numbers)) > 0:
            return False
        for other in (each for each in self.columns if each is not column):
            groups = Coded.of(self.table.cells(other.index, rows)).codes
            sizes, totals = np.bincount(groups), np.bincount(groups, numbers)
            fit = totals == step * sizes * (sizes + 1) / 2
            if len(set(sizes[fit])) > 1 and np.mean(fit[sizes > 1]) > 0.7:
                return True
        return False

    def is_line_key(self, column: Column) -> bool:
        """Among order lines, an ID that seldom repeats."""
        is_rare = len(column.counts) > 0.7 * column.counts.sum() > 20
        return is_rare and len(self.table) <= PROFILED_ROWS and bool(self.named("order"))

    def counts_lines(self, column: Column) -> bool:
        """Whether a column runs 1, 2, 3, 1, 2 and starts again when another one changes."""
        steps = column.steps
        if len(steps) < 6 or steps.min() > 1:
            return False
        goes_on, restarts = np.diff(steps) == 1, steps[1:] == steps.min()
        if min(goes_on.sum(), restarts.sum()) < 2 or (goes_on | restarts).mean() < 0.95:
            return False
        for other in self.columns:
            cells = np.array(self.table.sample(other.index)[: len(steps)], object)
            changes = cells[1:] != cells[:-1]
            if changes.any() and not changes[goes_on].any():
                return True
        return False
