"""Opening a saved comparison, in the queue and under the same guard as any other upload."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.methods import parse_method
from csi_core.reading import guarded
from csi_core.results.findings import Findings
from csi_core.saving import comparison_file
from csi_core.studies.estimates import of_reading
from dashboard.steering import comparison_job, jobs, ratings_job
from dashboard.visitor import url
from dashboard.visitor.background import Run
from dashboard.visitor.state import Session, Upload

SLOT = "opening"


def open_what_is_waiting(visitor: Session) -> None:
    """On failure the results in use stay as they are."""
    if upload := visitor.unopened:
        use = partial(_use, visitor, upload.name)
        if jobs.has_ended(visitor, opening(SLOT, upload), use, visitor.notices.append):
            visitor.unopened = None


def opening(slot: str, upload: Upload) -> jobs.Job[Findings]:
    def work(run: Run) -> Findings:
        load = partial(comparison_file.from_bytes, upload.content, upload.name)
        return guarded(load, [upload.content], run.pulse)

    needs = partial(of_reading, [upload.content])
    return jobs.Job(slot, upload, f"Opening {upload.name}", work, needs)


def _use(visitor: Session, name: str, saved: Findings) -> None:
    methods = []
    for spec in saved.settings.methods[: url.MOST_METHODS]:
        with suppress(CsiError):  # a researcher's own method can be shown, but not run again
            methods.append(parse_method(spec).spec)
    visitor.settings = replace(
        saved.repeat_settings,
        methods=tuple(dict.fromkeys(methods)) or Settings().methods,
        length=min(saved.settings.length, url.LONGEST_LIST),
        seeds=saved.settings.seeds[: url.MOST_SEEDS],
    )
    visitor.comparison, visitor.opened, visitor.answered = saved, name, visitor.request
    visitor.approved = visitor.lost = None
    visitor.unread = visitor.read_error = None
    visitor.discard(comparison_job.SLOT, ratings_job.SLOT)
