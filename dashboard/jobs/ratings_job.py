"""Reading the files that are waiting, again when an option changes, and putting them to use."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from csi_core.compute.progress import Progress
from csi_core.likes.selection import Selection
from csi_core.likes.threshold import propose_threshold
from csi_core.machine import size_text
from csi_core.notices import Notice
from csi_core.reading.outline import Outline
from csi_core.reading.ratings import Ratings
from csi_core.workflow.reading import Reading, reading
from csi_core.workflow.task import Task
from dashboard.jobs import runner
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.sizes import held_bytes
from dashboard.session.state import Files, Session
from dashboard.session.store import store

SLOT, _LAST_READ = "reading", "upload last read"


def read_what_is_waiting(session: Session) -> None:
    """On failure the data in use stays as it is."""
    files = session.chosen.unread
    if files is None or session.found.read_error:
        return
    if files.ratings is None:
        _use(session, files, Reading(state.demo(), {}))
        return
    saved = session.comparison if session.found.opened else None
    saved = None if saved and files.test and not saved.data.test_name else saved
    is_new = files.ratings.token not in (session.control(_LAST_READ), session.data_token)
    last = (dict(session.files.options), session.found.outline) if is_new else None
    options = {"titles": files.titles and files.titles.content, **dict(files.options)}
    task = reading(files.ratings, files.test, options, saved, last)
    job = runner.Job(SLOT, (files, files.titles), replace(task, run=partial(_if_it_fits, task)))
    use, refuse = partial(_use, session, files), partial(_refuse, session, Outline())
    if not (runner.has_ended(session, job, use, refuse) or session.found.lost):
        say(st.caption, f"Until it is read, the pages show {session.ratings.report.name}.")


def _if_it_fits(task: Task[Reading], progress: Progress) -> Reading:
    read = task.run(progress)
    size, room = held_bytes(read, set()), store().memory
    if size <= room:
        return read
    cause = (
        f"The data takes {size_text(size)} once read, and the server keeps {size_text(room)} for "
        "all visitors together. Set CSI_KEEP_GB to raise the limit."
    )
    return Reading(Notice("limit", cause), read.options)


def _refuse(session: Session, outline: Outline, error: str) -> None:
    session.record(read_error=error, refused_outline=outline)


def _use(session: Session, files: Files, read: Reading) -> None:
    files, is_opened = replace(files, options=tuple(read.options.items())), session.found.opened
    session.set_control(_LAST_READ, files.ratings and files.ratings.token)
    if read.is_carried_over:
        session.tell(
            "This upload has the same headings as the last, so your corrections carry over. "
            "The Data page shows them, and can go back to the guesses."
        )
    if isinstance(read.ratings, Notice):
        session.choose(unread=files)
        _refuse(session, read.outline, read.ratings)
        return
    is_back = files.ratings and files.ratings.name == session.found.lost
    if not (read.is_as_saved or is_back):
        dropped = _meant_for_other_data(session, files, read.ratings)
        session.choose(asked={k: v for k, v in session.chosen.asked.items() if k not in dropped})
    session.use(files, read.ratings, read.test)
    session.record(outline=read.outline, refused_outline=Outline())
    if is_opened and files.ratings and not session.lacks_test_file:
        session.choose(approved=session.request)
    elif is_opened and read.is_as_saved:
        session.record(answered=session.request)


def _meant_for_other_data(session: Session, files: Files, ratings: Ratings) -> set[str]:
    """The settings that the visitor chose, and that make no sense for the new data."""
    is_other_file, is_opened = files.ratings is not session.files.ratings, session.found.opened
    cannot_repeat = files.test is not None or ratings.times is None
    filters = vars(Selection()).keys() - {"threshold"}
    drops = {
        **dict.fromkeys(filters, is_other_file and (is_opened or not session.is_demo)),
        "threshold": is_opened or propose_threshold(ratings) != propose_threshold(session.ratings),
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
    session.record(notices=())
    ask_to_read(session, replace(session.files_shown, options=given))
