"""Who wins where: two methods head to head, down to one person's two lists."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from csi_core.results import tables
from csi_core.results.advice import Case
from csi_core.results.findings import Findings
from csi_core.results.head_to_head import Gap, HeadToHead
from csi_core.results.naming import full_name, short_name
from csi_core.words import counted
from csi_core.workflow import head_to_head
from csi_core.workflow.exploring import grouping, person_name
from dashboard.charts import head_to_head_charts, list_cards
from dashboard.charts.head_to_head_charts import bar_name
from dashboard.controls import name_lookup
from dashboard.controls.fields import kept
from dashboard.controls.name_lookup import data_key
from dashboard.controls.widgets import grid
from dashboard.jobs import comparison_job, runner
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.state import Session

_MOST_ROWS, _TABLE_HEIGHT = 500, 213
_SHOWN = "who wins shows"
_LEAD_INS = {
    "Category": "the category",
    "Taste group": "the taste group",
    "Popularity": "items in the group",
    "Activity": "people in the group",
}


def show(session: Session) -> None:
    st.title("Who wins where?", anchor=False)
    if not (comparison := comparison_job.results(session)):
        return
    if len(comparison.results) < 2:
        st.info("This page sets two methods against each other. Add one under Expert settings.")
        return
    duel, terms = _choose(comparison), comparison.terms
    has_data = session.is_current and bool(comparison.hidden)
    summary = st.container(key="summary")
    sections = _sections(session, duel, has_data)
    ours, theirs = _names(duel)
    outcomes = f"{ours} finds more", "Both find as many", f"{theirs} finds more"
    people = dict(zip(outcomes, duel.outcomes, strict=True))
    gaps = {bar_name(title, gap): gap for title, own in sections.items() for gap in own}
    options = [*people, *gaps]
    chosen = session.control(_SHOWN)
    if chosen not in options:
        chosen = max(outcomes, key=lambda name: (people[name].any(), name != outcomes[1]))
    with summary:
        for lists in (result for result in (duel.method, duel.rival) if result.doubted):
            say(st.warning, f"The lists “{lists.label}” prove nothing, since {lists.doubted}.")
        weakest = duel.weakest_spot({terms(_LEAD_INS[key]): own for key, own in sections.items()})
        say(st.markdown, f"{_tally(duel)} {weakest}")
    bars, details = st.columns(2, gap="medium")
    with bars:
        st.caption(terms("Click a bar to see the people or items behind it."))
        _clickable(session, head_to_head_charts.outcomes(duel, outcomes, chosen), "outcomes")
        _clickable(session, head_to_head_charts.gaps(duel, sections, chosen), "gaps")
        say(st.caption, _key_to_the_bars(duel))
    with details:
        chosen = kept(st.selectbox, "Show", _SHOWN, chosen, options=options)
        gap = gaps.get(chosen)
        if gap is None:
            _people(session, duel, people[chosen], -1 if chosen == outcomes[2] else 1, has_data)
        elif gap.people is not None:
            _people(session, duel, gap.people, gap.lead, has_data)
        elif gap.items is not None:
            _items(session, duel, gap)
        else:
            st.info(terms("To list the items, run this comparison again on its data."))


def _choose(comparison: Findings) -> HeadToHead:
    """It starts on the best personal method against the bestsellers; for CSI, against the NBI
    that it corrects."""
    case = Case(comparison)
    names = {result.name: full_name(comparison, result) for result in case.standings.ranked}
    menu = partial(kept, st.selectbox, format_func=names.__getitem__, width=320)
    with st.container(horizontal=True):
        first = (case.personal or case.standings.leader).name
        method = menu("Method", "who wins method", first, options=list(names))
        others = [name for name in names if name != method]
        usual = "nbi" * (method == "csi"), case.plain and case.plain.name
        second = next((name for name in usual if name in others), others[0])
        rival = menu("Against", "who wins rival", second, options=others)
    return HeadToHead.of(comparison, method, rival)


def _names(duel: HeadToHead) -> list[str]:
    return [short_name(duel.comparison, result) for result in (duel.method, duel.rival)]


def _tally(duel: HeadToHead) -> str:
    (ours, theirs), terms = _names(duel), duel.comparison.terms
    wins, ties, losses = (int(mask.sum()) for mask in duel.outcomes)
    told = (
        f"“{ours}” finds more hidden {terms.likes} than “{theirs}” for "
        f"{counted(wins, terms.person, terms.people)}, fewer for {losses:,}, and as many for "
        f"{ties:,}."
    )
    case, pair = Case(duel.comparison), (duel.method, duel.rival)
    if not any(case.standings.beats(each, case.without_taste(each)[0]) for each in pair):
        return f"{told} Neither does clearly better than blind guessing."
    is_sure = case.standings.beats(*pair) or case.standings.beats(*pair[::-1])
    return told + " Overall, the difference could be luck." * (not is_sure and wins + losses > 0)


def _key_to_the_bars(duel: HeadToHead) -> str:
    (ours, theirs), comparison = _names(duel), duel.comparison
    seeds = len(comparison.run_seeds)
    return (
        f"A bar goes right where “{ours}” finds more, and left where “{theirs}” does. A hollow bar "
        f"could be luck. The figures are the shares of the hidden {comparison.terms.likes} that "
        f"each finds."
        + f" The counts are totals of {seeds} tests, one for each seed."
        * (seeds > 1)
    )


def _sections(session: Session, duel: HeadToHead, has_data: bool) -> dict[str, list[Gap]]:
    title, groups = _item_groups(session) if has_data else ("", {})

    def measured() -> dict[str, list[Gap]]:
        likes = session.experiment().network.item_degrees if has_data else None
        own = sorted(duel.by_items(groups), key=lambda gap: -gap.lead) if groups else []
        found = {
            title: own,
            "Popularity": duel.by_popularity(likes),
            "Activity": duel.by_activity(),
        }
        return {name: gaps for name, gaps in found.items() if gaps}

    key = duel.comparison, duel.method, duel.rival, has_data, tuple(groups)
    return session.remembered("gaps", key, measured)


def _item_groups(session: Session) -> tuple[str, Mapping[str, np.ndarray]]:
    """The data's own categories, or else the taste groups, if there are any."""
    network, key = session.experiment().network, data_key(session)
    make = partial(head_to_head.category_masks, session.ratings, network)
    if categories := session.remembered("categories", key, make):
        return "Category", categories
    tastes = runner.result(session, runner.Job("taste groups", key, grouping(network), spare=True))
    if tastes and not tastes.names:
        st.caption("This data has no categories, and no clear taste groups were found in it.")
    return "Taste group", head_to_head.taste_masks(tastes, network) if tastes else {}


