"""Refusing a method that cannot run on the data, with what would help."""

from dataclasses import replace

import numpy as np

from csi_core.compute.costs import Shape
from csi_core.likes.network import Network
from csi_core.machine import size_text
from csi_core.methods import Choice


def lacking_dates(choice: Choice, network: Network) -> str | None:
    if not choice.method.needs_dates or (network.times is not None and network.has_dates):
        return None
    found = "none were read" if network.times is None else "the times here only give an order"
    return (
        f"{choice.label} was not run: it needs the dates of the likes, and {found}. "
        'If the file has dates, set "Time column" (--time-column).'
    )


def refusal(choice: Choice, shape: Shape, depth: int, item_degrees: np.ndarray) -> str | None:
    """Why `choice` cannot run, or None if it can."""

    def needed(shape: Shape) -> float:
        return choice.method.cost(shape).memory + shape.ranking(depth).memory

    if needed(shape) <= shape.memory_limit:
        return None
    advice = 'Set "Sample of users" (--sample-users) or shorten the lists.'
    for minimum in np.unique(item_degrees)[1:]:
        kept = item_degrees[item_degrees >= minimum]
        if needed(replace(shape, items=len(kept), links=int(kept.sum()))) <= shape.memory_limit:
            advice = (
                f'Setting "Minimum likes per item" (--min-item-likes) to {minimum} would keep '
                f"{len(kept):,} items and fit."
            )
            break
    return (
        f"{choice.label} was not run: it needs about {size_text(needed(shape))} for "
        f"{shape.users:,} users and {shape.items:,} items, and the limit is "
        f"{size_text(shape.memory_limit)} (CSI_MAX_MEMORY_GB). {advice}"
    )
