"""Parts with the same headings, such as a file a month, are one table."""

import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
import pyarrow as pa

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


@lru_cache(maxsize=4096)
def series(name: str) -> str:
    """What is left of a name without its numbers and periods."""
    words = names.words(re.sub(r"[\d()\[\]]+", " ", name)[-80:])
    return " ".join(word for word in words if word not in PERIOD_WORDS)


def is_aside(stored: Stored) -> bool:
    return any(map(ASIDE.fullmatch, names.words(stored.stem)))


def is_training(stored: Stored) -> bool:
    return _place_in_split(stored, TRAINING) is not None


def stacked_tables(
    stored: list[Stored], are_given: bool, are_set: bool, limits: Limits
) -> list[Stored]:
    """Parts have the same headings, and the names of a series. Any names will do for those that
    the user `are_set` as the ratings, and for files that `are_given` together."""
    alike: dict[Hashable, list[Stored]] = defaultdict(list)
    widest_first = sorted(stored, key=lambda each: -len(each.headings))
    narrowest = {(each.is_chosen, series(each.name)): each for each in widest_first}
    for each in stored:
        earlier = narrowest[each.is_chosen, series(each.name)]
        kind: Hashable = series(each.name)
        if are_set and each.is_chosen:
            kind = ()
        elif are_given and not (each.member and each.sheet):
            kind = 0 if each.headings else each.rank, is_aside(each)
        likeness = _likeness(earlier if _has_grown(earlier, each) else each)
        alike[each.is_chosen, kind, likeness].append(each)
    has_training = any(map(is_training, stored))
    held_out = (HELD_OUT, BESIDE_TRAINING) if has_training else (HELD_OUT,)
    found = []
    for group in alike.values():
        tests = [each for each in group if _place_in_split(each, *held_out) is not None]
        is_split = bool(tests) and (has_training or tests != group or len(group) == 1)
        sides = defaultdict(list)
        for each in group:
            each.is_held_out = is_split and each in tests
            is_apart = is_split and not (are_set and each.is_chosen)
            sides[_place_in_split(each, *held_out, TRAINING) if is_apart else None].append(each)
        found += [_as_one(parts, limits) for parts in sides.values()]
    stems = Counter(table.stem.casefold() for table in found)
    for table in found:
        table.label = table.stem if stems[table.stem.casefold()] == 1 else table.name
    return found


def _as_one(parts: list[Stored], limits: Limits) -> Stored:
    if len(parts) == 1:
        return parts[0]
    parts.sort(key=lambda each: len(each.headings))
    rank = min(each.rank for each in parts)
    return replace(parts[0], opener=partial(_stacked, parts, limits), stacked=parts, rank=rank)


def _has_grown(earlier: Stored, later: Stored) -> bool:
    """A later export may have gained columns. A table of tags has those of the ratings too."""
    before, after = (set(_folded(each.headings)) for each in (earlier, later))
    if not before < after or series(later.name) in ("sheet", "table", "data frame"):
        return False
    gained = {names.role(name) for name in after - before if names.meaning(name).is_sure}
    return names.names_table(earlier.headings) and gained.isdisjoint(("user", "item", "rating"))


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
        headings = _folded(top.names)
        return frozenset(headings) if len(set(headings)) == len(headings) else tuple(headings)
    is_ragged = top.grid is not None and np.mean(top.grid.widths == len(top.names)) < 0.5
    return is_ragged or len(top.names)


def _folded(headings: Sequence[str]) -> list[str]:
    return [" ".join(name.casefold().split()) for name in headings]


