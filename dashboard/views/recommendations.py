"""Recommendations: the methods' lists side by side, with the reasons."""

from collections import Counter
from functools import partial

import numpy as np
import streamlit as st

from csi_core.compute.progress import stage
from csi_core.errors import CsiError
from csi_core.likes.network import Network
from csi_core.likes.splits import SplitPlan, make_split, whole_network
from csi_core.methods import Choice, parse_method
from csi_core.studies import estimates
from csi_core.studies.recommending import Lister, Person, typical_user
from dashboard import markup
from dashboard.charts import list_cards
from dashboard.controls import takeaway
from dashboard.controls.name_lookup import Directory
from dashboard.controls.widgets import grid, kept, section
from dashboard.markup import say
from dashboard.steering import jobs
from dashboard.visitor import state
from dashboard.visitor.background import Run
from dashboard.visitor.state import Session

FOR_USER, FOR_TITLES = "Pick a user", "Pick titles yourself"
EVERY_METHOD = "Every method"
_MATCHES_SHOWN = 6


def show(visitor: Session) -> None:
    st.title("What would each method recommend?", anchor=False)
    say(st.caption, f"On {visitor.ratings.report.name}.")
    experiment = visitor.experiment()
    choices, refused = experiment.runnable(_specs(visitor), depth=1)
    specs = tuple(choice.spec for choice in choices)
    with st.container():
        say(st.warning, *refused.values())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        mode = st.radio("For whom", [FOR_USER, FOR_TITLES], horizontal=True, **kept("for"))
        length = st.number_input("Items to show", 1, 100, 10, width=140, **kept("shown"))
    with st.container():
        (_for_user if mode == FOR_USER else _for_titles)(visitor, specs, length)
    _take_away(visitor, choices, length)


def _specs(visitor: Session) -> tuple[str, ...]:
    """After tuning, with the values chosen on the first seed."""
    if visitor.is_current and visitor.comparison and visitor.settings.tune:
        tuned = (parse_method(r.name).fixing(r.parameters[0]) for r in visitor.comparison.results)
        return tuple(dict.fromkeys(choice.spec for choice in tuned))
    return visitor.settings.methods


def _data_key(visitor: Session) -> tuple[object, ...]:
    return visitor.files, visitor.files.titles, visitor.settings.selection


def _query(what: str) -> str:
    return st.text_input(f"Search {what}", placeholder="Type part of a name, then Enter")


def _for_user(visitor: Session, specs: tuple[str, ...], length: int) -> None:
    network, plan = visitor.experiment().network, visitor.settings.split_plans[0]
    make = partial(_users, network, plan)
    typical, directory = visitor.remembered("users", (_data_key(visitor), plan), make)
    query = _query("users") if directory.needs_search else ""
    options = directory.options(query)
    if not query and typical not in options:
        options.insert(0, typical)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        user = st.selectbox(
            "User",
            options,
            0 if query else options.index(typical),
            width=240,
            filter_mode="contains",
            **kept(f"user {visitor.data_token} {query}"),
        )
        hide = st.toggle(
            "Hide some likes, and mark those found again",
            True,
            help="The likes hidden by the comparison's first seed.",
            **kept("hide"),
        )
    if user is None:
        st.info("No user matches that.")
        return
    listers = _listers(visitor, specs, plan if hide else None)
    if not listers:
        return
    person = listers[0].known(user)
    assert person.user is not None
    hidden = network.item_ids[listers[0].split.test[person.user]].tolist()
    liked = network.item_ids[person.liked].tolist()
    summary = f"What user {user} likes: {len(liked):,} known, {len(hidden):,} hidden"
    with st.expander(markup.markdown(summary)):
        titles = [network.titles.get(item, item) for item in hidden + liked]
        grid({"Title": titles, "Like": ["hidden"] * len(hidden) + ["known"] * len(liked)})
    _side_by_side(listers, person, length, set(hidden))


