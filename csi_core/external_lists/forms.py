"""Which columns of a file of lists are what, by their headings and by the IDs that they hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from csi_core.errors import CsiError
from csi_core.external_lists.cells import Cells
from csi_core.external_lists.lookup import Lookup
from csi_core.reading.cells import arrays, names
from csi_core.reading.cells.numbers import is_number
from csi_core.reading.notes import quoted

_HEADINGS = {
    "rank": "rank ranking position pos place",
    "score": "score scores prediction predicted pred est estimate relevance probability",
    "distance": "distance dist",
    "seed": "seed",
    "method": "method algorithm",
    "user": "qid query",
    "item": "docid doc docno recommendation recommendations recommended rec recs",
}
_ROLES = {word: role for role, words in _HEADINGS.items() for word in words.split()}
_TOP_ROWS, _SAMPLE = 10, 300
_TREC_WIDTH = 6
SEPARATORS = re.compile(r"[\s,;|\[\]()'\"]+")


@dataclass(frozen=True)
class Form:
    """Positions of columns. Without `user`, it is one list for everybody."""

    body: Cells
    user: int | None
    items: tuple[int, ...]  # several: each row is a list
    rank: int | None = None
    score: int | None = None
    seed: int | None = None
    method: int | None = None
    packed: bool = False  # a cell holds several items
    heading: str = ""  # of the column that gives the order
    is_trec: bool = False  # its scores go before its ranks

    @property
    def by_score(self) -> bool:
        return self.score is not None and (self.rank is None or self.is_trec)

    @property
    def direction(self) -> int:
        """1 if the highest score is the best, −1 if the lowest, and 0 if nothing says which."""
        role = "score" if self.is_trec or not self.by_score else _role(self.heading)
        return {"score": 1, "rating": 1, "distance": -1}.get(role or "", 0)

    @property
    def text(self) -> str:
        if self.user is None:
            return "one list for everybody"
        if len(self.items) > 1 or self.packed:
            return "one row a person"
        by = "score" if self.by_score else "rank" if self.rank is not None else None
        if by and self.heading.lower() not in ("", by):
            by += f" {quoted(self.heading)}"
        return f"user, item and {by}" if by else "user and item, in the order of the rows"


class Finder:
    def __init__(self, users: Lookup, items: Lookup) -> None:
        self._users, self._items = users, items

    def form(self, cells: Cells) -> Form:
        for at in range(1 if cells.has_names else min(len(cells) - 1, _TOP_ROWS)):
            if cells.has_names or self._is_header(cells.row(at), cells.widths[at + 1]):
                return self._by_headings(cells.row(at), cells.below(at + 1))
        first = cells.row(0)
        is_foreign = not (self._users.share(first) or self._items.share(first))
        is_heading = not first[0] or (is_foreign and not any(map(is_number, first)))
        if is_heading and len(cells) > 1 and len(first) > 1:
            return self._by_contents(cells.below(1))  # headings that name no role
        return self._by_contents(cells)

    def _is_header(self, row: list[str], width_below: int) -> bool:
        named = [cell for cell in row if _role(cell) and self._items.find(cell) < 0]
        is_title = sum(map(bool, row)) == 1 < width_below
        has_ids = self._users.find(row[0]) >= 0 or self._items.share(filter(_stem, row)) >= 0.5
        return bool(named) and not is_title and not has_ids

    def _by_headings(self, header: list[str], body: Cells) -> Form:
        roles = [_role(name) for name in header]

        def named(role: str) -> int | None:
            return roles.index(role) if role in roles else None

        rank, score, seed, method = map(named, ("rank", "score", "seed", "method"))
        if rank is None and score is None:
            score = next((at for at in map(named, ("rating", "distance")) if at is not None), None)
        free = [at for at in range(len(header)) if at not in (rank, score, seed, method)]
        people = [at for at in free if roles[at] == "user"]
        user = max(people, key=lambda at: self._share(self._users, body, at), default=None)
        groups: dict[str, list[int]] = {}  # "item 1", "item 2", … are one
        for at in free:
            if roles[at] != "user" and not names.is_index(header[at]):
                groups.setdefault(_stem(header[at]), []).append(at)
        if user is None:
            user = self._unnamed_user(body, header, roles, free)
        choices = [own for group in groups.values() if (own := [a for a in group if a != user])]
        if not choices:
            raise CsiError("It has no column of items.")

        def merit(group: list[int]) -> tuple[bool, bool, float]:
            share = self._share(self._items, body, group[0])
            return share > 0, roles[group[0]] == "item", share

        items = max(choices, key=merit)
        if items[-1] == len(header) - 1:  # a list may run on past the last heading
            items += range(len(header), body.width)
        if len(items) > 1:
            rank = score = None
        elif rank is None and score is None:  # any other column of numbers might be the order
            rest = [at for at in free if at not in (user, *items) and not roles[at]]
            rest = [at for at in rest if not names.is_index(header[at])]
            rest = [at for at in rest if names.meaning(header[at]).kind != "money"]
            rank, score = self._order(body, user, rest)
        packed = self._is_packed(body, items[0])
        order = next((header[at] for at in (rank, score) if at is not None), "")
        return Form(body, user, tuple(items), rank, score, seed, method, packed, order)

    def _unnamed_user(
        self, body: Cells, header: list[str], roles: list[str | None], free: list[int]
    ) -> int | None:
        """The first column that holds known users, if the items can be in a later one."""
        one_a_row = roles.count("item") == 1 and not self._is_packed(body, roles.index("item"))
        for at in free[:-1]:
            is_unique = len(np.unique(body.column(at))) == len(body)
            is_row_number = one_a_row and is_unique and names.is_index(header[at])
            if not roles[at] and not is_row_number and self._share(self._users, body, at) > 0.5:
                return at
        return None

    def _by_contents(self, body: Cells) -> Form:
        everything = tuple(range(body.width))
        if body.width == 1 or (len(body) == 1 and self._items.find(body.row(0)[0]) >= 0):
            return Form(body, None, everything, packed=self._is_packed(body, 0))
        people = body.column(0)
        recur = len(np.unique(people)) <= 0.75 * len(people)
        if self._is_trec_run(body, recur):
            return Form(body, 0, (2,), rank=3, score=4, is_trec=True)
        if (recur or {*_sample(body, 2)} == {"1"}) and body.width < _TREC_WIDTH:
            ranks = [at for at in everything[1:3] if self._order(body, 0, [at]) == (at, None)]
            if ranks == [1] and self._share(self._items, body, 2) > 0.5:
                return Form(body, 0, (2,), rank=1)
            return Form(body, 0, (1,), *self._order(body, 0, everything[2:]))
        as_people = min(self._share(self._users, body, 0), self._share(self._items, body, 1))
        if as_people < 0.5:  # items with their scores, or numbered items
            for at in (0, 1) if body.width == 2 else (0,):
                is_order = at == 0 or self._order(body, None, [0]) == (0, None)
                if is_order and self._share(self._items, body, at) > 0.5:
                    return Form(body, None, (at,), *self._order(body, None, [1 - at]))
        return Form(body, 0, everything[1:], packed=self._is_packed(body, 1))

    def _is_trec_run(self, body: Cells, people_recur: bool) -> bool:
        """Person, anything, item, rank, score and a tag. A row of five items has that width too."""
        if body.widths.min() < _TREC_WIDTH or not all(map(is_number, _sample(body, 4))):
            return False
        has_a_tag = self._items.share(_sample(body, 5)) < 0.5
        is_constant = len({*_sample(body, 1)}) == 1 < len(body)
        return people_recur or (has_a_tag and is_constant) or {*_sample(body, 1)} <= {"Q0", "q0"}

    def _order(
        self, body: Cells, user: int | None, columns: Sequence[int]
    ) -> tuple[int | None, int | None]:
        """Of columns without a telling heading, the rank or else the score. Ranks count the rows
        of a list; if they only ever fall, they are points counted down."""
        numeric = [at for at in columns if all(map(is_number, _sample(body, at)))]
        people = np.zeros(len(body), int) if user is None else body.column(user)
        own = np.flatnonzero(people == np.bincount(people).argmax())
        for at in numeric:
            texts = arrays.take(body.texts, body.column(at)[own]).to_pylist()
            if all(re.fullmatch(r"\d{1,9}(\.0)?", text) for text in texts):
                values = np.array(texts, float)
                falls = len(values) > 1 and (np.diff(values) < 0).all()
                counts_up = values.min() <= 1 and values.max() <= len(values) == len(set(texts))
                if counts_up and not falls:
                    return at, None
        return None, numeric[0] if numeric else None

    def _share(self, known: Lookup, body: Cells, column: int) -> float:
        texts = _sample(body, column)
        share = known.share(texts)
        return max(share, known.share(_pieces(texts))) if known is self._items else share

    def _is_packed(self, body: Cells, column: int) -> bool:
        texts = _sample(body, column)
        return self._items.share(texts) < 0.5 < self._items.share(_pieces(texts))


def _role(heading: str) -> str | None:
    parts = [word for word in names.words(_stem(heading)) if word != "id"]
    if len(parts) == 1 and parts[0] in _ROLES:
        return _ROLES[parts[0]]
    if parts and _ROLES.get(parts[-1]) in ("rank", "score", "distance"):
        return _ROLES[parts[-1]]
    return names.role(_stem(heading))


def _stem(heading: str) -> str:
    return re.sub(r"[\s_#.-]*\d+", "", heading)


def _sample(body: Cells, column: int) -> list[str]:
    codes = body.column(column)[arrays.spread(len(body), _SAMPLE)]
    return arrays.take(body.texts, codes).to_pylist()


def _pieces(texts: list[str]) -> list[str]:
    return [piece for text in texts[:30] for piece in SEPARATORS.split(text)]