def _clickable(session: Session, figure: go.Figure, key: str) -> None:
    def clicked() -> None:
        for point in st.session_state[key].selection.points[:1]:
            session.set_control(_SHOWN, point["customdata"][0])

    config = {"displayModeBar": False}
    st.plotly_chart(figure, key=key, on_select=clicked, selection_mode="points", config=config)


def _by_lead(counts: np.ndarray, members: np.ndarray, side: float) -> np.ndarray:
    """The tested members who differ most in the direction of `side`; then those with most hits."""
    hidden, hits, rival_hits = counts
    tested = np.flatnonzero(members & (hidden > 0))
    leads = (hits - rival_hits)[tested] * (1 if side >= 0 else -1)
    return tested[np.lexsort((-hidden[tested], -hits[tested], -leads))]


def _counts(duel: HeadToHead, who: str, names: Sequence[str], counts: np.ndarray) -> tables.Table:
    headings = "Hidden", *(f"{name} finds" for name in _names(duel))
    return {who: list(names)} | dict(zip(headings, counts.tolist(), strict=True))


def _widths(names: Sequence[str]) -> dict[Any, Any]:
    widths = min(max(20 + 6 * max(map(len, names), default=0), 65), 180), 55, 120, 120
    return {place: st.column_config.Column(width=width) for place, width in enumerate(widths, 1)}


