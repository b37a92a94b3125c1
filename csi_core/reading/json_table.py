"""JSON values to a `Table`, whichever of the usual shapes they have."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.reading import arrays, names
from csi_core.reading.frames import cell_text
from csi_core.reading.grid import Grid
from csi_core.reading.header import find_table
from csi_core.reading.json_text import json_documents, json_lines
from csi_core.reading.notes import Notes
from csi_core.reading.options import Limits
from csi_core.reading.table import Table

Record = dict[str, Any]
BATCH = 20_000
NOT_A_RECORD = "not a JSON record"
NO_TABLE = "The JSON holds no table, such as a list of records with a user and an item."


def json_table(data: bytes, header: bool | None, limits: Limits, notes: Notes) -> Table:
    notes.assumed["Format"] = "JSON Lines"
    values = json_lines(data, limits)
    if values is None:
        notes.assumed["Format"] = "JSON (line numbers count its records)"
        documents = json_documents(data, limits)
        rows = _rows(documents[0]) if len(documents) == 1 else documents
        limits.check("rows", len(rows))
        values = enumerate(rows, 1)
    head = list(islice(values, 20))
    if not head:
        raise ReadError("The JSON holds no ratings: it is empty.")
    if sum(isinstance(value, list) for _, value in head) > len(head) / 2:
        lists = [value if isinstance(value, list) else ["?"] for _, value in chain(head, values)]
        grid = Grid.of_rows([list(map(cell_text, row)) for row in lists])
        return find_table(grid, header, notes)
    return _table(chain(head, values), limits)


def _rows(document: Any) -> list[Any]:
    """A document's records, or its rows as lists."""
    if isinstance(document, list):
        return document
    if not isinstance(document, dict) or not document:
        raise ReadError(NO_TABLE)
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return _split_frame(document)
    values = list(document.values())
    if names.names_table(list(map(str, document))) and "user" in map(
        names.role, map(str, document)
    ):
        if all(isinstance(value, dict) for value in values):
            return [{name: cells.get(row) for name, cells in document.items()} for row in values[0]]
        if all(_is_list_of(value, False) and len(value) == len(values[0]) for value in values):
            return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
        if not any(_is_list_of(value, True) for value in values) or any(
            isinstance(value, str) for key, value in document.items() if names.role(key) == "user"
        ):
            return [document]
    tables = [value for value in values if _is_list_of(value, True) and value]
    if tables and any(map(_names_user, (table[0] for table in tables))):
        return max(
            (table for table in tables if _names_user(table[0])),
            key=lambda table: (_roles(table[0]), len(table)),
        )
    if all(
        isinstance(value, dict)
        and _names_user(value)
        and _roles(value) > 1
        and not any(isinstance(cell, list) for cell in value.values())
        for value in values
    ):
        return values
    containers = [value for value in values if isinstance(value, dict | list)]
    if len(containers) == 1 and (len(values) > 1 or not _is_flat(containers[0])):
        return _rows(containers[0])
    wrapped = [value for key, value in document.items() if key in ("data", "ratings", "results")]
    if wrapped and isinstance(wrapped[0], dict | list):
        return _rows(wrapped[0])
    if not containers:
        return [{"id": key, "name": value} for key, value in document.items()]
    return list(_by_user(document))


def _split_frame(document: Record) -> list[Any]:
    """What pandas writes with orient="split"."""
    rows = [row for row in document["data"] if isinstance(row, list)]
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
        if isinstance(held, dict):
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
            raise ReadError(NO_TABLE)


def _is_list_of(value: Any, containers: bool) -> bool:
    return isinstance(value, list) and all(
        isinstance(each, dict | list) == containers for each in value[:5]
    )


def _is_flat(value: Any) -> bool:
    cells = value.values() if isinstance(value, dict) else value
    return not any(isinstance(cell, dict | list) for cell in islice(cells, 20))


def _names_user(row: Any) -> bool:
    return isinstance(row, dict) and "user" in map(names.role, _flatten(row))


def _roles(row: Record) -> int:
    return len(set(map(names.role, _flatten(row))) - {None})


def _flatten(record: Record, prefix: str = "") -> Record:
    """{"user": {"id": 7}} becomes {"user.id": 7}."""
    flat = {}
    for key, value in record.items():
        if isinstance(value, dict):
            # MongoDB wraps single values: {"$date": ...}.
            if len(value) == 1 and str(next(iter(value))).startswith("$"):
                flat[f"{prefix}{key}"] = next(iter(value.values()))
            else:
                flat |= _flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def _nested_key(records: list[Record]) -> str | None:
    """The field that holds a user's ratings, where a record is a user rather than a rating."""
    for record in records:
        plain = [str(key) for key, value in record.items() if not isinstance(value, dict | list)]
        if {"user", "item"} <= set(map(names.role, plain)):
            return None
        for key, value in record.items():
            role = names.role(str(key))
            if (
                isinstance(value, list)
                and value
                and (
                    role in ("item", "rating") or (isinstance(value[0], dict) and _roles(value[0]))
                )
            ):
                return key
            if isinstance(value, dict) and role and str(key).endswith("s"):
                return key
    return None


def _unnest(record: Record, key: str) -> Iterator[Record]:
    outer = {name: value for name, value in record.items() if name != key}
    if isinstance(record.get(key), dict | list):
        for inner in _by_user({"": record[key]}):
            yield outer | {
                name: value for name, value in inner.items() if (name, value) != ("user", "")
            }


def _table(values: Iterable[tuple[int, Any]], limits: Limits) -> Table:
    """Built a batch at a time, since Python objects are many times the size of their text."""
    values = iter(values)
    columns: dict[str, list[pa.Array]] = {}
    lines: list[int] = []
    faulty: list[int] = []
    nested = None
    while batch := list(islice(values, BATCH)):
        faulty += [line for line, value in batch if not isinstance(value, dict)]
        batch = [(line, value) for line, value in batch if isinstance(value, dict)]
        if not lines:
            nested = _nested_key([record for _, record in batch[:50]])
        if nested is not None:
            batch = [(line, inner) for line, record in batch for inner in _unnest(record, nested)]
        records = [_flatten(record) for _, record in batch]
        keys = dict.fromkeys(chain(columns, chain.from_iterable(records)))
        limits.check("rows", len(lines) + len(records))
        limits.check("cells", len(keys) * (len(lines) + len(records)))
        for key in keys:
            if key not in columns:
                columns[key] = [arrays.from_texts([""] * len(lines))]
            cells = [record.get(key, "") for record in records]
            columns[key].append(
                arrays.from_texts(
                    [cell if type(cell) is str else cell_text(cell) for cell in cells]
                )
            )
        lines += [line for line, _ in batch]
    if not columns:
        raise ReadError(NO_TABLE)
    whole = [pa.concat_arrays(columns.pop(key)) for key in keys]

    def cells_of(index: int, rows: np.ndarray | None) -> pa.Array:
        return whole[index] if rows is None else arrays.take(whole[index], rows)

    labels = [key.strip() for key in keys]
    return Table(
        labels, True, np.array(lines), cells_of, left_out={NOT_A_RECORD: np.array(faulty, int)}
    )
