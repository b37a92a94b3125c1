"""Printing and writing results."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from csi_core.errors import CsiError
from csi_core.results import tables
from csi_core.saving import exports
from csi_core.saving.atomic_files import check_writable, write_atomically
from csi_core.saving.latex import latex_text
from csi_core.saving.text_report import printable, table_text

warned: set[str] = set()  # in this command


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        if message not in warned:
            print(f"warning: {printable(message)}", file=sys.stderr)
        warned.add(message)


def check_targets(flags: Namespace) -> None:
    """Before the work starts: each output can be written, and none would replace an input."""
    inputs = (getattr(flags, name, None) for name in ("file", "test_file", "titles", "saved"))
    taken = {Path(path).resolve() for path in inputs if path}
    endings = exports.COMPARISON_ENDINGS if "save" in flags else exports.ENDINGS
    for path in flags.export:
        exports.ending_of(path, endings)
    for path in filter(None, [*flags.export, getattr(flags, "save", None)]):
        check_writable(path)
        if Path(path).resolve() in taken:
            raise CsiError(f"{path} is already an input or output of this command.")
        taken.add(Path(path).resolve())


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=1, allow_nan=False))


def print_table(table: tables.Table, form: str, key: str) -> None:
    if form == "json":
        print_json({key: tables.records(table)})
    elif form == "csv":
        # A program gets the exact text; a terminal would obey its control characters.
        print(exports.csv_text(_printable(table) if sys.stdout.isatty() else table), end="")
    elif form == "latex":
        print(latex_text(table), end="")
    else:
        print(table_text(table))


def _printable(table: tables.Table) -> tables.Table:
    return {
        printable(name): [printable(cell) if isinstance(cell, str) else cell for cell in column]
        for name, column in table.items()
    }


def export_table(table: tables.Table, paths: Iterable[str], name: str) -> None:
    write_files(
        {path: partial(exports.table_bytes, table, exports.ending_of(path), name) for path in paths}
    )


def write_files(files: Mapping[str, Callable[[], bytes]]) -> None:
    """For after the results are printed. A file that fails does not stop the others."""
    sys.stdout.flush()
    failures = []
    for path, content in files.items():
        try:
            write_atomically(path, content())
        except CsiError as error:
            failures.append(str(error))
    if failures:
        others = " The other files were written." if len(failures) < len(files) else ""
        raise CsiError(" ".join(failures) + others)
