"""Several comparisons in one table: methods against data sets or settings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from csi_core.errors import CsiError
from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.evaluation.settings import Settings
from csi_core.evaluation.significance import LEVEL
from csi_core.likes.declarations import declared
from csi_core.methods import METHODS
from csi_core.results import about, tables
from csi_core.results.findings import Findings, Result
from csi_core.results.naming import method_name
from csi_core.results.tables import BEHIND, BEST, Table
from csi_core.words import joined

_SIGNS = {BEST: " ★", BEHIND: " †", None: ""}
_OF_THE_DATA = ("Like", "Hide from")  # two data sets cannot be expected to share these


@dataclass(frozen=True, eq=False)
class Overview:
    runs: Sequence[Findings]
    metric: str = "recall"

    def __post_init__(self) -> None:
        if not self.runs:
            raise CsiError("Give at least one comparison.")
        if self.metric not in METRICS:
            raise CsiError(f"There is no metric {self.metric!r}. Choose from {', '.join(METRICS)}.")

    @cached_property
    def titles(self) -> list[str]:
        """The data's name, with whatever tells runs of the same name apart."""
        titles = []
        for run in self.runs:
            alike = [_protocol(other) for other in self.runs if other.data.shown == run.data.shown]
            apart = [f"{what} {_protocol(run)[what]}" for what in _differing(alike)[:2]]
            titles.append(run.data.shown + (f" ({', '.join(apart)})" if apart else ""))
        return _numbered(titles, taken=("method", "average_rank"))

    @cached_property
    def rows(self) -> dict[str, list[Result | None]]:
        """Each method's result in each run. A method that no run has twice is one row, since its
        parameters may have been chosen for each data set."""
        uses = [Counter(result.method for result in run.results) for run in self.runs]
        rows: dict[str, list[Result | None]] = {}
        for at, run in enumerate(self.runs):
            for result in run.results:
                once = all(used[result.method] <= 1 for used in uses)
                key = result.method if once else result.name
                rows.setdefault(key, [None] * len(self.runs))[at] = result
        return rows

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each row's name for reading."""
        firsts = {key: next(filter(None, row)) for key, row in self.rows.items()}
        return {
            key: method_name(key, with_values=True) if first.method in METHODS else first.label
            for key, first in firsts.items()
        }

    @cached_property
    def marks(self) -> list[dict[str, str]]:
        return [tables.marks(run, self.metric) for run in self.runs]

    @cached_property
    def average_ranks(self) -> dict[str, float]:
        """Among the methods that have a value in every run. Equal values share their ranks."""
        means = {
            key: [r.mean(self.metric) if r and not r.doubted else None for r in row]
            for key, row in self.rows.items()
        }
        whole = {key: row for key, row in means.items() if None not in row}
        if len(whole) < 2:
            return {}
        merits = np.array([list(map(METRICS[self.metric].merit, row)) for row in whole.values()])
        above, level = ((test(merits, merits[:, None])).sum(1) for test in (np.greater, np.equal))
        return dict(zip(whole, (above + (level + 1) / 2).mean(1).tolist(), strict=True))

    def table(self) -> Table:
        columns: Table = {"method": list(self.rows)}
        for at, title in enumerate(self.titles):
            results = [row[at] for row in self.rows.values()]
            columns[title] = [r and r.mean(self.metric) for r in results]
            columns[f"{title}_std"] = [r and r.std(self.metric) for r in results]
            columns[f"{title}_mark"] = [r and self.marks[at].get(r.name, "") for r in results]
        return columns | {"average_rank": [self.average_ranks.get(key) for key in self.rows]}

    def shown(self) -> Table:
        """The same for reading."""

        def cell(at: int, result: Result | None) -> str:
            if result is None:
                return "–"
            sign = _SIGNS[self.marks[at].get(result.name)]
            return tables.mean_and_spread(result, self.metric) + sign

        ranks = (self.average_ranks.get(key) for key in self.rows)
        columns = [
            list(self.labels.values()),
            *([cell(at, row[at]) for row in self.rows.values()] for at in range(len(self.runs))),
            ["–" if rank is None else f"{rank:.2f}" for rank in ranks],
        ]
        return dict(zip(_numbered(["Method", *self.titles, "Average rank"]), columns, strict=True))

    def stacked(self, name: str) -> Table:
        """One of a comparison's own tables, for run after run."""
        rows = [
            {"run": title} | row
            for title, run in zip(self.titles, self.runs, strict=True)
            for row in tables.records(tables.TABLES[name](run))
        ]
        return tables.from_records(rows, ["run"])

    @property
    def legend(self) -> str:
        metric = METRICS[self.metric]
        unranked = dict.fromkeys(why for run in self.runs for why in tables.why_unranked(run))
        behind = f" † Behind it beyond chance (paired t-test, Holm-corrected, {LEVEL:.0%})."
        return (
            f"{metric.plain} ({metric.label}); {metric.direction} is better. ★ The best in its "
            f"column.{behind * (self.metric in ACCURACY)} Ranks count the methods that have a "
            f"value in every column.{''.join(f' {why}' for why in unranked)}"
        )

    @property
    def protocol_warnings(self) -> list[str]:
        protocols = [_protocol(run) for run in self.runs]
        same_data = len({run.data.fingerprint for run in self.runs}) == 1
        parts = [
            f"{what} ({' / '.join(protocol[what] for protocol in protocols)})"
            for what in _differing(protocols)
            if same_data or what not in _OF_THE_DATA
        ]
        said = f"The protocols differ in {joined(parts)}, so" if parts else ""
        return [f"{said} compare figures only within one run."] if said else []

    @property
    def warnings(self) -> list[str]:
        doubts = zip(self.titles, (run.doubts for run in self.runs), strict=True)
        return [*self.protocol_warnings, *(f"{t}: {d}" for t, own in doubts for d in own)]

    def notes(self) -> Iterator[str]:
        yield from map(about.protocol, self.runs)
        for key, row in self.rows.items():
            if len({str(result.parameters[0]) for result in row if result}) > 1:
                yield f"The parameters of {self.labels[key]} differ between the runs."


def _protocol(run: Findings) -> dict[str, str]:
    settings, fields = run.settings, declared(Settings)
    apart = {"methods", "seeds", "threshold", "tune", "split_date"}
    protocol = {
        each.label: "none" if name in settings.unused else _text(getattr(settings, name))
        for name, each in fields.items()
        if name not in apart
    }
    tuned = f"search for {run.search.goal}" if run.search else settings.tune
    of_the_data = run.data.like_rule, "none" if settings.cut is None else str(settings.split_date)
    protocol |= {"Tuning": tuned or "none", "Number of splits": str(len(run.run_seeds))}
    return protocol | dict(zip(_OF_THE_DATA, of_the_data, strict=True))


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else str(value)


def _differing(protocols: Sequence[dict[str, str]]) -> list[str]:
    return [what for what in protocols[0] if len({each[what] for each in protocols}) > 1]


def _numbered(titles: Sequence[str], taken: Sequence[str] = ()) -> list[str]:
    distinct = list(taken)
    for title in titles:
        tried = (title if number == 1 else f"{title} ({number})" for number in range(1, 10**6))
        distinct.append(next(each for each in tried if each not in distinct))
    return distinct[len(taken) :]
