"""The file that the Data page shows, and reading it again with other options."""

from dataclasses import replace
from functools import partial
from typing import Any

from csi_core.reading import guarded
from csi_core.reading.outline import Outline, read_outline
from csi_core.studies.estimates import of_reading
from dashboard.controls import runs, uploads
from dashboard.visitor.run import Run
from dashboard.visitor.state import Files, Session


def files_shown(visitor: Session) -> Files:
    return visitor.unread or visitor.files


def change(visitor: Session, **changes: Any) -> None:
    """Read the file again with these options changed; None leaves one to the reader."""
    files = files_shown(visitor)
    options = dict(files.options) | changes
    given = tuple(pair for pair in options.items() if pair[1] not in (None, "", ()))
    uploads.ask_to_read(visitor, replace(files, options=given))


def outline_of(visitor: Session) -> Outline | None:
    files = files_shown(visitor)
    assert files.ratings is not None
    content, options = files.ratings.content, dict(files.options)

    def work(run: Run) -> Outline:
        return guarded(partial(read_outline, content, **options), [content], run.pulse)

    key, needs = (files.ratings.token, files.options), partial(of_reading, [content])
    job = runs.Job("outline", key, "Looking into the file", work, needs, spare=True)
    return runs.result(visitor, job)
