"""Taking in lists made elsewhere, and saved comparisons for the table of several runs."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath

import streamlit as st

from csi_core.errors import CsiError
from csi_core.results.findings import Findings, named
from csi_core.version import is_saved_comparison
from csi_core.workflow.comparisons import judging
from csi_core.workflow.external_lists import (
    LONGEST_NAME,
    ListsFile,
    fitted_to_sheets,
    origin_of,
    reading_lists,
)
from dashboard.jobs import runner, saved_file_job
from dashboard.session.state import Session, Upload

SLOT = "study"
MOST_LISTS = 10


def take(session: Session, upload: Upload) -> None:
    session.choose(for_study=session.chosen.for_study + (upload.parts or (upload,)))


def read_what_is_waiting(session: Session) -> None:
    """What a file is decides where it goes, whichever zone it was dropped on."""
    settings = session.settings
    while session.chosen.for_study:
        upload = session.chosen.for_study[0]
        is_run = is_saved_comparison(upload.content)
        if not (_take_run(session, upload) if is_run else _take_lists(session, upload)):
            return
        session.choose(for_study=session.chosen.for_study[1:])
        if session.settings != settings:
            st.rerun()  # the sidebar is already drawn


def completed(session: Session, comparison: Findings) -> Findings:
    """The comparison of the methods, with the visitor's lists and their name for the data."""
    if session.found.opened:
        return comparison
    files = session.found.answered.files if session.found.answered else None
    if files != session.files:  # it is about other data, and about to be replaced
        return comparison
    judged = _with_lists(session, comparison) if session.files.lists else comparison
    title = session.files.title
    return session.remembered("named", (judged, title), partial(named, judged, title))


def name_the_data(session: Session, title: str) -> None:
    if session.found.opened and session.comparison:
        session.record(comparison=named(session.comparison, title))
    else:
        session.choose(files=replace(session.files, title=title))


def _with_lists(session: Session, comparison: Findings) -> Findings:
    """Until they are judged, or if they cannot be, the page says so above the methods alone."""
    lists, experiment = session.files.lists, session.experiment(comparison.settings.selection)

    task = judging(experiment, comparison, lists)
    job = runner.Job("judging", (comparison, lists), task)
    return runner.result(session, job, asked=True) or comparison


def keep(session: Session, comparison: Findings) -> None:
    try:
        session.choose(kept=session.chosen.kept.keeping(comparison))
    except CsiError as error:
        session.tell(str(error))


def remove_lists(session: Session, name: str) -> None:
    had_sheet, others = any(map(origin_of, session.files.lists)), _other_lists(session, name)
    session.choose(files=replace(session.files, lists=others))
    if had_sheet and not any(map(origin_of, others)) and session.settings.split_date:
        session.change(split=None, split_date=None)


def follow_sheets(session: Session, split_date: str | None = None) -> None:
    """Hide what came after the data of our own sheets. `split_date` is for one that has none."""
    network = session.experiment().network
    wanted = fitted_to_sheets({"split_date": split_date}, session.files.lists, network)
    if wanted["split_date"]:
        is_same = wanted.get("repeats", session.settings.repeats) == session.settings.repeats
        session.change(split="time", **wanted, **({} if is_same else {"methods": None}))


def _take_run(session: Session, upload: Upload) -> bool:
    job = saved_file_job.opening(SLOT, upload)
    return runner.has_ended(session, job, partial(keep, session), session.tell)


def _take_lists(session: Session, upload: Upload) -> bool:
    """A file of the same name replaces its lists. One that cannot be judged changes nothing."""
    name = PurePath(upload.name).stem[:LONGEST_NAME].strip() or "mine"
    others = _other_lists(session, name)
    experiment, settings = session.experiment(), session.settings
    if len(others) >= MOST_LISTS:
        session.tell(f"The page judges {MOST_LISTS} files of lists at most.")
        return True

    def use(lists: ListsFile) -> None:
        session.choose(files=replace(session.files, lists=(*others, lists)))
        if origin_of(lists):
            follow_sheets(session)

    task = reading_lists(experiment, settings, others, name, upload.name, upload.content)
    job = runner.Job(SLOT, upload, task)
    return runner.has_ended(session, job, use, session.tell)


def _other_lists(session: Session, name: str) -> tuple[ListsFile, ...]:
    return tuple(lists for lists in session.files.lists if lists.name != name)
