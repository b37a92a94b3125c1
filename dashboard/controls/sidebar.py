"""The sidebar: the file, the everyday controls, and the expert settings."""

from dataclasses import replace
from functools import partial

import streamlit as st

from csi_core.checks import parse_seeds
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import declared
from csi_core.likes.threshold import like_text, propose_threshold, terms_of
from csi_core.methods import METHODS, Choice, parse_methods
from csi_core.results.about import filters_text, size_in_words
from csi_core.results.naming import method_name
from dashboard.controls import data_retention, expert, find_the_best, question, uploads
from dashboard.controls.fields import bound
from dashboard.controls.widgets import setting
from dashboard.jobs import ratings_job
from dashboard.markup import markdown, say
from dashboard.session import url
from dashboard.session.state import Files, Session


def show(session: Session) -> None:
    uploads.ratings_uploader(session)
    with st.container(gap="xxsmall", key="data_in_use"):
        _data_in_use(session)
    question.show(session)
    with st.container(horizontal=True, gap="xsmall", key="numbers"):
        what_counts = _threshold(session)
        setting(session, "length", max_value=url.LONGEST_LIST, help=None, width=106)
        if _seeds_matter(session):
            _seeds(session)
    if what_counts not in ("", session.ratings.report.verb):
        say(st.caption, f"What counts as a {terms_of(session.ratings).like}: {what_counts}.")
    specs, offered = _methods_in_play(session)
    choices = parse_methods(specs)
    with st.expander("Expert settings"):
        _methods(session, choices, offered)
        expert.show(session)
        st.markdown("**Find the best**")
        find_the_best.options(session)
        expert.parameters(session, choices)


def _data_in_use(session: Session) -> None:
    st.text(session.ratings.report.name)
    try:
        network = session.experiment().network
    except CsiError:
        st.caption("No likes at this threshold and these filters.")
    else:
        counts = terms_of(session.ratings)(size_in_words(*network.shape, len(network)))
        st.caption(", ".join(filter(None, [counts, filters_text(session.settings)])))
    if not session.is_demo:
        back = partial(ratings_job.ask_to_read, session, Files())
        st.button("Back to the demo data", on_click=back, type="tertiary", icon=":material/undo:")
    data_retention.offer_to_forget(session)


def _threshold(session: Session) -> str:
    """Returns what counts as a like, unless the number says it."""
    proposal = session.remembered(
        "proposal", session.files, lambda: propose_threshold(session.ratings)
    )
    if proposal.value is None:
        return like_text(session.ratings, None)
    chosen, are_amounts = session.settings.threshold, session.ratings.report.rows_are == "amounts"
    what = "A person's amounts of an item add up, and a total" if are_amounts else "A rating"
    bound(
        st.number_input,
        declared(Settings)["threshold"].label,
        "threshold",
        float(proposal.value if chosen is None else chosen),
        lambda new: session.change(threshold=None if new == proposal.value else new),
        step=1.0 if are_amounts else 0.5,
        format="%g",
        width=106,
        help=f"{what} at or above this counts; the rest are left out. "
        + markdown(f"Proposed: {proposal.value:g} ({proposal.reason})."),
    )
    counted = like_text(session.ratings, proposal.value if chosen is None else chosen)
    return counted if are_amounts else ""


def _methods_in_play(session: Session) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Those that are compared, and the keys of all that suit the data and the question."""
    try:
        experiment = session.experiment()
        settings = experiment.resolved(session.settings)
    except CsiError:
        return session.settings.methods, tuple(METHODS)
    return settings.methods, experiment.fitting(settings)


def _methods(session: Session, choices: list[Choice], offered: tuple[str, ...]) -> None:
    def changed(keys: list[str]) -> None:
        specs = [[c.spec for c in choices if c.method.key == key] or [key] for key in keys]
        session.change(methods=tuple(spec for group in specs for spec in group))

    chosen = list(dict.fromkeys(choice.method.key for choice in choices))
    options = [key for key in METHODS if key in (*offered, *chosen)]
    bound(
        st.multiselect,
        "Methods",
        "methods",
        chosen,
        changed,
        options=options,
        format_func=method_name,
        help="\n\n".join(f"**{method_name(key)}**: {METHODS[key].description}" for key in options),
    )


def _seeds_matter(session: Session) -> bool:
    """They do not when the hidden likes owe nothing to chance, as under a split by time."""
    try:
        return len(session.experiment().split_plans(replace(session.settings, seeds=(0, 1)))) > 1
    except CsiError:
        return True


def _seeds(session: Session) -> None:
    bound(
        st.text_input,
        declared(Settings)["seeds"].label,
        "seeds",
        url.seeds_text(session.settings.seeds),
        partial(_change_seeds, session),
        help=declared(Settings)["seeds"].help,
        width=106,
    )


def _change_seeds(session: Session, text: str) -> None:
    try:
        session.change(seeds=parse_seeds(text, url.MOST_SEEDS))
    except CsiError as error:
        session.record(notices=(str(error),))
