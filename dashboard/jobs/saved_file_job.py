"""Opening a saved comparison, in the queue and under the same guard as any other upload."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.methods import parse_method
from csi_core.results.findings import Findings
from csi_core.workflow import reading
from dashboard.jobs import runner
from dashboard.session import url
from dashboard.session.state import Session, Upload

SLOT = "opening"
_FOLLOW_THE_DATA = "methods", "length", "seeds", "split"  # unless they are asked for


def open_what_is_waiting(session: Session) -> None:
    """On failure the results in use stay as they are."""
    if upload := session.chosen.unopened:
        use = partial(_use, session, upload.name)
        if runner.has_ended(session, opening(SLOT, upload), use, session.tell):
            session.choose(unopened=None)


def opening(slot: str, upload: Upload) -> runner.Job[Findings]:
    return runner.Job(slot, upload, reading.opening(upload.name, upload.content))


def _use(session: Session, name: str, saved: Findings) -> None:
    methods = []
    for spec in saved.settings.methods[: url.MOST_METHODS]:
        with suppress(CsiError):  # a researcher's own method can be shown, but not run again
            methods.append(parse_method(spec).spec)
    settings = replace(
        saved.repeat_settings,
        methods=tuple(dict.fromkeys(methods)) or Settings().methods,
        length=min(saved.settings.length, url.LONGEST_LIST),
        seeds=saved.settings.seeds[: url.MOST_SEEDS],
    )
    usual = {
        name: value for name, value in vars(Settings()).items() if name not in _FOLLOW_THE_DATA
    }
    asked = dict(pair for pair in vars(settings).items() if pair not in usual.items())
    session.discard(*session.runs)
    session.choose(asked=asked, approved=None, unread=None)
    session.record(
        comparison=saved, answered=session.request, opened=name, lost=None, read_error=None
    )
