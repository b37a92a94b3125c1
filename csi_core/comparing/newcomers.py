"""The list for people without history, tuned on what such people went on to pick."""

from itertools import pairwise

import numpy as np

from csi_core.likes.network import Network
from csi_core.likes.splits import SplitPlan, drawn, to_divide
from csi_core.methods import Choice
from csi_core.methods.recent import RECENT, fading, horizon, in_range

_ENOUGH_PICKS = 100


def method_for_newcomers(network: Network, plan: SplitPlan, length: int) -> str | None:
    """`grm`, or `recent` with a half-life from 1/64 to 8 times the log's horizon; None without
    dates. Each of the last three tenths of the plan's training links is foretold from the earlier
    ones. If newcomers made too few of those picks, everybody's count."""
    if network.times is None or not network.has_dates:
        return None
    network = to_divide(network, plan)
    assert network.times is not None
    _, train, _ = drawn(network, plan)
    users, items, times = network.users[train], network.items[train], network.times[train]
    half_lives = [np.inf, *(in_range(horizon(times) * 2.0**power) for power in range(3, -7, -1))]
    hits, new_picks, width = np.zeros((2, len(half_lives))), 0, network.shape[1]
    for start, end in _last_tenths(times):
        earlier, later = ~(times >= start), (times >= start) & (times < end)
        is_new = later & (np.bincount(users[earlier], minlength=network.shape[0]) == 0)[users]
        picks = np.array([np.bincount(items[who], minlength=width) for who in (is_new, later)])
        new_picks += is_new.sum()
        known = items[earlier], times[earlier]
        for place, days in enumerate(half_lives):
            top = np.argsort(-fading(*known, days, width), kind="stable")[:length]
            hits[:, place] += picks[:, top].sum(axis=1)
    best = half_lives[hits[int(new_picks < _ENOUGH_PICKS)].argmax()]  # the longest wins a tie
    return "grm" if best == np.inf else Choice(RECENT).fixing({"half_life": best}).spec


def _last_tenths(times: np.ndarray) -> list[tuple[float, float]]:
    """When each of the last three tenths of the links begins and ends. Equal times merge them."""
    if not len(times := times[np.isfinite(times)]):
        return []
    starts = np.unique(np.quantile(times, (0.7, 0.8, 0.9), method="higher"))
    return list(pairwise([*starts[starts > times.min()], np.inf]))
