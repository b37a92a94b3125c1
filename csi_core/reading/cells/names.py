"""What columns are called. Earlier words in each list are surer."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

USERS = """user uid u reviewer customer cust member rater visitor client account profile person
reader listener viewer player buyer shopper student subscriber respondent critic participant steam
benutzer nutzer kunde kunden utilisateur usuario cliente utente gebruiker uzytkownik anvandare
kullanıcı пользователь 用户 用戶 ユーザー 사용자
session authorid source src from fromnode"""
ITEMS = """item iid i movie film product prod asin parentasin isbn book anime game app song
track business recipe joke beer wine article sku stock place venue restaurant hotel location
poi video show series course content news post object artist album repo page gmap imdb tmdb
mid pid work artikel produkt buch produit livre producto produto pelicula articulo libro
filme prodotto товар фильм 物品 商品 电影 アイテム 상품 영화 target dst to tonode"""
RATINGS = """rating stars star overall overallrating starrating reviewoverall score
reviewscore rate grade vote preference pref bewertung sterne punkte note evaluation valoracion
calificacion puntuacion nota avaliacao voto valutazione beoordeling ocena betyg puan оценка
рейтинг 评分 評分 評価 평점 r liked like likes label clicked click recommended
isrecommended recommend votedup thumbsup plays playcount listens listencount weight count
value clicks views purchases hours playtime playtimeforever hoursplayed quantity qty frequency"""
TIMES = """timestamp unixreviewtime unixtime unixtimestamp epoch datetime ts tstamp date time t
ratedat rated updatedat dateupdated updated createdat created dateadded reviewtime when zeitstempel
datum zeit fecha data horodatage дата время 时间 时间戳 日期 日時"""
TITLES = "title titel titre titulo titolo name nom nombre название 标题 タイトル"
# Numbers that describe the user or the item, not how one likes the other.
_ATTRIBUTES = """age year price cost amount total zip zipcode gender sex genre genres category tag
tags index row rank month day hour duration runtime length verified helpful helpfulness"""

ATTRIBUTES = set(_ATTRIBUTES.split())
# Without "id" these as often describe a rating's circumstances as name its user or item.
_VAGUE = """session source src from account profile stock place location content news post object
page work series show article artist album target to"""
ROLES = {
    "user": USERS.split(),
    "item": ITEMS.split(),
    "rating": RATINGS.split(),
    "time": TIMES.split(),
    "title": TITLES.split(),
}
ID_WORDS = ("id", "ids", "idx", "index", "no", "nr", "nummer", "number", "num", "code", "key")
SUMMARY_WORDS = {"avg", "average", "mean", "total", "num", "number", "n", "max", "min", "of"}
TOTALS = (
    r"(?i)^(grand |sub)?(totals?|sum|summe|gesamt|gesamtergebnis|average|avg|mean|mittelwert"
    r"|moyenne|totale|итого|合计|合計):?$"
)
_RANKS = {role: {word: rank for rank, word in enumerate(words)} for role, words in ROLES.items()}


def words(name: str) -> list[str]:
    """The words of a name: "movieId" and RecBole's "movie_id:token" are both movie, id."""
    name = re.sub(r":(token|float)(_seq)?$|\s*[(\[].*", "", name[:80])
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare).casefold())


@lru_cache(maxsize=4096)
def role_of(name: str) -> tuple[str, int] | None:
    """The role that a column's name suggests, and a rank: the lower, the surer."""
    parts = words(name)
    whole = "".join(parts)
    if not whole or whole.isdigit():
        return None
    for role in ("user", "item"):
        if (rank := _id_rank(whole, _RANKS[role])) is not None:
            return role, rank
    for role in ("rating", "time", "title"):
        for word in (whole, whole.removesuffix("s")):
            if word in _RANKS[role]:
                return role, _RANKS[role][word]
    if stem := re.fullmatch(r"(.+?)(name|title)", whole):
        if stem[1] in _RANKS["user"]:
            return "user", 300 + _RANKS["user"][stem[1]]
        if stem[1] in _RANKS["item"]:
            return "title", 100 + _RANKS["item"][stem[1]]
    return _role_of_phrase(parts)


def _id_rank(whole: str, ranks: dict[str, int]) -> int | None:
    stems = [whole.removesuffix(word) for word in ID_WORDS if whole.endswith(word)]
    stems += [whole[2:]] if whole.startswith("id") else []
    found = [ranks[stem] for stem in stems if stem in ranks and len(stem) > 1]
    if found:
        return min(found)
    for word in (whole, whole.removesuffix("s")):
        if word in ranks and (word == whole or len(word) > 2):
            return ranks[word] + 30
    return None


def _role_of_phrase(parts: list[str]) -> tuple[str, int] | None:
    """Such as "Book-Rating", "date rated" or "review/userId"."""
    if not 1 < len(parts) < 5 or any(part.isdigit() for part in parts):
        return None
    if parts[-1] in ID_WORDS or parts[-1] == "name":
        found = role_of(" ".join(parts[1:])) if len(parts) > 2 else None
        return (found[0], found[1] + 400) if found else None
    if re.fullmatch(r".{4,}(id|name)", parts[-1]) and (found := role_of(parts[-1])):
        return found[0], found[1] + 400
    if parts[-1] == "at" or {"date", "timestamp", "datetime"} & set(parts) or parts[-1] == "time":
        return "time", 100
    if SUMMARY_WORDS & set(parts) or (parts[-1] == "count" and parts[0].startswith("rating")):
        return ("rating", 200) if parts[-1] in ("plays", "listens", "clicks", "views") else None
    if parts[0] == "rating" and parts[1] in ("value", "val", "score", "x"):
        return "rating", 5
    for role, penalty in (("rating", 10), ("title", 200)):
        if len(parts[-1]) > 1 and parts[-1] in _RANKS[role]:
            return role, _RANKS[role][parts[-1]] + penalty
    return None


def role(name: str) -> str | None:
    found = role_of(name)
    return found[0] if found else None


def is_sure(name: str) -> bool:
    """Whether a rating's or time's name has no other meaning, as "note" and "data" have."""
    found = role_of(name)
    return found is not None and (found[1] < 9 or words(name)[-1] == "rating")


def is_vague(name: str) -> bool:
    whole = "".join(words(name))
    return not {whole, whole.removesuffix("s")}.isdisjoint(_VAGUE.split())


def ranked(names: Sequence[str], wanted: str) -> list[int]:
    """The positions of the columns named for a role, the surest first."""
    found = [
        (about[1], at)
        for at, about in enumerate(map(role_of, names))
        if about and about[0] == wanted
    ]
    return [position for _, position in sorted(found)]


def names_table(row: Sequence[str]) -> bool:
    """Whether a row names at least two different roles, as a header does."""
    return len({role(cell) for cell in row[:60]} - {None}) > 1


def is_attribute(name: str) -> bool:
    parts = words(name)
    return bool(parts) and (parts[-1] in ATTRIBUTES or parts[-1] in ID_WORDS)


def is_index(name: str) -> bool:
    """Whether a name is one that row numbers get when a data frame is saved."""
    pattern = r"(?i)|#|x|v1|id|no\.?|nr\.?|row|index|level_0|unnamed: ?\d+(\.\d+)?|\.\.\.1"
    return bool(re.fullmatch(pattern, name))
