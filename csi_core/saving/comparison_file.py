"""A comparison as one versioned JSON file, and what running it again needs."""

import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.methods import METHODS
from csi_core.reading.demo import DEMO_NAME
from csi_core.results.findings import DataSummary, Findings, Result
from csi_core.saving.atomic_files import write_atomically
from csi_core.saving.schema.consistency import misfits
from csi_core.saving.schema.formats import FORMATS, LATEST
from csi_core.saving.schema.migrations import STEPS
from csi_core.saving.schema.shapes import Number
from csi_core.saving.schema.to_findings import findings_of
from csi_core.version import SAVED_FORMAT, is_saved_comparison

_FIRST_RELEASE = "0.1.0"


def save(comparison: Findings, path: str | os.PathLike[str]) -> None:
    write_atomically(path, to_bytes(comparison))


def load(path: str | os.PathLike[str]) -> Findings:
    """Open a saved comparison. The data is not needed."""
    try:
        content = Path(os.path.expanduser(path)).read_bytes()
    except OSError as error:
        raise CsiError(f"Cannot open {path}: {error.strerror}.") from error
    return from_bytes(content, Path(path).name)


def to_bytes(comparison: Findings) -> bytes:
    document = {"format": SAVED_FORMAT, "format_version": LATEST} | FORMATS[LATEST].write(
        comparison
    )
    return json.dumps(document, allow_nan=False, separators=(",", ":")).encode()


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
        version = Number(1, whole=True).read(document.get("format_version"), "format_version")
        if version <= LATEST:
            return _opened(document, version)
    except (CsiError, OverflowError) as error:
        raise CsiError(f"{name} is damaged: {error}") from error
    raise CsiError(
        f"{name} was saved by a newer CSI Lab (format {version}; this one reads up to "
        f"{LATEST}). Upgrade to open it."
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


def check_repeatable(
    saved: Findings, has_data: bool, methods: Iterable[str], lists: Sequence[str] = ()
) -> None:
    """Say what a rerun lacks, before it runs on something else."""
    if not has_data and saved.data.name != DEMO_NAME:
        raise CsiError(f"Running it again needs its data: give {saved.data.name}.")
    for result in lacking(saved, methods, lists):
        if result.outside:
            raise CsiError(
                f"Running it again needs the lists “{result.name}”: give {result.outside.file} as "
                "--lists NAME=FILE, or in Python as lists."
            )
        raise CsiError(
            f"{result.method} is not built in. Start the program with --plugin and the file that "
            "defines it, or in Python give it to rerun as own_methods. Or bring its lists under "
            "that name (--lists)."
        )


def lacking(saved: Findings, methods: Iterable[str], lists: Sequence[str]) -> list[Result]:
    """The results that neither these methods of one's own nor these lists would give again."""
    available = {*METHODS, *methods}
    return [
        result
        for result in saved.results
        if (result.outside or result.method not in available)
        and not any(f"{result.name} ".startswith(f"{name} ") for name in lists)
    ]


def runnable_settings(saved: Findings, methods: Iterable[str]) -> Settings:
    """Without the methods of one's own that are not at hand."""
    settings, available = saved.repeat_settings, {*METHODS, *methods}
    gone = {r.name for r in saved.results if not r.outside and r.method not in available}
    kept = tuple(spec for spec in settings.methods if spec not in gone)
    return replace(settings, methods=kept or Settings().methods)


def corrections(saved: Findings, again: Findings) -> list[str]:
    """Why a comparison of the first release did not run to the same numbers."""
    before, after = ([result.mean("recall") for result in c.results] for c in (saved, again))
    same = len(before) == len(after) and np.allclose(np.array(before), np.array(after), 1e-9, 0)
    if same or saved.version != _FIRST_RELEASE:
        return []
    return [
        f"The numbers differ from those saved by CSI Lab {saved.version}. Corrected since: a "
        "repeated pair dates from its first time, equal times are split by lot, amounts add up, "
        "and columns such as prices are no longer taken for ratings."
    ]


def _opened(document: dict[str, Any], version: int) -> Findings:
    document = FORMATS[version].read(document, "the file")
    for part in misfits(document):
        raise CsiError(f"{part} does not fit the rest.")
    for older in range(version, LATEST):
        STEPS[older](document)
    return findings_of(document)
