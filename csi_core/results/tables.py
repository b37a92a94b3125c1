"""A comparison's tables as plain columns, shared by data frames, JSON, exports and pages."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from csi_core.errors import CsiError
from csi_core.evaluation.groups import Band, user_bands
from csi_core.evaluation.metrics import ACCURACY, BY_HISTORY, METRICS, REPORTED
from csi_core.evaluation.significance import Difference, pairwise
from csi_core.results.findings import Findings, Result, mean_of, spread_of

if TYPE_CHECKING:
    import pandas as pd

Table = dict[str, list[Any]]  # column → values; None where a value does not exist
HISTORY_GROUPS = ("With history", "Without history")
BEST, BEHIND = "best", "behind"
_FIRST_METRICS = 10


def from_records(rows: Sequence[Mapping[str, Any]], columns: Iterable[str] = ()) -> Table:
    names = dict.fromkeys([*columns, *(name for row in rows for name in row)])
    return {name: [row.get(name) for row in rows] for name in names}


def records(table: Table) -> list[dict[str, Any]]:
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def frame(table: Table) -> pd.DataFrame:
    """Columns with gaps get a nullable type, so that absent never reads as a failed number."""
    import pandas as pd

    def column(values: list[Any]) -> Any:
        has_gaps = None in values and not is_text(values)
        return pd.array(values, dtype="Float64") if has_gaps else values

    return pd.DataFrame({name: column(values) for name, values in table.items()})


def listed(values: np.ndarray) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]


def metric_columns(values: Mapping[str, Sequence[float | None]]) -> dict[str, float | None]:
    columns: dict[str, float | None] = {}
    for key, by_seed in values.items():
        columns |= {key: mean_of(by_seed), f"{key}_std": spread_of(by_seed)}
    return columns


def is_text(column: Sequence[Any]) -> bool:
    return any(isinstance(value, str | bool) for value in column)


def mean_and_spread(result: Result, metric: str) -> str:
    mean, std, display = result.mean(metric), result.std(metric), REPORTED[metric].display
    if mean is None:
        return "–"
    return format(mean, display) + ("" if std is None else f" ± {std:{display}}")


def ranked_results(comparison: Findings) -> list[Result]:
    """Those that may get a star, a mark or a rank: all but doubted lists."""
    return [result for result in comparison.results if not result.doubted]


def why_unranked(comparison: Findings) -> list[str]:
    """For the caption of any table with stars or ranks."""
    return [
        f"The lists “{result.label}” are not ranked or marked as best, since {result.doubted}."
        for result in comparison.results
        if result.doubted
    ]


def best(comparison: Findings, metric: str) -> set[str]:
    """The methods with the best mean; none when all are level, since nothing stands out."""
    if metric not in METRICS:
        return set()
    merits = {r.name: METRICS[metric].merit(r.mean(metric)) for r in ranked_results(comparison)}
    merits = {name: merit for name, merit in merits.items() if merit > -np.inf}
    top = {name for name, merit in merits.items() if merit == max(merits.values())}
    return top if len(top) < len(merits) else set()


def marks(comparison: Findings, metric: str) -> dict[str, str]:
    """The best methods, and those that are behind them beyond chance."""
    top = best(comparison, metric)
    tests = paired_tests(comparison, metric) if top and metric in ACCURACY else []
    differing = [{test.first, test.second} for test in tests if test.significant]
    names = (result.name for result in ranked_results(comparison))
    behind = (name for name in names if top and all({one, name} in differing for one in top))
    return dict.fromkeys(behind, BEHIND) | dict.fromkeys(top, BEST)


def pareto_front(comparison: Findings, first: str, second: str) -> list[Result]:
    """The methods that no other beats on one metric without losing on the other, in order."""
    points = {
        result: tuple(METRICS[key].merit(result.mean(key)) for key in (first, second))
        for result in ranked_results(comparison)
        if None not in (result.mean(first), result.mean(second))
    }
    front = [
        result
        for result, (x, y) in points.items()
        if not any(a >= x and b >= y and (a, b) != (x, y) for a, b in points.values())
    ]
    return sorted(front, key=points.__getitem__)


def summary(comparison: Findings) -> Table:
    return from_records(
        [{"method": r.name, **metric_columns(r.values)} for r in comparison.results]
    )


def per_seed(comparison: Findings) -> Table:
    table = from_records(
        [
            {"method": result.name, "seed": seed}
            | {key: values[run] for key, values in result.values.items()}
            | dict(result.parameters[run])
            for result in comparison.results
            for run, seed in enumerate(comparison.run_seeds)
        ]
    )
    # Programs may count columns, so metrics added since the first release follow the parameters.
    for key in list(REPORTED)[_FIRST_METRICS:]:
        table[key] = table.pop(key)
    return table


def per_user(comparison: Findings) -> Table:
    return stacked(
        {
            "method": [result.name] * len(comparison.user_ids),
            "user": list(comparison.user_ids),
            "likes": comparison.user_likes.tolist(),
            **{key: listed(values) for key, values in result.user_values.items()},
        }
        for result in comparison.results
    )


def curve(comparison: Findings, result: Result) -> dict[str, np.ndarray]:
    """Precision and recall are the same hits over different totals. No spread, no `_std`."""
    lengths = np.arange(1, len(result.recall_curve) + 1)
    to_precision = comparison.split.test_links / (comparison.data.users * lengths)
    points = {
        "length": lengths,
        "precision": result.recall_curve * to_precision,
        "recall": result.recall_curve,
    }
    if result.recall_spread is not None:
        points["precision_std"] = result.recall_spread * to_precision
        points["recall_std"] = result.recall_spread
    return points


def curves(comparison: Findings) -> Table:
    columns = "length", "precision", "recall", "precision_std", "recall_std"
    return stacked(
        {"method": [result.name] * len(result.recall_curve)}
        | {name: [None] * len(result.recall_curve) for name in columns}
        | {name: values.tolist() for name, values in curve(comparison, result).items()}
        for result in comparison.results
    )


def paired_tests(comparison: Findings, metric: str) -> list[Difference]:
    if metric not in ACCURACY:
        raise CsiError(f"Only accuracy is tested per user. Choose from {', '.join(ACCURACY)}.")
    measured = (result for result in comparison.results if result.mean(metric) is not None)
    values = {result.name: result.user_values[metric] for result in measured}
    return pairwise(values, comparison.user_weights[metric])


def differences(comparison: Findings, metric: str | None = None) -> Table:
    rows = [
        {"metric": key, **asdict(difference)}
        for key in ([metric] if metric else ACCURACY)
        for difference in paired_tests(comparison, key)
    ]
    return from_records(rows, ["metric", *(field.name for field in fields(Difference))])


def by_user_activity(comparison: Findings) -> Table:
    def mean(result: Result, key: str, band: Band) -> float | None:
        weights = comparison.user_weights[key]
        chosen = band.holds(comparison.user_likes) & (weights > 0)
        if not chosen.any() or result.mean(key) is None:
            return None
        return float(np.average(result.user_values[key][chosen], weights=weights[chosen]))

    bands = user_bands(comparison.user_likes)
    return from_records(
        [
            {"method": result.name, "group": band.label, "users": band.members}
            | {key: mean(result, key, band) for key in ACCURACY}
            for result in comparison.results
            for band in bands
        ]
    )


def by_item_popularity(comparison: Findings) -> Table:
    return from_records(
        [
            {"method": result.name, "group": band.label, "items": band.members}
            | {key: values[index] for key, values in result.item_band_values.items()}
            for result in comparison.results
            for index, band in enumerate(comparison.item_bands)
        ]
    )


def by_history(comparison: Findings) -> Table:
    """People with and without a training like. Empty if an older saved file does not say."""
    rows = [
        {"method": result.name, "group": label, "users": group.users, "hidden_share": group.share}
        | {key: values[index] for key, values in (result.history_values or {}).items()}
        for result in comparison.results
        for index, (label, group) in enumerate(
            zip(HISTORY_GROUPS, comparison.history or (), strict=False)
        )
    ]
    return from_records(rows, ["method", "group", "users", "hidden_share", *BY_HISTORY])


def stacked(parts: Iterable[Mapping[str, Sequence[Any]]]) -> Table:
    table: Table = {}
    for part in parts:
        for name, values in part.items():
            table.setdefault(name, []).extend(values)
    return table


TABLES: Mapping[str, Callable[[Findings], Table]] = {
    "table": summary,
    "per_seed": per_seed,
    "differences": differences,
    "by_user_activity": by_user_activity,
    "by_item_popularity": by_item_popularity,
    "curves": curves,
    "per_user": per_user,
    "by_history": by_history,
}