def _stacked(parts: list[Stored], limits: Limits, notes: Notes) -> Table:
    """Line numbers run on from one part to the next."""
    tables, rows, cells, text = [], 0, 0, 0
    for part in parts:
        place = f"In its part {quoted(part.name)}: "
        if isinstance(table := part.opened, ReadError):
            raise type(table)(as_notice(table).prefixed(place))
        tables.append(table)
        del part.opened  # the stack may be a copy
        rows, cells = rows + len(table), cells + len(table) * len(table.names)
        text += 0 if table.grid is None else 2 * len(table.grid.data)
        limits.check("rows", rows)
        limits.check("cells", cells)
        reserve_table(Size(rows, cells, text))
        notes.assumed = part.notes.assumed | notes.assumed
        notes.warnings += [as_notice(each).prefixed(place) for each in part.notes.warnings]
    starts = np.cumsum([0, *(int(table.lines[-1]) for table in tables)])
    kept = [np.flatnonzero(~totals_rows(table, 0)) for table in tables]
    left_out: dict[str, np.ndarray] = {}
    for table, good, start in zip(tables, kept, starts, strict=False):
        for reason, lines in {**table.left_out, TOTALS_ROW: np.delete(table.lines, good)}.items():
            left_out[reason] = np.r_[left_out.get(reason, lines[:0]), lines + start]
    lines = np.concatenate([t.lines[k] + s for t, k, s in zip(tables, kept, starts, strict=False)])
    whole = _as_one_text(tables, kept, lines) or _column_by_column(tables, kept, lines)
    whole.left_out = left_out
    headings = {name for table in tables if table.has_header for name in _folded(table.names)}
    if gained := sorted(headings - set(_folded(whole.names))):
        cause = f"Only some parts have {listed(gained)}, so the rows count whatever stands there."
        notes.doubt("uneven-parts", cause)
    notes.assumed.pop("Sheet", None)
    notes.assumed["Parts read as one table"] = ", ".join(
        brief(part.name, 80) + (f" (from line {start + 1:,})" if start else "")
        for part, start in zip(parts[:24], starts, strict=False)
    ) + (f" and {len(parts) - 24:,} more" if len(parts) > 24 else "")
    _warn_of_shared_rows(whole, parts, np.searchsorted(starts[1:], lines), notes)
    return whole


def _as_one_text(tables: list[Table], kept: list[np.ndarray], lines: np.ndarray) -> Table | None:
    """Parts that are written alike keep their rows of any width."""
    grids = [t.grid.select(rows) for t, rows in zip(tables, kept, strict=True) if t.grid]
    quotes = {grid.quote for grid in grids} - {""}
    styles = {(grid.separator, grid.backslashes) for grid in grids}
    orders = {tuple(_folded(table.names)) for table in tables if table.has_header}
    if len(grids) < len(tables) or max(len(quotes), len(styles), len(orders)) > 1:
        return None
    widest = max(tables, key=lambda table: len(table.names))
    return Table.of_grid(Grid.in_a_row(grids, lines), widest.names, widest.has_header, {})


def _column_by_column(tables: list[Table], kept: list[np.ndarray], lines: np.ndarray) -> Table:
    first, starts = tables[0], np.cumsum([0, *map(len, kept)])
    orders = [_folded(table.names) if first.has_header else [] for table in tables]

    def cells(index: int, rows: np.ndarray | None) -> pa.Array:
        wanted, columns = np.arange(len(lines)) if rows is None else rows, [arrays.from_texts([])]
        for at, piece in enumerate(np.split(wanted, np.searchsorted(wanted, starts[1:-1]))):
            own = index if orders[at] == orders[0] else orders[at].index(orders[0][index])
            columns += [tables[at].cells(own, kept[at][piece - starts[at]])] if len(piece) else []
        return pa.concat_arrays(columns)

    return Table(first.names, first.has_header, lines, cells)


def _warn_of_shared_rows(
    table: Table, parts: list[Stored], part_of: np.ndarray, notes: Notes
) -> None:
    """Column by column, only those rows stay that are still alike across parts."""
    rows, kinds = np.arange(len(table)), np.zeros(len(table), np.int64)
    compared = [at for at, name in enumerate(table.names) if name][:COLUMNS_COMPARED]
    for index in compared:
        cells = arrays.trimmed(table.cells(index, rows))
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
