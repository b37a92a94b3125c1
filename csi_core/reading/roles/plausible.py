"""Whether the chosen columns are believable. Prose and tables of other things are refused."""

import re
from collections.abc import Iterator

from csi_core.errors import ReadError
from csi_core.notices import Notice
from csi_core.reading.cells import names
from csi_core.reading.cells.numbers import is_number
from csi_core.reading.cells.times import is_date
from csi_core.reading.notes import listed, quoted
from csi_core.reading.profile import Column, Profile
from csi_core.reading.roles.ids import Weighing, is_named
from csi_core.reading.table import Table

ONE_PERSON = "If this is one person's export: comparing needs many people's ratings in one file."
CODE_LIKE = re.compile(r"^[=(){}]+$|[({;:]$|^@[A-Z]+ |[{<].*[:=]|^[(\[][^)\]]*$")
PLAIN_ID = re.compile(r"[\w-]*\d")
FEW_ROWS = 30  # so few that nothing need come up twice

_IRREGULAR = "its lines do not split into the same columns"


def _hint_for(weighing: Weighing) -> str:
    """What else a table may be in which no column names the users."""
    is_wide = sum(column.is_small for column in weighing.free[:20]) > 4
    return " If each item has a column of its own, set {columns}." if is_wide else f" {ONE_PERSON}"


def _id_controls(weighing: Weighing) -> str:
    """Those that are not set yet."""
    unset = [role for role in ("user", "item") if role not in weighing.taken] or ["user", "item"]
    return " and ".join(f"{{{role}_column}}" for role in unset)


def no_pair(weighing: Weighing) -> ReadError:
    table = weighing.profile.table
    remedy = _id_controls(weighing) if len(table.names) > 1 else "{separator}"
    has_items = any(is_named(column, "item") for column in weighing.points["item"])
    hint = f" {ONE_PERSON}" if has_items and len(table.names) > 1 else ""
    cause = f"A user column and an item column are needed; the columns are {listed(table.names)}."
    return ReadError.of("no-ids", cause, f"Check {remedy}.{hint}")


def check_plausible(weighing: Weighing, rating: Column | None) -> None:
    table, user, item = weighing.profile.table, weighing.pairs[0].user, weighing.pairs[0].item
    knows_item = "item" in weighing.taken or is_named(item, "item")
    knows_user = user is None or "user" in weighing.taken or _is_a_person(user, knows_item)
    if rating is not None and not rating.is_numeric:
        rating = None
    problem = None
    # Any sentence may hold "from" and "to", so between spaces even known names prove little.
    is_open = not (knows_user and knows_item) or table.separator == " " or not table.has_header
    has_numbers = rating is not None or any(each.is_numeric for each in weighing.free[2:3])
    if is_open and not _is_regular(table, has_numbers):
        problem = _IRREGULAR
    elif (item.list_mark and not knows_user) or user is None:
        problem = _problem_of_lists(weighing, user, item)
    elif not knows_item and len(table) >= 8 and user.surely_fixes(item) and item.surely_fixes(user):
        problem = f"{user.called} and {item.called} always go together, and no other holds items"
    elif not knows_user:
        problem = _problem_of_users(weighing, user, item, rating, knows_item)
    elif not (knows_item or rating or item.list_mark) and len(table) > 3:
        is_list_of_users = table.is_unique(user.index)
        problem = "it lists each user once and names no items" if is_list_of_users else None
    if problem:
        hint = _hint_for(weighing) if not knows_user and problem != _IRREGULAR else ""
        cause = f"This does not look like a table of ratings: {problem}."
        remedy = f"If it is one, set {_id_controls(weighing)}, or {{layout}}.{hint}"
        raise ReadError.of("not-ratings", cause, remedy)


def _problem_of_lists(weighing: Weighing, user: Column | None, item: Column) -> str | None:
    """A table of films has lists too, of genres or actors."""
    if "item" in weighing.taken or item.meaning.kind in ("item", "question"):
        return None
    others = [column for column in weighing.free if column not in (user, item)]
    things = [
        each for each in others if is_named(each, "item") and not each.meaning.may_be_a_person
    ]
    if things or (user and any(each in weighing.by_place for each in others)):
        return f"column {quoted(item.label)} holds lists, but nothing shows whose"
    return None


def _is_a_person(user: Column, knows_item: bool) -> bool:
    """A bare "Name" is a person's only beside an item; alone it may be a film's."""
    kind = user.meaning.kind
    return is_named(user, "user") and kind != "order" and (kind != "title" or knows_item)


def _problem_of_users(
    weighing: Weighing, user: Column, item: Column, rating: Column | None, knows_item: bool
) -> str | None:
    table, column = user.table, quoted(user.label)
    if knows_item and len(table) > 3 and table.is_unique(item.index):
        return "it lists each item once and names no users"
    if len(table) > FEW_ROWS and user.is_constant:
        return f"column {column} holds a single user"
    if table.is_unique(user.index) and not _may_rate_once(weighing, user, item, rating):
        return f"no user comes up twice in column {column}"
    return None


def _may_rate_once(weighing: Weighing, user: Column, item: Column, rating: Column | None) -> bool:
    table = user.table
    if len(table) > 5 and (weighing.profile.named("title") or user.meaning.kind == "order"):
        return False  # a list of films, or of orders
    if rating is not None:
        return len(table) <= FEW_ROWS or (rating.is_small and not table.is_unique(item.index))
    if len(table) <= 3:
        return all(column.share(PLAIN_ID.fullmatch) == 1 for column in (user, item))
    others = [column for column in weighing.free if column not in (user, item)]
    say_nothing = all(
        (each.is_numeric and each.is_constant) or each.holds_epochs for each in others
    )
    return say_nothing and not table.is_unique(item.index)


