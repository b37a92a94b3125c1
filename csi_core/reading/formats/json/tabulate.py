"""JSON values to a `Table`."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
import pyarrow as pa

from csi_core.errors import ReadError
from csi_core.reading.cells import arrays
from csi_core.reading.finding.header import find_table
from csi_core.reading.formats.frames import cell_text
from csi_core.reading.formats.json import shapes
from csi_core.reading.formats.json.parse import json_documents, json_lines
from csi_core.reading.grid import Grid
from csi_core.reading.limits import Limits
from csi_core.reading.memory import reserve
from csi_core.reading.notes import Notes
from csi_core.reading.table import EMPTY_LINE, Table

BATCH = 20_000
NOT_A_RECORD = "not a JSON record"


def json_table(data: bytes, header: bool | None, limits: Limits, notes: Notes) -> Table:
    # Flattening repeats the outer fields of a record for each inner one.
    reserve(len(data), "this JSON", most=len(data) ** 2)
    notes.assumed["Format"] = "JSON Lines"
    values = json_lines(data, limits)
    if values is None:
        notes.assumed["Format"] = "JSON (line numbers count its records)"
        documents = json_documents(data, limits)
        rows = shapes.document_rows(documents[0]) if len(documents) == 1 else documents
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
            nested = shapes.nested_key([record for _, record in batch[:50]])
        if nested is not None:
            batch = [
                (line, inner) for line, record in batch for inner in shapes.unnest(record, nested)
            ]
        empty += [line for line, record in batch if not record]
        batch = [(line, record) for line, record in batch if record]
        fields: dict[str, dict[int, str]] = defaultdict(dict)
        for row, (_, record) in enumerate(batch, len(lines)):
            for key, value in shapes.flatten(record).items():
                fields[key][row] = value if type(value) is str else cell_text(value)
        for key, texts in fields.items():
            pieces[key].append((np.array(list(texts)), arrays.from_texts(list(texts.values()))))
        lines += [line for line, _ in batch]
        limits.check("rows", len(lines))
        limits.check("cells", len(pieces) * len(lines))
    if not pieces:
        raise ReadError.of("not-a-table", shapes.NO_TABLE)
    keys = list(pieces)

    def cells(index: int, rows: np.ndarray | None) -> pa.Array:
        filled_rows, texts = zip(*pieces[keys[index]], strict=True)
        positions, filled = np.zeros(len(lines), np.int64), np.concatenate(filled_rows)
        positions[filled] = np.arange(len(filled)) + 1
        whole = pa.concat_arrays([arrays.from_texts([""]), *texts])
        return arrays.take(whole, positions if rows is None else positions[rows])

    left_out = {NOT_A_RECORD: np.array(faulty, int), EMPTY_LINE: np.array(empty, int)}
    return Table([key.strip() for key in keys], True, np.array(lines), cells, left_out=left_out)
