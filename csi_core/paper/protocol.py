"""The paper's experiment, measured beside its table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from csi_core.checks import number_text
from csi_core.compute.progress import Progress, silent, stage
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.evaluation.settings import Settings
from csi_core.likes.network import fingerprint
from csi_core.paper.published import COLUMNS, PUBLISHED, Published, published_text
from csi_core.reading.ratings import Ratings
from csi_core.results import tables
from csi_core.results.findings import Findings

MOVIELENS_FINGERPRINT = "69ad902976c54b2fc5519ac00959818e3fa54c55d3b47a9757dfdd9b48fd1a36"
BETAS = tuple(tenth / 10 for tenth in range(-20, 11))
SWEEP = {beta: f"ic-nbi:beta={number_text(beta)}" for beta in BETAS}
NEAR = 0.03
OPTIMISTIC = "ic-nbi (optimistic)"  # beta chosen on the test links, which only this module does


@dataclass(frozen=True)
class Reading:
    title: str
    test_fraction: float
    rows: tuple[tuple[str, str], ...]  # the paper's row, and the method measured for it

    def applied_to(self, settings: Settings) -> Settings:
        methods = [*(spec for _, spec in self.rows if spec != OPTIMISTIC), *SWEEP.values()]
        return replace(
            settings, methods=tuple(dict.fromkeys(methods)), test_fraction=self.test_fraction
        )


READINGS = {
    "printed": Reading(
        "The formulas as printed, with a 10% test set",
        0.1,
        (
            ("GRM", "grm"),
            ("CF", "cf"),
            ("NBI", "nbi"),
            ("IC-NBI", "ic-nbi:beta=1"),
            ("IC-NBI", OPTIMISTIC),
            ("CSI", "csi"),
        ),
    ),
    "fitted": Reading(
        "The readings that fit the table, with a 9.5% test set",
        0.095,
        (
            ("GRM", "grm"),
            ("CF", "cf-normalized"),
            ("NBI", "nbi"),
            ("IC-NBI", OPTIMISTIC),
            ("CSI", "csi-product"),
        ),
    ),
}


@dataclass(frozen=True)
class Reproduction:
    published: Published
    is_movielens: bool
    remark: str  # what the data is, and so what the gaps mean
    cells: tables.Table  # reading, row, method, metric, measured, std, published, gap, beta

    def of(self, reading: str) -> list[dict[str, Any]]:
        return [cell for cell in tables.records(self.cells) if cell["reading"] == reading]

    def grid(self, reading: str) -> tables.Table:
        """For display: a published, a measured and a gap line for each of the paper's rows."""
        lines: dict[tuple[str, str, str], dict[str, str]] = {}
        for cell in self.of(reading):
            row, method, metric = cell["row"], cell["method"], METRICS[cell["metric"]]
            absent = cell["measured"] is None
            for source, text in {
                "published": published_text(metric.key, cell["published"]),
                f"measured: {method}": "–" if absent else format(cell["measured"], metric.display),
                "gap": "–" if absent else _gap_text(cell["gap"]),
            }.items():
                start = {"Method": row if source == "published" else "", "Source": source}
                lines.setdefault((row, method, source), start)[metric.label] = text
        return tables.from_records(list(lines.values()))

    def answer(self) -> str:
        printed, fitted = (
            f"{sum(abs(c['gap']) <= NEAR for c in cells if c['gap'] is not None)} of {len(cells)}"
            for cells in map(self.of, READINGS)
        )
        return (
            f"With the formulas as printed, {printed} figures come within {NEAR:.0%}; with the "
            f"readings that fit the table, {fitted} do."
        )

    def summary(self, reading: str) -> str:
        gaps = [abs(cell["gap"]) for cell in self.of(reading) if cell["gap"] is not None]
        betas = ", ".join(
            f"{number_text(cell['beta'])} for {METRICS[cell['metric']].label}"
            for cell in self.of(reading)
            if cell["beta"] is not None and cell["metric"] in ACCURACY
        )
        return (
            f"The largest gap is {max(gaps):.1%}; * marks those above {NEAR:.0%}. Optimistic: beta "
            f"was chosen on the test links, as in the paper ({betas})."
        )


def _gap_text(gap: float) -> str:
    return f"{gap:+.1%}" + (" *" if abs(gap) > NEAR else "")


def is_movielens(ratings: Ratings) -> bool:
    """By content, so in any file format and row order."""
    return len(ratings) == 100_000 and fingerprint(ratings) == MOVIELENS_FINGERPRINT


def paper_settings(dataset: str, seeds: Sequence[int] = range(10)) -> Settings:
    return Settings(
        threshold=PUBLISHED[dataset].threshold, length=50, seeds=tuple(seeds), fill="random"
    )


def reproduce(
    experiment: Experiment, settings: Settings, dataset: str, progress: Progress = silent
) -> Reproduction:
    published, cells = PUBLISHED[dataset], []
    for index, (key, reading) in enumerate(READINGS.items()):
        chosen = reading.applied_to(settings)
        for reason in experiment.plan(chosen).refused.values():
            raise CsiError(reason)
        comparison = experiment.run(chosen, stage(progress, index, len(READINGS)))
        cells += [{"reading": key, **cell} for cell in _cells(comparison, reading, published)]
    recognised = is_movielens(experiment.ratings)
    remark = _remark(experiment.ratings.report.name, recognised, dataset)
    return Reproduction(published, recognised, remark, tables.from_records(cells))


def _cells(
    comparison: Findings, reading: Reading, published: Published
) -> Iterator[dict[str, Any]]:
    results = {result.name: result for result in comparison.results}

    def best_beta(key: str) -> float:
        """Each accuracy metric has its own; the others take that of the ranking score."""
        metric = METRICS[key if key in ACCURACY else "ranking_score"]
        return max(SWEEP, key=lambda beta: metric.merit(results[SWEEP[beta]].mean(metric.key)))

    for row, spec in reading.rows:
        for key, figure in zip(COLUMNS, published.rows[row], strict=True):
            beta = best_beta(key) if spec == OPTIMISTIC else None
            result = results[spec if beta is None else SWEEP[beta]]
            measured = result.mean(key)
            yield {
                "row": row,
                "method": spec,
                "metric": key,
                "measured": measured,
                "std": result.std(key),
                "published": figure,
                "gap": None if measured is None else measured / figure - 1,
                "beta": beta,
            }


def _remark(name: str, recognised: bool, dataset: str) -> str:
    if dataset != "movielens":
        said = f"{name} is MovieLens 100K, not" if recognised else f"{name} is taken to be"
        return (
            f"{said} the paper's {PUBLISHED[dataset].name} subset. We do not have that subset, "
            "so we could not check its published figures, and cannot recognise it."
        )
    if recognised:
        return f"{name} is MovieLens 100K, the paper's first data set."
    return (
        f"{name} is not MovieLens 100K. The published figures are for that data set, so the "
        "gaps say nothing about whether the paper reproduces."
    )
