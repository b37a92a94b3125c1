"""`csi compare`, `sweep`, `open` and `rerun`."""

import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial

from csi_core.cli.document import document
from csi_core.cli.inputs import workflow
from csi_core.cli.outputs import (
    check_targets,
    export_as,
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
from csi_core.workflow.sweeps import sweep_bytes, swept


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
        found = swept(work, given_for(Settings, vars(flags)), flags.parameter, flags.values)
    content = partial(sweep_bytes, found, metrics=exports.checked_metrics(flags.metrics))
    means = {name: column for name, column in found.table.items() if not name.endswith("_std")}
    if flags.format == "latex":
        print(content(".tex").decode(), end="")
    else:
        print_table(means if flags.format == "table" else found.table, flags, "sweep")
    export_as(content, flags)


def deliver(comparison: Findings, flags: Namespace) -> None:
    metrics = exports.checked_metrics(flags.metrics)
    content = partial(exports.comparison_bytes, comparison, table=flags.table, metrics=metrics)
    _print(comparison, flags, content)
    files: dict[str, Callable[..., bytes]] = {}
    if flags.save:
        files[flags.save] = lambda progress: comparison_file.to_bytes(comparison)
    for path in flags.export:
        files[path] = partial(content, exports.ending_of(path))
    write_files(files, flags)


def _print(comparison: Findings, flags: Namespace, content: Callable[[str], bytes]) -> None:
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
            print(content(".tex").decode(), end="")
        else:
            print_table(tables.TABLES[name](comparison), flags, name)
