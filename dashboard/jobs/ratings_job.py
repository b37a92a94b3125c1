"""Reading the files that are waiting, again when an option changes, and putting them to use."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from csi_core.compute.progress import Estimate, Progress
from csi_core.errors import CsiError
from csi_core.likes.network import fingerprint
from csi_core.likes.selection import Selection
from csi_core.likes.threshold import propose_threshold
from csi_core.machine import size_text
from csi_core.reading import guarded, read_ratings
from csi_core.reading.outline import Outline, read_outline
from csi_core.reading.ratings import Ratings
from csi_core.results.findings import Findings
from csi_core.workflow.estimates import of_reading
from csi_core.workflow.requests import read_files
from csi_core.workflow.task import Task
from dashboard.jobs import runner
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.sizes import held_bytes
from dashboard.session.state import Files, Session, Upload
from dashboard.session.store import store

SLOT = "reading"


@dataclass(frozen=True)
class _Read:
    files: Files
    ratings: Ratings
    test: Ratings | None = None
    as_saved: bool = False


def read_what_is_waiting(session: Session) -> None:
    """On failure the data in use stays as it is."""
    files = session.chosen.unread
    if files is None or session.found.read_error:
        return
    if files.ratings is None:
        _use(session, _Read(files, state.demo()))
        return
    work = partial(_work, files, session.comparison if session.found.opened else None)
    task = Task(f"Reading {files.ratings.name}", partial(_needs, files), work)
    job, use = runner.Job(SLOT, (files, files.titles), task), partial(_use, session)
    has_ended = runner.has_ended(session, job, use, lambda error: session.record(read_error=error))
    if not (has_ended or session.found.lost):
        say(st.caption, f"Until it is read, the pages show {session.ratings.report.name}.")


def _needs(files: Files) -> Estimate:
    uploads = filter(None, (files.ratings, files.titles, files.test))
    return of_reading([content for each in uploads for content in each.contents])


def _work(files: Files, saved: Findings | None, progress: Progress) -> _Read:
    read = _read_as_saved(files, saved, progress) or _read(files, progress)
    size, room = held_bytes(read, set()), store().memory
    if size > room:
        raise CsiError(
            f"{read.ratings.report.name} takes {size_text(size)} once read, and the server keeps "
            f"{size_text(room)} for all visitors together. Set CSI_KEEP_GB to raise the limit."
        )
    return read


def _use(session: Session, read: _Read) -> None:
    files, is_opened = read.files, session.found.opened is not None
    is_back = files.ratings and files.ratings.name == session.found.lost
    if not (read.as_saved or is_back):
        dropped = _meant_for_other_data(session, read)
        session.choose(asked={k: v for k, v in session.chosen.asked.items() if k not in dropped})
    session.use(files, read.ratings, read.test)
    if is_opened and files.ratings and not session.lacks_test_file:
        session.choose(approved=session.request)
    elif is_opened and read.as_saved:
        session.record(answered=session.request)


def _read_as_saved(files: Files, saved: Findings | None, progress: Progress) -> _Read | None:
    """If this is the data of the opened comparison, by content or by name, read it the same way."""
    if saved is None or (files.test and not saved.data.test_name):
        return None
    files = replace(files, options=files.options or tuple(saved.data.read_options.items()))
    with suppress(CsiError):
        read = _read(files, progress)
        digest = fingerprint(read.ratings, saved.settings.splits_by_time, saved.settings.repeats)
        if digest == saved.data.fingerprint or read.ratings.report.name == saved.data.name:
            return replace(read, as_saved=True)
    return None


def _read(files: Files, progress: Progress) -> _Read:
    assert files.ratings is not None
    options = {"titles": files.titles.content if files.titles else None, **dict(files.options)}
    return _Read(
        files, *read_files(files.ratings, files.test, options, partial(_ratings_in, progress))
    )


def _ratings_in(
    progress: Progress, upload: Upload, titles: bytes | None = None, **options: Any
) -> Ratings:
    read = partial(read_ratings, upload.contents, name=upload.names, titles=titles, **options)
    try:
        return guarded(read, [*upload.contents, titles or b""], partial(progress, 0, 0))
    except CsiError as error:
        raise CsiError(f"{upload.name}: {error}") from error


def _meant_for_other_data(session: Session, read: _Read) -> set[str]:
    """The settings that the visitor chose, and that make no sense for the new data."""
    is_other_file, is_opened = read.files.ratings is not session.files.ratings, session.found.opened
    cannot_repeat = read.test is not None or read.ratings.times is None
    filters = vars(Selection()).keys() - {"threshold"}
    drops = {
        **dict.fromkeys(filters, is_other_file and (is_opened or not session.is_demo)),
        "threshold": is_opened
        or propose_threshold(read.ratings) != propose_threshold(session.ratings),
        "split": session.chosen.asked.get("split") == "file",
        "split_date": is_other_file,
        "methods": (is_other_file and session.has_searched_methods)
        or (cannot_repeat and session.settings.repeats),
    }
    return {name for name, is_dropped in drops.items() if is_dropped}


def ask_to_read(session: Session, files: Files | None) -> None:
    session.choose(unread=files)
    session.record(read_error=None)
    session.discard(SLOT)


def dismiss(session: Session) -> None:
    ask_to_read(session, None)


def change_options(session: Session, **changes: Any) -> None:
    """Read the file again with these options changed; None leaves one to the reader."""
    options = dict(session.files_shown.options) | changes
    given = tuple(pair for pair in options.items() if pair[1] not in (None, "", ()))
    ask_to_read(session, replace(session.files_shown, options=given))


def outline_of(session: Session, values_of: int | None = None) -> Outline | None:
    """With `values_of`, another that also lists the values of the column at that position."""
    files = session.files_shown
    assert files.ratings is not None
    contents, options = files.ratings.contents, dict(files.options)
    if values_of is not None:  # they stay on offer while some of them are being left out
        options.pop("drop", None)
    read = partial(read_outline, contents, name=files.ratings.names, values_of=values_of, **options)

    def work(progress: Progress) -> Outline:
        return guarded(read, contents, partial(progress, 0, 0))

    key = files.ratings.token, tuple(options.items()), values_of
    slot, needs = "outline" if values_of is None else "values", partial(of_reading, contents)
    job = runner.Job(slot, key, Task("Looking into the file", needs, work), spare=True)
    return runner.result(session, job)
