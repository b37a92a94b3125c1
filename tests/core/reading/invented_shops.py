"""A seeded generator of small invented shops, each with what a right reading of it gives."""

import csv
import io
import random
import sqlite3
import zipfile
from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime, timedelta

from csi_core.errors import ReadError
from csi_core.notices import as_notice
from csi_core.reading import read_ratings
from tests.core.reading.shop import GOODS

STYLES = [
    "_".join,
    lambda words: "_".join(words).upper(),
    lambda words: " ".join(words).title(),
    lambda words: "".join(words),
    lambda words: "".join(word.title() for word in words).replace("Id", "ID"),
    lambda words: words[0] + "".join(word.title() for word in words[1:]),
]
NOUNS = {
    "customer": ["customer", "customer", "client", "member", "buyer"],
    "order": ["order", "order", "invoice", "receipt"],
    "product": ["product", "product", "item", "article"],
}
STAFF = ["employee id", "user id", "sales rep id", "created by", "cashier id"]
SIDE_TABLES = ["returns", "wishlist", "stock", "employees", "suppliers"]


@dataclass
class Shop:
    source: bytes | list[bytes]
    names: list[str] | None
    purchases: set[tuple[str, str]]  # an e-mail address and a title
    headings: dict[str, list[str]]  # to show when a test fails
    has_tie: bool  # a bare "id" and a second number hold the very same values


