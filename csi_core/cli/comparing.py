"""`csi compare`, `sweep`, `open` and `rerun`."""

import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial

from csi_core.cli.document import document
from csi_core.cli.inputs import workflow
from csi_core.cli.outputs import (
    check_targets,
    export_table,
    print_json,
    print_table,
    warn,
    warned,
    write_files,
)
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import given_for
from csi_core.results import about, tables
from csi_core.results.findings import Findings
from csi_core.saving import comparison_file, exports
from csi_core.saving.text_report import comparison_text


def compare(flags: Namespace) -> None:
    with workflow(flags) as work:
        comparison = work.compare(given_for(Settings, vars(flags)))
    deliver(comparison, flags)


def rerun(flags: Namespace) -> None:
    saved = comparison_file.load(flags.saved)
    with workflow(flags) as work:
        comparison = work.rerun(saved)
    deliver(comparison, flags)


def open_saved(flags: Namespace) -> None:
    comparison = comparison_file.load(flags.saved)
    check_targets(flags)
    deliver(comparison, flags)


def sweep(flags: Namespace) -> None:
    with workflow(flags) as work:
        swept = work.sweep(given_for(Settings, vars(flags)), flags.parameter, flags.values)
    means = {name: column for name, column in swept.table.items() if not name.endswith("_std")}
    print_table(means if flags.format == "table" else swept.table, flags, "sweep")
    export_table(swept.table, flags, "sweep")


def deliver(comparison: Findings, flags: Namespace) -> None:
    _print(comparison, flags)
    files: dict[str, Callable[..., bytes]] = {}
    if flags.save:
        files[flags.save] = lambda progress: comparison_file.to_bytes(comparison)
    for path in flags.export:
        ending = exports.ending_of(path)
        files[path] = partial(exports.comparison_bytes, comparison, ending, flags.table)
    write_files(files, flags)


def _print(comparison: Findings, flags: Namespace) -> None:
    name = flags.table if flags.table in tables.TABLES else "table"
    is_report = (name, flags.format) == ("table", "table")
    on_one_screen = is_report and sys.stdout.isatty() and sys.stderr.isatty()
    if not on_one_screen:
        warn([*comparison.refused.values(), *comparison.doubts])
    if is_report:
        short = getattr(flags, "short", False) and not flags.table
        print(comparison_text(comparison, warned if on_one_screen else (), short))
    elif (name, flags.format) == ("table", "json"):
        print_json(document(comparison))
    else:
        warn(about.notes(comparison))
        if flags.format == "latex":
            print(exports.comparison_bytes(comparison, ".tex", flags.table).decode(), end="")
        else:
            print_table(tables.TABLES[name](comparison), flags, name)
