"""The tables for programs, with a row for each place of a list."""

from collections.abc import Collection
from dataclasses import replace
from itertools import compress

from csi_core.compute.progress import Progress
from csi_core.errors import CsiError
from csi_core.results import tables
from csi_core.sheets.options import SheetOptions
from csi_core.sheets.recommending import Lister, Person
from csi_core.sheets.sheet_set import SheetSet
from csi_core.sheets.source import SheetSource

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


def recommendations(source: SheetSource, options: SheetOptions, progress: Progress) -> SheetSet:
    """For everybody, for one user, or for a newcomer's likes."""
    is_for_one, doubts = options.user is not None or options.like is not None, []
    if options.explain and not is_for_one:
        raise CsiError("--explain needs --user or --like.")
    lister, progress = source.lister(options, progress, few_users=is_for_one)
    not_to = source.restrictions.not_to
    if not is_for_one:
        table = _without(lister.everyone(options.length, progress), "user", not_to)
        return _sheet_set("recommendations", table, lister, source)
    person = lister.known(options.user) if options.like is None else lister.newcomer(options.like)
    table = lister.top(person, options.length)
    if person.user is not None and lister.network.user_ids[person.user] in not_to:
        doubts.append(f"{options.user} is not to be written to.")
    table = _explained(table, lister, person) if options.explain else table
    return _sheet_set("recommendations", table, lister, source, *doubts)


def similar(source: SheetSource, options: SheetOptions, progress: Progress) -> SheetSet:
    is_for_one = options.item is not None
    lister, progress = source.lister(source.personal(options), progress, few_users=is_for_one)
    table = lister.similar(options.length, options.item, progress)
    excluded = () if is_for_one else set(lister.network.item_ids[source.restrictions.excluded])
    return _sheet_set("similar", _without(table, "item", excluded), lister, source)


def _without(table: tables.Table, heading: str, ids: Collection[str]) -> tables.Table:
    if not ids:
        return table
    kept = [each not in ids for each in table[heading]]
    return {name: list(compress(column, kept)) for name, column in table.items()}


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


def _sheet_set(
    name: str, table: tables.Table, lister: Lister, source: SheetSource, *doubts: str
) -> SheetSet:
    columns = {heading: _MEANINGS[heading] for heading in table}
    return replace(source.explained({name: table}, [], columns, lister, doubts), about_first=False)
