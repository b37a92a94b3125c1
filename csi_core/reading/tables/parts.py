"""Parts with the same headings, such as a file a month, are one table."""

import posixpath
import re
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.notices import as_notice
from csi_core.reading.cells import arrays, names
from csi_core.reading.grid import Grid
from csi_core.reading.limits import Limits
from csi_core.reading.memory import Size, reserve_table
from csi_core.reading.notes import Notes, brief, listed, quoted
from csi_core.reading.table import TOTALS_ROW, Table, totals_rows
from csi_core.reading.tables.catalog import Stored

TRAINING = re.compile(r"(train|learn)(ing)?(set|data)?\d*|base|tr")
HELD_OUT = re.compile(r"(test(ing)?|valid(ation)?|h[eo]ldout)(set|data)?\d*")
# Without a training side, these are as likely a town or a department.
BESIDE_TRAINING = re.compile(r"(e?val|evaluation|dev|probe|te)(set|data)?\d*")
PERIODS = """january february march april may june july august september october november december
    jan feb mar apr jun jul aug sep sept oct nov dec januar februar marz mai juni juli oktober
    dezember janvier fevrier mars avril juin juillet aout septembre octobre novembre decembre enero
    febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre spring summer
    autumn fall winter prior previous current old new archive train"""
PERIOD_WORDS = frozenset(PERIODS.split())
# Tables of people and items that do not say what people took.
ASIDE = re.compile(
    r"return(s|ed)?|refund(s|ed)?|retoure?[ns]?|cancell?(ed|ations?)|wish(es|lists?)?|merkliste"
    r"|wunschliste|block(ed|list)|blacklist|banned|dislike[sd]?|stocks?|inventory|feat(ures?)?"
)
COLUMNS_COMPARED = 40
PARTS = "Parts read as one table"  # the report's line for them


@dataclass(eq=False)
class StackedTable:
    """One table, in one part or several."""

    parts: list[Stored]
    limits: Limits
    is_held_out: bool = False  # the test file of a ready-made split
    label: str = ""  # its name in a key
    _notes: Notes = field(default_factory=Notes)

    @property
    def first(self) -> Stored:
        return self.parts[0]

    @property
    def name(self) -> str:
        return self.first.name

    @property
    def headings(self) -> list[str]:
        return self.first.headings

    @property
    def is_training(self) -> bool:
        return _place_in_split(self.first, TRAINING) is not None

    @cached_property
    def series(self) -> str:
        return series(self.first.stem)

    @property
    def is_aside(self) -> bool:
        return _is_aside(self.first)

    @cached_property
    def table(self) -> Table:
        self._notes = Notes()
        if len(self.parts) == 1:
            return self.first.open(self._notes)
        return _stacked(self.parts, self.limits, self._notes)

    def open(self, notes: Notes) -> Table:
        table = self.table
        notes.assumed |= self._notes.assumed
        notes.warnings += self._notes.warnings
        return table

    def doubts(self) -> list[str]:
        """About the reading of a table that is joined to another."""
        self.open(notes := Notes())
        prefix = f"In {quoted(self.name)}: " if len(self.parts) == 1 else ""
        return [as_notice(warning).prefixed(prefix) for warning in notes.warnings]


def series(name: str) -> str:
    """What is left of a name without its numbers and periods."""
    words = names.words(re.sub(r"[\d()\[\]]+", " ", name)[-80:])
    return " ".join(word for word in words if word not in PERIOD_WORDS)


def _is_aside(stored: Stored) -> bool:
    return any(map(ASIDE.fullmatch, names.words(stored.stem)))