def _items(session: Session, duel: HeadToHead, gap: Gap) -> None:
    assert gap.items is not None
    network, terms = session.experiment().network, duel.comparison.terms
    items = _by_lead(duel.by_item, gap.items, gap.lead)
    shown = items[:_MOST_ROWS]
    titles = [network.titles.get(item, item) for item in network.item_ids[shown]]
    table = _counts(duel, terms("Item"), titles, duel.by_item[:, shown])
    grid(table, height=min(563, 38 + 35 * len(shown)), column_config=_widths(titles))
    st.caption(_how_many(counted(len(items), terms.item), len(items)))


def _how_many(all_of_them: str, count: int) -> str:
    some = f"The first {_MOST_ROWS} of " * (count > _MOST_ROWS)
    return f"{some}{all_of_them}, with the largest difference first."


def _people(
    session: Session, duel: HeadToHead, members: np.ndarray, side: float, has_data: bool
) -> None:
    comparison, terms = duel.comparison, duel.comparison.terms
    find = terms("Find a person")
    hint = f"{find} by {'name or ' * (has_data and bool(session.ratings.user_details))}ID"
    about = f"{find} {session.data_token}"
    query = kept(st.text_input, find, about, "", placeholder=hint, label_visibility="collapsed")
    if query := query.strip():
        matching = name_lookup.people(session).options(query) if has_data else [query]
        members = np.isin(np.array(comparison.user_ids, object), matching)
    if not len(users := _by_lead(duel.by_person, members, side)):
        st.info(terms("Nobody with a hidden like matches that." if query else "Nobody is here."))
        return
    shown = users[:_MOST_ROWS]
    ids = [comparison.user_ids[user] for user in shown]
    names = [person_name(session.ratings, user) for user in ids] if has_data else ids
    picked: Any = st.dataframe(
        tables.frame(_counts(duel, terms("Person"), names, duel.by_person[:, shown])),
        hide_index=True,
        column_config=_widths(names),
        height=min(_TABLE_HEIGHT, 38 + 35 * len(shown)),
        key=f"people {hash((*ids, duel.method.name, duel.rival.name))}",
        on_select="rerun" if has_data else "ignore",
        selection_mode="single-cell",
    )
    how_many = _how_many(counted(len(users), terms.person, terms.people), len(users))
    if not has_data:
        st.caption(f"{how_many} To see their lists, run this comparison again on its data.")
        return
    st.caption(f"{how_many} Click one to see both lists.")
    row = next((row for row, _ in picked["selection"]["cells"]), 0)
    _both_lists(session, duel, int(shown[row]), names[row])


def _both_lists(session: Session, duel: HeadToHead, user: int, name: str) -> None:
    comparison, pair = duel.comparison, (duel.method, duel.rival)
    experiment, run, terms = session.experiment(), duel.clearest_run(user), comparison.terms
    task = head_to_head.lists_as_judged(experiment, comparison, pair, run, session.files.lists)
    job = runner.Job("both lists", (data_key(session), pair, run), task, spare=True)
    if (sources := runner.result(session, job)) is None:
        return
    hidden = set(experiment.network.item_ids[comparison.hidden[run][user]].tolist())
    length, cards = comparison.settings.length, []
    for title, colour, source in zip(
        _names(duel), head_to_head_charts.colours(duel), sources, strict=True
    ):
        if isinstance(source, head_to_head.FixedLists):
            titles, own = experiment.network.titles, source.of(user, length)
            offers = [list_cards.Offer(at, item, titles.get(item, item)) for at, item in own]
        else:
            person = source.known(comparison.user_ids[user])
            offers = list_cards.offers(source, person, length, terms)
        cards.append(list_cards.card(title, colour, "", offers, hidden, terms, only_hits_after=10))
    who = name if name != comparison.user_ids[user] else f"{terms.person} {name}"
    seeds = comparison.run_seeds
    seed = f" on seed {seeds[run]}, the clearest of the {len(seeds)}" * (len(seeds) > 1)
    rest = " After the tenth place, only hits are shown." * (length > 10)
    say(st.markdown, f"The lists of {who}{seed}.{rest}")
    st.html(list_cards.side_by_side(cards))


show(state.current())
