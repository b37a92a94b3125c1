"""The sheet of people to offer one item to."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from csi_core.compute.progress import Estimate, Progress, stage
from csi_core.compute.rows import Rows
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.results.advice import Case
from csi_core.results.naming import plain_name
from csi_core.sheets import costs
from csi_core.sheets.mail_merge import about_reason, item_columns, person_columns
from csi_core.sheets.names import find_item, in_natural_order
from csi_core.sheets.options import SheetOptions
from csi_core.sheets.reasons import reason_texts
from csi_core.sheets.recommending import Lister, named
from csi_core.sheets.sheet_set import SheetSet
from csi_core.sheets.source import SheetSource
from csi_core.words import counted

_FOR_NEW_ITEMS = "csi", "nbi", "rp3beta", "timely"  # all quick, whatever the data's size


class _Chosen(NamedTuple):
    users: np.ndarray
    places: np.ndarray
    scores: np.ndarray
    reasons: np.ndarray


def audience(source: SheetSource, options: SheetOptions, progress: Progress) -> SheetSet:
    """The people in whose own ranking the item stands highest. For buying again they are its past
    buyers, and then the audience that it would have as a new item."""
    network, terms, size = source.experiment.network, source.terms, options.people
    item = find_item(network, options.offer)
    title = named(network, np.array([item]))["title"][0]
    if not source.restrictions.offered[item]:
        raise CsiError(f"{title} is left out of all lists, so it is offered to nobody.")
    personal, stages = source.personal(options), 1 + 2 * options.repeats
    lister, rest = source.lister(replace(personal, length=1), stage(progress, 0, stages))
    if not lister.choice.method.personal:
        raise CsiError(
            f"{lister.choice.method.plain} offers everybody the same, so it cannot tell who would "
            "want an item. Choose a personal method, such as csi."
        )
    allowed = source.restrictions.written_to(network.user_ids)
    if options.repeats:
        has_it = np.isin(np.arange(len(allowed)), network.users[network.items == item])
        chosen = _choose(lister, source, item, allowed & has_it, size, rest)
        count = len(chosen.users)
        purpose = (
            f"{counted(count, terms.person, terms.people)} who {'has' if count == 1 else 'have'} "
            f"{terms.liked} {title} before; rank is its place in their own lists."
        )
        if count < size:
            method = _best_for_new_items(source, stage(progress, 1, stages))
            as_new = replace(options, method=method, repeats=False, length=1)
            second, rest = source.lister(as_new, stage(progress, 2, stages))
            more = _choose(second, source, item, allowed & ~has_it, size - count, rest)
            chosen = _Chosen(*map(np.concatenate, zip(chosen, more, strict=True)))
            purpose += (
                f" Then {len(more.users):,} to whom it is new, chosen by “{plain_name(method)}”, "
                f"the best of a quick comparison on new {terms.items}."
            ) * bool(len(more.users))
    else:
        chosen = _choose(lister, source, item, allowed, size, rest)
        purpose = (
            f"The {terms.people} in whose own lists {title} stands highest; rank is its place "
            "there. It is new to all of them."
        )
    if 0 < len(chosen.users) < size:
        purpose += " For nobody else is there a reason to offer it."
    if personal != options:
        stand_in = plain_name(personal.method)
        purpose += f" Bestsellers cannot tell who would want it, so “{stand_in}” stands in."

    offer = item_columns(source, np.full(len(chosen.users), item))
    offer |= {"rank": chosen.places.tolist()}
    offer |= {} if source.for_people else {"score": chosen.scores.tolist()}
    offer |= {"reason": chosen.reasons.tolist()}
    who, columns = person_columns(source, network.user_ids[chosen.users].tolist(), offer)
    meanings = {
        source.headings.item: f"The {terms.item} to offer.",
        "title": "Its title.",
        "rank": f"Its place in this {terms.person}'s own list: 1 is the first that they would get.",
        "score": "The method's score, which settles equal places.",
        "reason": about_reason(source),
    }
    return source.explained(
        {"audience": who | offer},
        [("Sheet audience", purpose)],
        columns | {heading: meanings[heading] for heading in offer},
        lister,
        () if len(chosen.users) else (f"Nothing suggests that anybody would want {title}.",),
    )


def cost(experiment: Experiment, options: SheetOptions) -> Estimate:
    needs = costs.of_lists(experiment, replace(options, length=1))
    as_new = (SheetOptions(method, 1) for method in _FOR_NEW_ITEMS[:3])
    for each in as_new if options.repeats else ():
        needs = needs.then(costs.of_lists(experiment, each))
    return needs


def _choose(
    lister: Lister, source: SheetSource, item: int, among: np.ndarray, size: int, progress: Progress
) -> _Chosen:
    """By the item's place in their own ranking, then by its score, then by their ID."""
    split, (count, width) = lister.split, lister.network.shape
    alone = lister.offering(np.arange(width) == item)
    found = alone.rank_all(lister.scorer, split, 1, stage(progress, 0, 3))
    assert found.scores is not None
    users = np.flatnonzero(among & (found.scores[:, 0].astype(np.float32) > 0))
    if len(places := users):
        asked = Rows.from_pairs(users, np.full(len(users), item), (count, width))
        ranked = lister.rank_all(
            lister.scorer, replace(split, test=asked), 0, stage(progress, 1, 3)
        )
        places = ranked.positions
    by_id = np.argsort(in_natural_order(lister.network.user_ids[users].tolist()))
    order = np.lexsort((by_id, -found.scores[users, 0].astype(np.float32), places))[:size]
    users, places = users[order], places[order]
    lists, scores = found.lists[users], found.scores[users]
    reasons = reason_texts(lister, source, users, lists, scores, stage(progress, 2, 3))
    return _Chosen(users, places, scores[:, 0], reasons[:, 0])


def _best_for_new_items(source: SheetSource, progress: Progress) -> str:
    """A comparison on buying again does not say, so a few methods look ahead once."""
    experiment, key = source.experiment, "best for new items"
    if key not in source.fitted:
        quick = Settings(methods=_FOR_NEW_ITEMS, length=10, split="ahead", fill="popular")
        best = None
        with suppress(CsiError):  # too few later likes to judge by
            found = experiment.run(
                replace(quick, seeds=(0,), **vars(experiment.selection)), progress
            )
            best = Case(found).personal
        source.fitted[key] = best.name if best else SheetOptions.method
    return str(source.fitted[key])
