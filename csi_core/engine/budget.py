"""Refusing a method that cannot run on the data, with what would help."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from csi_core.compute.costs import DataSize
from csi_core.likes.network import Network
from csi_core.machine import size_text
from csi_core.methods import METHODS, Choice
from csi_core.notices import Notice
from csi_core.words import joined


def misfit(choice: Choice, network: Network, repeats: bool) -> str | None:
    """Why the method does not suit the data or the question, or None if it does."""
    method = choice.method
    if repeats and not method.allows_repeats and METHODS.get(method.key) == method:
        able = joined([key for key, each in METHODS.items() if each.allows_repeats], "or")
        return (
            f"{choice.label} was not run: it finds new items only. For buying again (--repeats), "
            f"choose {able}."
        )
    if method.needs_repeats and network.times is None:
        return Notice(
            "no-times",
            f"{choice.label} was not run: it needs the times of the visits, and none were read.",
            "If the file has them, set {time_column}.",
        )
    if not method.needs_dates or (network.times is not None and network.has_dates):
        return None
    found = "none were read" if network.times is None else "the times here only give an order"
    return Notice(
        "no-dates",
        f"{choice.label} was not run: it needs the dates of the likes, and {found}.",
        "If the file has dates, set {time_column}.",
    )


def idle_warnings(choices: Iterable[Choice], network: Network, repeats: bool) -> Iterator[str]:
    for choice in choices:
        if choice.method.needs_repeats and not repeats and network.times is not None:
            yield (
                f"{choice.label} is for buying again (--repeats). Among new items it only offers "
                "the most popular."
            )


def refusal(choice: Choice, shape: DataSize, depth: int, item_degrees: np.ndarray) -> str | None:
    """Why `choice` cannot run, or None if it can."""

    def needed(shape: DataSize) -> float:
        return choice.cost(shape).memory + shape.ranking(depth).memory

    if needed(shape) <= shape.memory_limit:
        return None
    advice = "Set {sample_users} or shorten the lists."
    for minimum in np.unique(item_degrees)[1:]:
        kept = item_degrees[item_degrees >= minimum]
        if needed(replace(shape, items=len(kept), links=int(kept.sum()))) <= shape.memory_limit:
            advice = f"Setting {{min_item_likes}} to {minimum} would keep "
            advice += f"{len(kept):,} items and fit."
            break
    return Notice(
        "memory",
        f"{choice.label} was not run: it needs about {size_text(needed(shape))} for "
        f"{shape.users:,} users and {shape.items:,} items, and the limit is "
        f"{size_text(shape.memory_limit)} (CSI_MAX_MEMORY_GB).",
        advice,
    )
