"""Which column is the user, the item, the rating and the time: as set, by name, or by content."""

from dataclasses import dataclass

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.cells.numbers import is_number, is_rating_or_missing
from csi_core.reading.notes import Notes, listed, quoted
from csi_core.reading.options import ReadOptions, control, is_none
from csi_core.reading.roles import content
from csi_core.reading.roles.content import Roles
from csi_core.reading.roles.plausible import check_plausible
from csi_core.reading.table import Table

SETTABLE = ("user", "item", "rating", "time")


@dataclass(frozen=True)
class Columns:
    user: int
    item: int
    rating: int | None
    time: int | None
    title: int | None


def chosen(table: Table, options: ReadOptions, role: str) -> int | None:
    """The position of the column that the user set for a role."""
    value = getattr(options, f"{role}_column")
    if value is None or (is_none(value) and role in ("rating", "time")):
        return None
    text = str(value).strip()
    # A saved data frame may call its columns 0, 1, 2.
    is_name = value in table.names and all(name.isdecimal() for name in table.names if name)
    if not is_name and text.isdecimal() and 1 <= int(text) <= len(table.names):
        return int(text) - 1
    for fold in (str, str.casefold, names.words):
        same = [at for at, name in enumerate(table.names) if fold(name) == fold(text)]
        if same and fold(text):
            return same[0]
    raise ReadError(
        f"There is no column {quoted(text)}; the columns are {listed(table.names)}. "
        f"Set {control(f'{role}_column')} to a name, or a number from 1."
    )


def find_columns(table: Table, options: ReadOptions, notes: Notes) -> Columns:
    found = _as_set(table, options)
    if table.has_header:
        _by_name(table, found)
    guessed = content.guess_ids(table, found)
    user, item = found["user"], found["item"]
    assert user is not None
    assert item is not None
    if options.layout is None and None in (options.user_column, options.item_column):
        check_plausible(table, found, guessed)
    if guessed and table.has_header:
        guesses = [f"{quoted(table.label(found[role]))} as the {role}" for role in guessed]
        notes.warnings.append(f"Going by position, the reader took {' and '.join(guesses)}.")
    if "time" not in found:
        found["time"] = content.guess_time(table, found)
    if "rating" not in found:
        found["rating"] = content.guess_rating(table, found, notes)
    for role in SETTABLE:
        notes.assumed[f"{role.capitalize()} column"] = table.label(found[role])
    return Columns(user, item, found["rating"], found["time"], found.get("title"))


def _as_set(table: Table, options: ReadOptions) -> Roles:
    found: Roles = {}
    for role in SETTABLE:
        if getattr(options, f"{role}_column") is not None:
            index = chosen(table, options, role)
            if index is not None and index in found.values():
                raise ReadError(
                    f"Column {quoted(table.label(index))} is chosen twice. "
                    f"Set {control(f'{role}_column')} to another."
                )
            found[role] = index
    return found


def _by_name(table: Table, found: Roles) -> None:
    for role in SETTABLE:
        if role not in found and (candidates := _candidates(table, found, role)):
            _refuse_twins(table, candidates, role)
            found[role] = candidates[0]
    titles = _candidates(table, found, "title")
    # A bare "Name" beside "Film" or "Title" is a person's, unless it goes with the item.
    people = [at for at in titles if table.names[at].lower() == "name"]
    if people and "user" not in found and ("item" in found or len(titles) > 1):
        item = found.get("item")
        if item is None or not _go_together(table, item, people[0]):
            found["user"] = titles.pop(titles.index(people[0]))
    if titles:
        found["title" if "item" in found or "user" not in found else "item"] = titles[0]


def _candidates(table: Table, found: Roles, role: str) -> list[int]:
    named = [at for at in names.ranked(table.names, role) if at not in found.values()]
    if role == "time":
        return [at for at in named if _holds_times(table, at)]
    if role == "rating":
        # "Note" and "label" are ratings only if they hold some; "rating" always is.
        sure = [at for at in named if names.is_sure(table.names[at])]
        usable = [at for at in sure or named if table.share(at, is_rating_or_missing) > 0.5]
        return usable or sure
    if role != "title":
        named = [at for at in named if not _yields(table, at, role)]
    return sorted(named, key=lambda at: not any(table.sample(at)))


def _yields(table: Table, index: int, role: str) -> bool:
    """In "user, dish, location" and "user, pages, title" the known name is not the item's."""
    if not names.is_vague(table.names[index]):
        return False
    titles = [table.names[at].lower() for at in names.ranked(table.names, "title")]
    has_title = role == "item" and any(title != "name" for title in titles)
    return has_title or any(content.may_hold_ids(table, earlier) for earlier in range(index))


def _holds_times(table: Table, index: int) -> bool:
    """A "play time" is a duration and "data" may be anything, but "date" is taken at its word."""
    name = table.names[index]
    if names.is_sure(name) or names.words(name)[-1] == "date" or content.is_time(table, index):
        return True
    return len(names.words(name)) == 1 and table.share(index, is_number) > 0.5


def _go_together(table: Table, first: int, second: int) -> bool:
    pairs = set(zip(table.sample(first), table.sample(second), strict=True))
    return len(pairs) == len(set(table.sample(first)))


def _refuse_twins(table: Table, candidates: list[int], role: str) -> None:
    best, *others = candidates
    for other in others:
        is_twin = names.words(table.names[other]) == names.words(table.names[best])
        if is_twin and table.sample(other) != table.sample(best):
            raise ReadError(
                f"Several columns are called {quoted(table.names[best])}. "
                f"Set {control(f'{role}_column')} to the number of the right one."
            )
