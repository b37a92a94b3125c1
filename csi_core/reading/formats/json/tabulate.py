"""JSON values to a `Table`: each of the usual shapes is first brought to flat records."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays, names
from csi_core.reading.finding.header import find_table
from csi_core.reading.formats.frames import cell_text
from csi_core.reading.formats.json.parse import json_documents, json_lines
from csi_core.reading.grid import Grid
from csi_core.reading.limits import Limits
from csi_core.reading.memory import reserve
from csi_core.reading.notes import Notes
from csi_core.reading.table import EMPTY_LINE, Table

BATCH = 20_000
NOT_A_RECORD = "not a JSON record"
Record = dict[str, Any]
NO_TABLE = "The JSON holds no table, such as a list of records with a user and an item."


def json_table(data: bytes, header: bool | None, limits: Limits, notes: Notes) -> Table:
    # Flattening repeats the outer fields of a record for each inner one.
    reserve(len(data), "this JSON", most=len(data) ** 2)
    notes.assumed["Format"] = "JSON Lines"
    values = json_lines(data, limits)
    if values is None:
        notes.assumed["Format"] = "JSON (line numbers count its records)"
        documents = json_documents(data, limits)
        rows = _document_rows(documents[0]) if len(documents) == 1 else documents
        limits.check("rows", len(rows))
        values = enumerate(rows, 1)
    head = list(islice(values, 20))
    if not head:
        raise ReadError.of("empty", "The JSON holds no ratings: it is empty.")
    if sum(isinstance(value, list) for _, value in head) > len(head) / 2:
        lists = [value if isinstance(value, list) else ["?"] for _, value in chain(head, values)]
        grid = Grid.of_rows([list(map(cell_text, row)) for row in lists])
        return find_table(grid, header, notes)
    return _table(chain(head, values), limits)


def _table(values: Iterator[tuple[int, Any]], limits: Limits) -> Table:
    """Built a batch at a time, since Python objects are many times the size of their text."""
    pieces: dict[str, list[tuple[np.ndarray, pa.Array]]] = defaultdict(list)
    lines: list[int] = []
    faulty: list[int] = []
    empty: list[int] = []
    nested = None
    while batch := list(islice(values, BATCH)):
        faulty += [line for line, value in batch if not isinstance(value, dict)]
        batch = [(line, value) for line, value in batch if isinstance(value, dict)]
        if not lines:
            nested = _nested_key([record for _, record in batch[:50]])
        if nested is not None:
            batch = [(line, inner) for line, record in batch for inner in _unnest(record, nested)]
        empty += [line for line, record in batch if not record]
        batch = [(line, record) for line, record in batch if record]
        fields: dict[str, dict[int, str]] = defaultdict(dict)
        for row, (_, record) in enumerate(batch, len(lines)):
            for key, value in _flatten(record).items():
                fields[key][row] = value if type(value) is str else cell_text(value)
        for key, texts in fields.items():
            pieces[key].append((np.array(list(texts)), arrays.from_texts(list(texts.values()))))
        lines += [line for line, _ in batch]
        limits.check("rows", len(lines))
        limits.check("cells", len(pieces) * len(lines))
    if not pieces:
        raise ReadError.of("not-a-table", NO_TABLE)
    keys = list(pieces)

    def cells(index: int, rows: np.ndarray | None) -> pa.Array:
        filled_rows, texts = zip(*pieces[keys[index]], strict=True)
        positions, filled = np.zeros(len(lines), np.int64), np.concatenate(filled_rows)
        positions[filled] = np.arange(len(filled)) + 1
        whole = pa.concat_arrays([arrays.from_texts([""]), *texts])
        return arrays.take(whole, positions if rows is None else positions[rows])

    left_out = {NOT_A_RECORD: np.array(faulty, int), EMPTY_LINE: np.array(empty, int)}
    return Table([key.strip() for key in keys], True, np.array(lines), cells, left_out=left_out)


def _document_rows(document: Any) -> list[Any]:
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
            return _document_rows(value)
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
    return set(filter(None, map(names.role, _flatten(row) if isinstance(row, dict) else ())))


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
            first = value[:1] if isinstance(value, list) else []
            if first and (role in ("item", "rating") or _roles(first[0])):
                return key
            if isinstance(value, dict) and role and str(key).endswith("s"):
                return key
    return None


def _unnest(record: Record, key: str) -> list[Record]:
    """One record for each inner one. An empty one stands for a record without items."""
    outer = {name: value for name, value in record.items() if name != key}
    if not isinstance(record.get(key), dict | list) or not record[key]:
        is_flat = record.get(key) or "item" in _roles(outer)
        return [record if is_flat else {}]
    inners = _by_user({"": record[key]})
    return [
        outer | dict(pair for pair in inner.items() if pair != ("user", "")) for inner in inners
    ]
