"""Which results a chart stresses, and what each one is called and looks like."""

from functools import cached_property
from typing import Any

from csi_core.methods.plugins import BUILT_IN
from csi_core.results.advice import Case
from csi_core.results.findings import Findings, Result
from csi_core.results.naming import short_name
from dashboard import markup
from dashboard.charts import look

OTHERS = "Other methods"
LANDMARKS = ("csi", "grm")
_TOLD_APART = 7  # more colours than these are a puzzle
GUEST_COLOURS = ("#A6761D", "#C2479B", "#1B9AAA", "#7A9A01")


class Palette:
    """After a search, or in a crowd, only the advice, CSI, Most popular and the user's own
    methods keep their colours."""

    def __init__(self, comparison: Findings) -> None:
        self.comparison, self.case = comparison, Case(comparison)
        self._guests = [r for r in comparison.results if r.outside or r.method not in BUILT_IN]

    @cached_property
    def star(self) -> Result:
        """The advised method, or the leader if the table does not hold one."""
        return self.case.advised or self.case.standings.leader

    @cached_property
    def stressed(self) -> list[Result]:
        results = self.comparison.results
        if not self.comparison.search and len(results) <= _TOLD_APART:
            return list(results)
        return [r for r in results if r in (self.star, *self._guests) or r.method in LANDMARKS]

    @property
    def greyed(self) -> list[Result]:
        return [result for result in self.comparison.results if result not in self.stressed]

    @property
    def back_to_front(self) -> list[Result]:
        found = self.case.standings.found
        return [*self.greyed, *sorted(self.stressed, key=lambda r: (r is self.star, found(r)))]

    def colour(self, result: Result) -> str:
        return self.own_colour(result) if result in self.stressed else look.FAINT

    def own_colour(self, result: Result) -> str:
        if result in self._guests:
            return GUEST_COLOURS[self._guests.index(result) % len(GUEST_COLOURS)]
        return look.colour(result.name)

    def name(self, result: Result) -> str:
        """As Plotly needs it."""
        return markup.plotly(short_name(self.comparison, result))

    def marker(self, result: Result, size: int) -> dict[str, Any]:
        if result not in self.stressed:
            return {"color": look.FAINT, "symbol": "circle", "size": 0.6 * size}
        return look.marker(result.name, size) | {"color": self.colour(result)}

    def line(self, result: Result) -> dict[str, Any]:
        width = 3.5 if result is self.star else 2 if result in self.stressed else 1
        return {"color": self.colour(result), "width": width}

    def legend(self, result: Result) -> dict[str, Any]:
        """The greyed share an entry, and tell their names when pointed at."""
        if result in self.stressed:
            rank = len(self.back_to_front) - self.back_to_front.index(result)
            entry = {"name": self.name(result), "legendgroup": result.name, "legendrank": rank}
        else:
            entry = {"name": OTHERS, "legendgroup": OTHERS}
        return entry | {"showlegend": result not in self.greyed[1:]}

    def hover(self, result: Result, template: str) -> str:
        return f"<b>{self.name(result)}</b><br>{template}<extra></extra>"