def _is_regular(table: Table, is_rated: bool) -> bool:
    rows = [row for row in table.sample_rows if row]
    if table.grid is None or not rows:
        return True
    if sum(any(map(CODE_LIKE.search, row[:2])) for row in rows) > len(rows) / 2:
        return False
    with_values = sum(any(is_number(cell) or is_date(cell) for cell in row) for row in rows)
    if is_rated and (with_values > len(rows) / 2 or table.separator not in " :"):
        return True
    widths = [len(row) for row in rows]
    usual = max(set(widths), key=widths.count)
    is_labelled = table.has_header and len(table.names) == usual
    is_wordy = table.separator in " :" and usual > 2 and with_values < len(rows) / 2
    is_prose = sum(row[0].count(" ") > 3 for row in rows) > len(rows) / 3
    is_even = usual > 1 and widths.count(usual) >= 0.7 * len(rows)
    return is_even and not is_prose and (is_labelled or not is_wordy)


def about_ids(
    weighing: Weighing, explained: list[Column | None], rating: Column | None, may_refuse: bool
) -> list[Notice]:
    """`explained` are the columns that surely have another role."""
    best, table = weighing.pairs[0], weighing.profile.table
    guessed = {role: getattr(best, role) for role in ("user", "item") if role not in weighing.taken}
    by_place = {role: each for role, each in guessed.items() if each and not is_named(each, role)}
    if "item" in by_place and guessed.get("user") and guessed["user"].meaning.may_be_a_person:
        by_place = guessed  # a bare "Name" may be the item's
    expected = [each for each in weighing.by_place if each not in explained]
    expected = [each for each in expected if not (each.counts_rows or each.is_constant)]
    stand_first = not table.has_header and all(
        each in expected[: len(by_place)] or each not in expected for each in by_place.values()
    )
    doubts = []
    for role, column in guessed.items():
        if rival := weighing.runner_up(role, explained):
            if may_refuse and role in by_place and not is_named(rival, role):
                # In "u1, 4, m7" the second column may as well be the rating.
                is_rating = column.is_small and not rival.is_numeric and rating is None
                if is_rating or not stand_first:
                    cause = f"No name tells which column holds the {role}s: it may be "
                    cause += f"{column.called} or {rival.called}."
                    hint = _hint_for(weighing) if "user" in by_place and column.name else ""
                    raise ReadError.of(
                        f"{role}-column", cause, f"Set {_id_controls(weighing)}.{hint}"
                    )
            taken = column.called if column else "each row"
            cause = f"The reader took {taken} as the {role}, but {rival.called} could be it."
            doubts.append(_column_doubt(cause, role))
            by_place.pop(role, None)
        elif role == "user" and column and column.meaning.kind == "order":
            cause = f"No column names a person, so each {column.called} counts as one user."
            doubts.append(_column_doubt(cause, role))
    unexplained = [
        each
        for each in expected
        if each not in (best.user, best.item) and not each.is_small
        if not best.item.fixes(each) and each.counts.max() > 1
    ]
    if by_place and (not stand_first or (unexplained and not doubts)):
        taken = " and ".join(f"{each.called} as the {role}" for role, each in by_place.items())
        doubts.append(_column_doubt(f"Going by position, the reader took {taken}.", *by_place))
    return doubts


def implausible(weighing: Weighing, time: Column | None) -> Iterator[Notice]:
    """Doubts that the values raise about a guess, whatever the headings say."""
    best, rows = weighing.pairs[0], len(weighing.profile.table)
    for role, column in (("user", best.user), ("item", best.item)):
        if column is None or role in weighing.taken:
            continue
        count = len(column.counts)
        if column.holds_dates:
            yield _column_doubt(f"The {role}s in {column.called} look like dates.", role)
        elif role == "user" and 1 < count < 30 and rows >= count * (25 if count < 10 else 300):
            cause = f"There are only {count} users in {column.called}, for {rows:,} rows."
            yield _column_doubt(f"{cause} They may be staff or shops.", role)
    if time is None or "time" in weighing.taken:
        return
    others = [each for each in weighing.free if each is not time and each.holds_dates]
    others = [each for each in others if not best.item.surely_fixes(each)]
    others = [each for each in others if not (best.user and best.user.surely_fixes(each))]
    wider = next((each for each in others if each.days_spanned > 90), None)
    if wider and time.days_spanned < 7:
        cause = f"The times in {time.called} lie within a week, while {wider.called} spans"
        yield _column_doubt(f"{cause} {wider.days_spanned:,.0f} days.", "time")


def _column_doubt(cause: str, *roles: str) -> Notice:
    controls = " or ".join(f"{{{role}_column}}" for role in roles)
    return Notice(f"{roles[0]}-column", cause, f"To change that, set {controls}.")


def refuse_twins(profile: Profile, column: Column, role: str) -> None:
    table, words = profile.table, names.words(column.name)
    for other in profile.columns if names.role(column.name) == role else ():
        is_twin = other is not column and names.words(other.name) == words and other.filled
        if is_twin and table.sample(other.index) != table.sample(column.index):
            remedy = f"Set {{{role}_column}} to the number of the right one."
            raise ReadError.of(
                "twins", f"Several columns are called {quoted(column.name)}.", remedy
            )
