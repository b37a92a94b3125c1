"""Which column of another table a column refers to: headings propose, and the values decide."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.arrays import Coded, trimmed
from csi_core.reading.table import Table, position

MOST_HEADINGS = 120
MOSTLY_UNIQUE, NEARLY_UNIQUE, NEARLY_ALL = 0.8, 0.98, 0.9
# How well a heading suits: "order_id" calls for itself or for "id", and may mean "order_no".
SAME, CALLED_FOR, RELATED, UNRELATED = range(4)


@dataclass(eq=False)
class Lookup:
    """A table by a key of one column or two. A value leads to one row, so no row multiplies."""

    table: Table
    columns: tuple[int, ...]

    @classmethod
    def of_texts(cls, heading: str, texts: np.ndarray) -> "Lookup":
        return cls(Table.of_columns([heading], [arrays.from_texts(list(texts))]), (0,))

    @cached_property
    def keys(self) -> Coded:
        """A data frame with a gap in a column writes 7 as 7.0."""
        parts = [trimmed(self.table.column(at)) for at in self.columns]
        keys = parts[0]
        if len(parts) > 1:
            cells = [arrays.take(each.texts, each.codes) for each in parts]
            keys = Coded.of(pc.binary_join_element_wise(*cells, arrays.from_texts(["\0"])[0]))
        return keys.rewritten(pc.replace_substring_regex(keys.texts, r"(\d)\.0+($|\x00)", r"\1\2"))

    @cached_property
    def normal(self) -> pa.Array:
        """The distinct keys without case and leading zeros, which spreadsheets lose."""
        return pc.replace_substring_regex(
            pc.utf8_lower(self.keys.texts), r"(^|\x00)0+(\d)", r"\1\2"
        )

    @property
    def uniqueness(self) -> float:
        return len(self.keys.texts) / len(self.table)

    @property
    def is_unique(self) -> bool:
        return self.uniqueness >= MOSTLY_UNIQUE

    def places(self, asked: "Lookup") -> np.ndarray:
        """For each distinct key of `asked`, its position among the distinct keys here, or −1.
        A table that has both 7 and 007 tells them apart."""
        is_normal = len(self.normal.unique()) == len(self.normal)
        wanted, own = (each.normal if is_normal else each.keys.texts for each in (asked, self))
        nowhere = arrays.to_arrow(np.array([-1], np.int32))[0]
        places = arrays.to_numpy(pc.index_in(wanted, value_set=own).fill_null(nowhere))
        return np.where(arrays.filled(wanted), places, -1)

    def rows(self, asked: "Lookup") -> np.ndarray:
        """The same, as a row that has the key."""
        rows = np.full(len(self.keys.texts) + 1, -1)
        rows[self.keys.codes] = np.arange(len(self.table))
        return rows[self.places(asked)]

    def share(self, asked: "Lookup") -> float:
        """Of the distinct keys of `asked`, those that are found here."""
        return float(
            np.sum(self.places(asked) >= 0) / max(arrays.filled(asked.keys.texts).sum(), 1)
        )

    def values(self, index: int) -> tuple[pa.Array, np.ndarray]:
        """A column's text for each key and last for no key, and which keys have several texts.
        Theirs is empty, since either could be wrong."""
        cells = trimmed(self.table.column(index))
        filled = ~cells.matches("^$")
        keys, codes, empty = self.keys.codes[filled], cells.codes[filled], len(cells.texts)
        chosen = np.full(len(self.keys.texts) + 1, empty)
        chosen[keys] = codes
        is_unclear = np.zeros(len(chosen), bool)
        is_unclear[keys[chosen[keys] != codes]] = True
        chosen[is_unclear] = empty
        texts = pa.concat_arrays([cells.texts, arrays.from_texts([""])])
        return arrays.take(texts, chosen), is_unclear


def best_key(asked: Lookup, table: Table, named: Mapping[int, int]) -> tuple[Lookup, Lookup | None]:
    """The column that matches best, and one that matches about as well but leads to other rows.

    `named` says how well the headings of some columns suit. Any two runs of numbers overlap, so a
    column without such a heading wins only where those with one fail.
    """
    rows, filled = cache(lambda key: key.rows(asked)), arrays.filled(asked.keys.texts)

    def misses(key: Lookup) -> int:
        return int(np.sum(filled & (rows(key) < 0)))

    suits = {Lookup(table, (at,)): how for at, how in named.items()}
    suits = {key: how for key, how in suits.items() if key.is_unique} or suits
    best = min(suits, key=lambda key: (misses(key), suits[key]))
    for at, name in enumerate(table.names[:MOST_HEADINGS] if misses(best) else ()):
        is_row_number = names.is_index(name) and name.lower() != "id"
        if at not in named and not is_row_number and table.is_unique(at):
            suits[Lookup(table, (at,))] = UNRELATED
    if best.share(asked) < 0.5 and (other := min(suits, key=misses)).share(asked) >= NEARLY_ALL:
        best = other
    for rival in sorted(suits, key=misses):
        # A rival must fall further behind if its heading suits as well.
        slack = (1 + len(filled) // 50) * (suits[rival] <= suits[best])
        is_close = misses(rival) <= 2 * misses(best) + slack
        if suits[rival] == UNRELATED > suits[best]:
            is_close = 2 * misses(rival) < misses(best)
        is_outranked = suits[best] == SAME and suits[rival] == RELATED
        if (
            is_close
            and not is_outranked
            and np.any((rows(rival) >= 0) & (rows(rival) != rows(best)))
        ):
            return best, rival
    return best, None


def whole_key(asked: Lookup, lookup: Lookup) -> tuple[Lookup, Lookup]:
    """With a column that both tables have, if the key needs it: each store may number its own
    receipts, and a table of receipts may hold those of only one store."""
    best, reached = (asked, lookup), len(np.unique(lookup.places(asked)))
    for own, its in shared_columns(asked, lookup):
        is_time = names.meaning(lookup.table.names[its]).kind == "time"
        is_a_store = not is_time and len(set(asked.table.sample(own))) <= 50
        stores = Lookup(lookup.table, (its,)), Lookup(asked.table, (own,))
        if lookup.uniqueness < 1 or (is_a_store and stores[0].share(stores[1]) < 1):
            here = Lookup(asked.table, (*asked.columns, own))
            there = Lookup(lookup.table, (*lookup.columns, its))
            is_better = lookup.uniqueness == 1 or there.uniqueness > best[1].uniqueness
            if is_better and len(np.unique(there.places(here))) >= NEARLY_ALL * reached:
                best = here, there
    return best


def shared_columns(asked: Lookup, lookup: Lookup) -> list[tuple[int, int]]:
    """The further columns with one heading in both tables that could be part of a key."""
    own = {words(name): at for at, name in enumerate(asked.table.names[:MOST_HEADINGS])}
    return [
        (own[words(name)], at)
        for at, name in enumerate(lookup.table.names[:MOST_HEADINGS])
        if words(name) in own and not names.is_index(name)
        if at != lookup.columns[0] and own[words(name)] != asked.columns[0]
        if names.meaning(name).kind not in ("money", "amount", "rating", "event", "item")
    ]


def named_keys(heading: str, table: str, headings: list[str]) -> dict[int, int]:
    """The columns of the table of this name that a heading may refer to, and how well each suits:
    "order_id" to "orderID", to "Order no", or to the "id" of a table called orders."""
    stem, said, own = _stem(heading), names.meaning(heading), words(heading)
    if not stem:
        return {}
    if said.kind not in ("", *names.ENTITIES) and stem == "".join(own):
        # No ID, unless the table starts with it, as with "Sales Document".
        is_first = headings[:1] == [heading] and said.kind not in ("time", "rating")
        return {0: SAME} if is_first else {}
    found = {}
    for at, name in enumerate(headings[:MOST_HEADINGS]):
        if words(name) == own:
            found[at] = SAME
        elif _stem(name) == stem or _mean_the_same(said, names.meaning(name)):
            found[at] = RELATED
        elif words(name) == ("id",) and _is_called(table, stem, said):
            is_plain = "".join(own) == f"{stem}id" or ("".join(own) == stem and not said.facet)
            found[at] = CALLED_FOR if is_plain else RELATED
    return found


@lru_cache(maxsize=8192)
def words(name: str) -> tuple[str, ...]:
    return tuple(names.words(name))


@lru_cache(maxsize=8192)
def _stem(heading: str) -> str:
    """Without the word that makes it an ID. A bare "id" is each table's own, and has none."""
    return "".join(w for w in words(heading) if names.FACETS.get(w) != "id").removesuffix("id")


