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
from csi_core.paper.published import COLUMNS, PUBLISHED, Published
from csi_core.reading.ratings import Ratings
from csi_core.results import tables
from csi_core.results.findings import Findings, Result
from csi_core.saving.figures import Panel, Plot, curve_line

MOVIELENS_FINGERPRINT = "69ad902976c54b2fc5519ac00959818e3fa54c55d3b47a9757dfdd9b48fd1a36"
BETAS = tuple(tenth / 10 for tenth in range(-20, 11))
SWEEP = {beta: f"ic-nbi:beta={number_text(beta)}" for beta in BETAS}
LENGTH, NEAR = 50, 0.03
OPTIMISTIC = "ic-nbi (optimistic)"  # beta chosen on the test links, which only this module does
NAMES = {  # of the methods that are measured; each begins with the paper's row
    "grm": "GRM",
    "cf": "CF",
    "cf-normalized": "CF (normalized)",
    "nbi": "NBI",
    "ic-nbi:beta=1": "IC-NBI (beta 1)",
    OPTIMISTIC: "IC-NBI (optimistic)",
    "csi": "CSI",
    "csi-product": "CSI (product)",
}


@dataclass(frozen=True)
class Interpretation:
    """One way to understand what the paper did."""

    name: str
    title: str
    test_fraction: float
    methods: tuple[str, ...]

    def applied_to(self, settings: Settings) -> Settings:
        methods = [*(spec for spec in self.methods if spec != OPTIMISTIC), *SWEEP.values()]
        return replace(
            settings, methods=tuple(dict.fromkeys(methods)), test_fraction=self.test_fraction
        )


INTERPRETATIONS = {
    "printed": Interpretation(
        "As printed",
        "the paper's formulas, 10% test set",
        0.1,
        ("grm", "cf", "nbi", "ic-nbi:beta=1", OPTIMISTIC, "csi"),
    ),
    "fitted": Interpretation(
        "Interpreted",
        "the formulas that fit, 9.5% test set",
        0.095,
        ("grm", "cf-normalized", "nbi", OPTIMISTIC, "csi-product"),
    ),
}


@dataclass(frozen=True)
class Reproduction:
    published: Published
    is_movielens: bool
    remark: str  # what the data is, and so what the gaps mean
    # The column "reading" is the key of the interpretation. Then row, method, metric, measured,
    # std, published, gap and beta.
    cells: tables.Table
    curves: Plot  # on the paper's axes, with a panel for each interpretation
    splits: int

    @property
    def is_comparable(self) -> bool:
        return self.is_movielens and self.published is PUBLISHED["movielens"]

    def of(self, interpretation: str) -> list[dict[str, Any]]:
        return [cell for cell in tables.records(self.cells) if cell["reading"] == interpretation]

    def answer(self) -> str:
        printed, fitted = (
            f"{sum(abs(c['gap']) <= NEAR for c in cells if c['gap'] is not None)} of {len(cells)}"
            for cells in map(self.of, INTERPRETATIONS)
        )
        return (
            f"With the formulas as printed, {printed} figures come within {NEAR:.0%} of the "
            f"published ones. With other interpretations of CF and CSI, and with 9.5% of the "
            f"likes hidden instead of 10%, {fitted} do. The first count has six more figures "
            "because it measures IC-NBI twice: the paper prints no exponent for it."
        )

    def details(self) -> Iterator[str]:
        for key, interpretation in INTERPRETATIONS.items():
            cells = self.of(key)
            gap = max(abs(cell["gap"]) for cell in cells if cell["gap"] is not None)
            betas = ", ".join(
                f"{number_text(cell['beta'])} for {METRICS[cell['metric']].label}"
                for cell in cells
                if cell["beta"] is not None and cell["metric"] in ACCURACY
            )
            yield f"{interpretation.name}: the largest gap is {gap:.1%}, and beta is {betas}."


def is_movielens(ratings: Ratings) -> bool:
    """By content, so in any file format and row order."""
    return len(ratings) == 100_000 and fingerprint(ratings) == MOVIELENS_FINGERPRINT


def paper_settings(dataset: str, seeds: Sequence[int] = range(10)) -> Settings:
    return Settings(
        threshold=PUBLISHED[dataset].threshold, length=LENGTH, seeds=tuple(seeds), fill="random"
    )


def reproduce(
    experiment: Experiment, settings: Settings, dataset: str, progress: Progress = silent
) -> Reproduction:
    published, cells, panels = PUBLISHED[dataset], [], []
    for index, (key, interpretation) in enumerate(INTERPRETATIONS.items()):
        chosen = interpretation.applied_to(settings)
        for reason in experiment.plan(chosen).refused.values():
            raise CsiError(reason)
        found = experiment.run(chosen, stage(progress, index, len(INTERPRETATIONS)))
        for spec in interpretation.methods:
            cells += [{"reading": key, **cell} for cell in _cells(found, spec, published)]
        lines = [
            curve_line(found, _result(found, s, "precision"), NAMES[s], "precision", "recall")
            for s in interpretation.methods
        ]
        title = f"{interpretation.name}: {interpretation.title}"
        panels.append(Panel(lines, "Precision", "Recall", title))
    recognised = is_movielens(experiment.ratings)
    remark = _remark(experiment.ratings.report.name, recognised, dataset)
    curves = Plot(panels, f"Measured at every list length; markers at L = {LENGTH}")
    table = tables.from_records(cells)
    return Reproduction(published, recognised, remark, table, curves, len(found.run_seeds))


def _result(comparison: Findings, spec: str, key: str) -> Result:
    """Each accuracy metric has its own best beta; the others take that of the ranking score."""
    results = {result.name: result for result in comparison.results}
    if spec != OPTIMISTIC:
        return results[spec]
    metric = METRICS[key if key in ACCURACY else "ranking_score"]
    return max((results[s] for s in SWEEP.values()), key=lambda r: metric.merit(r.mean(metric.key)))


def _cells(comparison: Findings, spec: str, published: Published) -> Iterator[dict[str, Any]]:
    row = NAMES[spec].split()[0]
    for key, figure in zip(COLUMNS, published.rows[row], strict=True):
        result = _result(comparison, spec, key)
        measured = result.mean(key)
        yield {
            "row": row,
            "method": spec,
            "metric": key,
            "measured": measured,
            "std": result.std(key),
            "published": figure,
            "gap": None if measured is None else measured / figure - 1,
            "beta": result.parameters[0]["beta"] if spec == OPTIMISTIC else None,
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
