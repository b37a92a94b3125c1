"""From a file's cells to lists: who is offered which item in which place."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from csi_core.checks import LARGEST_SEED
from csi_core.errors import CsiError
from csi_core.external_lists.cells import Cells, ListsFile
from csi_core.external_lists.forms import SEPARATORS, Finder, Form
from csi_core.external_lists.lookup import Lookup
from csi_core.external_lists.ordering import combined, methods_of, unclear_order
from csi_core.likes.network import Network
from csi_core.reading.cells import arrays
from csi_core.reading.cells.numbers import is_number
from csi_core.reading.notes import quoted


@dataclass(frozen=True, eq=False)
class Entries:
    """List after list. An unknown user or item has a negative number of its own."""

    users: np.ndarray
    items: np.ndarray
    places: np.ndarray  # from 1

    def only(self, chosen: np.ndarray) -> "Entries":
        return Entries(self.users[chosen], self.items[chosen], self.places[chosen])


@dataclass(frozen=True, eq=False)
class GivenLists:
    name: str
    file: str
    read_as: str
    personal: bool
    by_seed: dict[int | None, Entries]  # under None if the file names no seed
    unknown: tuple[tuple[str, ...], tuple[str, ...]]  # users and items; number −1 is the first
    unclear: str | None = None  # why the order of their items may be misread

    @property
    def seeded(self) -> bool:
        return None not in self.by_seed

    def of_seed(self, seed: int) -> Entries:
        return self.by_seed[seed if self.seeded else None]


def lists_in(given: ListsFile, network: Network) -> list[GivenLists]:
    """One set of lists, or one for each method that the file names."""
    users, items = Lookup(network.user_ids), Lookup(network.item_ids, network.titles)
    found, errors = [], []
    for cells in given.sheets:
        try:
            form = Finder(users, items).form(_uncut(cells, items))
            found.append(list(_lists(given, form, users, items)))
        except CsiError as error:
            errors.append(error)
    if not found:
        raise CsiError(f"The lists in {quoted(given.file)} cannot be judged. {errors[-1]}")
    return max(found, key=lambda sets: sum(len(e.users) for e in sets[0].by_seed.values()))


def _uncut(cells: Cells, items: Lookup) -> Cells:
    """A name on each line stays whole, whatever spaces and commas it has."""
    lines = cells.whole_lines
    if cells.width == 1 or items.share(lines) < 0.5:
        return cells
    rows = np.arange(len(lines))
    texts = arrays.Coded.of(arrays.from_texts(["", *lines]))
    return Cells(texts.texts, texts.codes[1:], rows, np.ones_like(rows), cells.lines, False)


def _lists(given: ListsFile, form: Form, users: Lookup, items: Lookup) -> Iterator[GivenLists]:
    body = form.body
    rows, codes, texts = _item_cells(form)
    if not len(rows):
        raise CsiError("It holds no item.")
    listed, odd_items = _numbered(codes, texts, items, "item")
    people, odd_users = np.zeros(len(rows), np.int64), tuple[str, ...]()
    if form.user is not None:
        people, odd_users = _numbered(body.column(form.user)[rows], body.texts, users, "user")
    ranks, scores, seeds = (
        np.zeros(len(rows)) if at is None else _numbers(body, at, rows, what, form.by_score)
        for what, at in (("rank", form.rank), ("score", form.score), ("seed", form.seed))
    )
    if ((seeds < 0) | (seeds > LARGEST_SEED) | (seeds != np.floor(seeds))).any():
        raise CsiError(f"A seed must be a whole number from 0 to {LARGEST_SEED:,}.")
    lists = combined(seeds, people)
    methods = methods_of(form, rows, lists, ranks, listed)
    unclear = unclear_order(form, combined(methods, lists), ranks, scores)
    by_score = -(form.direction or 1) * scores if form.by_score else np.zeros(len(rows))
    order = np.lexsort((ranks, by_score, people, seeds))  # stable, so ties keep the file's order
    kinds = np.unique(methods)
    for method in kinds:
        own = order[methods[order] == method]
        by_seed = {
            None if form.seed is None else int(seeds[part[0]]): _placed(people[part], listed[part])
            for part in np.split(own, np.flatnonzero(np.diff(seeds[own])) + 1)
        }
        name = given.name if len(kinds) == 1 else f"{given.name} {body.text(method)}"
        name = name.replace(":", " ")  # elsewhere a colon starts the parameters
        personal, unknown = form.user is not None, (odd_users, odd_items)
        yield GivenLists(name, given.file, form.text, personal, by_seed, unknown, unclear)


def _item_cells(form: Form) -> tuple[np.ndarray, np.ndarray, pa.Array]:
    """The row and the code of each item, in the order of the file, and the codes' texts."""
    body = form.body
    if len(form.items) == 1:
        rows, codes = np.arange(len(body)), body.column(form.items[0])
    else:
        rows = np.repeat(np.arange(len(body)), body.widths)
        cells = np.arange(len(rows)) + body.firsts[0]
        wanted = np.isin(cells - body.firsts[rows], form.items)
        rows, codes = rows[wanted], body.codes[cells[wanted]]
    texts = body.texts
    if form.packed:
        pieces = [SEPARATORS.split(text) for text in arrays.take(texts, codes).to_pylist()]
        coded = arrays.Coded.of(arrays.from_texts(["", *(one for cell in pieces for one in cell)]))
        rows, codes, texts = np.repeat(rows, list(map(len, pieces))), coded.codes[1:], coded.texts
    return rows[codes > 0], codes[codes > 0], texts


def _numbered(
    codes: np.ndarray, texts: pa.Array, known: Lookup, what: str
) -> tuple[np.ndarray, tuple[str, ...]]:
    used, which = np.unique(codes, return_inverse=True)
    names = arrays.take(texts, used).to_pylist()
    found = np.array([known.find(name) for name in names])
    unknown = np.flatnonzero(found < 0)
    if len(unknown) == len(names):
        raise CsiError(
            f"None of its {what}s, such as {quoted(names[0])}, is in the data. Send back the "
            "columns user, item and rank, with the IDs of the split's files."
        )
    found[unknown] = -1 - np.arange(len(unknown))
    return found[which], tuple(names[at] for at in unknown)


def _numbers(body: Cells, column: int, rows: np.ndarray, what: str, by_score: bool) -> np.ndarray:
    """Scores that only stand beside the ranks may have gaps."""
    used, which = np.unique(body.column(column)[rows], return_inverse=True)
    texts = arrays.take(body.texts, used)
    try:
        values = arrays.to_numpy(texts.cast(pa.float64()))
    except pa.ArrowInvalid:
        plain = (text.replace(",", ".").replace("−", "-") for text in texts.to_pylist())
        values = np.array([float(text) if is_number(text) else np.nan for text in plain])
    if (bad := np.isnan(values[which])).any() and (by_score or what != "score"):
        first = bad.argmax()
        raise CsiError(
            f"Line {body.lines[rows[first]]:,} has {quoted(body.text(used[which[first]]))} as its "
            f"{what}, which is no number."
        )
    return values[which]


def _placed(users: np.ndarray, items: np.ndarray) -> Entries:
    return Entries(users, items, np.arange(len(users)) - np.searchsorted(users, users) + 1)
