"""Cells that list several items: "tea, jam", "Up;Heat" or "[12, 40]"."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.reading.cells import arrays
from csi_core.reading.memory import reserve_entries

BRACKETED = re.compile(r"(?s)\[.*\]|\{.*\}|\[.{999}")  # or cut short, in a sample
MARKS = (";", r"\|", r"\n", ",", " ")  # as patterns; the rarer inside a name, the earlier


def list_mark(cells: Sequence[str], is_plural: bool, is_expected: bool = False) -> str | None:
    """What separates the items in these cells, if they are lists.

    A plural heading speaks for lists, and so does a place where lists are expected. Otherwise
    the parts must show it: "Matrix, The" and "Shirt, red" hold a comma too.
    """
    cells = [cell for cell in cells if cell]
    if sum(bool(BRACKETED.fullmatch(cell)) for cell in cells) > 0.9 * len(cells):
        return "," if any("," in cell or cell[1] in "'\"" for cell in cells) else r"\s+"
    for mark in MARKS:
        several = [cell for cell in cells if re.search(mark, cell)]
        if len(several) <= len(cells) / 10:
            continue
        lists = [_parts(cell, mark) for cell in dict.fromkeys(cells)]
        parts = [part for each in lists for part in each]
        are_codes = all(re.fullmatch(r"[^\s,;|:]*\d[^\s,;|:]*", part) for part in parts)
        if mark == " " and not are_codes:
            continue
        is_usual = len(several) > len(cells) / 2
        is_plain = is_usual and is_expected and (is_plural or are_codes)
        if is_plain or _parts_mix(lists, is_plural, mark):
            return mark
    return None


def _parts(cell: str, mark: str) -> list[str]:
    return [part.strip() for part in re.split(mark, cell) if part.strip()]


def _parts_mix(lists: list[list[str]], is_plural: bool, mark: str) -> bool:
    """Whether the same parts come up in other company, both first and later."""
    counts = Counter(part for each in lists for part in set(each))
    several = [each for each in lists if len(each) > 1]
    parts = [part for each in several for part in each]
    movers = {each[0] for each in lists if each} & {part for each in several for part in each[1:]}
    recurring = sum(counts[part] > 1 for part in parts) / max(len(parts), 1)
    moving = sum(each[0] in movers for each in several) / max(len(several), 1)
    if len(movers) > 1 and moving > 0.25 and recurring > (0.2 if is_plural else 0.5):
        return True
    # Of a large range hardly an item recurs, but no names hold so many separators.
    lengths = Counter(map(len, lists))
    are_long = len(lengths) > 3 and lengths[1] + lengths[2] < len(lists) * 2 / 3
    return is_plural and are_long and (mark != "," or sum(map(len, parts)) < 20 * len(parts))


def split_cells(column: pa.Array, mark: str) -> tuple[pa.Array, np.ndarray]:
    """The items, none of them empty, and the row of each."""
    column = pc.utf8_trim_whitespace(column)
    is_printed = bool(arrays.matches(column[:100], r"^[\[{]").any())
    bare = pc.utf8_trim(column, "[]{} \n") if is_printed else column
    # In a printed list, a quoted item may hold the separator.
    is_quoted = arrays.matches(bare[:100], "^['\"]")
    if mark == "," and is_quoted.any() and (is_printed or is_quoted.all()):
        mark, is_printed = r"""['"],\s*['"]""", True
    reserve_entries(len(bare) + int(arrays.to_numpy(pc.count_substring_regex(bare, mark)).sum()))
    lists = pc.split_pattern_regex(bare, mark)
    items = pc.utf8_trim(lists.flatten(), "'\" " if is_printed else " ")
    present = np.flatnonzero(arrays.filled(items))
    return arrays.take(items, present), arrays.to_numpy(pc.list_parent_indices(lists))[present]


def counted_items(items: pa.Array) -> tuple[pa.Array, pa.Array] | None:
    """The items and their amounts, if nearly all are written like "2 x tea" or "tea x2"."""
    for pattern in (r"^(\d+) ?[x×] (.+)$", r"^(.+?) [x×] ?(\d+)$"):
        if len(items) and arrays.matches(items[:1000], pattern).mean() > 0.9:
            amount, item = (r"\1", r"\2") if pattern.startswith(r"^(\d") else (r"\2", r"\1")
            one = arrays.from_texts(["1"])[0]
            amounts = pc.replace_substring_regex(items, pattern, amount)
            amounts = pc.if_else(pc.match_substring_regex(items, pattern), amounts, one)
            return pc.replace_substring_regex(items, pattern, item), amounts
    return None


def rejoined(items: pa.Array, rows: np.ndarray) -> tuple[pa.Array, np.ndarray]:
    """A tick box may have a comma in its text. Its two parts then never come up apart."""
    coded = arrays.Coded.of(items)
    codes, counts = coded.codes.astype(np.int64), np.bincount(coded.codes)
    pairs = np.where(rows[1:] == rows[:-1], codes[:-1] * len(counts) + codes[1:], -1)
    _, pair_of, together = np.unique(pairs, return_inverse=True, return_counts=True)
    times = together[pair_of]
    joins = (
        (pairs >= 0) & (times >= 4) & (times == counts[codes[:-1]]) & (times == counts[codes[1:]])
    )
    if not joins.any():
        return items, rows
    starts = np.flatnonzero(np.r_[True, ~joins])
    parts = pa.LargeListArray.from_arrays(arrays.to_arrow(np.r_[starts, len(items)]), items)
    return pc.binary_join(parts, arrays.from_texts([", "])[0]), rows[starts]
