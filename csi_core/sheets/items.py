"""The sheet of items that go together."""

import numpy as np

from csi_core.checks import list_length
from csi_core.compute.progress import Progress, silent
from csi_core.compute.rows import Rows
from csi_core.errors import CsiError
from csi_core.likes.network import Network
from csi_core.results.tables import Table
from csi_core.sheets.book import Book, SheetSource
from csi_core.sheets.names import find_item
from csi_core.sheets.pairs import FEWEST_MEETINGS, find_pairs
from csi_core.sheets.recommending import named


def goes_with(
    source: SheetSource,
    length: int,
    item: object | None = None,
    *,
    by_visit: bool = False,
    only_sure: bool = False,
    progress: Progress = silent,
) -> Book:
    """For one item, or for each that is not excluded."""
    experiment, terms, noun = source.experiment, source.terms, source.headings.item
    network, stock = experiment.network, source.stock
    items = np.flatnonzero(~stock.excluded) if item is None else [find_item(network, item)]
    pairs = find_pairs(
        _visits(network) if by_visit else network.rows(),
        np.array(items),
        stock.offered,
        list_length(length),
        only_sure=only_sure,
        threads=experiment.workers,
        progress=progress,
    )
    first, second = named(network, pairs.items), named(network, pairs.others)
    holders = "visits that hold" if by_visit else f"{terms.people} who {terms.liked}"
    other, other_title = (
        ("goes_with", "goes_with_title") if source.for_people else ("similar_item", "similar_title")
    )
    columns = {
        noun: (first["item"], f"One {terms.item}, with a row for each that goes with it."),
        "title": (first["title"], "Its title."),
        "rank": (pairs.places.tolist(), "1 for its partner with the strongest evidence."),
        other: (second["item"], f"The {terms.item} that goes with it."),
        other_title: (second["title"], "That one's title."),
        "score": (pairs.scores.tolist(), "The strength of the evidence, which orders the rows."),
        "together": (pairs.together.tolist(), f"The number of {holders} both."),
        "lift": (
            pairs.lifts.round(2).tolist() if source.for_people else pairs.lifts.tolist(),
            f"How many times more that is than chance would give, for {terms.items} this popular "
            f"and {'visits this large' if by_visit else f'{terms.people} this busy'}.",
        ),
        "sure": (pairs.sure.tolist(), "Whether that is too much to be luck."),
    }
    needless = ["score"] * source.for_people + ["title", other_title] * (not source.titled)
    columns = {heading: column for heading, column in columns.items() if heading not in needless}
    table: Table = {heading: values for heading, (values, _) in columns.items()}
    purpose = (
        f"{terms.items.capitalize()} that are {terms.liked} together more often than chance would "
        f"have it, and at least {FEWEST_MEETINGS} times, counted by "
        f"{'visit' if by_visit else terms.person}. Lift says how many times more often."
        f"{' Only sure pairs are listed.' * only_sure}"
    )
    luck = (
        "these may all be luck"
        if len(pairs.sure)
        else "none is more frequent than luck would explain"
    )
    return source.book(
        {"together": table},
        [("Sheet together", purpose)],
        {heading: meaning for heading, (_, meaning) in columns.items()},
        doubts=() if pairs.sure.any() else (f"No pair is sure: {luck}.",),
    )


def has_baskets(network: Network) -> bool:
    """Whether counting by visit says something else: people come back, and often take several
    items at once."""
    if network.times is None:
        return False
    sizes = network.baskets().degrees
    return len(sizes) > network.shape[0] and bool(sizes[sizes > 1].sum() >= sizes.sum() / 4)


def _visits(network: Network) -> Rows:
    if network.times is None:
        raise CsiError(
            "Counting by visit (--by-visit) needs times, and none were read. If the file has "
            'them, set "Time column" (--time-column).'
        )
    return network.baskets()
