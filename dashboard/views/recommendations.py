"""Recommendations: the methods' lists side by side, with the reasons."""

from collections import Counter
from contextlib import suppress
from functools import partial
from html import escape

import numpy as np
import streamlit as st

from csi_core.compute.progress import stage
from csi_core.errors import CsiError
from csi_core.likes.network import Network
from csi_core.likes.splits import SplitPlan, make_split, whole_network
from csi_core.methods import parse_method
from csi_core.results import tables
from csi_core.saving import exports
from csi_core.studies import estimates
from csi_core.studies.recommending import Lister, Person, all_lists
from dashboard import markup
from dashboard.charts import look
from dashboard.controls import runs
from dashboard.controls.search import Directory
from dashboard.controls.widgets import download, grid, kept, say, section
from dashboard.visitor import state
from dashboard.visitor.run import Run
from dashboard.visitor.state import Session

FOR_USER, FOR_TITLES = "Pick a user", "Pick titles yourself"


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
    _everyone(visitor, specs, length)


def _specs(visitor: Session) -> tuple[str, ...]:
    """After tuning, with the values chosen on the first seed."""
    if visitor.is_current and visitor.comparison and visitor.settings.tune:
        tuned = (parse_method(r.name).fixing(r.parameters[0]) for r in visitor.comparison.results)
        return tuple(dict.fromkeys(choice.spec for choice in tuned))
    return visitor.settings.methods


def _data_key(visitor: Session) -> tuple[object, ...]:
    return visitor.files, visitor.files.titles, visitor.settings.selection


def _query(directory: Directory, what: str) -> str:
    if not directory.needs_search:
        return ""
    return st.text_input(f"Search {what}", placeholder="Type part of a name, then Enter")


def _for_user(visitor: Session, specs: tuple[str, ...], length: int) -> None:
    network, plan = visitor.experiment().network, visitor.settings.split_plans[0]
    make = partial(_users, network, plan)
    typical, directory = visitor.remembered("users", _data_key(visitor), make)
    query = _query(directory, "users")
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
    options = directory.options(_query(directory, "titles"))
    liked = st.multiselect(
        "Titles you like",
        list(dict.fromkeys([*options, *chosen])),
        format_func=names.__getitem__,
        placeholder="Choose a few",
        filter_mode="contains",
        select_all=False,
        **kept(key),
    )
    if liked and (listers := _listers(visitor, specs, None)):
        _side_by_side(listers, listers[0].newcomer(liked), length, set())


def _users(network: Network, plan: SplitPlan) -> tuple[str, Directory]:
    """A user to start with, and all users, with 2 before 10.

    Among the less busy half, whose likes can be read through, it is the one with most hidden.
    """
    ids, degrees = network.user_ids.tolist(), network.user_degrees
    hidden = np.zeros(len(ids))
    with suppress(CsiError):
        hidden = make_split(network, plan).test.degrees
    typical = ids[np.lexsort((hidden, degrees <= np.median(degrees), hidden > 0))[-1]]
    return typical, Directory(network.user_ids, ids, np.array([len(user) for user in ids]))


def _items(network: Network) -> tuple[dict[str, str], Directory]:
    names = {item: network.titles.get(item, item) for item in network.item_ids}
    uses = Counter(names.values())
    names = {item: name if uses[name] == 1 else f"{name} [{item}]" for item, name in names.items()}
    return names, Directory(network.item_ids, list(names.values()), -network.item_degrees)


def _listers(
    visitor: Session, specs: tuple[str, ...], plan: SplitPlan | None
) -> list[Lister] | None:
    experiment = visitor.experiment()

    def fit(run: Run) -> list[Lister]:
        network = experiment.network
        split = make_split(network, plan) if plan else whole_network(network)
        return [
            Lister(experiment, split, spec, few_users=True, progress=stage(run, index, len(specs)))
            for index, spec in enumerate(specs)
        ]

    key, needs = (
        (*_data_key(visitor), specs, plan),
        partial(estimates.of_fitting, experiment, specs),
    )
    return runs.result(
        visitor, runs.Job("listers", key, "Learning from the likes", fit, needs, spare=True)
    )


def _side_by_side(listers: list[Lister], person: Person, length: int, hidden: set[str]) -> None:
    cards = "".join(_card(lister, person, length, hidden) for lister in listers)
    st.html(f'<div class="lists">{cards}</div>')


def _card(lister: Lister, person: Person, length: int, hidden: set[str]) -> str:
    listed, entries = lister.top(person, length), []
    for row, reasons in zip(
        tables.records(listed), lister.reasons(person, listed["item"]), strict=True
    ):
        likes = [
            why["title"]
            for why in tables.records({k: v[:2] for k, v in reasons.items()})
            if why["contribution"] > 0
        ]
        if not lister.personal:
            why = "Because it is popular"
        elif likes:
            why = f"Because you liked {' and '.join(likes)}"
        else:
            why = "None of your likes leads to it"
        hit = row["item"] in hidden
        entries.append(
            f'<li class="{"hit" if hit else ""}"><b>{row["rank"]}. {escape(row["title"])}</b>'
            f"<small>{'✓ A hidden like · ' if hit else ''}Liked by {row['popularity']:,}</small>"
            f"<small>{escape(why)}</small></li>"
        )
    found = len(hidden.intersection(listed["item"]))
    tally = f"<small>Finds {found} of {len(hidden)} hidden likes</small>" if hidden else ""
    return (
        f'<section style="--method: {look.colour(lister.choice.spec)}">'
        f"<header>{escape(lister.choice.label)}{tally}</header>"
        f"<ol>{''.join(entries) or '<li>Every item is already liked.</li>'}</ol></section>"
    )


def _everyone(visitor: Session, specs: tuple[str, ...], length: int) -> None:
    section("Lists for everyone", "Every user's list from every method, learnt from all the likes.")
    key, experiment = (*_data_key(visitor), specs, length), visitor.experiment()

    def make(run: Run) -> bytes:
        parts = []
        for index, spec in enumerate(specs):
            table = all_lists(experiment, spec, length, stage(run, index, len(specs)))
            parts.append({"method": [spec] * len(table["user"])} | table)
        return exports.table_bytes(tables.stacked(parts), ".csv", "")

    needs = partial(estimates.of_all_lists, experiment, specs, length)
    job = runs.Job("lists", key, "Making the lists", make, needs, "Make all lists")
    if content := runs.result(visitor, job):
        download("Download all lists", lambda: content, "recommendations.csv", type="primary")


show(state.session())
