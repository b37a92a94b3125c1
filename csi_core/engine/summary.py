"""From outcomes to the findings at one list length."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from csi_core.evaluation.groups import item_bands
from csi_core.evaluation.metrics import (
    ACCURACY,
    BY_HISTORY,
    BY_USER,
    METRICS,
    PER_LINK,
    Metric,
    Parts,
    measure,
)
from csi_core.evaluation.outcomes import Holdout, Outcome
from csi_core.evaluation.settings import Settings
from csi_core.likes.ahead import repeat_share
from csi_core.likes.network import Network
from csi_core.likes.period import hidden_period, shares_of_the_new
from csi_core.methods import Choice
from csi_core.methods.base import Parameter
from csi_core.results.findings import (
    DataSummary,
    Findings,
    HistoryGroup,
    Period,
    Result,
    SplitSummary,
)


def summarise(
    network: Network,
    data: DataSummary,
    settings: Settings,
    outcomes: Mapping[Choice, Sequence[Outcome]],
    refused: Mapping[str, str],
    doubts: Sequence[str] = (),
) -> Findings:
    length, bands = settings.length, item_bands(network.item_degrees)
    first = next(iter(outcomes.values()))
    holdouts = [outcome.holdout for outcome in first]
    tested_degrees = [network.item_degrees[holdout.links.members] for holdout in holdouts]
    band_links = [[band.holds(degrees) for degrees in tested_degrees] for band in bands]

    def result(choice: Choice, runs: Sequence[Outcome]) -> Result:
        recall = np.array([_recall_curve(run, len(network.item_ids)) for run in runs])
        link_values = {key: [of(run, length) for run in runs] for key, of in PER_LINK.items()}
        return Result(
            name=choice.spec,
            method=choice.method.key,
            label=choice.label,
            parameters=tuple(dict(run.parameters) for run in runs),
            tuned=tuple(p.key for p in choice.open_parameters) if settings.tune else (),
            values=measure(runs, length),
            recall_curve=recall.mean(axis=0),
            recall_spread=recall.std(axis=0, ddof=1) if len(runs) > 1 else None,
            user_values={key: _per_user(parts, runs, length)[0] for key, parts in BY_USER.items()},
            item_band_values={
                key: tuple(_pooled_mean(values, links) for links in band_links)
                for key, values in link_values.items()
            },
            history_values={key: _by_history(METRICS[key], runs, length) for key in BY_HISTORY},
            at_edge=_at_edge(choice, runs) if settings.tune else (),
            hits=tuple(link_values["recall"]),
        )

    untimed = 0
    times = network.visits.times if settings.repeats and network.visits else network.times
    if settings.splits_by_time and times is not None:
        untimed = int(np.isnan(times).sum())
    plan = settings.split_plans[0]
    period, newcomers, new_items = None, None, None
    if settings.splits_by_time:
        period = hidden_period(network, plan)
        latest = replace(
            plan, kind="time", amount=settings.test_fraction
        )  # `next` has no newcomers
        newcomers, new_items = shares_of_the_new(network, latest)
    return Findings(
        settings=settings,
        data=data,
        split=SplitSummary(
            test_links=len(holdouts[0].links.members),
            cold_users=tuple(holdout.cold_users for holdout in holdouts),
            cold_items=tuple(holdout.cold_items for holdout in holdouts),
            overlap=network.test_overlap,
            filtered=network.test_filtered,
            untimed=untimed,
            repeat_share=repeat_share(network, plan),
            period=Period(*period) if period else None,
            newcomer_share=newcomers,
            new_item_share=new_items,
        ),
        results=tuple(result(choice, runs) for choice, runs in outcomes.items()),
        refused=dict(refused),
        user_ids=tuple(network.user_ids),
        user_likes=network.user_degrees,
        user_weights={key: _per_user(BY_USER[key], first, length)[1] for key in ACCURACY},
        item_bands=bands,
        doubts=tuple(doubts),
        history=_history_groups(holdouts),
        user_has_history=np.all([h.has_history | (h.links.degrees == 0) for h in holdouts], axis=0),
        hidden=tuple(holdout.links for holdout in holdouts),
    )


def _recall_curve(outcome: Outcome, items: int) -> np.ndarray:
    hits = np.bincount(outcome.positions, minlength=items + 1)[1:].cumsum()
    return hits / len(outcome.positions)


def _per_user(
    parts: Callable[[Outcome, int], Parts], runs: Sequence[Outcome], length: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each user's value pooled over the seeds (NaN if they have none), and their weight.

    The weights sum to 1, and the weighted mean of the values is the mean in the table.
    """
    totals, weights = np.zeros((2, len(runs[0].holdout.candidates)))
    for run in runs:
        total, count = parts(run, length)
        if whole := count.sum():
            totals += total / whole
            weights += count / whole
    values = np.divide(totals, weights, out=np.full(len(totals), np.nan), where=weights > 0)
    return values, weights / (weights.sum() or 1)


def _pooled_mean(values: Sequence[np.ndarray], chosen: Sequence[np.ndarray]) -> float | None:
    pooled = np.concatenate([part[mask] for part, mask in zip(values, chosen, strict=True)])
    return float(pooled.mean()) if len(pooled) else None


def _history_groups(holdouts: Sequence[Holdout]) -> tuple[HistoryGroup, ...]:
    def group(has_history: bool) -> HistoryGroup:
        tested = [h.links.degrees[h.has_history == has_history] for h in holdouts]
        shares = [t.sum() / len(h.links.members) for t, h in zip(tested, holdouts, strict=True)]
        users = [np.count_nonzero(degrees) for degrees in tested]
        return HistoryGroup(float(np.mean(users)), float(np.mean(shares)))

    return group(True), group(False)


def _by_history(metric: Metric, runs: Sequence[Outcome], length: int) -> tuple[float | None, ...]:
    """Pooled over the seeds, since a person can have history on one seed and none on another."""
    totals, counts = np.zeros((2, 2))
    for run in runs:
        total, count = metric.parts(run, length)
        without = ~run.holdout.has_history
        totals += np.bincount(without, total, 2)
        counts += np.bincount(without, count, 2)
    return tuple(float(t / c) if c else None for t, c in zip(totals, counts, strict=True))


def _at_edge(choice: Choice, runs: Sequence[Outcome]) -> tuple[str, ...]:
    def open_ends(parameter: Parameter) -> set[float]:
        ends = {min(parameter.grid), max(parameter.grid)}
        return ends - {parameter.low, parameter.high} if len(ends) > 1 else set()

    return tuple(
        parameter.key
        for parameter in choice.open_parameters
        if any(run.parameters[parameter.key] in open_ends(parameter) for run in runs)
    )
