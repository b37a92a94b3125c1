"""Several comparisons in one table."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeAlias

from csi_core.api.inputs import warn
from csi_core.results import tables
from csi_core.results.findings import Findings, named
from csi_core.results.overview import Overview
from csi_core.saving import comparison_file, exports
from csi_core.saving.atomic_files import write_atomically
from csi_core.saving.overview_exports import overview_bytes, overview_text

if TYPE_CHECKING:
    import pandas as pd

Saved: TypeAlias = "Findings | str | os.PathLike[str]"


class RunsTable:
    """Made by `table`."""

    def __init__(self, overview: Overview) -> None:
        self._overview = overview

    def __repr__(self) -> str:
        return overview_text(self._overview)

    def table(self) -> pd.DataFrame:
        """One row a method. Each run has its mean, `_std` and `_mark`: "best", or "behind" if
        worse than the best beyond chance. The last column is `average_rank`."""
        return tables.frame(self._overview.table()).set_index("method")

    def export(self, path: str | os.PathLike[str]) -> None:
        """Write .csv, .xlsx, or .tex in the layout of the paper's table."""
        ending = exports.ending_of(path, exports.ENDINGS)
        write_atomically(path, overview_bytes(self._overview, ending))


def table(runs: Iterable[Saved] | Mapping[str, Saved], *, metric: str = "recall") -> RunsTable:
    """Set methods against data sets or settings, with a warning if the protocols differ.

    Args:
        runs: Comparisons, or the paths of saved ones. The keys of a mapping name the runs.
        metric: The key of the metric to show.

    >>> runs = csi_core.table({"Films": "saved.json", "Again": comparison}, metric="ndcg")
    >>> runs.table()["Films_mark"]["csi"]
    'best'
    >>> runs.export("runs.tex")
    """
    several = [runs] if isinstance(runs, Findings | str | os.PathLike) else runs
    pairs = several.items() if isinstance(several, Mapping) else ((None, run) for run in several)
    overview = overview_of(pairs, metric)
    warn(overview.warnings)
    return RunsTable(overview)


def overview_of(runs: Iterable[tuple[str | None, Saved]], metric: str) -> Overview:
    def opened(run: Saved) -> Findings:
        return run if isinstance(run, Findings) else comparison_file.load(run)

    return Overview([named(opened(run), name) for name, run in runs], metric)
