"""The questions of a survey: columns whose headings start alike, and that are answered alike."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from os.path import commonprefix

from csi_core.reading.cells.answers import as_mark, is_worded
from csi_core.reading.cells.missing import is_missing
from csi_core.reading.cells.numbers import WORDS, is_rating, to_number
from csi_core.reading.table import Table

# "Which did you like? [Up]", as Google Forms writes it, "Which did you like? - Up", "Q6 | Up".
BRACKETED = re.compile(r"(?s)(.*?)\s*\[(.+)\]")
MARKED = [re.compile(r"(?s)(.{8,}?\?)[\s.:/_>–-]+(.+)"), re.compile(r"(?s)(.+?) \| (.+)")]
# Titles of a series start alike too, so these need more evidence.
UNMARKED = re.compile(r"(?s)((?:\S+ ){2,}?\S+?)(?: [-–>]+ |: )(.+)")
NO_ITEM = re.compile(r"(?i)other \(please specify\)|none( of the above)?")  # SurveyMonkey's own
SHARED_WORDS, SENTENCE_WORDS = 4, 6

Split = dict[int, tuple[str, str]]  # by position, a heading's question and its item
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


def answer_kinds(table: Table) -> dict[int, Kind]:
    """Of the first columns and the last few. A column without an answer has none."""
    width = len(table.names)
    columns = [at for at in range(width) if at < MOST_MEASURED or at >= width - 3]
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


@dataclass(frozen=True)
class Question:
    text: str
    items: dict[int, str]  # by position
    kind: Kind


def questions_of(table: Table, kinds: dict[int, Kind]) -> list[Question]:
    """From the left. A column of other answers, such as "Other (please specify)", is no item."""
    if not table.has_header:
        return []
    left = dict(enumerate(table.names))
    found: list[Question] = []
    for split_by in (_brackets, _echoes, _marks, _unmarked, _sentences):
        is_marked = split_by not in (_unmarked, _sentences)
        groups: dict[str, dict[int, str]] = defaultdict(dict)
        for index, (text, item) in split_by(table, left).items():
            groups[text][index] = item.strip()
        offers = [each for text, items in groups.items() if (each := _alike(text, items, kinds))]
        offers = [each for each in offers if len(each.items) >= (2 if is_marked else 3)]
        grouped = {index for each in offers for index in each.items}
        for question in offers:
            inside = sum(len(each.items) for each in offers if each.kind is question.kind)
            outside = sum(at in left and at not in grouped for at in question.kind.columns)
            outside += len(table.names) - len(kinds) if len(table.names) > 1000 else 0
            is_sentence = len(question.text.split()) >= SENTENCE_WORDS
            if inside >= outside * (1 / 9 if is_marked else 1 / 3 if is_sentence else 1.5):
                found.append(question)
                left = {at: name for at, name in left.items() if at not in groups[question.text]}
    return sorted(found, key=lambda question: min(question.items))


def _alike(text: str, items: dict[int, str], kinds: dict[int, Kind]) -> Question | None:
    counts = Counter(kinds[index] for index in items if index in kinds)
    if not counts or not (kind := counts.most_common(1)[0][0]).is_scale:
        return None
    # In a short table, an item's few answers may all differ from the others'.
    kept = {
        index: item
        for index, item in items.items()
        if not NO_ITEM.fullmatch(item)
        if (own := kinds.get(index, kind)) is kind or own.known_share == 1 or len(own.columns) > 1
    }
    return Question(text, kept, kind)


def _matching(pattern: re.Pattern[str], headings: dict[int, str]) -> Split:
    return {at: (m[1], m[2]) for at, name in headings.items() if (m := pattern.fullmatch(name))}


def _brackets(table: Table, headings: dict[int, str]) -> Split:
    """SurveyMonkey may spread an item over a column for each answer: "[Up - Very good]"."""
    split = _matching(BRACKETED, headings)
    for index, (text, item) in list(split.items())[:500]:
        if re.fullmatch(r"(19|20)\d\d", item):  # "Dune [1984]"
            del split[index]
        name, mark, answer = item.rpartition(" - ")
        if mark and set(table.sample(index)) <= {answer, ""}:
            split[index] = text, name
    return split


def _echoes(table: Table, headings: dict[int, str]) -> Split:
    split, asked = {}, ""
    for index, name in list(headings.items())[:500]:
        if item := echoed(table, index):
            if not NO_HEADING.fullmatch(name):
                start = name.casefold().rfind(item.casefold())
                asked = name[: start if start >= 0 else None].rstrip(" -–:|>/_(")
            if asked:
                split[index] = asked, item
    return split


def _marks(table: Table, headings: dict[int, str]) -> Split:
    """An instruction may stand between the question mark and the item."""
    split = _matching(MARKED[1], headings) | _matching(MARKED[0], headings)
    for text in {text for text, _ in split.values()}:
        items = {at: item for at, (asked, item) in split.items() if asked == text}
        shared = commonprefix(list(items.values()))  # noqa: RUF071
        if len(items) > 1 and " - " in shared:
            split |= {at: (text, item[shared.rindex(" - ") + 3 :]) for at, item in items.items()}
    return split


def _unmarked(table: Table, headings: dict[int, str]) -> Split:
    return _matching(UNMARKED, headings)


def _sentences(table: Table, headings: dict[int, str]) -> Split:
    """Neighbours such as "Please rate how much you like Up." Each heading stays its item's ID."""
    split: Split = {}
    for start, run in groupby(headings.items(), lambda each: each[1].split()[:SHARED_WORDS]):
        names = dict(run)
        if len(start) == SHARED_WORDS and not any(
            word.istitle() for word in start[1:] if word != "I"
        ):
            shared = commonprefix(list(names.values())).rpartition(" ")[0]  # noqa: RUF071
            split |= {at: (shared, name) for at, name in names.items()}
    return split


def short_names(question: Question) -> dict[int, str]:
    """The items without the words that all their headings share."""
    return {
        index: item.removeprefix(question.text).strip(" .?:") or item
        for index, item in question.items.items()
        if question.text and item.startswith(f"{question.text} ")
    }
