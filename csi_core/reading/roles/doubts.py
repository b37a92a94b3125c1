"""What to say when the user or the item is not clearly the best of its candidates."""

from collections.abc import Iterator

from csi_core.errors import ReadError
from csi_core.notices import Notice
from csi_core.reading.cells import names
from csi_core.reading.notes import quoted
from csi_core.reading.profile import Column, Profile
from csi_core.reading.roles.ids import Weighing, is_named
from csi_core.reading.roles.plausible import hint_for, id_controls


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
                    hint = hint_for(weighing) if "user" in by_place and column.name else ""
                    raise ReadError.of(
                        f"{role}-column", cause, f"Set {id_controls(weighing)}.{hint}"
                    )
            taken = column.called if column else "each row"
            cause = f"The reader took {taken} as the {role}, but {rival.called} could be it."
            doubts.append(column_doubt(cause, role))
            by_place.pop(role, None)
        elif role == "user" and column and column.meaning.kind == "order":
            cause = f"No column names a person, so each {column.called} counts as one user."
            doubts.append(column_doubt(cause, role))
    unexplained = [
        each
        for each in expected
        if each not in (best.user, best.item) and not each.is_small
        if not best.item.fixes(each) and each.counts.max() > 1
    ]
    if by_place and (not stand_first or (unexplained and not doubts)):
        taken = " and ".join(f"{each.called} as the {role}" for role, each in by_place.items())
        doubts.append(column_doubt(f"Going by position, the reader took {taken}.", *by_place))
    return doubts


def implausible(weighing: Weighing, time: Column | None) -> Iterator[Notice]:
    """Doubts that the values raise about a guess, whatever the headings say."""
    best, rows = weighing.pairs[0], len(weighing.profile.table)
    for role, column in (("user", best.user), ("item", best.item)):
        if column is None or role in weighing.taken:
            continue
        count = len(column.counts)
        if column.holds_dates:
            yield column_doubt(f"The {role}s in {column.called} look like dates.", role)
        elif role == "user" and 1 < count < 30 and rows >= count * (25 if count < 10 else 300):
            cause = f"There are only {count} users in {column.called}, for {rows:,} rows."
            yield column_doubt(f"{cause} They may be staff or shops.", role)
    if time is None or "time" in weighing.taken:
        return
    others = [each for each in weighing.free if each is not time and each.holds_dates]
    others = [each for each in others if not best.item.surely_fixes(each)]
    others = [each for each in others if not (best.user and best.user.surely_fixes(each))]
    wider = next((each for each in others if each.days_spanned > 90), None)
    if wider and time.days_spanned < 7:
        cause = f"The times in {time.called} lie within a week, while {wider.called} spans"
        yield column_doubt(f"{cause} {wider.days_spanned:,.0f} days.", "time")


def column_doubt(cause: str, *roles: str) -> Notice:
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
