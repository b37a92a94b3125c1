"""Which column is who, what, how much, when and the title: as set, or as the evidence has it."""

from dataclasses import dataclass

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.cells.numbers import DIGIT, is_number
from csi_core.reading.notes import Notes, quoted
from csi_core.reading.options import ReadOptions
from csi_core.reading.profile import Column, Profile
from csi_core.reading.roles import plausible
from csi_core.reading.roles.chosen_rows import matching, ruled_values
from csi_core.reading.roles.details import categories_of, names_of
from csi_core.reading.roles.events import event_columns, event_doubts, unknown_events
from csi_core.reading.roles.ids import Weighing
from csi_core.reading.roles.values import find_value
from csi_core.reading.rules import listed_values
from csi_core.reading.table import chosen

ROLES = ("user", "item", "rating", "time", "title")


@dataclass(frozen=True)
class Columns:
    user: Column | None  # None: each row is one user
    item: Column
    rating: Column | None
    time: Column | None
    title: Column | None
    events: list[Column]
    order: int | None


def find_columns(profile: Profile, options: ReadOptions, notes: Notes) -> Columns:
    table, taken = profile.table, _as_set(profile, options)
    notes.columns |= _positions(**taken)
    weighing = Weighing(profile, taken)
    if not weighing.pairs:
        raise plausible.no_pair(weighing)
    user, item = weighing.pairs[0].user, weighing.pairs[0].item
    notes.columns |= _positions(user=user, item=item)
    free = [column for column in weighing.free if column not in (user, item)]
    order = _order(profile, user, item)
    time = taken["time"] if "time" in taken else _time(free, user, item, order)
    title = taken["title"] if "title" in taken else _title(free, item)
    free = [column for column in free if column not in (time, title)]
    events = event_columns(free, user, item)
    notes.events = [column.index for column in events]
    notes.columns |= _positions(time=time, title=title)
    rating, about_values = taken.get("rating"), Notes()
    if "rating" not in taken and options.rows_are not in ("events", "pairs"):
        numbers = [column for column in free if column not in events]
        if options.like_values is None or not (rating := _answers(free, options.like_values)):
            rating = find_value(profile, numbers, user, item, about_values)
        events = [column for column in events if column is not rating]
        notes.events = [column.index for column in events]
    notes.columns |= _positions(rating=rating)
    pointed_out = events
    if rating is None and not events:
        pointed_out = unknown_events(profile, free, user, item, time)
        notes.events = [column.index for column in pointed_out]
    if options.layout is None and not {"user", "item"} <= set(taken):
        plausible.check_plausible(weighing, rating)
    for role, column in (("user", user), ("item", item), ("rating", rating), ("time", time)):
        if role not in taken and column is not None:
            plausible.refuse_twins(profile, column, role)
        notes.assumed[f"{role.capitalize()} column"] = column.label if column else "none"
    explained = [time, title, *events, rating]
    notes.warnings += plausible.about_ids(weighing, explained, rating, options.layout is None)
    notes.warnings += plausible.implausible(weighing, time)
    notes.warnings += about_values.warnings
    if options.rows_are != "pairs":
        settled = {*ruled_values(table, options, "keep"), *ruled_values(table, options, "drop")}
        notes.warnings += event_doubts([each for each in pointed_out if each.index not in settled])
    rest = [column for column in free if column is not rating]
    notes.details["user"] = [each.index for each in names_of(user, rest)] if user else []
    notes.details["item"] = [each.index for each in categories_of(item, rest)]
    return Columns(user, item, rating, time, title, events, order.index if order else None)


def _positions(**columns: Column | None) -> dict[str, int | None]:
    return {role: column.index if column else None for role, column in columns.items()}