def _mean_the_same(one: names.Meaning, other: names.Meaning) -> bool:
    if one.kind != other.kind or one.kind not in names.ENTITIES:
        return False
    are_ids = all(each.facet in ("id", "") and not each.is_loose for each in (one, other))
    return are_ids and (one.word == other.word or one.word in ("user", "item"))


def _is_called(table: str, stem: str, said: names.Meaning) -> bool:
    """Only the last word counts: "shop_orders" holds orders, and "order_items" does not."""
    fillers = ("data", "dataset", "table", "export", "list")
    if not (parts := [word for word in words(table) if word not in fillers]):
        return False
    plurals = (stem, f"{stem}s", f"{stem}es", f"{stem[:-1]}ies")
    is_lines = len(parts) > 1 and names.meaning(parts[-2]).kind == "order"
    is_same = parts[-1] in plurals or _mean_the_same(said, names.meaning(parts[-1]))
    return "".join(parts) in plurals or (is_same and not is_lines)


def positions(table: Table, text: object, option: str) -> tuple[int, ...]:
    """Of the column that an option names, or of each in A+B."""
    parts = [text] if str(text).strip() in table.names else str(text).split("+")
    return tuple(position(table, part, option) for part in parts)


def column_name(table: Table, index: int) -> str:
    """What names a column in an option: the heading if it is unmistakable, or else the number."""
    name = table.names[index]
    is_plain = 0 < len(name) <= 80 and name.lower() != "none" and "=" not in name
    with suppress(ReadError):
        if is_plain and position(table, name, "key") == index:
            return name
    return str(index + 1)
