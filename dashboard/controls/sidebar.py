"""The sidebar: the file, the everyday controls, and the expert settings."""

from functools import partial

import streamlit as st

from csi_core.checks import parse_seeds
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import declared
from csi_core.likes.threshold import like_text, propose_threshold
from csi_core.methods import METHODS, Choice, parse_methods
from csi_core.reading.demo import DEMO_CREDIT
from csi_core.results.about import filters_text, size_in_words
from dashboard.controls import data_retention, expert, uploads
from dashboard.controls.widgets import bound, setting
from dashboard.markup import say
from dashboard.steering import ratings_job
from dashboard.visitor import url
from dashboard.visitor.state import Files, Session


def show(visitor: Session) -> None:
    uploads.ratings_uploader(visitor)
    with st.container(border=True, gap="xsmall"):
        _data_in_use(visitor)
    _threshold(visitor)
    setting(visitor, "length", max_value=url.LONGEST_LIST)
    _seeds(visitor)
    choices = parse_methods(visitor.settings.methods)
    _methods(visitor, choices)
    with st.expander("Expert settings"):
        expert.show(visitor, choices)
    if visitor.is_demo:
        st.caption(DEMO_CREDIT)


def _data_in_use(visitor: Session) -> None:
    st.text(visitor.ratings.report.name)
    try:
        network = visitor.experiment().network
    except CsiError:
        st.caption("No likes at this threshold and these filters.")
    else:
        counts = size_in_words(*network.shape, len(network))
        st.caption(", ".join(filter(None, [counts, filters_text(visitor.settings)])))
    if not visitor.is_demo:
        back = partial(ratings_job.ask_to_read, visitor, Files())
        st.button("Back to the demo data", on_click=back, type="tertiary", icon=":material/undo:")
    data_retention.offer_to_forget(visitor)


def _threshold(visitor: Session) -> None:
    proposal = visitor.remembered(
        "proposal", visitor.files, lambda: propose_threshold(visitor.ratings)
    )
    if proposal.value is None:
        say(st.caption, f"Counted as a like: {like_text(visitor.ratings, None)}.")
        return
    chosen, are_amounts = visitor.settings.threshold, visitor.ratings.report.rows_are == "amounts"
    what = "A person's amounts of an item add up, and a total" if are_amounts else "A rating"
    bound(
        st.number_input,
        declared(Settings)["threshold"].label,
        "threshold",
        float(proposal.value if chosen is None else chosen),
        lambda new: visitor.change(threshold=None if new == proposal.value else new),
        step=1.0 if are_amounts else 0.5,
        format="%g",
        help=f"{what} at or above this counts as a like; the rest are left out.",
    )
    if are_amounts:
        counted = like_text(visitor.ratings, proposal.value if chosen is None else chosen)
        say(st.caption, f"Counted as a like: {counted}.")
    else:
        say(st.caption, f"Proposed: {proposal.value:g} ({proposal.reason}).")


def _methods(visitor: Session, choices: list[Choice]) -> None:
    def changed(keys: list[str]) -> None:
        specs = [[c.spec for c in choices if c.method.key == key] or [key] for key in keys]
        visitor.change(methods=tuple(spec for group in specs for spec in group))

    bound(
        st.multiselect,
        "Methods",
        "methods",
        list(dict.fromkeys(choice.method.key for choice in choices)),
        changed,
        options=list(METHODS),
        format_func=lambda key: METHODS[key].label if METHODS[key].personal else METHODS[key].plain,
        help="\n\n".join(f"**{m.plain} ({m.label})**: {m.description}" for m in METHODS.values()),
    )


def _seeds(visitor: Session) -> None:
    bound(
        st.text_input,
        declared(Settings)["seeds"].label,
        "seeds",
        url.seeds_text(visitor.settings.seeds),
        partial(_change_seeds, visitor),
        help=declared(Settings)["seeds"].help,
    )


def _change_seeds(visitor: Session, text: str) -> None:
    try:
        visitor.change(seeds=parse_seeds(text, url.MOST_SEEDS))
    except CsiError as error:
        visitor.notices = [str(error)]
