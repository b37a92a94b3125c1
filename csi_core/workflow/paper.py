"""The paper's experiment and the download of its data as tasks, and the files of the result."""

from functools import partial, reduce
from pathlib import Path

from csi_core.compute.progress import Estimate, Progress
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import Settings
from csi_core.methods.works import MOVIELENS
from csi_core.paper import download
from csi_core.paper.protocol import (
    INTERPRETATIONS,
    Reproduction,
    is_movielens,
    paper_settings,
    reproduce,
)
from csi_core.paper.published import CAVEAT, CITATION, COLUMNS, DIFFERENCES, PUBLISHED
from csi_core.paper.table import Block, Cell, blocks, blocks_latex, key_to, published_block
from csi_core.saving import citations, exports
from csi_core.saving.figures import FIGURE_ENDINGS, figure_bytes
from csi_core.saving.workbook import excel_bytes
from csi_core.workflow.task import Task

# What a page needs in order to ask for these tasks and to show their results.
__all__ = [
    "CAVEAT",
    "CITATION",
    "COLUMNS",
    "DIFFERENCES",
    "PUBLISHED",
    "Block",
    "Cell",
    "Reproduction",
    "blocks",
    "download",
    "is_movielens",
    "key_to",
    "paper_settings",
    "published_block",
]

_FETCHING = Estimate(seconds=0, memory=50 * 10**6)  # it waits for the network, not for a core


def fetching() -> Task[Path]:
    """Run it only after the user has seen `download.TERMS` and agreed, or if it is cached."""

    def run(progress: Progress) -> Path:
        return download.cached() or download.download(progress)

    return Task("Fetching MovieLens 100K", lambda: _FETCHING, run)


def reproducing(experiment: Experiment, settings: Settings, dataset: str) -> Task[Reproduction]:
    def estimate() -> Estimate:
        works = (experiment.plan(each.applied_to(settings)) for each in INTERPRETATIONS.values())
        return reduce(Estimate.then, (Estimate(work.seconds, work.memory) for work in works))

    run = partial(reproduce, experiment, settings, dataset)
    return Task("Running the paper's experiment", estimate, run)


def paper_bytes(result: Reproduction, ending: str) -> bytes:
    if ending in FIGURE_ENDINGS:
        return figure_bytes(result.curves, ending)
    if ending == ".tex":
        return blocks_latex(result).encode()
    if ending == ".bib":
        methods = (spec.split()[0].partition(":")[0] for spec in result.cells["method"])
        return citations.bibtex(methods, *[MOVIELENS] * result.is_movielens).encode()
    if ending == ".xlsx":
        source = f"Published: {CITATION}, {result.published.name}."
        about = [source, result.remark, result.answer(), CAVEAT]
        return excel_bytes({"paper": result.cells, "about": {"about": about}})
    return exports.table_bytes(result.cells, ending, "paper")
