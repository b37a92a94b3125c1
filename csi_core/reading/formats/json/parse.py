"""JSON and JSON Lines to Python values, each with its line."""

import ast
import contextlib
import io
import json
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from csi_core.errors import ReadError
from csi_core.reading.formats.text.delimited import check_lines
from csi_core.reading.limits import Limits
from csi_core.reading.memory import ROW_BYTES, reserve

REMARKS = rb"(?:\s*+(?://|#|```)[^\n]*\n)*+\s*+"
START = re.compile(
    REMARKS + rb"""(?=\{\s*(["'}]|u'|\Z)|\[\s*([\[{\]]|\Z|("[^"\n]*"|[-\d.]+)\s*,))"""
)
STRING = re.compile(rb'"(?:[^"\\\n]++|\\.)*+"?')
LAST_COMMA = re.compile(r'("(?:[^"\\]++|\\.)*+"?)|,(?=\s*[\]}])')
GAP = re.compile(r"[\s,]*")
NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
UNREADABLE = object()
VALUE_BYTES, CONTAINER_BYTES = 16, 100  # as Python objects, and their share of a row
# Whole numbers stay text: an ID may have more digits than Python converts.
DECODER = json.JSONDecoder(parse_int=str, strict=False)


def is_json(data: bytes) -> bool:
    return START.match(data) is not None


def json_lines(data: bytes, limits: Limits) -> Iterator[tuple[int, Any]] | None:
    """The value on each line, or None if the text is not one value a line."""
    head = [line for _, line in islice(_lines(data), 20)]
    if len(head) < 2 or (
        head[0].strip() in (b"[", b"{") or head[0].lstrip().startswith((b"[{", b"[["))
    ):
        return None
    check_lines(data, limits)
    whole = [isinstance(_line_value(line, limits), dict | list) for line in head]
    if sum(whole) < len(head) / 2 or (not whole[0] and head[0].rstrip().endswith((b"[", b"{"))):
        return None
    rows = data.count(b"\n")
    reserve(len(data) + ROW_BYTES * rows, f"{rows:,} lines")
    return _values(data, limits)


def json_documents(data: bytes, limits: Limits) -> list[Any]:
    """The values that follow one another in a text; usually there is one."""
    commas, containers = data.count(b","), data.count(b"[") + data.count(b"{")
    limits.check("cells", commas)
    need = 2 * len(data) + VALUE_BYTES * commas + CONTAINER_BYTES * containers
    reserve(need, f"the {max(commas, containers):,} values of this JSON")
    _check_depth(data, limits)
    start = _start(data)
    text = re.sub(r"\n```\s*\Z", "", data[start:].decode()).rstrip()
    try:
        return _leniently(text)
    except json.JSONDecodeError as error:
        line = error.lineno + data.count(b"\n", 0, start)
        raise ReadError.of(
            "damaged", f"The JSON is damaged or cut short on line {line:,}."
        ) from error


def _start(data: bytes) -> int:
    found = START.match(data)
    return found.end() if found else 0


def _documents(text: str) -> list[Any]:
    values, position = [], 0
    while position < len(text):
        value, end = DECODER.raw_decode(text, position)
        values.append(value)
        position = found.end() if (found := GAP.match(text, end)) else end
    return values


def _lines(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Those with content, and their numbers."""
    lines = io.BytesIO(data)
    lines.seek(start := _start(data))
    for number, line in enumerate(lines, data.count(b"\n", 0, start) + 1):
        if not line.isspace() and not line.startswith((b"//", b"#", b"```")):
            yield number, line


def _values(data: bytes, limits: Limits) -> Iterator[tuple[int, Any]]:
    value, number, last = None, 0, b""
    for number, last in _lines(data):
        yield number, (value := _line_value(last, limits))
    if (
        value is UNREADABLE
        and last.lstrip().startswith((b"{", b"["))
        and not last.rstrip().endswith((b"}", b"]"))
    ):
        raise ReadError.of("damaged", f"The JSON is cut short on line {number:,}.")


def _line_value(line: bytes, limits: Limits) -> Any:
    if len(line) > limits.json_depth:
        _check_depth(line, limits)
    try:
        (value,) = _leniently(line.decode().strip().removesuffix(","))
    except ValueError:
        return UNREADABLE
    return value


def _leniently(text: str) -> list[Any]:
    """Older Amazon and Steam dumps are printed Python dictionaries. Nothing in them is run."""
    try:
        return _documents(text)
    except json.JSONDecodeError:
        with contextlib.suppress(json.JSONDecodeError):
            return _documents(LAST_COMMA.sub(r"\1", text))
        if text.startswith(("{", "[")) and len(text) < 2**20:
            errors = (SyntaxError, ValueError, TypeError, MemoryError, RecursionError)
            with contextlib.suppress(*errors), warnings.catch_warnings(action="ignore"):
                return [ast.literal_eval(text)]
        raise


def _check_depth(data: bytes, limits: Limits) -> None:
    if data.count(b"[") + data.count(b"{") > limits.json_depth:
        brackets = np.frombuffer(STRING.sub(b"", data).translate(None, NOT_BRACKETS), np.uint8)
        steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
        limits.check("json_depth", int(steps.cumsum(dtype=np.int32).max(initial=0)))
