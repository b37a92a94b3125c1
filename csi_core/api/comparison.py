"""The public face of a comparison's findings: data frames, words and files."""

from __future__ import annotations

import os
from dataclasses import fields
from typing import TYPE_CHECKING, Self

from csi_core.results import tables, verdict
from csi_core.results.advice import Advice, advise
from csi_core.results.findings import Findings, Result
from csi_core.saving import comparison_file, exports
from csi_core.saving.text_report import comparison_text

if TYPE_CHECKING:
    import pandas as pd


class Comparison(Findings):
    """Made by `compare` or `load`. In the frames, a value that does not exist is `pd.NA`."""

    @classmethod
    def _of(cls, findings: Findings) -> Self:
        return cls(**{field.name: getattr(findings, field.name) for field in fields(Findings)})

    def __repr__(self) -> str:
        return comparison_text(self)

    def table(self) -> pd.DataFrame:
        """One row a method; each metric's mean, and its spread as `<metric>_std`."""
        return tables.frame(tables.summary(self)).set_index("method")

    def per_seed(self) -> pd.DataFrame:
        """One row a method and seed, with the parameter values used."""
        return tables.frame(tables.per_seed(self))

    def per_user(self) -> pd.DataFrame:
        """One row a method and user: the accuracy metrics, pooled over the seeds."""
        return tables.frame(tables.per_user(self))

    def curves(self) -> pd.DataFrame:
        """Precision and recall for L = 1 … n."""
        return tables.frame(tables.curves(self))

    def differences(self, metric: str | None = None) -> pd.DataFrame:
        """Each pair of methods on one accuracy metric, or on all of them."""
        return tables.frame(tables.differences(self, metric))

    def by_user_activity(self) -> pd.DataFrame:
        return tables.frame(tables.by_user_activity(self))

    def by_item_popularity(self) -> pd.DataFrame:
        return tables.frame(tables.by_item_popularity(self))

    def by_history(self) -> pd.DataFrame:
        """People with and without a training like, and their share of the hidden likes."""
        return tables.frame(tables.by_history(self))

    @property
    def advice(self) -> Advice | None:
        """The `method` to use, whether it is `personal`, and the one `for_newcomers`. None if
        neither `grm` nor `recent` was run, since nothing then shows that personalising pays."""
        return advise(self)

    @property
    def winner(self) -> str | None:
        """The name of the method that leads beyond chance, if one does."""
        return verdict.judge(self).winner

    @property
    def chosen(self) -> str | None:
        """The name of the method that `best` chose on validation links; None for `compare`."""
        return self.search.chosen if self.search else None

    @property
    def chosen_result(self) -> Result | None:
        return next((result for result in self.results if result.name == self.chosen), None)

    def verdict(self) -> str:
        """What to use, on what evidence, and at what cost, in plain words."""
        return verdict.judge(self).text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one JSON file that `load` opens without the data."""
        comparison_file.save(self, path)

    def export(self, path: str | os.PathLike[str], table: str | None = None) -> None:
        """Write .csv, .xlsx, .tex, .txt (the protocol) or .bib. `table` names one of the frames
        above, or "thesis"; without it that is `table`, and for Excel all of them."""
        exports.export(self, path, table)


def load(path: str | os.PathLike[str]) -> Comparison:
    """Open a saved comparison. The data is not needed."""
    return Comparison._of(comparison_file.load(path))
