"""What one person would be offered: whom to show, and the methods fitted for them."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import streamlit as st

from csi_core.likes.splits import SplitPlan
from csi_core.words import Terms
from csi_core.workflow.sheets import Lister, Person, fitting
from dashboard import markup
from dashboard.controls import name_lookup
from dashboard.controls.fields import kept
from dashboard.controls.name_lookup import data_key
from dashboard.jobs import runner
from dashboard.session.state import Session

_TRIED, _PLACES, _MATCHES_SHOWN = 12, 10, 6


def first_plan(session: Session) -> SplitPlan:
    return session.experiment().resolved(session.settings).split_plans[0]


def _whom_to_show(fitted: Sequence[Lister]) -> str:
    """Among people with a history of the usual length, the one whose lists have the least in
    common. Those with a hit in any list come first, so no method is favoured."""
    first = fitted[0]
    users = _typical(first.split.train.degrees, first.split.test.degrees)

    def dullness(user: str) -> tuple[bool, int]:
        person = first.known(user)
        lists = [set(lister.top(person, _PLACES)["item"]) for lister in fitted]
        shared = sum(len(one & other) for one, other in combinations(lists, 2))
        return set().union(*lists).isdisjoint(hidden_likes(first, person)), shared

    return str(min(first.network.user_ids[users[:_TRIED]], key=dullness))


def _typical(known: np.ndarray, hidden: np.ndarray) -> np.ndarray:
    """People with a history and, if possible, hidden likes; the nearest to the median first."""
    users = np.flatnonzero(known * hidden if (known * hidden).any() else known)
    oddness = [np.abs(likes - np.ceil(np.median(likes))) for likes in (hidden[users], known[users])]
    return users[np.lexsort(oddness)]


def hidden_likes(lister: Lister, person: Person) -> list[str]:
    if person.user is None:
        return []
    return list(lister.network.item_ids[lister.split.test[person.user]].tolist())


def listers(
    session: Session, specs: tuple[str, ...], plan: SplitPlan | None
) -> list[Lister] | None:
    """Without a plan, they learn from all the likes."""
    how = specs, plan, session.settings.fill, session.settings.repeats
    task = fitting(session.experiment(), *how)
    return runner.result(session, runner.Job("listers", (data_key(session), how), task, spare=True))


def _query(what: str) -> str:
    return st.text_input(f"Search {what}", placeholder="Type part of a name, then Enter")


def pick_user(
    session: Session, terms: Terms, search: Any, menus: Any, fitted: Sequence[Lister] = ()
) -> str:
    """Pages share the choice. It starts on somebody for whom the `fitted` methods differ, and
    stays when those change. The search field and the menu are drawn in these two containers."""
    directory, settings = name_lookup.people(session), session.settings
    key = data_key(session), settings.split, settings.repeats
    if fitted:
        session.remembered("first person", key, partial(_whom_to_show, fitted))
    network = session.experiment().network
    typical = session.recalled("first person", key) or str(
        network.user_ids[_typical(network.user_degrees, network.user_degrees)[0]]
    )
    with search:
        query = _query(terms.people) if directory.needs_search else ""
    options = directory.options(query)
    if not query and typical not in options:
        options.insert(0, typical)
    # Streamlit keeps a menu's function, which therefore must not hold the ratings.
    labels = {each: name_lookup.person_label(session.ratings, each) for each in options}
    user = kept(
        menus.selectbox,
        terms.person.capitalize(),
        f"user {session.data_token} {query}",
        next(iter(options), None) if query else typical,
        options=options,
        format_func=labels.__getitem__,
        filter_mode="contains",
        placeholder="Nobody matches that",
    )
    return user or ""


def _titles_key(session: Session) -> str:
    return f"liked {session.data_token}"  # in another file the same ID is another item


def toggle_title(session: Session, item: str) -> None:
    """Add it to what `pick_titles` shows, or take it out."""
    chosen = session.control(_titles_key(session), [])
    others = [each for each in chosen if each != item]
    session.set_control(_titles_key(session), others if item in chosen else [*chosen, item])


def pick_titles(session: Session, terms: Terms, search: Any, menus: Any) -> list[str]:
    """Like `pick_user`, for the IDs of the items that the visitor likes."""
    (names, directory), key = name_lookup.items(session), _titles_key(session)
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
        placeholder="Search, or choose a few",
        filter_mode="contains",
        select_all=False,
    )
