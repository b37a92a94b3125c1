"""The tables for programs, with a row for each place of a list."""

from dataclasses import replace
from itertools import compress

from csi_core.compute.progress import Progress, silent
from csi_core.results import tables
from csi_core.sheets.book import Book, SheetSource
from csi_core.sheets.recommending import Lister, Person

_MEANINGS = {
    "user": "The person whom the list is for.",
    "rank": "The place in the list, from 1.",
    "item": "The item's ID.",
    "title": "Its title, or else its ID.",
    "score": "The method's score, which orders one list.",
    "popularity": "The number of people who like the item.",
    "filled": "Whether it scores 0, and only fills up the list.",
    "liked_item": "One of the person's likes that counts towards the score.",
    "liked_title": "That like's title.",
    "contribution": "What that like adds to the score.",
    "similar_item": "What somebody who likes only the item would be offered.",
    "similar_title": "That one's title.",
}


def for_everyone(
    lister: Lister, source: SheetSource, length: int, progress: Progress = silent
) -> Book:
    table = lister.offering(source.stock.offered).everyone(length, progress)
    return _book("recommendations", table, lister, source)


def for_one(
    lister: Lister, source: SheetSource, person: Person, length: int, explain: bool
) -> Book:
    listed = lister.offering(source.stock.offered).top(person, length)
    table = _explained(listed, lister, person) if explain else listed
    return _book("recommendations", table, lister, source)


def similar(
    lister: Lister,
    source: SheetSource,
    length: int,
    item: object | None,
    progress: Progress = silent,
) -> Book:
    table = lister.offering(source.stock.offered).similar(length, item, progress)
    if item is None and (excluded := set(lister.network.item_ids[source.stock.excluded])):
        kept = [each not in excluded for each in table["item"]]
        table = {heading: list(compress(column, kept)) for heading, column in table.items()}
    return _book("similar", table, lister, source)


def _explained(listed: tables.Table, lister: Lister, person: Person) -> tables.Table:
    unexplained = [{"item": None, "title": None, "contribution": 0.0}]
    rows = [
        row
        | {"liked_item": why["item"], "liked_title": why["title"]}
        | {"contribution": why["contribution"]}
        for row, reasons in zip(
            tables.records(listed), lister.reasons(person, listed["item"]), strict=True
        )
        for why in tables.records(reasons) or unexplained
    ]
    table = tables.from_records(rows, listed)
    table["filled"] = table.pop("filled")  # after the released columns
    return table


def _book(name: str, table: tables.Table, lister: Lister, source: SheetSource) -> Book:
    columns = {heading: _MEANINGS[heading] for heading in table}
    return replace(source.book({name: table}, [], columns, lister), about_first=False)
