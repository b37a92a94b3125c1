"""Looking ahead: which split does it, and what a split by time does with visits."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from csi_core.errors import CsiError
from csi_core.likes.network import Network
from csi_core.likes.splits import SplitPlan, drawn, to_divide
from csi_core.words import percents

_ENOUGH_PEOPLE = 100


def split_to_look_ahead(network: Network, fraction: float = 0.1, repeats: bool = False) -> str:
    """`time`, unless it tests few people with history and `next` at least twice as many. `next`
    is the second choice because it learns from other people's later likes."""
    plan = SplitPlan("time", 0, fraction, repeats=repeats)
    network = to_divide(network, plan)
    by_time = _tested_with_history(network, plan)
    if by_time >= _ENOUGH_PEOPLE:
        return "time"
    by_visit = _tested_with_history(network, replace(plan, kind="next"))
    return "next" if by_visit >= max(2 * by_time, 1) else "time"


def can_look_ahead(network: Network) -> bool:
    """Whether a split by time would test anybody who has history."""
    plans = SplitPlan("time", 0, 0.1), SplitPlan("next", 0, 0.1)
    return any(_tested_with_history(network, plan) for plan in plans)


def repeat_share(network: Network, plan: SplitPlan) -> float | None:
    """Of the distinct pairs that `plan` would hide with repeats, the share that are training
    links too. For `last` it is that of `next`. None if the plan cannot look ahead."""
    if plan.kind not in ("time", "next", "last") or network.times is None:
        return None
    if network.visits is None:
        return 0.0
    try:
        kind = "time" if plan.kind == "time" else "next"
        _, train, test = drawn(network.by_visit, replace(plan, kind=kind))
    except CsiError:
        return None
    known, hidden = np.zeros((2, len(network)), bool)
    known[network.visits.pairs[train]] = hidden[network.visits.pairs[test]] = True
    return float(known[hidden].mean())


def visit_warnings(network: Network, plan: SplitPlan) -> Iterator[str]:
    if plan.kind == "last" and (share := share_cut_apart(network, plan)):
        yield (
            f"For {percents(share)[0]} of the people tested, hiding their last likes cuts a visit "
            "apart. The rest of that visit stays in training, which flatters the methods. To hide "
            'whole visits, set "Likes to hide" to the last visit (--split next).'
        )


def share_cut_apart(network: Network, plan: SplitPlan) -> float:
    """The share of the tested people who have hidden likes and training likes in one visit."""
    assert network.times is not None
    _, train, test = drawn(network, plan)
    latest_known, first_hidden = np.full((2, network.shape[0]), np.nan)
    np.fmax.at(latest_known, network.users[train], network.times[train])
    np.fmin.at(first_hidden, network.users[test], network.times[test])
    return float((latest_known == first_hidden).sum() / np.isfinite(first_hidden).sum())


def _tested_with_history(network: Network, plan: SplitPlan) -> int:
    try:
        _, train, test = drawn(network, plan)
    except CsiError:
        return 0
    known, tested = np.zeros((2, network.shape[0]), bool)
    known[network.users[train]] = tested[network.users[test]] = True
    return int((known & tested).sum())
