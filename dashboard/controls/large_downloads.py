"""Downloads that may be too large to make at a click, and then wait their turn in the queue."""

from collections.abc import Callable, Hashable
from functools import partial
from pathlib import PurePath
from typing import Any

from csi_core.compute.progress import Progress, silent
from csi_core.results.findings import Findings
from csi_core.saving import exports
from csi_core.workflow import estimates
from dashboard.controls.widgets import download
from dashboard.jobs import runner
from dashboard.session.state import Session

MOST_CELLS_AT_A_CLICK = 500_000  # a few seconds, and a few tens of megabytes


def large_download(
    session: Session,
    label: str,
    make: Callable[[Progress], bytes],
    file_name: str,
    cells: int,
    key: Hashable,
    **more: Any,
) -> None:
    """`key` is all that the content depends on."""
    slot, needs = f"file {file_name}", estimates.of_file(cells, PurePath(file_name).suffix)
    if not runner.current(session, slot, key):
        session.discard(slot)
        session.downloads.pop(file_name, None)
    if cells <= MOST_CELLS_AT_A_CLICK:
        download(label, lambda: make(silent), file_name, **more)
        return
    job = runner.Job(slot, key, f"Writing {file_name}", make, lambda: needs, f"Make {label}")
    if (content := runner.result(session, job)) is not None:
        download(label, lambda: content, file_name, **more)


def comparison_download(
    session: Session, comparison: Findings, label: str, file_name: str, table: str | None = None
) -> None:
    """For the workbook and the per-user table, which grow with the data."""
    make = partial(exports.comparison_bytes, comparison, PurePath(file_name).suffix, table)
    large_download(session, label, make, file_name, exports.most_cells(comparison), comparison)
