"""Printing and writing results."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from csi_core.compute.progress import reporting
from csi_core.errors import CsiError
from csi_core.results import tables
from csi_core.saving import exports
from csi_core.saving.atomic_files import check_writable, real_path, write_atomically
from csi_core.saving.figures import FIGURE_ENDINGS
from csi_core.saving.latex import latex_text
from csi_core.saving.text_report import printable, table_lines
from csi_core.words import joined

_FIRST_ROWS = 20
warned: set[str] = set()  # in this command


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        if message not in warned:
            print(f"warning: {printable(message)}", file=sys.stderr)
        warned.add(message)


def check_targets(flags: Namespace, more: Iterable[Path] = ()) -> None:
    """Before the work starts: each output can be written, and none would replace an input."""
    read = "file", "test_file", "titles", "saved", "plugin", "exclude_file", "not_to_file"
    given = map(vars(flags).get, read)
    inputs = (path for each in given for path in (each if isinstance(each, list) else [each]))
    named = (path for kind in ("lists", "runs") for _, path in vars(flags).get(kind) or ())
    taken = {real_path(path) for path in (*inputs, *named) if path}
    endings = {exports.ending_of(path, flags.endings) for path in flags.export}
    if exports.checked_metrics(vars(flags).get("metrics")) and flags.format != "latex":
        drawn = FIGURE_ENDINGS if "parameter" in flags else ()
        if endings.isdisjoint([".tex", *drawn]):
            warn([f"--metrics was not used: it applies to {joined(['.tex', *drawn])} exports."])
    for path in filter(None, [*flags.export, getattr(flags, "save", None), *more]):
        check_writable(path)
        if real_path(path) in taken:
            raise CsiError(f"{path} is already an input or output of this command.")
        taken.add(real_path(path))


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=1, allow_nan=False))


def print_table(table: tables.Table, flags: Namespace, key: str) -> None:
    print_tables({key: table}, flags)


def print_tables(named: Mapping[str, tables.Table], flags: Namespace) -> None:
    """Row by row. CSV and LaTeX hold one table, so they get the first. A terminal gets only the
    first rows of what is also exported."""
    terminal, first = sys.stdout.isatty(), next(iter(named.values()))
    count = len(next(iter(first.values()), []))
    if shortened := terminal and flags.export and count > _FIRST_ROWS:
        first = {name: column[:_FIRST_ROWS] for name, column in first.items()}
        named = {**named, next(iter(named)): first}
    if flags.format == "json":
        _print_all(_json_pieces(named))
    elif flags.format == "csv":
        # A program gets the exact text; a terminal would obey its control characters.
        _print_all(exports.csv_lines(_printable(first) if terminal else first))
    elif flags.format == "latex":
        print(latex_text(first), end="")
    else:
        for index, (key, table) in enumerate(named.items()):
            print(f"\n{key}:\n" if index else "", end="")
            _print_all(f"{line}\n" for line in table_lines(table))
    if shortened:
        print(f"The first {_FIRST_ROWS} of {count:,} rows are shown; the export gets them all.")


def _print_all(pieces: Iterator[str]) -> None:
    while text := "".join(islice(pieces, 1000)):
        sys.stdout.write(text)


def _json_pieces(named: Mapping[str, tables.Table]) -> Iterator[str]:
    """What `print_json` would print of the tables' records."""
    encode = json.JSONEncoder(allow_nan=False, separators=(",\n   ", ": ")).encode
    for index, (key, table) in enumerate(named.items()):
        yield f"{',' if index else '{'}\n {encode(key)}: ["
        comma = ""
        for row in zip(*table.values(), strict=True):
            yield f"{comma}\n  {{\n   {encode(dict(zip(table, row, strict=True)))[1:-1]}\n  }}"
            comma = ","
        yield "\n ]" if comma else "]"
    yield "\n}\n"


def _printable(table: tables.Table) -> tables.Table:
    return {
        printable(name): [printable(cell) if isinstance(cell, str) else cell for cell in column]
        for name, column in table.items()
    }


def export_as(content: Callable[[str], bytes], flags: Namespace) -> None:
    """`content` makes the file for an ending."""

    def make(path: str, progress: object) -> bytes:
        return content(exports.ending_of(path))

    write_files({path: partial(make, path) for path in flags.export}, flags)


def write_files(files: Mapping[str, Callable[..., bytes]], flags: Namespace) -> None:
    """For after the results are printed. Each content is made with the keyword `progress`. A file
    that fails does not stop the others."""
    sys.stdout.flush()
    failures = []
    for path, content in files.items():
        try:
            with reporting(not getattr(flags, "quiet", False)) as progress:
                write_atomically(path, content(progress=progress))
        except CsiError as error:
            failures.append(str(error))
    if failures:
        others = " The other files were written." if len(failures) < len(files) else ""
        raise CsiError(" ".join(failures) + others)
