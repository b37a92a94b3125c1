"""Which columns of two tables are the same key, and which row each value leads to."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.arrays import Coded
from csi_core.reading.table import Table
from csi_core.reading.tables.parts import StackedTable

NO_KEYS = (
    "money",
    "time",
    "rating",
    "amount",
    "number",
    "event",
    "title",
    "question",
    "measure",
    "trait",
)
ANY_OF_ITS_KIND = ("user", "item")
MOST_HEADINGS = 120
NEARLY_ALL = 0.9


def key_in(other: StackedTable, heading: str) -> int | None:
    """The column of another table that a heading refers to: "order_id" to "orderID", to
    "Order no", or to the "id" of a table called orders. A database may declare it."""
    stem, said = _stem(heading), names.meaning(heading)
    is_id = stem != "".join(names.words(heading))
    headings = other.headings[:MOST_HEADINGS]
    if (declared := other.first.keys.get(heading)) in (lower := list(map(str.lower, headings))):
        return lower.index(declared)
    if not stem:
        return None
    if said.kind in NO_KEYS and not is_id:  # unless the table starts with it: "Sales Document"
        return 0 if headings[:1] == [heading] and said.kind not in ("time", "rating") else None
    own = [word for word in names.words(other.first.stem) if not word.isdigit()]
    tests = (
        lambda name: names.words(name) == names.words(heading),
        lambda name: _stem(name) == stem or _mean_the_same(said, names.meaning(name)),
        lambda name: names.words(name) == ["id"] and _is_called(own, stem, said),
    )
    return next((at for test in tests for at, name in enumerate(headings) if test(name)), None)


def _stem(heading: str) -> str:
    """Without the word that makes it an ID. A bare "id" is each table's own, and has none."""
    words = [word for word in names.words(heading) if names.FACETS.get(word) != "id"]
    return "".join(words).removesuffix("id")


def _mean_the_same(one: names.Meaning, other: names.Meaning) -> bool:
    are_ids = all(each.facet in ("id", "") and not each.is_loose for each in (one, other))
    is_alike = one.word == other.word or one.word in ANY_OF_ITS_KIND
    return are_ids and one.kind == other.kind and one.kind in names.ENTITIES and is_alike


def _is_called(words: list[str], stem: str, said: names.Meaning) -> bool:
    """Only the last word counts: "shop_orders" holds orders, and "order_items" does not."""
    words = [word for word in words if word not in ("data", "dataset", "table", "export", "list")]
    if not words:
        return False
    plurals = (stem, f"{stem}s", f"{stem}es", f"{stem[:-1]}ies")
    is_lines = len(words) > 1 and names.meaning(words[-2]).kind == "order"
    is_same = words[-1] in plurals or _mean_the_same(said, names.meaning(words[-1]))
    return "".join(words) in plurals or (is_same and not is_lines)


def plain_keys(columns: Sequence[pa.Array], is_loose: bool) -> Coded:
    """A data frame with a gap in a column writes 7 as 7.0, and a spreadsheet writes 007 as 7."""
    found = []
    for coded in map(Coded.of, columns):
        texts = pc.utf8_trim_whitespace(coded.texts)
        if is_loose:
            texts = pc.replace_substring_regex(pc.utf8_lower(texts), r"^0+(\d)", r"\1")
        found.append(coded.rewritten(pc.replace_substring_regex(texts, r"^(\d+)\.0$", r"\1")))
    if len(found) == 1:
        return found[0]
    parts = [arrays.take(each.texts, each.codes) for each in found]
    return Coded.of(pc.binary_join_element_wise(*parts, arrays.from_texts(["\0"])[0]))


@dataclass(eq=False)
class Lookup:
    """A table by one of its columns. A value leads to one row at most, so no row multiplies."""

    table: Table
    key: int
    within: tuple[int, ...] = ()  # such as the shop, where each numbers its own receipts
    is_loose: bool = False  # case and leading zeros do not count

    @cached_property
    def keys(self) -> Coded:
        return plain_keys([self.table.column(at) for at in (self.key, *self.within)], self.is_loose)

    @property
    def uniqueness(self) -> float:
        return len(self.keys.texts) / len(self.table)

    def find(self, *columns: pa.Array) -> np.ndarray:
        """The position of each row's key among the distinct keys, or −1."""
        asked = plain_keys(columns, self.is_loose)
        found = pc.index_in(asked.texts, value_set=self.keys.texts)
        nowhere = arrays.to_arrow(np.array([-1], np.int32))[0]
        places = arrays.to_numpy(found.fill_null(nowhere))
        return np.where(arrays.filled(asked.texts), places, -1)[asked.codes]

    def values(self, index: int) -> tuple[pa.Array, np.ndarray]:
        """A column's text for each key and last for no key, and which keys have several texts.
        Theirs is empty, since either could be wrong."""
        cells = Coded.of(pc.utf8_trim_whitespace(self.table.column(index)))
        filled = ~cells.matches("^$")
        keys, codes, empty = self.keys.codes[filled], cells.codes[filled], len(cells.texts)
        chosen = np.full(len(self.keys.texts) + 1, empty)
        chosen[keys] = codes
        is_unclear = np.zeros(len(chosen), bool)
        is_unclear[keys[chosen[keys] != codes]] = True
        chosen[is_unclear] = empty
        texts = pa.concat_arrays([cells.texts, arrays.from_texts([""])])
        return arrays.take(texts, chosen), is_unclear


def same_orders(lines: StackedTable, orders: StackedTable) -> int | None:
    """The column of the lines that holds what the first column of the orders does, whatever their
    headings. Any two runs of numbers overlap, so each must hold nearly all of the other."""
    own, its = lines.first.top, orders.first.top
    said = [names.meaning(name).kind for name in orders.headings[:MOST_HEADINGS]]
    if own is None or its is None or "item" in said or said[0] == "user" or "user" not in said:
        return None
    # A customer comes back in a table of orders, and not in one of customers.
    if Lookup(its, 0).uniqueness < 1 or Lookup(its, said.index("user")).uniqueness > 0.95:
        return None
    lookup = Lookup(orders.table, 0)
    for column, name in enumerate(lines.headings[:MOST_HEADINGS]):
        if names.meaning(name).kind in ("order", "") and Lookup(own, column).uniqueness < 1:
            places = lookup.find(lines.table.column(column))
            reached = len(np.unique(places)) / len(lookup.keys.texts)
            if (
                min(float(np.mean(places >= 0)), reached) >= NEARLY_ALL
                and len(lookup.keys.texts) >= 20
            ):
                return column
    return None
