"""When the likes that a split by time hides were given, and how many involve somebody or
something new."""

from datetime import UTC, datetime

import numpy as np

from csi_core.errors import CsiError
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


def shares_of_the_new(network: Network, plan: SplitPlan) -> tuple[float | None, float | None]:
    """Of the likes that this split by time hides, the shares whose person, and whose item, has no
    earlier like."""
    network = to_divide(network, plan)
    try:
        _, train, test = drawn(network, plan)
    except CsiError:  # the times allow no cut
        return None, None
    people, items = (
        float(np.mean(np.bincount(ends[train], minlength=count)[ends[test]] == 0))
        for ends, count in zip((network.users, network.items), network.shape, strict=True)
    )
    return people, items
