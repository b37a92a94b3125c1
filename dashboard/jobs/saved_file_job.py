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
from csi_core.workflow.estimates import of_reading
from dashboard.jobs import comparison_job, ratings_job, runner
from dashboard.session import url
from dashboard.session.background import Run
from dashboard.session.state import Session, Upload

SLOT = "opening"


def open_what_is_waiting(session: Session) -> None:
    """On failure the results in use stay as they are."""
    if upload := session.unopened:
        use = partial(_use, session, upload.name)
        if runner.has_ended(session, opening(SLOT, upload), use, session.notices.append):
            session.unopened = None


def opening(slot: str, upload: Upload) -> runner.Job[Findings]:
    def work(run: Run) -> Findings:
        load = partial(comparison_file.from_bytes, upload.content, upload.name)
        return guarded(load, [upload.content], run.pulse)

    needs = partial(of_reading, [upload.content])
    return runner.Job(slot, upload, f"Opening {upload.name}", work, needs)


def _use(session: Session, name: str, saved: Findings) -> None:
    methods = []
    for spec in saved.settings.methods[: url.MOST_METHODS]:
        with suppress(CsiError):  # a researcher's own method can be shown, but not run again
            methods.append(parse_method(spec).spec)
    session.settings = replace(
        saved.repeat_settings,
        methods=tuple(dict.fromkeys(methods)) or Settings().methods,
        length=min(saved.settings.length, url.LONGEST_LIST),
        seeds=saved.settings.seeds[: url.MOST_SEEDS],
    )
    session.comparison, session.opened, session.answered = saved, name, session.request
    session.approved = session.lost = None
    session.unread = session.read_error = None
    session.discard(comparison_job.SLOT, ratings_job.SLOT)
