"""Explore: a map of the catalogue with its taste groups, and a portrait of the data."""

from functools import partial

import numpy as np
import streamlit as st

from csi_core.likes.network import Network
from csi_core.likes.threshold import terms_of
from csi_core.methods.plugins import BUILT_IN
from csi_core.results.advice import Case
from csi_core.words import Terms, counted
from csi_core.workflow import exploring
from csi_core.workflow.exploring import CSI, Portrait, TasteMap, Tastes, short_title
from csi_core.workflow.sheets import fitting
from dashboard.charts import data_charts, look, match_cards, taste_map
from dashboard.charts.taste_map import Mark
from dashboard.controls import doubts, name_lookup, never_recommend, one_person, seeing
from dashboard.controls.fields import kept
from dashboard.controls.widgets import chart, grid, section
from dashboard.jobs import runner
from dashboard.markup import markdown, say
from dashboard.session import state
from dashboard.session.state import Session

ITEM, PERSON, TITLES = "One title", "Somebody in the data", "Pick titles yourself"
_MATCHES, _LISTED, _FANS_LISTED = 6, 8, 1000
Shown = tuple[list[str], list[Mark]]  # the liked items, and the labels


def show(session: Session) -> None:
    network, terms = session.experiment().network, terms_of(session.ratings)
    key = name_lookup.data_key(session)
    st.html(match_cards.STYLE)
    st.title(terms("What was liked?"), anchor=False)
    top = st.container()  # filled last, so that the portrait does not wait for the map
    make = partial(exploring.portray, session.ratings, network)
    _portrait(session, network, session.remembered("portrait", key, make), terms)
    with top:
        job = runner.Job("map", key, exploring.mapping(network), spare=True)
        if (drawn := runner.result(session, job)) and drawn.tastes.names:
            _map(session, network, drawn, terms)
        elif drawn:
            st.space("xsmall")
            say(st.info, drawn.tastes.verdict(terms))


def _map(session: Session, network: Network, drawn: TasteMap, terms: Terms) -> None:
    tastes = drawn.tastes
    which = "" if len(tastes.items) == network.shape[1] else "best-known "
    groups = f"{len(tastes.names)} {'loose ' * tastes.are_loose}taste groups"
    st.markdown(
        terms(
            f"The {len(tastes.items):,} {which}items fall into **{groups}**. Items that are often "
            "liked together lie close together. Click a dot."
        )
    )
    menus = st.container(horizontal=True, vertical_alignment="bottom", gap="medium")
    with menus:
        modes = [ITEM, PERSON, TITLES]
        mode = kept(st.radio, "Show on the map", "on map", ITEM, options=modes, horizontal=True)
    search = st.container()
    picture, beside = st.columns([13, 7])  # a narrower list would wrap below on a laptop
    with beside:
        if mode == ITEM:
            item = seeing.chosen_item(session, "mapped")
            with menus:
                seeing.item_menu(session, "mapped", "Search for a title", item)
            shown = None if item is None else _one_item(session, item, tastes, terms)
        else:
            pick = one_person.pick_user if mode == PERSON else one_person.pick_titles
            who = pick(session, terms, search, menus)
            shown = _two_lists(session, who, tastes, terms) if who else None
        if shown is None:
            remarks = exploring.typical_categories(session.ratings, network, tastes)
            st.html(taste_map.legend(tastes, remarks, terms))
    with picture:
        drawing = taste_map.drawing(network, drawn, terms, *(shown or ()))
        seeing.scripted("taste_map", drawing, partial(_clicked, session))
    legend = f"A larger dot has more {terms.fan}s. The map is made from the likes alone."
    st.caption(f"{terms(legend)} {tastes.verdict(terms)}")


def _clicked(session: Session, item: str) -> None:
    if session.control("on map") == TITLES:
        one_person.toggle_title(session, item)
    else:
        session.set_control("on map", ITEM)
        seeing.choose_item(session, "mapped", item)


