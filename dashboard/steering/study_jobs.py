"""Taking in lists made elsewhere, and saved comparisons for the table of several runs."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath

from csi_core.reading import guarded
from csi_core.results.findings import Findings, named
from csi_core.studies.estimates import of_reading
from csi_core.studies.outside.cells import LONGEST_NAME, ListsFile, read_lists
from csi_core.studies.outside.judging import Judge, judging_work
from csi_core.version import is_saved_comparison
from dashboard.steering import jobs, saved_file_job
from dashboard.visitor.background import Run
from dashboard.visitor.state import Session, Upload

SLOT = "study"
MOST_LISTS, MOST_RUNS = 10, 12


def take(visitor: Session, upload: Upload) -> None:
    visitor.for_study += upload.parts or (upload,)


def read_what_is_waiting(visitor: Session) -> None:
    """What a file is decides where it goes, whichever zone it was dropped on."""
    while visitor.for_study:
        upload = visitor.for_study[0]
        is_run = is_saved_comparison(upload.content)
        if not (_take_run(visitor, upload) if is_run else _take_lists(visitor, upload)):
            return
        visitor.for_study = visitor.for_study[1:]


def completed(visitor: Session, comparison: Findings) -> Findings:
    """The comparison of the methods, with the visitor's lists and their name for the data."""
    if visitor.opened:
        return comparison
    files = visitor.answered.files if visitor.answered else None
    if files != visitor.files:  # it is about other data, and about to be replaced
        return comparison
    judged = _with_lists(visitor, comparison) if visitor.files.lists else comparison
    title = visitor.files.title
    return visitor.remembered("named", (judged, title), partial(named, judged, title))


def name_the_data(visitor: Session, title: str) -> None:
    if visitor.opened and visitor.comparison:
        visitor.comparison = named(visitor.comparison, title)
    else:
        visitor.files = replace(visitor.files, title=title)


def _with_lists(visitor: Session, comparison: Findings) -> Findings:
    """Until they are judged, or if they cannot be, the page says so above the methods alone."""
    lists, experiment = visitor.files.lists, visitor.experiment(comparison.settings.selection)

    def work(run: Run) -> Findings:
        judge = Judge(experiment, comparison.settings, lists)
        return judge.join(judge.on_its_seeds(comparison, run), run)

    needs = partial(judging_work, experiment, comparison.settings)
    job = jobs.Job("judging", (comparison, lists), "Judging your lists", work, needs)
    return jobs.result(visitor, job, asked=True) or comparison


def keep(visitor: Session, comparison: Findings) -> None:
    if len(visitor.kept) >= MOST_RUNS:
        visitor.notices.append(f"The table holds {MOST_RUNS} runs at most. Remove one first.")
    elif comparison not in visitor.kept:
        visitor.kept += (comparison,)


def remove_lists(visitor: Session, name: str) -> None:
    visitor.files = replace(visitor.files, lists=_other_lists(visitor, name))


def _take_run(visitor: Session, upload: Upload) -> bool:
    job = saved_file_job.opening(SLOT, upload)
    return jobs.has_ended(visitor, job, partial(keep, visitor), visitor.notices.append)


def _take_lists(visitor: Session, upload: Upload) -> bool:
    """A file of the same name replaces its lists. One that cannot be judged changes nothing."""
    name = PurePath(upload.name).stem[:LONGEST_NAME].strip() or "mine"
    others = _other_lists(visitor, name)
    experiment, settings = visitor.experiment(), visitor.settings
    if len(others) >= MOST_LISTS:
        visitor.notices.append(f"The page judges {MOST_LISTS} files of lists at most.")
        return True

    def work(run: Run) -> ListsFile:
        read = partial(read_lists, name, upload.content, upload.name)
        lists = guarded(read, [upload.content], run.pulse)
        Judge(experiment, settings, [*others, lists])
        return lists

    def use(lists: ListsFile) -> None:
        visitor.files = replace(visitor.files, lists=(*others, lists))

    needs = partial(of_reading, [upload.content])
    job = jobs.Job(SLOT, upload, f"Reading {upload.name}", work, needs)
    return jobs.has_ended(visitor, job, use, visitor.notices.append)


def _other_lists(visitor: Session, name: str) -> tuple[ListsFile, ...]:
    return tuple(lists for lists in visitor.files.lists if lists.name != name)