def _as_set(profile: Profile, options: ReadOptions) -> dict[str, Column | None]:
    taken: dict[str, Column | None] = {}
    for role in ROLES:
        if getattr(options, f"{role}_column") is not None:
            index = chosen(profile.table, options, role)
            column = None if index is None else profile[index]
            if column is not None and column in taken.values() and role != "title":
                cause = f"Column {quoted(column.label)} is chosen twice."
                raise ReadError.of("bad-option", cause, f"Set {{{role}_column}} to another.")
            taken[role] = column
    if options.rows_are in ("events", "pairs") and taken.get("rating"):
        raise ReadError.of(
            "bad-option",
            f"Rows of {options.rows_are} have no rating.",
            "Set {rating_column} to none, or {rows_are} to ratings or amounts.",
        )
    return taken


def _answers(free: list[Column], like_values: str) -> Column | None:
    """The column that holds the words that are likes. Numbers could stand in any."""
    words = [each for each in listed_values(like_values) if not is_number(each)]
    found = [
        column
        for column in free
        if any(matching(column.cells.texts.to_pylist(), word) for word in words)
    ]
    return min(
        found, key=lambda each: (each.meaning.kind != "rating", len(each.counts)), default=None
    )


def _order(profile: Profile, user: Column | None, item: Column) -> Column | None:
    """The column that gathers a person's rows into orders."""
    found = [each for each in profile.named("order") if each not in (user, item) and each.filled]
    found = [each for each in found if user and each.fixes(user) and each.counts.max() > 1]
    return min(found, key=lambda each: (each.meaning.is_loose, each.meaning.rank), default=None)


def _time(
    free: list[Column], user: Column | None, item: Column, order: Column | None
) -> Column | None:
    """A time that is seldom there, or never varies for an item or a person, is the last resort.
    An order's own date goes before that of its lines."""

    def doubt(each: Column) -> tuple[int, ...]:
        is_later = not names.LATER_TIMES.isdisjoint(names.words(each.name))
        return (
            *(each.holds_clocks, each.filled < 0.9, item.surely_fixes(each)),
            bool(user and user.surely_fixes(each)),
            *((is_later, not order.fixes(each)) if order else ()),
            each.meaning.rank if each.meaning.kind == "time" else 200,
        )

    found = [column for column in free if _holds_times(column)]
    return min(found, key=doubt) if len(found) > 1 else next(iter(found), None)


def _holds_times(column: Column) -> bool:
    """A "play time" is a duration and "data" may be anything, but "date" is taken at its word."""
    said = column.meaning
    if said.kind == "time":
        if not column.share(DIGIT.search) and 8 * len(column.counts) <= column.counts.sum():
            return False  # such as "Weekday" and "Weekend"
        is_bare_number = said.rank < 100 and column.share(is_number) > 0.5
        return said.is_sure or is_bare_number or column.holds_dates or column.holds_epochs
    if said.kind in ("measure", "title") or said.facet or column.filled < 0.5:
        return False
    return column.holds_dates or (said.kind in ("", "order") and column.holds_epochs)


def _title(free: list[Column], item: Column) -> Column | None:
    """A name that goes with the item, as the headline of a review does not."""

    def is_shared(column: Column) -> bool:
        return len(column.counts) < column.filled * len(item.counts) / 2

    def doubt(column: Column) -> tuple[int, ...]:
        said = column.meaning
        is_description = names.words(column.name)[-1].startswith("desc")
        is_other = said.kind == "item" and said.word != item.meaning.word
        return (
            is_shared(column),
            said.is_loose,
            is_description,
            is_other,
            said.rank * (said.kind == "title"),
        )

    named = [column for column in free if names.role(column.name) == "title" and column.filled]
    for column in sorted(named, key=doubt):
        is_group = is_shared(column) and (column.meaning.is_loose or len(column.counts) < 2)
        if item.fixes(column, 0.25) and not is_group:
            return column
    for column in () if item.table.has_header else free:
        is_worded = column.share(lambda cell: " " in cell) > 0.3 and not column.holds_dates
        if is_worded and item.surely_fixes(column) and column.fixes(item):
            return column
    return None
