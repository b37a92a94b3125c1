"""The sheet of items that go together."""

import numpy as np

from csi_core.compute.progress import Progress
from csi_core.compute.rows import Rows
from csi_core.errors import CsiError
from csi_core.likes.network import Network
from csi_core.results.tables import Table
from csi_core.sheets.names import find_item, in_natural_order
from csi_core.sheets.options import SheetOptions
from csi_core.sheets.pairs import FEWEST_MEETINGS, Pairs, find_pairs
from csi_core.sheets.recommending import named
from csi_core.sheets.sheet_set import SheetSet
from csi_core.sheets.source import SheetSource


def goes_with(source: SheetSource, options: SheetOptions, progress: Progress) -> SheetSet:
    """For one item, or for each that is not excluded."""
    experiment, terms, noun = source.experiment, source.terms, source.headings.item
    network, restrictions, by_visit = experiment.network, source.restrictions, options.by_visit
    everything = np.flatnonzero(~restrictions.excluded)
    baskets = _visits(network) if by_visit else network.rows()
    pairs = find_pairs(
        baskets,
        everything if options.item is None else np.array([find_item(network, options.item)]),
        restrictions.offered,
        options.length,
        people=network.by_visit.users[baskets.starts[:-1]] if by_visit else None,
        only_sure=options.sure,
        threads=experiment.workers,
        progress=progress,
    )
    by_id = np.argsort(in_natural_order(network.item_ids.tolist()))
    order = np.argsort(by_id[pairs.items], kind="stable")
    pairs = Pairs(*(column[order] for column in pairs))
    first, second = named(network, pairs.items), named(network, pairs.others)
    holders = "visits that hold" if by_visit else f"{terms.people} who {terms.liked}"
    given = f"for {terms.items} this popular and {terms.people} this busy"
    given = f"within each {terms.person}'s own visits" if by_visit else given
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
            f"How many times more that is than chance would give, {given}.",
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
        f"{' Only sure pairs are listed.' * options.sure}"
    )
    luck = (
        "these may all be luck"
        if len(pairs.sure)
        else "none is more frequent than luck would explain"
    )
    return source.explained(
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
