"""The few shapes that a format is described in. Each reads JSON, checking it, and writes it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from types import NoneType
from typing import Any

import numpy as np

from csi_core.errors import CsiError


class Schema:
    def read(self, value: Any, where: str) -> Any:
        """`value` with tuples for lists, or a message that says which part is wrong."""
        if not self.fits(value):
            raise CsiError(f"{where} holds something unexpected.")
        return self._parts(value, where)

    def fits(self, value: Any) -> bool:
        raise NotImplementedError

    def write(self, value: Any) -> Any:
        return value

    def _parts(self, value: Any, where: str) -> Any:
        return value


class Text(Schema):
    """JSON can spell half of a surrogate pair, which no other file can hold."""

    def fits(self, value: Any) -> bool:
        return type(value) is str and self.write(value) == value

    def write(self, value: str) -> str:
        return value if value.isascii() else value.encode(errors="backslashreplace").decode()


class Moment(Schema):
    """A date and time in ISO 8601, without a zone."""

    def fits(self, value: Any) -> bool:
        try:
            return datetime.fromisoformat(value).tzinfo is None
        except (TypeError, ValueError):
            return False


class Flag(Schema):
    def fits(self, value: Any) -> bool:
        return type(value) is bool


@dataclass(frozen=True)
class Number(Schema):
    low: float = -math.inf
    high: float = math.inf
    whole: bool = False

    def fits(self, value: Any) -> bool:
        kinds = (int,) if self.whole else (int, float)
        return type(value) in kinds and self.low <= value <= self.high and math.isfinite(value)


@dataclass(frozen=True)
class Numbers(Schema):
    """A long list, held as an array; null is NaN."""

    each: Number

    def fits(self, value: Any) -> bool:
        kinds = {int} if self.each.whole else {int, float, NoneType}
        return isinstance(value, list) and set(map(type, value)) <= kinds

    def _parts(self, value: list[Any], where: str) -> np.ndarray:
        array = np.array(value, np.int64 if self.each.whole else float)
        if ((array < self.each.low) | (array > self.each.high)).any():
            raise CsiError(f"{where} holds a number out of range.")
        return array

    def write(self, value: np.ndarray) -> list[Any]:
        return [None if number != number else number for number in value.tolist()]


class Flags(Schema):
    """A long list of yes or no, held as an array and written as a text of 1 and 0."""

    def fits(self, value: Any) -> bool:
        return type(value) is str and set(value) <= {"0", "1"}

    def _parts(self, value: str, where: str) -> np.ndarray:
        return np.frombuffer(value.encode(), np.uint8) == ord("1")

    def write(self, value: np.ndarray) -> str:
        return (value.astype(np.uint8) + ord("0")).tobytes().decode()


@dataclass(frozen=True)
class OrNull(Schema):
    shape: Schema

    def fits(self, value: Any) -> bool:
        return value is None or self.shape.fits(value)

    def _parts(self, value: Any, where: str) -> Any:
        return None if value is None else self.shape.read(value, where)

    def write(self, value: Any) -> Any:
        return None if value is None else self.shape.write(value)


@dataclass(frozen=True)
class ListOf(Schema):
    each: Schema

    def fits(self, value: Any) -> bool:
        return isinstance(value, list)

    def _parts(self, value: list[Any], where: str) -> tuple[Any, ...]:
        return tuple(self.each.read(part, where) for part in value)

    def write(self, value: Any) -> list[Any]:
        return [self.each.write(part) for part in value]


@dataclass(frozen=True)
class MapOf(Schema):
    each: Schema

    def fits(self, value: Any) -> bool:
        return isinstance(value, dict) and all(map(Text().fits, value))

    def _parts(self, value: dict[str, Any], where: str) -> dict[str, Any]:
        return {key: self.each.read(part, where) for key, part in value.items()}

    def write(self, value: Mapping[str, Any]) -> dict[str, Any]:
        return {Text().write(key): self.each.write(part) for key, part in value.items()}


class Option(Schema):
    """A reading option: text, a number, yes or no, or several texts."""

    def fits(self, value: Any) -> bool:
        several = isinstance(value, list) and all(map(Text().fits, value))
        return several or any(shape.fits(value) for shape in (Text(), Number(), Flag()))

    def _parts(self, value: Any, where: str) -> Any:
        return tuple(value) if isinstance(value, list) else value

    def write(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return ListOf(Text()).write(value)
        return Text().write(value) if isinstance(value, str) else value


@dataclass(frozen=True)
class Record(Schema):
    """It is read as a dictionary, and written from the attributes of the same names."""

    keys: Mapping[str, Schema]

    def extended(self, **more: Schema) -> "Record":
        return Record({**self.keys, **more})

    def fits(self, value: Any) -> bool:
        return isinstance(value, dict)

    def _parts(self, value: dict[str, Any], where: str) -> dict[str, Any]:
        for key in (key for key in self.keys if key not in value):
            raise CsiError(f"{key} is missing from {where}.")
        return {key: shape.read(value[key], key) for key, shape in self.keys.items()}

    def write(self, value: Any) -> dict[str, Any]:
        return {key: shape.write(getattr(value, key)) for key, shape in self.keys.items()}


def record(**keys: Schema) -> Record:
    return Record(keys)
