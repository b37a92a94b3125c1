"""The commands that make lists and sheets."""

from argparse import Namespace
from functools import partial

from csi_core.cli.inputs import workflow
from csi_core.cli.outputs import print_tables, warn, write_files
from csi_core.errors import CsiError
from csi_core.likes.declarations import flag_of
from csi_core.saving import comparison_file, exports
from csi_core.workflow.sheets import SheetKind, making, prepared


def make_sheet(kinds: list[SheetKind], flags: Namespace) -> None:
    """`kinds` are those of one command."""
    given = vars(flags)
    kind = [each for each in kinds if not each.switch or given[each.switch]][-1]
    for name in kinds[0].options:
        if name not in kind.options and given[name] is not None:
            raise CsiError(f"--{kind.switch} gives {kind.help}. It takes no {flag_of(name)}.")
    method, *more = given.get("method") or [None]
    if more:
        raise CsiError(f"`csi {kind.command}` takes one --method at a time.")
    comparison = comparison_file.load(flags.saved) if flags.saved else None
    with workflow(flags) as work:
        sheet_set = work.run(making(kind, *prepared(work, comparison, given | {"method": method})))
    warn(sheet_set.doubts)
    print_tables(sheet_set.sheets, flags)
    write_files(
        {path: partial(sheet_set.to_bytes, exports.ending_of(path)) for path in flags.export}, flags
    )
