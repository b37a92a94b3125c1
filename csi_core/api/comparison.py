"""The public face of a comparison's findings: data frames, words and files."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import fields
from typing import TYPE_CHECKING, Self

from csi_core.results import tables, verdict
from csi_core.results.advice import Advice, advise
from csi_core.results.findings import Findings, Result
from csi_core.results.head_to_head import HeadToHead
from csi_core.saving import comparison_file, exports
from csi_core.saving.atomic_files import write_atomically
from csi_core.saving.text_report import comparison_text

if TYPE_CHECKING:
    import pandas as pd


class Comparison(Findings):
    """The result of `compare`, `best`, `rerun` or `load`. It prints as a table.

    In its data frames, a value that does not exist is `pd.NA`.

    >>> comparison = csi_core.compare("ratings.csv", methods=["grm", "csi"], length=5, seeds=[0, 1])
    >>> comparison.per_seed()["seed"].tolist()
    [0, 1, 0, 1]
    """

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
        """Test each pair of methods: their difference, its interval, and its p-values.

        Args:
            metric: The key of one accuracy metric. By default, all of them.

        >>> len(comparison.differences("recall"))
        1
        """
        return tables.frame(tables.differences(self, metric))

    def by_user_activity(self) -> pd.DataFrame:
        return tables.frame(tables.by_user_activity(self))

    def by_item_popularity(self) -> pd.DataFrame:
        return tables.frame(tables.by_item_popularity(self))

    def by_history(self) -> pd.DataFrame:
        """People with and without a training like, and their share of the hidden likes."""
        return tables.frame(tables.by_history(self))

    def head_to_head(self, method: str, rival: str) -> pd.DataFrame:
        """One row for each `user` with hidden likes: how many of them the method's lists held
        (`hits`) and how many the rival's did (`rival_hits`), added up over the seeds.

        Args:
            method: A name from the table, which may be that of lists made elsewhere. A key such
                as "ease" will do if only one row has it.
            rival: Another such name.

        >>> people = comparison.head_to_head("csi", "grm")
        >>> list(people.columns)
        ['user', 'hits', 'rival_hits']
        >>> wins = people.query("hits > rival_hits")
        """
        return tables.frame(HeadToHead.of(self, method, rival).table())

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
        """Write one JSON file that `load` opens without the data.

        Args:
            path: The file to write.

        >>> comparison.save("films.json")
        """
        comparison_file.save(self, path)

    def export(
        self,
        path: str | os.PathLike[str],
        table: str | None = None,
        *,
        metrics: str | Iterable[str] | None = None,
    ) -> None:
        """Write a table, the precision-recall figure or the protocol to a file.

        Args:
            path: It ends in .csv, .xlsx, .tex, .txt (the protocol) or .bib; for the figure, in
                .pdf, .svg or .png.
            table: The name of one of the data frames, such as "per_seed", or "thesis". By default
                it is "table", and an Excel file gets them all.
            metrics: The columns of the main table in LaTeX. By default, all.

        >>> comparison.export("seeds.csv", "per_seed")
        >>> comparison.export("table.tex", "thesis", metrics=["recall", "ndcg"])
        """
        ending, shown = exports.ending_of(path), exports.checked_metrics(metrics)
        write_atomically(path, exports.comparison_bytes(self, ending, table, metrics=shown))


def load(path: str | os.PathLike[str]) -> Comparison:
    """Open a saved comparison. The data is not needed.

    Args:
        path: A file that this release or an earlier one has saved.

    >>> list(csi_core.load("saved.json").table().index)
    ['grm', 'csi']
    """
    return Comparison._of(comparison_file.load(path))
