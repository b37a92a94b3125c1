"""What a heading says about its column: "Lineitem sku" is an item's ID, "Unit price" is money."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from csi_core.reading.cells import vocabulary

TOTALS = (
    r"(?i)^(grand |sub)?(totals?|sum|summe|gesamt|gesamtergebnis|average|avg|mean|mittelwert"
    r"|moyenne|totale|итого|合计|合計):?$"
)
# What exports write for someone who is not known.
STAND_IN = re.compile(r"(?i)(0|0\.0|-1?|guest|gast|anonym\w*|unknown|\(not set\)|walk-in\b.*)$")
ENTITIES = ("user", "item", "order")
VAGUE, SUMMARIES, FILLERS, PERSONAL, LATER_TIMES = (
    set(getattr(vocabulary, name).split())
    for name in ("VAGUE", "SUMMARIES", "FILLERS", "PERSONAL", "LATER_TIMES")
)
UNSURE = {*vocabulary.UNSURE_RATINGS.split(), *vocabulary.UNSURE_TIMES.split()}
FACETS = {word: facet for facet, text in vocabulary.FACETS.items() for word in text.split()}
DATES = {"date", "timestamp", "datetime", "datum", "fecha", "дата", "时间", "日期", "日時"}


@dataclass(frozen=True)
class Meaning:
    kind: str = ""  # a key of `vocabulary.KINDS`, "title" or "question"; empty if unknown
    word: str = ""  # the word that tells the kind
    rank: int = 0  # the lower, the surer
    facet: str = ""  # how a user, item or order is given: "id", "name", "email", or not said
    is_loose: bool = False  # the heading also has words that are not understood

    @property
    def is_sure(self) -> bool:
        """Whether the word has no other meaning, as "note", "data" and "source" have."""
        return self.word not in UNSURE and (self.word not in VAGUE or bool(self.facet))

    @property
    def may_be_a_person(self) -> bool:
        """A bare "Name" is a person's or a thing's."""
        is_bare = self.kind == "title" and not self.is_loose
        return is_bare and self.word in vocabulary.PEOPLES_NAMES.split()


WORDS = {
    word: Meaning(kind, word, rank)
    for kind, text in reversed(vocabulary.KINDS.items())
    for rank, word in enumerate(text.split())
}


def words(name: str) -> list[str]:
    """The words of a name: "movieId" and RecBole's "movie_id:token" are both movie, id."""
    name = re.sub(r":(token|float)(_seq)?$|\s*[(\[].*", "", name[:80])
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare).casefold())


@lru_cache(maxsize=4096)
def meaning(name: str) -> Meaning:
    parts = words(re.sub(r"(?i)\be-mail", "email", re.sub(r"(?<=\w) ?#$", " no", name)))
    if not parts or any(map(str.isdigit, parts)):
        return Meaning()
    if found := _known("".join(parts)):
        return found
    parts = [piece for part in parts for piece in _unglued(part)]
    telling = [part for part in parts if part not in FILLERS] or parts
    facet = next((FACETS[part] for part in reversed(telling) if part in FACETS), "")
    if len(telling) > 4 or "?" in name:
        asks_who = facet in ("name", "email") and FACETS.get(parts[-1], "address") != "id"
        is_who = asks_who and (parts[-1] in FACETS or parts[-1] == "address")
        return Meaning("user", facet, facet=facet) if is_who else Meaning("question")
    if len(telling) == 1 and (found := _known(telling[0])):
        return replace(found, rank=found.rank + 1)
    return _of_value(telling) or _of_thing(telling, facet, not PERSONAL.isdisjoint(parts))


def _known(word: str) -> Meaning | None:
    singular = word.removesuffix("s")
    return WORDS.get(word) or (WORDS.get(singular) if len(singular) > 2 else None)


def _unglued(word: str) -> list[str]:
    """Words written as one, such as "customerid", "Bestelldatum" or "商品名称"."""
    if word in FACETS or word in FILLERS or _known(word):
        return [word]
    for cut in range(1, len(word)):
        left, right = word[:cut], word[cut:]
        if word.isascii() and min(len(left), len(right)) < 2:
            continue
        is_ending = right in FACETS or _known(right) or (right in FILLERS and len(right) > 3)
        if is_ending and (_known(left) or left in ("id", "cod")):
            return [left, right]
        if right in ("datum", "preis", "nummer", "menge", "price"):
            return [left, right]
    return [word]


