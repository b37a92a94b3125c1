"""When the likes that a split by time hides were given, and how many went to new items."""

from datetime import UTC, datetime

import numpy as np

from csi_core.likes.network import Network
from csi_core.likes.splits import SplitPlan, drawn, to_divide


def hidden_period(network: Network, plan: SplitPlan) -> tuple[str, str] | None:
    """The first and the last time as ISO text, if the times are dates."""
    network = to_divide(network, plan)
    if not network.has_dates or network.times is None:
        return None
    times = network.times[drawn(network, plan)[2]]
    try:
        first, last = (datetime.fromtimestamp(int(t), UTC) for t in (times.min(), times.max()))
    except (OverflowError, OSError, ValueError):
        return None
    return first.replace(tzinfo=None).isoformat(), last.replace(tzinfo=None).isoformat()


def new_item_share(network: Network, plan: SplitPlan) -> float:
    """The share of the hidden likes whose item has no training like."""
    network = to_divide(network, plan)
    _, train, test = drawn(network, plan)
    known = np.bincount(network.items[train], minlength=network.shape[1]) > 0
    return float(1 - known[network.items[test]].mean())