def _for_titles(visitor: Session, specs: tuple[str, ...], length: int) -> None:
    network = visitor.experiment().network
    names, directory = visitor.remembered("items", _data_key(visitor), partial(_items, network))
    key = f"liked {visitor.data_token}"  # in another file the same ID is another item
    chosen = [item for item in visitor.choices.get(key, []) if item in names]
    query = _query("titles")
    options = directory.options(query)

    def pick(item: str) -> None:
        st.session_state[key] = visitor.choices[key] = list(dict.fromkeys([*chosen, item]))

    with st.container(horizontal=True):
        for item in options[:_MATCHES_SHOWN] if query else []:
            label = markup.markdown(names[item])
            st.button(label, f"pick {item}", on_click=pick, args=[item], icon=":material/add:")
        if not options:
            st.info("No title matches that.")
    liked = st.multiselect(
        "Titles you like",
        list(dict.fromkeys([*options, *chosen])),
        format_func=names.__getitem__,
        placeholder="Search above, or choose a few",
        filter_mode="contains",
        select_all=False,
        **kept(key),
    )
    if liked and (listers := _listers(visitor, specs, None)):
        _side_by_side(listers, listers[0].newcomer(liked), length, set())


def _users(network: Network, plan: SplitPlan) -> tuple[str, Directory]:
    """A user to start with, and all users, with 2 before 10."""
    ids = network.user_ids.tolist()
    try:
        split = make_split(network, plan)
    except CsiError:
        split = whole_network(network)
    return ids[typical_user(split)], Directory(
        network.user_ids, ids, np.array([len(user) for user in ids])
    )


def _items(network: Network) -> tuple[dict[str, str], Directory]:
    names = {item: network.titles.get(item, item) for item in network.item_ids}
    uses = Counter(names.values())
    names = {item: name if uses[name] == 1 else f"{name} [{item}]" for item, name in names.items()}
    return names, Directory(network.item_ids, list(names.values()), -network.item_degrees)


def _listers(
    visitor: Session, specs: tuple[str, ...], plan: SplitPlan | None
) -> list[Lister] | None:
    """One for each method, and last Most popular, which the others are set against."""
    experiment, fill = visitor.experiment(), visitor.settings.fill

    def fit(run: Run) -> list[Lister]:
        network, listers = experiment.network, []
        split = make_split(network, plan) if plan else whole_network(network, fill)
        for index, spec in enumerate([*specs, "grm"]):
            progress = stage(run, index, len(specs) + 1)
            listers.append(Lister(experiment, split, spec, few_users=True, progress=progress))
            split = listers[-1].split  # it now knows what each person has rated
        return listers

    key, needs = (
        (*_data_key(visitor), specs, plan, fill),
        partial(estimates.of_fitting, experiment, specs),
    )
    return jobs.result(
        visitor, jobs.Job("listers", key, "Learning from the likes", fit, needs, spare=True)
    )


def _side_by_side(listers: list[Lister], person: Person, length: int, hidden: set[str]) -> None:
    *shown, popular = listers
    verb = state.session().ratings.report.verb or ""
    verb = verb if verb.isalpha() else "liked"  # not a phrase such as "in the basket"
    st.html(list_cards.cards(shown, popular, person, length, hidden, verb))


def _take_away(visitor: Session, choices: list[Choice], length: int) -> None:
    section("To take away", "Learnt from all the likes, with titles.")
    names = {choice.spec: f"{choice.method.plain} ({choice.label})" for choice in choices}
    searched = visitor.is_current and visitor.comparison and visitor.comparison.search
    spec = st.selectbox(
        "Method",
        [*names, EVERY_METHOD],
        0 if searched else len(names),  # a search puts its choice first
        lambda spec: names.get(spec, spec),
        width=420,
    )
    takeaway.offer(visitor, list(names) if spec == EVERY_METHOD else [str(spec)], length)


show(state.session())
