"""Between NumPy, Python and Arrow by way of raw buffers.

PyArrow's own conversions import pandas, which takes longer than reading most files.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.reading.memory import reserve

TEXT = pa.large_string()


def to_numpy(array: pa.Array) -> np.ndarray:
    """A read-only view of numbers or booleans without nulls."""
    if pa.types.is_boolean(array.type):
        return to_numpy(array.cast(pa.uint8())).view(bool)
    return np.from_dlpack(array)


def to_arrow(numbers: np.ndarray) -> pa.Array:
    buffers = [None, pa.py_buffer(np.ascontiguousarray(numbers))]
    if numbers.dtype == bool:
        return pa.Array.from_buffers(pa.uint8(), len(numbers), buffers).cast(pa.bool_())
    return pa.Array.from_buffers(pa.from_numpy_dtype(numbers.dtype), len(numbers), buffers)


def take(array: pa.Array, positions: np.ndarray) -> pa.Array:
    if array.type == TEXT and len(positions) > len(array):
        lengths = to_numpy(pc.binary_length(array))
        reserve(2 * int(lengths[positions].sum()), "its long texts, repeated")
    return array.take(to_arrow(positions))


def between(data: bytes, offsets: np.ndarray) -> pa.Array:
    """The texts from each offset to the next, without a copy."""
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(TEXT, len(offsets) - 1, buffers)


def from_texts(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode(errors="backslashreplace") for text in texts]
    offsets = np.zeros(len(encoded) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, encoded), np.int64, len(encoded)), out=offsets[1:])
    return between(b"".join(encoded), offsets)


def matches(texts: pa.Array, pattern: str) -> np.ndarray:
    return to_numpy(pc.match_substring_regex(texts, pattern))


def filled(texts: pa.Array) -> np.ndarray:
    return to_numpy(pc.binary_length(texts)) > 0


def spread(count: int, most: int) -> np.ndarray:
    """Up to `most` of `count` positions: the first ones, then some from all over."""
    if count <= most:
        return np.arange(count)
    first = most // 2
    return np.r_[:first, np.linspace(first, count - 1, most - first).astype(np.int64)]


@dataclass(frozen=True)
class Coded:
    """A column as its distinct texts and a code a row, so that each text is examined once."""

    texts: pa.Array
    codes: np.ndarray

    @classmethod
    def of(cls, column: pa.Array) -> "Coded":
        encoded = column.dictionary_encode()
        return cls(encoded.dictionary, to_numpy(encoded.indices))

    def rewritten(self, texts: pa.Array) -> "Coded":
        """With each distinct text replaced, which may make some of them equal."""
        if texts.equals(self.texts):
            return self
        merged = Coded.of(texts)
        return Coded(merged.texts, merged.codes[self.codes])

    def matches(self, pattern: str) -> np.ndarray:
        found = matches(self.texts, pattern)
        return found[self.codes] if found.any() else np.zeros(len(self.codes), bool)

    def text(self, row: int) -> str:
        return str(self.texts[int(self.codes[row])].as_py())


def trimmed(column: pa.Array) -> Coded:
    """Cells without surrounding white space and the ="007" that keeps zeros in Excel."""
    coded = Coded.of(column)
    texts = pc.utf8_trim_whitespace(coded.texts)
    if to_numpy(pc.starts_with(texts, '="')).any():
        texts = pc.replace_substring_regex(texts, '^="([^"]*)"$', r"\1")
    return coded.rewritten(texts)
