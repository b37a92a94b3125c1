"""The sheets of lists with one row a person."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from csi_core.compute.progress import Progress, silent, stage
from csi_core.compute.rows import Rows
from csi_core.likes.rated import rated
from csi_core.likes.splits import Split
from csi_core.results.tables import Table
from csi_core.sheets.names import in_natural_order
from csi_core.sheets.offers import Offers
from csi_core.sheets.options import SheetOptions
from csi_core.sheets.reasons import popular, reason_texts
from csi_core.sheets.sheet_set import SheetSet
from csi_core.sheets.source import SheetSource
from csi_core.words import counted

_MERGE = "When asked for a table, choose the sheet recommendations. Each heading is a field."


def for_each_person(source: SheetSource, options: SheetOptions, progress: Progress) -> SheetSet:
    """One row a person, for a mail merge, and one more list for newcomers."""
    (lister, progress), terms = source.lister(options, progress), source.terms
    network, width = lister.network, lister.network.shape[1]
    ids, length = network.user_ids, min(options.length, width)
    ranking = lister.lists(lister.scorer, lister.split, length, stage(progress, 0, 2))
    assert ranking.scores is not None
    users = in_natural_order(ids.tolist())
    users = users[source.restrictions.written_to(ids[users])]
    lists, scores = ranking.lists[users], ranking.scores[users]
    reasons = reason_texts(lister, source, users, lists, scores, stage(progress, 1, 2))
    is_personal = (scores.astype(np.float32) != 0) & (reasons != popular(lister, source))

    strangers = _without_history(source)
    their_lists, their_reasons = _plain_lists(source, options, strangers)
    lists = np.r_[lists, their_lists]
    places = _places(source, lists, np.r_[reasons, their_reasons])
    who, columns = person_columns(source, [*ids[users], *strangers], places)
    offers = Offers.of(network, lists, np.r_[is_personal, np.zeros(their_lists.shape, bool)])

    wanted = (
        f"are likely to want next time, whether or not they have {terms.liked} them before"
        if options.repeats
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
    newcomers = for_newcomers(source, options)
    sizes = (lists < width).sum(axis=1)
    short = int((sizes < sizes.max(initial=0)).sum())
    gaps = (
        f"{counted(short, 'list')} of {len(sizes):,} {'is' if short == 1 else 'are'} shorter than "
        "the rest, for lack of anything more to offer. A mail merge would leave gaps there.",
    )
    sheet_set = source.explained(
        {"recommendations": who | places, **newcomers.sheets},
        [
            ("Sheet recommendations", purpose),
            newcomers.about[0],
            *offers.lines(terms),
            ("Mail merge", _MERGE),
        ],
        columns | _about_places(source),
        lister,
        gaps if short else (),
    )
    return replace(sheet_set, offers=offers, appendix={"offered": offers.table(terms)})


def for_newcomers(
    source: SheetSource, options: SheetOptions, progress: Progress = silent
) -> SheetSet:
    """In the columns of `for_each_person`, so that one letter serves for both."""
    lists = _places(source, *_plain_lists(source, options, [""]))
    purpose = f"One list for everybody who has not {source.terms.liked} anything yet."
    return source.explained(
        {"newcomers": lists}, [("Sheet newcomers", purpose)], _about_places(source)
    )


def _without_history(source: SheetSource) -> list[str]:
    """Those whose rows were all returned, disliked or filtered out."""
    experiment = source.experiment
    if experiment.selection.sample_users is not None:
        return []
    ids = [*set(experiment.ratings.user_ids).difference(experiment.network.user_ids)]
    return [ids[at] for at in in_natural_order(ids) if ids[at] not in source.restrictions.not_to]


def _plain_lists(
    source: SheetSource, options: SheetOptions, people: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The newcomers' list and its reasons, less what each of these people has rated."""
    experiment, width = source.experiment, source.experiment.network.shape[1]
    length, none = min(options.length, width), np.zeros(0, int)
    if not people:
        return np.zeros((0, length), np.uint32), np.zeros((0, length), object)
    plain = replace(options, method=options.for_newcomers, include_rated=True)
    lister, _ = source.lister(plain, few_users=True)
    barred = nothing = Rows.from_pairs(none, none, (len(people), width))
    if not (options.repeats or options.include_rated):
        theirs = replace(experiment.network, user_ids=np.array(people, object))
        barred = rated(theirs, [experiment.ratings], nothing)
    scorer = lister.model("serve newcomers").for_likes(nothing)
    alone = Split(barred, nothing, lister.split.tie_order, lister.split.fill_degrees)
    lists = lister.lists(scorer, alone, length).lists
    return lists, np.array([None, popular(lister, source)])[(lists < width).astype(int)]


def person_columns(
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
        columns = item_columns(source, lists[:, place]) | {"reason": reasons[:, place].tolist()}
        table |= {f"{heading}_{place + 1}": column for heading, column in columns.items()}
    return table


def item_columns(source: SheetSource, items: np.ndarray) -> Table:
    network = source.experiment.network
    ids = np.append(network.item_ids, np.array([None]))[items].tolist()
    titles = {"title": [network.titles.get(item, item) for item in ids]} if source.titled else {}
    return {source.headings.item: ids, **titles}


def _about_places(source: SheetSource) -> dict[str, str]:
    item = source.headings.item
    return {
        f"{item}_1, {item}_2, …": f"The {source.terms.items} to offer, the best first.",
        **({"title_1, title_2, …": "Their titles."} if source.titled else {}),
        "reason_1, reason_2, …": about_reason(source),
    }


def about_reason(source: SheetSource) -> str:
    return (
        f"The main reason, worded for the {source.terms.person} to read. “Popular” means that "
        f"their own {source.terms.likes} had no part in it."
    )
