"""Doubts about the tables that were left out, and about parts that may not belong."""

from collections.abc import Iterator

from csi_core.notices import Notice
from csi_core.reading.notes import listed, quoted
from csi_core.reading.tables.parts import StackedTable, series
from csi_core.reading.unpacking import archive


def about_other_tables(
    used: list[StackedTable],
    rivals: list[StackedTable],
    unused: list[StackedTable],
    are_given: bool,
    option: str,
) -> Iterator[Notice]:
    """The first of `used` holds the ratings. Files that `are_given` were all meant to count."""
    main, remedy = used[0], f"To read another, set {{{option}}}."
    is_expected = not are_given and (main.is_training or main.first.is_named)
    tests = [t.name for t in unused if t.is_held_out and {*t.headings} <= {*main.headings}]
    if tests and not is_expected:
        cause = f"{listed(tests)} is named as the test side of a split, and was kept apart."
        yield Notice("test-side", cause, "To test on it, give it as the {test_file}.")
    unused = [each for each in unused if not each.is_held_out]
    alike = [each for each in unused if not each.is_aside and _nearly_alike(main, each)]
    if rivals := list(dict.fromkeys(rivals + alike)):
        yield Notice(
            "other-table", f"Ratings may also be in {listed([t.name for t in rivals])}.", remedy
        )
    elif main.is_aside and unused:
        cause = f"{quoted(main.name)} was read, but by its name it does not hold what people took."
        yield Notice("other-table", cause, remedy)
    files = {part.member or part.sheet for each in used + rivals for part in each.parts}
    idle = []
    for each in unused:
        if (file := each.first.member or each.first.sheet) in files:
            continue
        is_a_part = each.first.member and series(each.name) == series(main.name)
        if each.first.top is None and (are_given or is_a_part):
            yield Notice("left-out", f"{quoted(each.name)} was left out. {each.first.problem}")
        elif are_given:
            idle.append(file)
    if idle:
        cause = f"Not used: {listed(list(dict.fromkeys(idle)))}."
        yield Notice("not-used", cause, f"To use it, set {{key}} or {{{option}}}.")


def _nearly_alike(main: StackedTable, other: StackedTable) -> bool:
    """A part that has gained or lost a column, or a sample of the whole."""
    own, its = ({name.casefold() for name in each.headings} for each in (main, other))
    is_comparable = len(main.parts) > 1 or (own == its and other.first.rank < archive.SPLITS)
    return is_comparable and len(own & its) >= max(2, 0.75 * len(own | its))
