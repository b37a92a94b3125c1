"""Sheets with one row a person: each one's list, and the people to offer one item to."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from csi_core.checks import whole_number
from csi_core.compute.progress import Progress, silent, stage
from csi_core.compute.rows import Rows
from csi_core.errors import CsiError
from csi_core.likes.rated import rated
from csi_core.likes.splits import Split
from csi_core.results.tables import Table
from csi_core.sheets.book import Book, SheetSource
from csi_core.sheets.names import find_item
from csi_core.sheets.reasons import popular, reason_texts
from csi_core.sheets.recipe import Recipe
from csi_core.sheets.recommending import Lister, named
from csi_core.words import counted

AUDIENCE_SIZE = 100
_MERGE = "When asked for a table, choose the sheet recommendations. Each heading is a field."


def for_each_person(
    lister: Lister, source: SheetSource, recipe: Recipe, progress: Progress = silent
) -> Book:
    """One row a person, for a mail merge, and one more list for newcomers."""
    lister, terms = lister.offering(source.stock.offered), source.terms
    width = lister.network.shape[1]
    ids, length = lister.network.user_ids, min(recipe.length, width)
    ranking = lister.rank_all(lister.scorer, lister.split, length, stage(progress, 0, 2))
    assert ranking.scores is not None
    users, last_stage = np.arange(len(ids)), stage(progress, 1, 2)
    reasons = reason_texts(lister, source, users, ranking.lists, ranking.scores, last_stage)

    strangers = _without_history(source)
    their_lists, their_reasons = _plain_lists(source, recipe, strangers)
    lists = _places(source, np.r_[ranking.lists, their_lists], np.r_[reasons, their_reasons])
    who, columns = _who(source, [*ids, *strangers], lists)

    wanted = (
        f"are likely to want next time, whether or not they have {terms.liked} them before"
        if recipe.repeats
        else "may like and that are new to them"
    )
    purpose = (
        f"One row for each {terms.person}, with up to {counted(length, terms.item)} that they "
        f"{wanted}."
    )
    if strangers:
        purpose += (
            f" The last {counted(len(strangers), 'row')}, with no {terms.likes} to learn from, "
            "follow the list for newcomers."
        )
    newcomers = for_newcomers(source, recipe)
    sizes = (np.r_[ranking.lists, their_lists] < width).sum(axis=1)
    short = int((sizes < sizes.max()).sum())
    gaps = (
        f"{counted(short, 'list')} of {len(sizes):,} {'is' if short == 1 else 'are'} shorter than "
        "the rest, for lack of anything more to offer. A mail merge would leave gaps there.",
    )
    return source.book(
        {"recommendations": who | lists, **newcomers.sheets},
        [("Sheet recommendations", purpose), newcomers.about[0], ("Mail merge", _MERGE)],
        columns | _about_places(source),
        lister,
        gaps if short else (),
    )


def for_newcomers(source: SheetSource, recipe: Recipe) -> Book:
    """In the columns of `for_each_person`, so that one letter serves for both."""
    lists = _places(source, *_plain_lists(source, recipe, [""]))
    purpose = f"One list for everybody who has not {source.terms.liked} anything yet."
    return source.book({"newcomers": lists}, [("Sheet newcomers", purpose)], _about_places(source))


def audience(
    lister: Lister, source: SheetSource, name: object, size: int, progress: Progress = silent
) -> Book:
    """The people in whose own ranking the item stands highest; at equal places, by its score."""
    size, terms = whole_number("The number of people", size, 1), source.terms
    network, split, method = lister.network, lister.split, lister.choice.method
    item, (count, width) = find_item(network, name), network.shape
    title = named(network, np.array([item]))["title"][0]
    if not method.personal:
        raise CsiError(
            f"{method.plain} offers everybody the same, so it cannot tell who would want an item. "
            "Choose a personal method, such as csi."
        )
    if not source.stock.offered[item]:
        raise CsiError(f"{title} is left out of all lists, so it is offered to nobody.")
    alone = lister.offering(np.arange(width) == item)
    found = alone.rank_all(lister.scorer, split, 1, stage(progress, 0, 3))
    assert found.scores is not None
    users = np.flatnonzero(found.scores[:, 0].astype(np.float32) > 0)
    asked = replace(split, test=Rows.from_pairs(users, np.full(len(users), item), (count, width)))
    places = users
    if len(users):
        ranker = lister.offering(source.stock.offered)
        places = ranker.rank_all(lister.scorer, asked, 0, stage(progress, 1, 3)).positions
    order = np.lexsort((-found.scores[users, 0].astype(np.float32), places))[:size]
    users, places = users[order], places[order]
    lists, scores = found.lists[users], found.scores[users]
    reasons = reason_texts(lister, source, users, lists, scores, stage(progress, 2, 3))
    offer = _items(source, lists[:, 0]) | {"rank": places.tolist()}
    offer |= {} if source.for_people else {"score": scores[:, 0].tolist()}
    offer |= {"reason": reasons[:, 0].tolist()}
    who, columns = _who(source, network.user_ids[users].tolist(), offer)
    meanings = {
        source.headings.item: f"The {terms.item} to offer.",
        "title": "Its title.",
        "rank": f"Its place in this {terms.person}'s own list: 1 is the first that they would get.",
        "score": "The method's score, which settles equal places.",
        "reason": _about_reason(source),
    }
    purpose = (
        f"The {terms.people} in whose own lists {title} stands highest; rank is its place there."
        f"{' It is new to all of them.' * (split.visits is None)}"
        f"{' For nobody else is there a reason to offer it.' * (0 < len(users) < size)}"
    )
    return source.book(
        {"audience": who | offer},
        [("Sheet audience", purpose)],
        columns | {heading: meanings[heading] for heading in offer},
        lister,
        () if len(users) else (f"Nothing suggests that anybody would want {title}.",),
    )


def _without_history(source: SheetSource) -> list[str]:
    """Those whose rows were all returned, disliked or filtered out."""
    experiment = source.experiment
    if experiment.selection.sample_users is not None:
        return []
    return sorted(set(experiment.ratings.user_ids).difference(experiment.network.user_ids))


def _plain_lists(
    source: SheetSource, recipe: Recipe, people: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The newcomers' list and its reasons, less what each of these people has rated."""
    experiment, width = source.experiment, source.experiment.network.shape[1]
    length, none = min(recipe.length, width), np.zeros(0, int)
    if not people:
        return np.zeros((0, length), np.uint32), np.zeros((0, length), object)
    plain = replace(recipe, method=recipe.for_newcomers, include_rated=True)
    lister, _ = plain.fitted(experiment, few_users=True)
    barred = nothing = Rows.from_pairs(none, none, (len(people), width))
    if not (recipe.repeats or recipe.include_rated):
        theirs = replace(experiment.network, user_ids=np.array(people, object))
        barred = rated(theirs, [experiment.ratings], nothing)
    scorer = lister.model("serve newcomers").for_likes(nothing)
    alone = Split(barred, nothing, lister.split.tie_order, lister.split.fill_degrees)
    lists = lister.offering(source.stock.offered).rank_all(scorer, alone, length, silent).lists
    return lists, np.array([None, popular(lister, source)])[(lists < width).astype(int)]


