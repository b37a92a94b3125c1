"""Reading the files that are waiting, again when an option changes, and putting them to use."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from csi_core.compute.progress import Estimate
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.diagnosis import fitting_length
from csi_core.likes.network import fingerprint
from csi_core.likes.selection import Selection
from csi_core.likes.threshold import propose_threshold
from csi_core.machine import size_text
from csi_core.reading import guarded, read_ratings
from csi_core.reading.outline import Outline, read_outline
from csi_core.reading.ratings import Ratings
from csi_core.results.findings import Findings
from csi_core.workflow.estimates import of_reading
from csi_core.workflow.questions import asking, question_of, usual_methods, usual_question
from csi_core.workflow.requests import read_files
from dashboard.jobs import runner
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.background import Run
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
    files = session.unread
    if files is None or session.read_error:
        return
    if files.ratings is None:
        _use(session, _Read(files, state.demo()))
        return
    work = partial(_work, files, session.comparison if session.opened else None)
    doing = f"Reading {files.ratings.name}"
    job = runner.Job(SLOT, (files, files.titles), doing, work, partial(_needs, files))
    use, refuse = partial(_use, session), partial(setattr, session, "read_error")
    if not runner.has_ended(session, job, use, refuse) and not session.lost:
        say(st.caption, f"Until it is read, the pages show {session.ratings.report.name}.")


def _needs(files: Files) -> Estimate:
    uploads = filter(None, (files.ratings, files.titles, files.test))
    return of_reading([content for each in uploads for content in each.contents])


def _work(files: Files, saved: Findings | None, run: Run) -> _Read:
    read = _read_as_saved(files, saved, run) or _read(files, run)
    size, room = held_bytes(read, set()), store().memory
    if size > room:
        raise CsiError(
            f"{read.ratings.report.name} takes {size_text(size)} once read, and the server keeps "
            f"{size_text(room)} for all visitors together. Set CSI_KEEP_GB to raise the limit."
        )
    return read


def _use(session: Session, read: _Read) -> None:
    files, ratings, test = read.files, read.ratings, read.test
    is_back = files.ratings and files.ratings.name == session.lost
    is_new = not (read.as_saved or is_back) and files != session.files
    if not (read.as_saved or is_back):
        session.settings = _carried_over(session, files, ratings)
    if files == session.files:
        for experiment in session.experiments.values():
            experiment.retitle(ratings)
    else:
        session.experiments, session.downloads = {}, {}
        session.discard(*session.runs)
    session.files, session.ratings, session.test, session.slots = files, ratings, test, {}
    session.unread = session.lost = None
    if is_new and not session.opened:
        _start_on_what_suits(session)
    lacks_test_file = session.settings.split == "file" and test is None
    if session.opened and files.ratings and not lacks_test_file:
        session.approved = state.Request(files, session.settings)
    elif session.opened and read.as_saved:
        session.answered = state.Request(files, session.settings)


def _start_on_what_suits(session: Session) -> None:
    """The data's own list length and question, unless the visitor has chosen others."""
    try:
        experiment = session.experiment()
    except CsiError:  # the page will say it
        return
    settings, question = session.settings, usual_question(experiment)
    items = experiment.network.shape[1]
    length = state.DEMO_SETTINGS.length if session.is_demo else fitting_length(items)
    if settings.length == session.usual_length:
        settings = replace(settings, length=length)
    if question_of(settings) == session.usual_question != question and not session.test:
        settings = asking(settings, question, session.ratings.has_dates)
    session.settings, session.usual_length, session.usual_question = settings, length, question


def _read_as_saved(files: Files, saved: Findings | None, run: Run) -> _Read | None:
    """If this is the data of the opened comparison, by content or by name, read it the same way."""
    if saved is None or (files.test and not saved.data.test_name):
        return None
    files = replace(files, options=files.options or tuple(saved.data.read_options.items()))
    with suppress(CsiError):
        read = _read(files, run)
        digest = fingerprint(read.ratings, saved.settings.splits_by_time, saved.settings.repeats)
        if digest == saved.data.fingerprint or read.ratings.report.name == saved.data.name:
            return replace(read, as_saved=True)
    return None


def _read(files: Files, run: Run) -> _Read:
    assert files.ratings is not None
    options = {"titles": files.titles.content if files.titles else None, **dict(files.options)}
    return _Read(files, *read_files(files.ratings, files.test, options, partial(_ratings_in, run)))


def _ratings_in(run: Run, upload: Upload, titles: bytes | None = None, **options: Any) -> Ratings:
    read = partial(read_ratings, upload.contents, name=upload.names, titles=titles, **options)
    try:
        return guarded(read, [*upload.contents, titles or b""], run.pulse)
    except CsiError as error:
        raise CsiError(f"{upload.name}: {error}") from error


def _carried_over(session: Session, files: Files, ratings: Ratings) -> Settings:
    """The visitor's choices, less those that make no sense for the new data."""
    settings = session.settings
    if files.test or settings.split == "file" or ratings.times is None:
        settings = asking(settings, "like", ratings.has_dates)
        settings = replace(settings, split="file" if files.test else "random")
    if files.ratings is not session.files.ratings and (session.opened or not session.is_demo):
        settings = replace(settings, **vars(Selection(settings.threshold)))
    if session.opened or propose_threshold(ratings) != propose_threshold(session.ratings):
        settings = replace(settings, threshold=None)
    if files.ratings is not session.files.ratings:
        settings = replace(settings, split_date=None)
    question = question_of(settings)
    is_found = (
        settings.methods == session.found_methods and files.ratings is not session.files.ratings
    )
    if is_found or settings.methods == usual_methods(question, session.ratings.has_dates):
        settings = replace(settings, methods=usual_methods(question, ratings.has_dates))
    if session.is_demo and files.ratings and settings.seeds == state.DEMO_SETTINGS.seeds:
        settings = replace(settings, seeds=Settings().seeds)
    return settings


def ask_to_read(session: Session, files: Files) -> None:
    session.unread, session.read_error = files, None
    session.discard(SLOT)


def dismiss(session: Session) -> None:
    session.unread = session.read_error = None
    session.discard(SLOT)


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

    def work(run: Run) -> Outline:
        return guarded(read, contents, run.pulse)

    key = files.ratings.token, tuple(options.items()), values_of
    slot, needs = "outline" if values_of is None else "values", partial(of_reading, contents)
    job = runner.Job(slot, key, "Looking into the file", work, needs, spare=True)
    return runner.result(session, job)
