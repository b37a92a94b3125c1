"""Taking in lists made elsewhere, and saved comparisons for the table of several runs."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath

from csi_core.external_lists.cells import LONGEST_NAME, ListsFile, read_lists
from csi_core.external_lists.judging import Judge
from csi_core.reading import guarded
from csi_core.results.findings import Findings, named
from csi_core.version import is_saved_comparison
from csi_core.workflow.comparisons import judging
from csi_core.workflow.estimates import of_reading
from dashboard.jobs import runner, saved_file_job
from dashboard.session.background import Run
from dashboard.session.state import Session, Upload

SLOT = "study"
MOST_LISTS, MOST_RUNS = 10, 12


def take(session: Session, upload: Upload) -> None:
    session.for_study += upload.parts or (upload,)


def read_what_is_waiting(session: Session) -> None:
    """What a file is decides where it goes, whichever zone it was dropped on."""
    while session.for_study:
        upload = session.for_study[0]
        is_run = is_saved_comparison(upload.content)
        if not (_take_run(session, upload) if is_run else _take_lists(session, upload)):
            return
        session.for_study = session.for_study[1:]


def completed(session: Session, comparison: Findings) -> Findings:
    """The comparison of the methods, with the visitor's lists and their name for the data."""
    if session.opened:
        return comparison
    files = session.answered.files if session.answered else None
    if files != session.files:  # it is about other data, and about to be replaced
        return comparison
    judged = _with_lists(session, comparison) if session.files.lists else comparison
    title = session.files.title
    return session.remembered("named", (judged, title), partial(named, judged, title))


def name_the_data(session: Session, title: str) -> None:
    if session.opened and session.comparison:
        session.comparison = named(session.comparison, title)
    else:
        session.files = replace(session.files, title=title)


def _with_lists(session: Session, comparison: Findings) -> Findings:
    """Until they are judged, or if they cannot be, the page says so above the methods alone."""
    lists, experiment = session.files.lists, session.experiment(comparison.settings.selection)

    task = judging(experiment, comparison, lists)
    job = runner.Job("judging", (comparison, lists), task.doing, task.run, task.estimate)
    return runner.result(session, job, asked=True) or comparison


def keep(session: Session, comparison: Findings) -> None:
    if len(session.kept) >= MOST_RUNS:
        session.notices.append(f"The table holds {MOST_RUNS} runs at most. Remove one first.")
    elif comparison not in session.kept:
        session.kept += (comparison,)


def remove_lists(session: Session, name: str) -> None:
    session.files = replace(session.files, lists=_other_lists(session, name))


def _take_run(session: Session, upload: Upload) -> bool:
    job = saved_file_job.opening(SLOT, upload)
    return runner.has_ended(session, job, partial(keep, session), session.notices.append)


def _take_lists(session: Session, upload: Upload) -> bool:
    """A file of the same name replaces its lists. One that cannot be judged changes nothing."""
    name = PurePath(upload.name).stem[:LONGEST_NAME].strip() or "mine"
    others = _other_lists(session, name)
    experiment, settings = session.experiment(), session.settings
    if len(others) >= MOST_LISTS:
        session.notices.append(f"The page judges {MOST_LISTS} files of lists at most.")
        return True

    def work(run: Run) -> ListsFile:
        read = partial(read_lists, name, upload.content, upload.name)
        lists = guarded(read, [upload.content], run.pulse)
        Judge(experiment, settings, [*others, lists])
        return lists

    def use(lists: ListsFile) -> None:
        session.files = replace(session.files, lists=(*others, lists))

    needs = partial(of_reading, [upload.content])
    job = runner.Job(SLOT, upload, f"Reading {upload.name}", work, needs)
    return runner.has_ended(session, job, use, session.notices.append)


def _other_lists(session: Session, name: str) -> tuple[ListsFile, ...]:
    return tuple(lists for lists in session.files.lists if lists.name != name)