class Entity:
    """Customers, orders or products: their keys, and how other tables refer to them."""

    def __init__(self, rng, kind, count, has_bare_id):
        self.noun, self.count = rng.choice(NOUNS[kind]), count
        start = rng.choice([1, 1, 1, 101, 5000])
        numbers = sorted(rng.sample(range(start, start + count + rng.choice([0, 0, 9])), count))
        code = self.noun[0].upper() + "{:03}"
        own, elsewhere = rng.choice(
            [("{}", "{}")] * 4 + [(code, code), ("{:05}", "{}"), ("{}", "{}.0")]
        )
        self.heading = f"{self.noun} id"
        self.references = [elsewhere.format(each) for each in numbers]
        self.own = {"id" if has_bare_id else self.heading: [own.format(n) for n in numbers]}
        self.has_tie = False
        if rng.random() < 0.5:  # a second number, which overlaps with the keys
            shift = rng.choice([0, 0, 3, count // 2])
            second = [each + shift for each in rng.sample(numbers, count)]
            heading = f"{self.noun} {rng.choice(['number', 'no', 'code', 'ref'])}"
            self.own[heading] = second
            if rng.random() < 0.2:
                self.heading, self.references = heading, second
            else:
                self.has_tie = has_bare_id and not shift and own != code

    def column(self, rows):
        return {self.heading: [self.references[row] for row in rows]}


def invented_shop(seed):
    rng = random.Random(seed)
    style, has_bare_id = rng.choice(STYLES), rng.random() < 0.5
    sizes = {"customer": rng.randint(14, 24), "order": rng.randint(35, 50), "product": 16}
    people, orders, goods = (Entity(rng, *each, has_bare_id) for each in sizes.items())
    buyers = [rng.randrange(people.count) for _ in range(orders.count)]
    days = [datetime(2024, 1, 13, 9) + timedelta(hours=79 * at) for at in range(orders.count)]
    lines = [
        (order, good)
        for order in range(orders.count)
        for good in rng.sample(range(goods.count), rng.randint(1, 4))
    ]
    of_order, of_good = zip(*lines, strict=True)
    emails = [f"p{at}@example.org" for at in range(people.count)]
    titles = rng.sample(GOODS, goods.count)

    about_people = {
        "email": emails,
        "first name": [f"Ann{chr(97 + at)}" for at in range(len(emails))],
    }
    about_orders = people.column(buyers) | {f"{orders.noun} date": days}
    if rng.random() < 0.5:
        about_orders[rng.choice(STAFF)] = [rng.randint(1, 4) for _ in buyers]
    about_goods = {rng.choice(["name", "title", f"{goods.noun} name"]): titles}
    about_goods["price"] = [f"{rng.uniform(1, 30):.2f}" for _ in titles]
    sold = orders.column(of_order) | goods.column(of_good)
    sold["quantity"] = [rng.choice([1, 1, 1, 2, 3]) for _ in lines]
    if has_bare_id:
        sold = {"id": range(1, len(lines) + 1)} | sold
    if rng.random() < 0.3:
        sold["created at"] = [days[o] + timedelta(seconds=at) for at, o in enumerate(of_order)]

    tables = {
        f"{people.noun}s": people.own | about_people,
        f"{goods.noun}s": goods.own | about_goods,
    }
    if rng.random() < 0.25:  # the lines name their customer themselves
        tables["sales"] = sold | _rows(about_orders, of_order)
    else:
        tables[f"{orders.noun}s"] = orders.own | about_orders
        tables[f"{orders.noun} {rng.choice(['lines', 'items', 'details'])}"] = sold
    for name in rng.sample(SIDE_TABLES, rng.choice([0, 1, 1, 2])):
        tables[name] = _side_table(rng, name, people, goods, sold)

    written = {}
    for name in rng.sample(list(tables), len(tables)):
        first, *rest = tables[name]
        headings = [first, *rng.sample(rest, len(rest))]
        rows = zip(*(map(str, tables[name][each]) for each in headings), strict=True)
        written[style(name.split())] = [[style(each.split()) for each in headings], *rows]
    purchases = {(emails[buyers[order]], titles[good]) for order, good in lines}
    has_tie = people.has_tie or goods.has_tie or (orders.has_tie and "sales" not in tables)
    headings = {name: table[0] for name, table in written.items()}
    return Shop(*_saved(rng, written), purchases, headings, has_tie)


def _rows(table, rows):
    return {heading: [cells[row] for row in rows] for heading, cells in table.items()}


def _side_table(rng, name, people, goods, sold):
    def some(entity, count):
        return entity.column(rng.choices(range(entity.count), k=count))

    if name == "returns":
        reasons = rng.choices(["broken", "late", "wrong size"], k=9)
        return _rows(sold, rng.sample(range(len(sold["quantity"])), 9)) | {"reason": reasons}
    if name == "wishlist":
        count = rng.choice([20, 150])
        return some(people, count) | some(goods, count)
    if name == "stock":
        shelves = goods.column([*range(goods.count)] * 3) | {"store id": sorted([1, 2, 3] * 16)}
        return shelves | {"quantity": rng.choices(range(40), k=48)}
    count = 4 if name == "employees" else 30
    return {
        rng.choice(["id", f"{name[:-1]} id"]): range(1, count + 1),
        "name": [f"Bo {name} {chr(65 + at % 26)}{at // 26 * 'x'}" for at in range(count)],
        "email": [f"{name}{at}@example.com" for at in range(count)],
    }


def _saved(rng, tables):
    """Databases are rare, since each is read in a process of its own."""
    if rng.random() < 0.02:
        with closing(sqlite3.connect(":memory:")) as database:
            for name, (headings, *rows) in tables.items():
                database.execute(f"CREATE TABLE '{name}' {tuple(headings)}")
                marks = ",".join("?" * len(headings))
                database.executemany(f"INSERT INTO '{name}' VALUES ({marks})", rows)
            database.commit()
            return database.serialize(), None
    files = {}
    for name, rows in tables.items():
        csv.writer(text := io.StringIO()).writerows(rows)
        files[f"{name}.csv"] = text.getvalue().encode()
    if rng.random() < 0.5:
        return list(files.values()), list(files)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue(), None


def outcome(shop):
    """How the reading went, with what the reader said: "right", "asks" (a refusal or a doubt
    names an option), "incomplete" (titles or addresses lack) or "wrong"."""
    try:
        ratings = read_ratings(shop.source, name=shop.names)
    except ReadError as error:
        return "asks" if as_notice(error).options else "wrong", [str(error)]
    said = ratings.report.warnings
    # A list of the tables that were not used excuses nothing, and asks nothing.
    asks = any(each.options and each.code != "not-used" for each in map(as_notice, said))
    details = [texts.items() for texts in ratings.user_details.values()]
    emails = {user: text for pairs in details for user, text in pairs if "@" in text}
    pairs = list(zip(ratings.user_ids[ratings.users], ratings.item_ids[ratings.items], strict=True))
    found = {(emails.get(user), ratings.titles.get(item)) for user, item in pairs}
    if found == shop.purchases and len(pairs) == len(found):
        return "asks" if asks else "right", said
    # Without the names, each customer's and each product's number of purchases must still agree.
    for side, names in enumerate([emails, ratings.titles]):
        read, true = (Counter(pair[side] for pair in each) for each in (pairs, shop.purchases))
        if sorted(read.values()) != sorted(true.values()):
            return "asks" if asks else "wrong", said
        if any(true[names[each]] != count for each, count in read.items() if each in names):
            return "wrong", said  # no doubt excuses somebody else's address
    return "asks" if asks else "incomplete", said