def _one_item(session: Session, item: str, tastes: Tastes, terms: Terms) -> Shown:
    network = session.experiment().network
    matches = exploring.matches_of(network, item)
    best = matches.among(tastes.items).top(CSI, _MATCHES)
    is_off = "" if matches.liked in tastes.items else ", too few for a place on the map"
    st.markdown(f"**{markdown(matches.title)}** has {counted(matches.fans, terms.fan)}{is_off}.")
    rows = [(match.title, match_cards.in_common(match, terms)) for match in best]
    st.html(taste_map.offers("csi", rows, "Its best matches on the map, by"))
    if st.button("How are matches found?", icon=":material/arrow_forward:"):
        seeing.choose_item(session, "example", item)
        st.switch_page(doubts.VIEWS / "how_it_works.py")
    fans = network.users[network.items == matches.liked]
    fans = fans[np.argsort(-network.user_degrees[fans], kind="stable")[:_FANS_LISTED]]
    with st.expander(f"Its {'most active ' * (len(fans) < matches.fans)}{terms.fan}s"):
        names = [exploring.person_name(session.ratings, user) for user in network.user_ids[fans]]
        grid({terms("Person"): names, terms("Likes"): network.user_degrees[fans].tolist()})
    marks = [Mark(m.item, short_title(m.title), look.colour("csi"), "match") for m in best]
    return [item], [Mark(item, short_title(matches.title), taste_map.LIKED, "chosen"), *marks]


def _two_lists(
    session: Session, who: str | list[str], tastes: Tastes, terms: Terms
) -> Shown | None:
    """For a person, or for a list of liked items. The lists hold new items only."""
    experiment, specs = session.experiment(), (_rival(session), "csi")
    task = fitting(experiment, specs, None, "popular", False)
    job = runner.Job("mapped lists", (name_lookup.data_key(session), specs), task, spare=True)
    if not (listers := runner.result(session, job)):
        return None
    network = experiment.network
    person = listers[0].known(who) if isinstance(who, str) else listers[0].newcomer(who)
    liked, on_map = network.item_ids[person.liked].tolist(), {*network.item_ids[tastes.items]}
    missing = len({*liked} - on_map)
    st.caption(
        f"The outlined dots were {terms.liked}. The numbers show what each method would offer. "
        + (
            f"The map lacks {missing:,} of the {counted(len(liked), terms.like)}."
            if missing
            else ""
        )
    )
    marks = [
        Mark(item, short_title(network.titles.get(item, item)), taste_map.LIKED, "match")
        for item in (liked if len(liked) <= _LISTED else [])
    ]
    stock = never_recommend.current(session)
    say(st.caption, *stock.doubts, *stock.notes)
    for lister in listers:
        spec, top = lister.choice.spec, lister.offering(stock.offered).top(person, _LISTED)
        if not top["item"]:  # as in a survey that asks everybody about everything
            st.info("Nothing is left to offer, since a list holds nothing that was already rated.")
            break
        remarks = ["" if item in on_map else "not on the map" for item in top["item"]]
        st.html(taste_map.offers(spec, zip(top["title"], remarks, strict=True)))
        for rank, item in enumerate(top["item"], 1):
            marks.append(Mark(item, str(rank), look.colour(spec), "rank"))
    return liked, marks


def _rival(session: Session) -> str:
    """The method to set beside CSI: the advised one if it offers personal lists of new items."""
    comparison = session.comparison if session.is_current else None
    advice = Case(comparison).to_run if comparison and not comparison.settings.repeats else None
    key = advice.method.partition(":")[0] if advice else ""
    return advice.method if advice and advice.personal and key in BUILT_IN - {"csi"} else "nbi"


def _portrait(session: Session, network: Network, portrait: Portrait, terms: Terms) -> None:
    people, items = network.shape
    section(
        "The data at a glance",
        f"It has {counted(people, terms.person, terms.people)} and "
        f"{counted(items, terms.item)} {portrait.span}".strip()
        + f". In the rankings, a repeated {terms.like} counts once.",
    )
    st.html(data_charts.ranked_bars(portrait.rankings(terms)))
    if portrait.activity and len(portrait.activity.counts) > 1:
        chart(data_charts.activity_bars(portrait.activity, terms), "activity")
    _spread(session, network, terms)


def _spread(session: Session, network: Network, terms: Terms) -> None:
    values, threshold = session.ratings.values, network.threshold
    if values is not None and threshold is not None:
        are_amounts = session.ratings.report.rows_are == "amounts"
        added = "Added up for each person and item, less returns. " * are_amounts
        section(
            "The amounts" if are_amounts else "The ratings",
            terms(f"{added}Those from the threshold up count as likes. Move it in the sidebar."),
        )
        make = partial(data_charts.rating_histogram, values, threshold, are_amounts, terms)
        chart(session.remembered("histogram", (session.files, threshold), make), "histogram")
    with st.expander(terms("How the likes are spread")):
        usual = "Usually a few people and items have most of the likes. Both axes are logarithmic."
        st.caption(terms(usual))
        users, items = st.columns(2, gap="medium")
    with users:
        chart(data_charts.degree_distribution(network.user_degrees, "user", terms), "user_degrees")
    with items:
        chart(data_charts.degree_distribution(network.item_degrees, "item", terms), "item_degrees")


show(state.current())