def _who(
    source: SheetSource, ids: list[str], beside: Iterable[str]
) -> tuple[Table, dict[str, str]]:
    """The IDs and what else the data says of these people, and the meaning of each column."""
    user = source.headings.person
    table: Table = {user: ids}
    meanings = {user: f"The {source.terms.person}, as in the data."}
    for heading, texts in source.experiment.ratings.user_details.items():
        while heading.casefold() in {taken.casefold() for taken in (*table, *beside)}:
            heading = f"{user}_{heading}"
        table[heading], meanings[heading] = list(map(texts.get, ids)), "As in the data."
    return table, meanings


def _places(source: SheetSource, lists: np.ndarray, reasons: np.ndarray) -> Table:
    """Three columns for each place that some list fills."""
    table: Table = {}
    filled = (lists < source.experiment.network.shape[1]).any(axis=0)
    for place in np.flatnonzero(filled):
        columns = _items(source, lists[:, place]) | {"reason": reasons[:, place].tolist()}
        table |= {f"{heading}_{place + 1}": column for heading, column in columns.items()}
    return table


def _items(source: SheetSource, items: np.ndarray) -> Table:
    network = source.experiment.network
    ids = np.append(network.item_ids, np.array([None]))[items].tolist()
    titles = {"title": [network.titles.get(item, item) for item in ids]} if source.titled else {}
    return {source.headings.item: ids, **titles}


def _about_places(source: SheetSource) -> dict[str, str]:
    item = source.headings.item
    return {
        f"{item}_1, {item}_2, …": f"The {source.terms.items} to offer, the best first.",
        **({"title_1, title_2, …": "Their titles."} if source.titled else {}),
        "reason_1, reason_2, …": _about_reason(source),
    }


def _about_reason(source: SheetSource) -> str:
    return (
        f"The main reason, worded for the {source.terms.person} to read. “Popular” means that "
        f"their own {source.terms.likes} had no part in it."
    )