def stacked_tables(
    stored: list[Stored], are_given: bool, are_set: bool, limits: Limits
) -> list[StackedTable]:
    """Parts have the same headings, and the names of a series. Any names will do for those that
    the user `are_set` as the ratings, and for files that `are_given` together."""
    alike: dict[Hashable, list[Stored]] = {}
    for each in stored:
        is_file = are_given and not (each.member and each.sheet)
        kind = (
            (each.rank if not each.headings else 0, _is_aside(each))
            if is_file
            else series(each.name)
        )
        kind = () if are_set and each.is_chosen else kind
        alike.setdefault((each.is_chosen, kind, _likeness(each)), []).append(each)
    has_training = any(_place_in_split(each, TRAINING) is not None for each in stored)
    held_out = (HELD_OUT, BESIDE_TRAINING) if has_training else (HELD_OUT,)
    found = []
    for group in _with_grown_parts(list(alike.values())):
        are_held_out = [_place_in_split(each, *held_out) is not None for each in group]
        is_split = any(are_held_out) and (has_training or not all(are_held_out) or len(group) == 1)
        parts: dict[Hashable, list[Stored]] = {}
        for each in group:
            place = _place_in_split(each, *held_out, TRAINING) if is_split else None
            parts.setdefault(None if are_set and each.is_chosen else place, []).append(each)
        found += [
            StackedTable(each, limits, is_split and are_held_out[group.index(each[0])])
            for each in parts.values()
        ]
    stems = Counter(table.first.stem.casefold() for table in found)
    for table in found:
        table.label = table.first.stem if stems[table.first.stem.casefold()] == 1 else table.name
    return found


def _with_grown_parts(groups: list[list[Stored]]) -> list[list[Stored]]:
    """A later export may have gained columns. Its name must differ only in the period, since a
    table of tags has the columns of the ratings too. The narrowest part comes first."""
    narrowest: dict[Hashable, list[Stored]] = {}
    joined = []
    for group in sorted(groups, key=lambda group: len(group[0].headings)):
        periods = frozenset(series(each.name) for each in group)
        earlier = narrowest.get(key := (group[0].is_chosen, periods))
        if earlier and _has_grown(earlier[0], group[0]):
            earlier += group
            joined.append(group[0])
        elif len(periods) == 1 and min(periods) not in ("sheet", "table", "data frame"):
            narrowest.setdefault(key, group)
    return [group for group in groups if group[0] not in joined]


def _has_grown(earlier: Stored, later: Stored) -> bool:
    if earlier.top is None or later.top is None or not names.names_table(earlier.headings):
        return False
    gained = set(_folded(later.top)) - set(_folded(earlier.top))
    is_kept = set(_folded(earlier.top)) < set(_folded(later.top))
    roles = {names.role(name) for name in gained if names.meaning(name).is_sure}
    return is_kept and roles.isdisjoint(("user", "item", "rating"))


def _place_in_split(stored: Stored, *patterns: re.Pattern[str]) -> str | None:
    """The file or sheet, or else the folder, whose name makes it a side of a ready-made split."""
    folder, file = posixpath.split(stored.member)
    for place, text in ((stored.name, f"{file} {stored.sheet}"), (folder, folder.split("/")[-1])):
        if any(pattern.fullmatch(word) for word in names.words(text) for pattern in patterns):
            return place
    return None


def _likeness(stored: Stored) -> Hashable:
    if (top := stored.top) is None:
        return stored
    if top.has_header:
        headings = _folded(top)
        return frozenset(headings) if len(set(headings)) == len(headings) else tuple(headings)
    is_ragged = top.grid is not None and np.mean(top.grid.widths == len(top.names)) < 0.5
    return is_ragged or len(top.names)


def _folded(table: Table) -> list[str]:
    return [" ".join(name.casefold().split()) for name in table.names]


def _stacked(parts: list[Stored], limits: Limits, notes: Notes) -> Table:
    """Line numbers run on from one part to the next."""
    tables, rows, cells, text = [], 0, 0, 0
    for part in parts:
        try:
            tables.append(table := part.open(own := Notes()))
        except ReadError as error:
            raise type(error)(
                as_notice(error).prefixed(f"In its part {quoted(part.name)}: ")
            ) from error
        part.close()
        rows, cells = rows + len(table), cells + len(table) * len(table.names)
        text += 0 if table.grid is None else 2 * len(table.grid.data)
        limits.check("rows", rows)
        limits.check("cells", cells)
        reserve_table(Size(rows, cells, text))
        notes.assumed = own.assumed | notes.assumed
        notes.warnings += [as_notice(w).prefixed(f"In {quoted(part.name)}: ") for w in own.warnings]
    starts = np.cumsum([0, *(int(table.lines[-1]) for table in tables)])
    kept = [np.flatnonzero(~totals_rows(table, 0)) for table in tables]
    left_out: dict[str, np.ndarray] = {}
    for table, good, start in zip(tables, kept, starts, strict=False):
        for reason, lines in {**table.left_out, TOTALS_ROW: np.delete(table.lines, good)}.items():
            left_out[reason] = np.r_[left_out.get(reason, lines[:0]), lines + start]
    lines = np.concatenate([t.lines[k] + s for t, k, s in zip(tables, kept, starts, strict=False)])
    whole = _as_one_text(tables, kept, lines) or _column_by_column(tables, kept, lines)
    whole.left_out = left_out
    headings = {name for table in tables if table.has_header for name in _folded(table)}
    if gained := sorted(headings - set(_folded(whole))):
        cause = f"Only some parts have {listed(gained)}, so the rows count whatever stands there."
        notes.doubt("uneven-parts", cause)
    notes.assumed.pop("Sheet", None)
    notes.assumed[PARTS] = ", ".join(
        brief(part.name, 80) + (f" (from line {start + 1:,})" if start else "")
        for part, start in zip(parts[:24], starts, strict=False)
    ) + (f" and {len(parts) - 24:,} more" if len(parts) > 24 else "")
    _warn_of_shared_rows(
        whole, parts, np.repeat(np.arange(len(parts)), list(map(len, kept))), notes
    )
    return whole


