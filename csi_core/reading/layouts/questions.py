"""The questions of a survey: columns whose headings start alike, and that are answered alike."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby
from os.path import commonprefix

from csi_core.reading.layouts.answer_kinds import NO_HEADING, Kind, echoed
from csi_core.reading.table import Table

# "Which did you like? [Up]", as Google Forms writes it, "Which did you like? - Up", "Q6 | Up".
BRACKETED = re.compile(r"(?s)(.*?)\s*\[(.+)\]")
MARKED = [re.compile(r"(?s)(.{8,}?\?)[\s.:/_>–-]+(.+)"), re.compile(r"(?s)(.+?) \| (.+)")]
# Titles of a series start alike too, so these need more evidence.
UNMARKED = re.compile(r"(?s)((?:\S+ ){2,}?\S+?)(?: [-–>]+ |: )(.+)")
NO_ITEM = re.compile(r"(?i)other \(please specify\)|none( of the above)?")  # SurveyMonkey's own
SHARED_WORDS, SENTENCE_WORDS = 4, 6

Split = dict[int, tuple[str, str]]  # by position, a heading's question and its item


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
