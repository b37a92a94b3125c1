"""Recommendations: three methods' lists side by side, with the reasons."""

from typing import Any

import streamlit as st

from csi_core.likes.threshold import terms_of
from csi_core.methods import parse_method
from csi_core.results.advice import Case
from csi_core.results.naming import method_name, refusals
from csi_core.sheets.recipe import spec_of
from csi_core.sheets.recommending import Lister, Person
from csi_core.words import Terms
from dashboard import markup
from dashboard.charts import list_cards
from dashboard.controls import name_lookup, one_person
from dashboard.controls.fields import kept
from dashboard.controls.widgets import grid
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.state import Session

FOR_USER, FOR_TITLES = "Somebody in the data", "Pick titles yourself"
_MATCHES_SHOWN, _LISTS_SHOWN = 6, 3


def show(session: Session) -> None:
    terms = terms_of(session.ratings)
    st.title(terms("What would one person be offered?"), anchor=False)
    specs, advised = _candidates(session)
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
    who = (_pick_user if mode == FOR_USER else _pick_titles)(session, terms, search, menus)
    with menus:
        shown = _three_of(specs)
    plan = one_person.first_plan(session) if hide else None
    with lists:
        if not who or not (listers := one_person.listers(session, shown, plan)):
            return
        first = listers[0]
        person = first.known(who) if mode == FOR_USER else first.newcomer(who)
        hidden = one_person.hidden_likes(first, person)
        remarks = {each: _remark(each, advised) for each in listers}
        st.html(list_cards.cards(remarks, person, length, set(hidden), terms))
        if mode == FOR_USER:
            _history(first, person, hidden, terms)


def _candidates(session: Session) -> tuple[list[str], str | None]:
    """The methods with the advised one first, then CSI and the rest by standing; and that one.
    After tuning, they have the values chosen on the first seed."""
    experiment = session.experiment()
    specs, advised = list(experiment.resolved(session.settings).methods), None
    if session.is_current and session.comparison:
        case = Case(session.comparison)
        specs = [spec_of(result) for result in case.standings.ranked if not result.outside]
        advised = spec_of(case.advised) if case.advised else None
    choices, refused = experiment.runnable(specs, 1, session.settings.repeats)
    with st.container():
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


def _query(what: str) -> str:
    return st.text_input(f"Search {what}", placeholder="Type part of a name, then Enter")


def _pick_user(session: Session, terms: Terms, search: Any, menus: Any) -> str:
    typical, directory = one_person.users(session)
    with search:
        query = _query(terms.people) if directory.needs_search else ""
    options = directory.options(query)
    if not query and typical not in options:
        options.insert(0, typical)
    user = kept(
        menus.selectbox,
        terms.person.capitalize(),
        f"user {session.data_token} {query}",
        next(iter(options), None) if query else typical,
        options=options,
        width=340,
        filter_mode="contains",
        placeholder="Nobody matches that",
    )
    return user or ""


def _pick_titles(session: Session, terms: Terms, search: Any, menus: Any) -> list[str]:
    names, directory = name_lookup.items(session)
    key = f"liked {session.data_token}"  # in another file the same ID is another item
    chosen = [item for item in session.control(key, []) if item in names]

    def pick(item: str) -> None:
        session.set_control(key, list(dict.fromkeys([*chosen, item])))

    with search:
        query = _query("titles")
        options = directory.options(query)
        with st.container(horizontal=True):
            for item in options[:_MATCHES_SHOWN] if query else []:
                label = markup.markdown(names[item])
                st.button(label, f"pick {item}", on_click=pick, args=[item], icon=":material/add:")
            if not options:
                st.info("No title matches that.")
    return kept(
        menus.multiselect,
        f"What you {terms.liked}",
        key,
        [],
        options=list(dict.fromkeys([*options, *chosen])),
        format_func=names.__getitem__,
        placeholder="Search above, or choose a few",
        filter_mode="contains",
        select_all=False,
    )


def _history(lister: Lister, person: Person, hidden: list[str], terms: Terms) -> None:
    network = lister.network
    liked = network.item_ids[person.liked].tolist()
    summary = f"What they {terms.liked}: {len(liked):,} known, {len(hidden):,} hidden"
    with st.expander(summary):
        titles = [network.titles.get(item, item) for item in hidden + liked]
        kinds = ["hidden"] * len(hidden) + ["known"] * len(liked)
        grid({"Title": titles, terms.like.capitalize(): kinds})


show(state.current())
