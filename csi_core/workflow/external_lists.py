"""The tasks around lists made elsewhere: packing the split for them, and reading them."""

from collections.abc import Sequence
from functools import partial

from csi_core.compute.progress import Progress
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import Settings
from csi_core.external_lists.cells import LONGEST_NAME, ListsFile, read_lists
from csi_core.external_lists.judging import Judge
from csi_core.external_lists.own_sheets import fitted_to_sheets, origin_of
from csi_core.external_lists.split_files import split_zip, zip_estimate
from csi_core.reading import guarded
from csi_core.workflow.reading import of_reading
from csi_core.workflow.task import Task

__all__ = ["LONGEST_NAME", "ListsFile", "fitted_to_sheets", "origin_of"]


def packing_the_split(experiment: Experiment, settings: Settings) -> Task[bytes]:
    estimate = partial(zip_estimate, experiment, settings)
    return Task("Packing the split", estimate, partial(split_zip, experiment, settings))


def reading_lists(
    experiment: Experiment,
    settings: Settings,
    others: Sequence[ListsFile],
    name: str,
    file: str,
    content: bytes,
) -> Task[ListsFile]:
    """An upload, which is refused unless it can be judged beside the `others`."""

    def run(progress: Progress) -> ListsFile:
        read = partial(read_lists, name, content, file)
        lists = guarded(read, [content], partial(progress, 0, 0))
        Judge(experiment, settings, [*others, lists])
        return lists

    return Task(f"Reading {file}", partial(of_reading, [content]), run)