def _of_value(parts: list[str]) -> Meaning | None:
    """A phrase about when, how much or in what way, such as "date rated" or "qty_ordered"."""
    known = [found for part in parts if (found := _known(part))]
    kinds = {found.kind: found for found in known}
    last, is_loose = _known(parts[-1]) or Meaning(), len(known) < len(parts)
    if parts[-1] in ("at", "on", "time", "dt", "dat") or DATES & set(parts) or parts[0] == "data":
        rank = 100 + 50 * bool(LATER_TIMES & set(parts)) + 10 * is_loose
        word = "date" if parts[-1] in DATES or parts[0] in DATES else "when"
        return kinds.get("measure") or Meaning("time", word, rank, is_loose=is_loose)
    if "event" in kinds and (last.kind == "event" or parts[-1] in ("type", "name", "kind")):
        return replace(kinds["event"], is_loose=is_loose)
    if FACETS.get(parts[-1]) and parts[-1] != "n":
        return None
    if money := [found for found in known if found.kind == "money" and found.word != "total"]:
        return money[0]
    if "amount" in kinds:
        amount = min((each for each in known if each.kind == "amount"), key=lambda each: each.rank)
        is_tally = amount.word in ("count", "cnt") and not set(kinds) <= {"amount", "order"}
        if is_tally or "measure" in kinds or "stock" in parts:
            return Meaning("measure")
        return replace(amount, rank=amount.rank + 100, is_loose=is_loose)
    if "rating" in kinds and len(kinds["rating"].word) > 1:
        if SUMMARIES & set(parts):
            return Meaning("measure")
        if last.kind == "rating" or parts[-1] in ("value", "val", "x", "given"):
            return replace(kinds["rating"], rank=kinds["rating"].rank + 100, is_loose=is_loose)
    return kinds.get("money") or (Meaning("measure") if last.kind == "number" else None)


def _of_thing(parts: list[str], facet: str, is_personal: bool) -> Meaning:
    """A phrase that names someone or something, such as "customer_unique_id" or "Nom du film"."""
    rest = [part for part in parts if part not in FACETS]
    if facet == "email":
        rest = [part for part in rest if part != "address"]
    known = [_known(part) if len(part) > 1 else None for part in rest]
    entities = [found for found in known if found and found.kind in ENTITIES]
    kinds = {found.kind: found for found in known if found}
    is_line = "item" in kinds and ("order" in kinds or "line" in rest)
    if is_line and facet != "name" and entities[-1].word == "item":
        return Meaning("measure", "line")
    if not is_line and (describing := kinds.get("measure") or kinds.get("trait")):
        return describing
    if (rest and SUMMARIES & {parts[0]} and parts[0] not in ("n", "num")) or parts[0] == "of":
        return Meaning("measure")
    if entities and known[-1] is entities[-1] and not (is_personal and "order" in kinds):
        return replace(
            entities[-1],
            facet=facet,
            is_loose=not all(known) or ("sales" in parts[:1] and entities[-1].kind == "user"),
        )
    if facet == "id" and entities and known[0] is entities[0] and len(rest) == 2:
        return replace(entities[0], facet=facet, is_loose=True, rank=entities[0].rank + 150)
    if facet == "email" or (facet == "name" and is_personal):
        return Meaning("user", facet, facet=facet, is_loose=bool(rest) and rest != ["full"])
    if facet == "name":
        word = next(part for part in reversed(parts) if part in FACETS)
        return Meaning("title", word, list(FACETS).index(word), facet, bool(rest))
    return Meaning(facet=facet)


def is_firm(name: str) -> bool:
    """Such as "Firma" or "companyName": a customer, if nothing else names one."""
    rest = [part for part in words(name) if part not in FACETS]
    return len(rest) == 1 and rest[0] in vocabulary.FIRMS.split()


def role(name: str) -> str | None:
    """Which of user, item, rating, time and title a heading plainly names."""
    found = meaning(name)
    if found.kind == "item" and found.facet == "name":
        return "title"
    if found.kind in ("amount", "number"):
        return None if found.is_loose else "rating"
    if found.is_loose and found.kind in ("user", "item") and not found.facet:
        return None
    return found.kind if found.kind in ("user", "item", "rating", "time", "title") else None


def ranked(names: Sequence[str], wanted: str) -> list[int]:
    """The positions of the columns named for a role, the surest first."""

    def doubt(position: int) -> tuple[bool, bool, bool, int]:
        found = meaning(names[position])
        is_indirect = found.kind != wanted or (
            wanted != "title" and found.facet in ("name", "email")
        )
        is_description = words(names[position])[-1].startswith("desc")
        return is_description or found.is_loose, is_indirect, not found.facet, found.rank

    return sorted((at for at, name in enumerate(names) if role(name) == wanted), key=doubt)


def names_table(row: Sequence[str]) -> bool:
    """Whether a row names at least two different roles, as a header does."""
    return len({role(cell) for cell in row[:60]} - {None}) > 1


def is_index(name: str) -> bool:
    """Whether a name is one that row numbers get when a data frame is saved."""
    pattern = r"(?i)|#|x|v1|id|no\.?|nr\.?|row(names)?|index|level_0|unnamed: ?\d+(\.\d+)?|\.\.\.1"
    return bool(re.fullmatch(pattern, name))
