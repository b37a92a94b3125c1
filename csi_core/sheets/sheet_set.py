"""Sheets together with the page that explains them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from csi_core.compute.progress import Progress, silent
from csi_core.results.tables import Table
from csi_core.saving import exports
from csi_core.saving.workbook import excel_bytes
from csi_core.sheets.offers import Offers

Lines = list[tuple[str, str]]  # a topic, and what there is to say on it


@dataclass(frozen=True)
class SheetSet:
    sheets: Mapping[str, Table]  # the main one first
    about: Lines
    doubts: tuple[str, ...] = ()  # those that have come up in making it
    about_first: bool = True  # not where programs rely on the first sheet being the data
    offers: Offers | None = None
    appendix: Mapping[str, Table] = field(default_factory=dict)  # for the workbook alone

    @property
    def name(self) -> str:
        return next(iter(self.sheets))

    @property
    def table(self) -> Table:
        return self.sheets[self.name]

    @property
    def purpose(self) -> str:
        return self.about[0][1]

    def to_bytes(self, ending: str, progress: Progress = silent) -> bytes:
        """Only a workbook holds more than the main sheet."""
        if ending != ".xlsx":
            return exports.table_bytes(self.table, ending, self.name)
        topics, texts = map(list, zip(*self.about, strict=True))
        about = {"about": {"topic": topics, "about": texts}}
        sheets = {**about, **self.sheets} if self.about_first else {**self.sheets, **about}
        return excel_bytes({**sheets, **self.appendix}, progress)
