"""A comparison as one versioned JSON file.

The keys are the fields of the dataclasses. Renaming or adding one needs a new FORMAT_VERSION
and a migration; tests/core/saved_v1.json fails otherwise.
"""

import dataclasses
import json
import math
import os
import types
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from csi_core.errors import CsiError
from csi_core.evaluation.metrics import ACCURACY, METRICS, PER_LINK
from csi_core.methods import METHODS
from csi_core.reading import ReadOptions
from csi_core.reading.demo import DEMO_NAME
from csi_core.results.findings import DataSummary, Findings
from csi_core.results.tables import listed
from csi_core.saving.writing import write_atomically
from csi_core.version import SAVED_FORMAT, is_saved_comparison

FORMAT_VERSION = 1


def save(comparison: Findings, path: str | os.PathLike[str]) -> None:
    write_atomically(path, to_bytes(comparison))


def load(path: str | os.PathLike[str]) -> Findings:
    """Open a saved comparison. The data is not needed."""
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise CsiError(f"Cannot open {path}: {error.strerror}.") from error
    return from_bytes(content, Path(path).name)


def to_bytes(comparison: Findings) -> bytes:
    document = {"format": SAVED_FORMAT, "format_version": FORMAT_VERSION, **_fields(comparison)}
    return json.dumps(document, default=_plain, allow_nan=False, separators=(",", ":")).encode()


def from_bytes(content: bytes, name: str) -> Findings:
    not_ours = CsiError(f"{name} is not a saved comparison. Those are written by Save (--save).")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        if is_saved_comparison(content):
            raise CsiError(f"{name} is damaged or cut short: it is not complete JSON.") from error
        raise not_ours from error
    if not isinstance(document, dict) or document.get("format") != SAVED_FORMAT:
        raise not_ours
    try:
        version = _decoded(int, document.get("format_version"), "format_version")
        if version <= FORMAT_VERSION:
            comparison: Findings = _decoded(Findings, document, "the file")
            for part in _inconsistencies(comparison) if version > 0 else ["format_version"]:
                raise CsiError(f"{part} does not fit the rest.")
            return comparison
    except (CsiError, OverflowError) as error:
        raise CsiError(f"{name} is damaged: {error}") from error
    raise CsiError(
        f"{name} was saved by a newer CSI Lab (format {version}; this one reads up to "
        f"{FORMAT_VERSION}). Upgrade to open it."
    )


def changed_data_warning(saved: Findings, data: DataSummary) -> list[str]:
    files = (
        (data.name, data.fingerprint, saved.data.name, saved.data.fingerprint),
        (data.test_name, data.test_fingerprint, saved.data.test_name, saved.data.test_fingerprint),
    )
    return [
        f"{name} is not the data that the comparison was saved with ({saved_name}): its "
        "fingerprint differs, so the numbers may too."
        for name, digest, saved_name, saved_digest in files
        if digest and saved_digest and digest != saved_digest
    ]


def check_repeatable(saved: Findings, has_data: bool, methods: Iterable[str]) -> None:
    """Say what a rerun lacks, before it runs on something else."""
    if not has_data and saved.data.name != DEMO_NAME:
        raise CsiError(f"Running it again needs its data: give {saved.data.name}.")
    available = {*METHODS, *methods}
    for key in (result.method for result in saved.results):
        if key not in available:
            raise CsiError(f"{key} is not built in. In Python, give it to rerun as own_methods.")


def _fields(value: Any) -> dict[str, Any]:
    return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}


def _plain(value: Any) -> Any:
    return listed(value) if isinstance(value, np.ndarray) else _fields(value)


_hints = cache(get_type_hints)


def _decoded(hint: Any, value: Any, where: str) -> Any:
    """`value` as the type `hint`, or a message that says which part is wrong."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is types.UnionType:
        for option in arguments[:-1]:
            try:
                return _decoded(option, value, where)
            except CsiError:
                continue
        return _decoded(arguments[-1], value, where)
    if isinstance(value, dict):
        if origin is Mapping:
            return {key: _decoded(arguments[1], part, where) for key, part in value.items()}
        if isinstance(hint, type) and dataclasses.is_dataclass(hint):
            hints = _hints(hint)
            for key in hints.keys() - value.keys():
                raise CsiError(f"{key} is missing from {where}.")
            return hint(**{key: _decoded(kind, value[key], key) for key, kind in hints.items()})
    elif isinstance(value, list):
        if origin is tuple:
            return tuple(_decoded(arguments[0], part, where) for part in value)
        if hint is np.ndarray and (kinds := set(map(type, value))) <= {int, float, types.NoneType}:
            array = np.array(value, np.int64 if kinds == {int} else float)
            if not np.isinf(array).any():
                return array
    elif hint is float:
        if type(value) in (int, float) and math.isfinite(value):
            return value
    elif type(value) is hint and (hint is not int or abs(value) <= 2**53):
        return value
    raise CsiError(f"{where} holds something unexpected.")


def _inconsistencies(comparison: Findings) -> Iterator[str]:
    data, runs = comparison.data, len(comparison.settings.run_seeds)

    def sized(columns: Mapping[str, Any], keys: Any, size: int) -> bool:
        return set(columns) == set(keys) and all(len(part) == size for part in columns.values())

    def complete(values: np.ndarray, size: int) -> bool:
        return len(values) == size and not np.isnan(values).any()

    names = {result.name for result in comparison.results}
    checks = {
        "data": min(data.users, data.items, data.links, comparison.split.test_links) > 0,
        "read_options": set(data.read_options) <= set(ReadOptions.__dataclass_fields__),
        "results": 0 < len(names) == len(comparison.results),
        "split": len(comparison.split.cold_users) == len(comparison.split.cold_items) == runs,
        "user_ids": len(comparison.user_ids) == data.users,
        "user_likes": complete(comparison.user_likes, data.users),
        "user_weights": set(comparison.user_weights) == set(ACCURACY)
        and all(complete(part, data.users) for part in comparison.user_weights.values()),
    }
    yield from (part for part, holds in checks.items() if not holds)
    for result in comparison.results:
        spread = result.recall_spread
        checks = {
            "values": sized(result.values, METRICS, runs),
            "parameters": len(result.parameters) == runs
            and all(set(result.tuned) <= set(values) for values in result.parameters),
            "recall_curve": complete(result.recall_curve, data.items),
            "recall_spread": spread is None or complete(spread, data.items),
            "user_values": sized(result.user_values, ACCURACY, data.users)
            and all(
                np.array_equal(np.isnan(values), comparison.user_weights[key] == 0)
                for key, values in result.user_values.items()
            ),
            "item_band_values": sized(
                result.item_band_values, PER_LINK, len(comparison.item_bands)
            ),
        }
        yield from (part for part, holds in checks.items() if not holds)
