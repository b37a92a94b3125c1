"""The usual shapes of ratings in JSON, each brought to flat records."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from csi_core.errors import ReadError
from csi_core.reading.cells import names
from csi_core.reading.formats.frames import cell_text

Record = dict[str, Any]
NO_TABLE = "The JSON holds no table, such as a list of records with a user and an item."


def document_rows(document: Any) -> list[Any]:
    """A document's records, or its rows as lists."""
    if isinstance(document, list):
        return document
    if not isinstance(document, dict) or not document:
        raise ReadError.of("not-a-table", NO_TABLE)
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return _split_frame(document)
    if (records := _from_named_fields(document)) is not None:
        return records
    values = list(document.values())
    tables = [each for each in values if _is_list_of(each, True) and each]
    tables = [each for each in tables if "user" in _roles(each[0])]
    if tables:
        return max(tables, key=lambda table: (len(_roles(table[0])), len(table)))
    if all(_roles(value) > {"user"} and _is_flat(value) for value in values):
        return values
    containers = {key: value for key, value in document.items() if isinstance(value, dict | list)}
    if not containers:
        return [{"id": key, "name": value} for key, value in document.items()]
    for key, value in containers.items():
        is_alone = len(containers) == 1 and (len(values) > 1 or not _is_flat(value))
        if is_alone or key in ("data", "ratings", "results"):
            return document_rows(value)
    return list(_by_user(document))


def _from_named_fields(document: Record) -> list[Record] | None:
    """A document whose keys name columns: a table stored by column, or a single record."""
    users = [value for key, value in document.items() if names.role(str(key)) == "user"]
    if not users or not names.names_table(list(map(str, document))):
        return None
    values = list(document.values())
    if all(isinstance(value, dict) and _is_flat(value) for value in values):
        return [{name: cells.get(row) for name, cells in document.items()} for row in users[0]]
    if all(_is_list_of(value, False) and len(value) == len(values[0]) for value in values):
        return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
    return None if isinstance(users[0], list) else [document]


def _split_frame(document: Record) -> list[Any]:
    """What pandas writes with orient="split"."""
    rows = [row if isinstance(row, list) else ["?"] for row in document["data"]]
    index = document.get("index")
    if isinstance(index, list) and not names.names_table(list(map(cell_text, document["columns"]))):
        return [
            ["", *document["columns"]],
            *([key, *row] for key, row in zip(index, rows, strict=False)),
        ]
    return [document["columns"], *rows]


def _by_user(document: Record) -> Iterator[Record]:
    """{user: {item: rating}}, {user: [item, ...]} or {user: [record, ...]}."""
    for user, held in document.items():
        if not held:
            yield {}
        elif isinstance(held, dict):
            for item, value in held.items():
                yield {"user": user, "item": item} | (
                    value if isinstance(value, dict) else {"rating": value}
                )
        elif isinstance(held, list):
            for entry in held:
                if not isinstance(entry, dict):
                    cells = entry if isinstance(entry, list) else [entry]
                    entry = dict(zip(("item", "rating", "time"), cells, strict=False))
                yield {"user": user} | entry
        else:
            raise ReadError.of("not-a-table", NO_TABLE)


def _is_list_of(value: Any, containers: bool) -> bool:
    return isinstance(value, list) and all(
        isinstance(each, dict | list) == containers for each in value[:5]
    )


def _is_flat(value: Any) -> bool:
    cells = value.values() if isinstance(value, dict) else value
    return not any(isinstance(cell, dict | list) for cell in islice(cells, 20))


def _roles(row: Any) -> set[str]:
    return set(filter(None, map(names.role, flatten(row) if isinstance(row, dict) else ())))


def flatten(record: Record, prefix: str = "") -> Record:
    """{"user": {"id": 7}} becomes {"user.id": 7}."""
    flat = {}
    for key, value in record.items():
        if isinstance(value, dict):
            # MongoDB wraps single values: {"$date": ...}.
            if len(value) == 1 and str(next(iter(value))).startswith("$"):
                flat[f"{prefix}{key}"] = next(iter(value.values()))
            else:
                flat |= flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def nested_key(records: list[Record]) -> str | None:
    """The field that holds a user's ratings, where a record is a user rather than a rating."""
    for record in records:
        plain = [str(key) for key, value in record.items() if not isinstance(value, dict | list)]
        if {"user", "item"} <= set(map(names.role, plain)):
            return None
        for key, value in record.items():
            role = names.role(str(key))
            first = value[:1] if isinstance(value, list) else []
            if first and (role in ("item", "rating") or _roles(first[0])):
                return key
            if isinstance(value, dict) and role and str(key).endswith("s"):
                return key
    return None


def unnest(record: Record, key: str) -> list[Record]:
    """One record for each inner one. An empty one stands for a record without items."""
    outer = {name: value for name, value in record.items() if name != key}
    if not isinstance(record.get(key), dict | list) or not record[key]:
        is_flat = record.get(key) or "item" in _roles(outer)
        return [record if is_flat else {}]
    inners = _by_user({"": record[key]})
    return [
        outer | dict(pair for pair in inner.items() if pair != ("user", "")) for inner in inners
    ]
