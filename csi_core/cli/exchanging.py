"""`csi split` and `csi table`."""

import os
from argparse import Namespace
from functools import partial
from itertools import chain
from pathlib import Path

from csi_core.api.runs_table import overview_of
from csi_core.cli.inputs import workflow
from csi_core.cli.outputs import check_targets, print_json, print_table, warn, write_files
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.external_lists.split_files import instructions, split_files, split_names
from csi_core.external_lists.split_folder import replace_split, split_in
from csi_core.likes.declarations import given_for
from csi_core.results import tables
from csi_core.saving import exports
from csi_core.saving.overview_exports import overview_bytes, overview_latex, overview_text
from csi_core.saving.text_report import printable
from csi_core.words import joined


def split(flags: Namespace) -> None:
    with workflow(flags) as work:
        experiment, settings = work.prepared(given_for(Settings, vars(flags)), "compare")
    folder = Path(os.path.expanduser(flags.to))
    paths = [folder / name for name in split_names(experiment, settings)]
    files = split_files(experiment, settings)
    first = next(files)  # only now is it known that the data can be split
    _make_folder(folder)
    earlier = [path for path in split_in(folder) if path not in paths]
    check_targets(flags, [*paths, *earlier])
    replace_split(folder, chain([first], files), earlier)
    if earlier:
        warn([f"Removed {joined([path.name for path in earlier])}, of an earlier split."])
    if flags.format != "table":
        print_table({"file": list(map(str, paths))}, flags, "files")
        return
    print(printable(f"Wrote {', '.join(path.name for path in paths)} to {folder}."), end="\n\n")
    print("\n".join(map(printable, instructions(experiment, settings).splitlines())))


def table(flags: Namespace) -> None:
    check_targets(flags)
    overview = overview_of(flags.runs, flags.metric)
    warn(overview.warnings)
    if flags.format == "table":
        print(overview_text(overview))
    elif flags.format == "latex":
        print(overview_latex(overview), end="")
    elif flags.format == "csv":
        print_table(overview.table(), flags, "table")
    else:
        document = {"metric": overview.metric, "runs": overview.titles}
        rows = tables.records(overview.table())
        print_json(document | {"table": rows, "warnings": overview.warnings})
    files = {p: partial(overview_bytes, overview, exports.ending_of(p)) for p in flags.export}
    write_files(files, flags)


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CsiError(f"Cannot make the folder {folder}: {error.strerror}.") from error
