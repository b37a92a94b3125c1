"""Matching what somebody typed or listed in a file with the IDs of the data."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from csi_core.reading.cells import names
from csi_core.sheets.names import loosely
from csi_core.words import joined

_MOST_NAMED = 10
_EMAIL = re.compile(r"[^@\s,;|]+@[^@\s,;|]+")


@dataclass(frozen=True, eq=False)
class ListFile:
    """Every way in which a file may list items or people, as `read_item_list` gives them."""

    name: str
    columns: Sequence[Sequence[str]]


class NameIndex:
    """The IDs, and the (ID, name) pairs by which they may also be meant. `roles` are those that
    the heading of a column of them would have."""

    def __init__(
        self, ids: Iterable[str], aliases: Iterable[tuple[str, str]], roles: Sequence[str] = ()
    ) -> None:
        self._ids, self._aliases, self._roles = set(ids), list(aliases), roles

    def meant(self, name: str) -> set[str]:
        """An ID stands for itself, and another name for all that have it."""
        return {name} if name in self._ids else self._by_name.get(name.casefold(), set())

    def near_miss(self, name: str) -> str | None:
        return self._by_likeness.get(loosely(name))

    def unmatched(self, entries: Iterable[str]) -> str:
        """Those that match nothing, for a sentence. Near misses come first: they are the slips."""
        near = {entry: self.near_miss(entry) for entry in entries if not self.meant(entry)}
        slips = [f"{entry} (did you mean {miss}?)" for entry, miss in near.items() if miss]
        return some([*slips, *(entry for entry, miss in near.items() if not miss)]) if near else ""

    def listed(self, file: ListFile) -> tuple[set[str], list[str]] | None:
        """The IDs in a file, and doubts; None if nothing in it even comes near one. They are taken
        from the column that names the most. One with a fitting heading goes before the others,
        since row numbers and quantities can pass for IDs. An e-mail address counts anywhere."""
        headed = [names.role(column[0]) in self._roles for column in file.columns]
        bodies = [
            column[is_headed and not self.meant(column[0]) :]
            for column, is_headed in zip(file.columns, headed, strict=True)
        ]
        if not any(bodies):
            return set(), []
        found = [{each for cell in body for each in self.meant(cell)} for body in bodies]
        addresses = [cell for body in bodies for cell in body if _EMAIL.fullmatch(cell)]

        def merit(at: int) -> tuple[bool, int, int]:
            cells = set(bodies[at]).difference(addresses)
            exact = sum(bool(self.meant(cell)) for cell in cells)
            near = exact or sum(bool(self.near_miss(cell)) for cell in cells)
            return near > 0 and headed[at], exact, near

        best, taken = (
            max(range(len(bodies)), key=merit),
            set[str]().union(*map(self.meant, addresses)),
        )
        if not (any(merit(best)) or taken or any(map(self.near_miss, addresses))):
            return None
        # Beside addresses, only a heading shows that numbers are IDs.
        is_used = any(merit(best)) and (headed[best] or not addresses)
        taken, doubts = taken | (found[best] if is_used else set()), []
        if unknown := self.unmatched([*(bodies[best] if is_used else ()), *addresses]):
            doubts.append(f"Listed in {file.name} but not in the data: {unknown}.")
        rivals = (other for at, other in enumerate(found) if headed[at] == headed[best])
        if any(2 * len(other - taken) > len(bodies[best]) for other in rivals):
            start = file.columns[best][0] if is_used else addresses[0]
            doubts.append(
                f"Several columns of {file.name} could be meant; the one that starts with "
                f"{start[:80]!r} was taken. If that is wrong, remove it."
            )
        return taken, doubts

    @cached_property
    def _by_name(self) -> dict[str, set[str]]:
        named = defaultdict(set)
        for each, name in [*self._aliases, *((each, each) for each in self._ids)]:
            named[name.casefold()].add(each)
        return named

    @cached_property
    def _by_likeness(self) -> dict[str, str]:
        known = [*(name for _, name in self._aliases), *sorted(self._ids, reverse=True)]
        return {key: name for name in known if (key := loosely(name))}


def some(texts: Sequence[str]) -> str:
    more = len(texts) - _MOST_NAMED
    return joined([text[:120] for text in texts[:_MOST_NAMED]] + [f"{more:,} more"] * (more > 0))
