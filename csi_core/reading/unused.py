"""Doubts about the tables that were left out, and about parts that may not belong."""

from collections.abc import Iterator

from csi_core.reading.notes import listed, quoted
from csi_core.reading.options import control
from csi_core.reading.roles.events import AGAINST
from csi_core.reading.tables.parts import StackedTable
from csi_core.reading.unpacking import archive


def about_other_tables(
    used: list[StackedTable],
    rivals: list[StackedTable],
    unused: list[StackedTable],
    are_given: bool,
    option: str,
) -> Iterator[str]:
    """The first of `used` holds the ratings. Files that `are_given` were all meant to count."""
    main = used[0]
    is_expected = not are_given and (main.is_training or main.first.is_named)
    if tests := [each.name for each in unused if each.is_held_out and not is_expected]:
        yield (
            f"{listed(tests)} is named as the test side of a split, and was kept apart. To test "
            'on it, give it as the "Test file" (--test-file).'
        )
    unused = [each for each in unused if not each.is_held_out]
    rivals = rivals + [each for each in unused if each not in rivals and _nearly_alike(main, each)]
    if rivals:
        also = listed([each.name for each in rivals])
        yield f"Ratings may also be in {also}. To read those, set {control(option)}."
    files = {part.member or part.sheet for each in used + rivals for part in each.parts}
    idle = []
    for each in unused:
        if (file := each.first.member or each.first.sheet) in files:
            continue
        may_be_a_part = len(main.parts) > 1 and each.first.rank == main.first.rank
        if each.first.top is None and (are_given or (may_be_a_part and each.first.member)):
            yield f"{quoted(each.name)} was left out. {each.first.problem}"
        elif are_given:
            idle.append(file)
    if idle:
        yield (
            f"Not used: {listed(list(dict.fromkeys(idle)))}. Only the parts of {quoted(main.name)} "
            "are read, and the tables that add to it by a shared key."
        )
    against = [part.name for part in main.parts if AGAINST.search(part.stem)]
    if 0 < len(against) < len(main.parts):
        yield (
            f"The rows of {listed(against)} count like those of the other parts. To read one "
            f"part alone, set {control(option)}."
        )


def _nearly_alike(main: StackedTable, other: StackedTable) -> bool:
    """A part that has gained or lost a column, or a sample of the whole."""
    own, its = ({name.casefold() for name in each.headings} for each in (main, other))
    is_comparable = len(main.parts) > 1 or (own == its and other.first.rank < archive.SPLITS)
    return is_comparable and len(own & its) >= max(2, 0.75 * len(own | its))
