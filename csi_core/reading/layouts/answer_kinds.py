"""Which columns of a wide table are answered alike: in numbers, by ticks, or in the same words."""

import re
from collections import Counter
from dataclasses import dataclass, field

from csi_core.reading.cells.answers import as_mark, is_worded
from csi_core.reading.cells.missing import is_missing
from csi_core.reading.cells.numbers import WORDS, is_rating, to_number
from csi_core.reading.table import Table

NUMBER, YES_OR_NO, KNOWN_WORD, ECHO = "\0number", "\0yes or no", "\0word", "\0echo"
MOST_MEASURED, MOST_ANSWERS = 500, 12
OVERLAP = 0.25  # of their answers, for two columns to be alike
NO_HEADING = re.compile(r"(?i)|unnamed: ?\d+")


@dataclass(eq=False)
class Kind:
    columns: list[int] = field(default_factory=list)
    answers: Counter[str] = field(default_factory=Counter)  # numbers count as one, and so on

    @property
    def known_share(self) -> float:
        known = sum(self.answers[each] for each in (NUMBER, YES_OR_NO, KNOWN_WORD, ECHO))
        return known / self.answers.total()

    @property
    def is_scale(self) -> bool:
        """Known answers, or a few words that several columns share."""
        common = sum(count for _, count in self.answers.most_common(MOST_ANSWERS))
        is_few = common >= 0.95 * self.answers.total() and self.answers.total() > 2 * len(
            self.answers
        )
        return self.known_share >= 0.5 or (len(self.columns) > 1 and is_few)

    def overlap(self, answers: Counter[str]) -> float:
        own, other = self.answers.total(), answers.total()
        return sum(min(self.answers[each] / own, count / other) for each, count in answers.items())


def measured(table: Table) -> list[int]:
    count = len(table.names)
    return [at for at in range(count) if at < MOST_MEASURED or at >= count - 3]


def answer_kinds(table: Table, columns: list[int]) -> dict[int, Kind]:
    """A column without an answer has none."""
    cells = {index: Counter(table.sample(index)) for index in columns}
    numbers = {cell for each in cells.values() for cell in each if cell[:1].isdigit()}
    are_flags = all(to_number(cell) in (0, 1) for cell in numbers if is_rating(cell))
    kinds: list[Kind] = []
    for index, counts in cells.items():
        answers: Counter[str] = Counter()
        echo = echoed(table, index)
        for cell, count in counts.items():
            if sort := ECHO if echo and cell == echo else _sort(cell):
                answers[NUMBER if are_flags and sort == YES_OR_NO else sort] += count
        if answers:
            kind = max(kinds[:40], key=lambda each: each.overlap(answers), default=None)
            if kind is None or kind.overlap(answers) < OVERLAP:
                kinds.append(kind := Kind())
            kind.columns.append(index)
            kind.answers += answers
            kinds.sort(key=lambda each: -len(each.columns))
    return {index: kind for kind in kinds for index in kind.columns}


def _sort(cell: str) -> str:
    if is_missing(cell) or (mark := as_mark(cell)) == "":
        return ""
    if is_worded(cell):
        return KNOWN_WORD
    if cell.lower() in WORDS or (mark is not None and not any(map(str.isdigit, cell))):
        return YES_OR_NO
    return NUMBER if mark is not None or is_rating(cell) else cell.casefold()


def echoed(table: Table, index: int) -> str:
    """The option's name, if that is all that a column's cells say: a tick."""
    cells = Counter(table.sample(index) if table.has_header else ())
    texts = [each for each in cells.most_common() if not is_missing(each[0]) and each[0] != "0"]
    # A stray cell must not cost the whole item.
    if not texts or (len(texts) > 1 and (texts[1][1] > 1 or texts[0][1] < 4 * len(texts) - 4)):
        return ""
    text, heading = texts[0][0], table.names[index]
    ending = rf"(?<!\w){re.escape(_folded(text))}[\])?.]?$"
    if re.search(rf"\[.+ - {re.escape(text)}\]$", heading):  # an answer about an item
        return ""
    if re.search(ending, _folded(heading)) and not text.isdigit():
        return text
    # A question may stand above the first of its options only.
    is_unheaded = any(map(NO_HEADING.fullmatch, table.names[index : index + 2]))
    return text if is_unheaded and _sort(text) == text.casefold() else ""


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def is_ranking(table: Table, columns: list[int]) -> bool:
    """Whether each row gives out the places 1, 2, 3 once each, so that the lowest is the best."""
    if not 2 < len(columns) < 100:
        return False
    rows = zip(*map(table.sample, columns), strict=True)
    places = [sorted(to_number(cell) for cell in row if is_rating(cell)) for row in rows]
    places = [row for row in places if len(row) > 2]
    fitting = sum(row == list(range(1, len(row) + 1)) for row in places)
    return len(places) >= 8 and fitting >= 0.9 * len(places)
