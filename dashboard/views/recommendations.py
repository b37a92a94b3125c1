"""Recommendations: three methods' lists side by side, with the reasons."""

from typing import Any

import streamlit as st

from csi_core.likes.threshold import terms_of
from csi_core.methods import METHODS, parse_method
from csi_core.results.advice import Case, spec_of
from csi_core.results.naming import method_name, refusals
from csi_core.words import Terms
from csi_core.workflow.sheets import Lister, Person
from dashboard.charts import list_cards, look
from dashboard.controls import never_recommend, one_person
from dashboard.controls.fields import kept
from dashboard.controls.widgets import grid
from dashboard.jobs import comparison_job
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.state import Session

FOR_USER, FOR_TITLES = "Somebody in the data", "Pick titles yourself"
_LISTS_SHOWN = 3


def show(session: Session) -> None:
    terms = terms_of(session.ratings)
    st.title(terms("What would one person be offered?"), anchor=False)
    with st.container():
        specs, advised = _candidates(session)
    restrictions = never_recommend.current(session)
    mode = kept(
        st.radio,
        "For whom",
        "for",
        FOR_USER,
        options=[FOR_USER, FOR_TITLES],
        horizontal=True,
        label_visibility="collapsed",
    )
    search, menus, lists = st.container(), st.container(horizontal=True), st.container()
    whom = menus.container(width=340 if mode == FOR_USER else "stretch")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        length = kept(
            st.number_input,
            terms("Items to show"),
            "items shown",
            10,
            min_value=1,
            max_value=100,
            width=140,
        )
        hide = mode == FOR_USER and kept(
            st.toggle,
            terms("Hide some likes, and mark those found again"),
            "hide",
            True,
            help="The same as in the comparison, with its first seed.",
        )
    with menus:
        shown = _three_of(specs)
    plan = one_person.first_plan(session) if hide else None
    with lists:
        fitted = one_person.listers(session, shown, plan)
    listers = [lister.offering(restrictions.offered) for lister in fitted or ()]
    if mode == FOR_USER:
        who: Any = listers and one_person.pick_user(session, terms, search, whom, listers)
    else:
        who = one_person.pick_titles(session, terms, search, whom)
    if not (who and listers):
        return
    first = listers[0]
    person = first.known(who) if mode == FOR_USER else first.newcomer(who)
    hidden = one_person.hidden_likes(first, person)
    excluded = set(first.network.item_ids[restrictions.excluded].tolist())
    cards = (
        list_cards.card(
            method_name(lister.choice.spec),
            look.colour(lister.choice.spec),
            _remark(lister, advised),
            list_cards.offers(lister, person, length, terms, excluded),
            set(hidden),
            terms,
        )
        for lister in listers
    )
    with lists:
        say(st.warning, *restrictions.doubts)
        st.html(list_cards.side_by_side(cards))
        say(st.caption, *restrictions.notes)
        if mode == FOR_USER:
            _history(first, person, hidden, terms)


def _candidates(session: Session) -> tuple[list[str], str | None]:
    """The methods with the advised one first, then CSI and the rest by standing; and that one.
    After tuning, they have the values chosen on the first seed."""
    experiment = session.experiment()
    specs, advised = list(experiment.resolved(session.settings).methods), None
    if comparison := comparison_job.for_the_data_in_use(session):
        case = Case(comparison)
        advised = case.to_run.method if case.to_run else None
        ranked = [spec_of(result) for result in case.standings.ranked if not result.outside]
        known = (spec for spec in [advised, *ranked] if spec and spec.partition(":")[0] in METHODS)
        specs = list(dict.fromkeys(known)) or specs
    choices, refused = experiment.runnable(specs, 1, session.settings.repeats)
    say(st.warning, *refusals(refused))
    choices.sort(key=lambda choice: (choice.spec != advised, choice.method.key != "csi"))
    return list(dict.fromkeys(choice.spec for choice in choices)), advised


def _three_of(specs: list[str]) -> tuple[str, ...]:
    """The first method, one from a menu, and Most popular as the yardstick."""
    if len(specs) <= _LISTS_SHOWN:
        return tuple(specs)
    first, *others = specs
    last = "grm" if "grm" in others else others[1]
    others.remove(last)
    keys = [parse_method(spec).method.key for spec in specs]
    has_twins = len(set(keys)) < len(keys)
    middle = kept(
        st.selectbox,
        "Middle list",
        f"middle list {others}",
        others[0],
        options=others,
        format_func=lambda spec: method_name(spec, with_values=has_twins),
        width=340,
    )
    return first, str(middle), last


def _remark(lister: Lister, advised: str | None) -> str:
    if lister.choice.spec == advised:
        return "Advised"
    return "" if lister.choice.method.personal else "One ranking for everybody"


def _history(lister: Lister, person: Person, hidden: list[str], terms: Terms) -> None:
    network = lister.network
    liked = network.item_ids[person.liked].tolist()
    summary = f"What they {terms.liked}: {len(liked):,} known, {len(hidden):,} hidden"
    with st.expander(summary):
        titles = [network.titles.get(item, item) for item in hidden + liked]
        kinds = ["hidden"] * len(hidden) + ["known"] * len(liked)
        grid({"Title": titles, terms.like.capitalize(): kinds})


show(state.current())