def _as_one_text(tables: list[Table], kept: list[np.ndarray], lines: np.ndarray) -> Table | None:
    """Parts that are written alike keep their rows of any width."""
    grids = [t.grid.select(rows) for t, rows in zip(tables, kept, strict=True) if t.grid]
    quotes = {grid.quote for grid in grids} - {""}
    styles = {(grid.separator, grid.backslashes) for grid in grids}
    orders = {tuple(_folded(table)) for table in tables if table.has_header}
    if len(grids) < len(tables) or max(len(quotes), len(styles), len(orders)) > 1:
        return None
    widest = max(tables, key=lambda table: len(table.names))
    return Table.of_grid(Grid.in_a_row(grids, lines), widest.names, widest.has_header, {})


def _column_by_column(tables: list[Table], kept: list[np.ndarray], lines: np.ndarray) -> Table:
    first, ends = tables[0], np.cumsum(list(map(len, kept)))
    order = _folded(first)
    is_same = [_folded(table) == order or not first.has_header for table in tables]
    places = [{name: at for at, name in enumerate(_folded(table))} for table in tables]

    def cells(index: int, rows: np.ndarray | None) -> pa.Array:
        wanted = np.arange(len(lines)) if rows is None else rows
        pieces = np.split(wanted, np.searchsorted(wanted, ends[:-1]))
        columns = [
            table.cells(index if same else place[order[index]], own[piece - (end - len(own))])
            for table, own, piece, end, same, place in zip(
                tables, kept, pieces, ends, is_same, places, strict=True
            )
            if len(piece)
        ]
        return pa.concat_arrays([arrays.from_texts([]), *columns])

    return Table(first.names, first.has_header, lines, cells)


def _warn_of_shared_rows(
    table: Table, parts: list[Stored], part_of: np.ndarray, notes: Notes
) -> None:
    """Column by column, only those rows stay that are still alike across parts."""
    rows, kinds = np.arange(len(table)), np.zeros(len(table), np.int64)
    compared = [at for at, name in enumerate(table.names) if name][:COLUMNS_COMPARED]
    for index in compared:
        cells = arrays.Coded.of(pc.utf8_trim_whitespace(table.cells(index, rows)))
        pairs = arrays.Coded.of(arrays.to_arrow(kinds * len(cells.texts) + cells.codes))
        earliest = np.full(len(pairs.texts), len(parts))
        np.minimum.at(earliest, pairs.codes, part_of[rows])
        is_later = part_of[rows] > earliest[pairs.codes]
        stays = np.bincount(pairs.codes, is_later)[pairs.codes] > 0
        if not stays.any():
            return
        shared, source = rows[is_later], earliest[pairs.codes[is_later][0]]
        rows, kinds = rows[stays], pairs.codes[stays].astype(np.int64)
    if compared:
        both = f"{quoted(parts[source].name)} and {quoted(parts[part_of[shared[0]]].name)}"
        notes.doubt(
            "overlapping-parts",
            f"{len(shared):,} of {len(table):,} rows stand in two parts, first in {both} (line "
            f"{table.lines[shared[0]]:,}). If the parts overlap, their amounts count twice.",
        )
