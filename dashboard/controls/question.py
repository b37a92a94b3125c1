"""The one control that says what the lists are for."""

import streamlit as st

from csi_core.workflow.questions import QUESTIONS, question_of
from dashboard.controls.fields import bound
from dashboard.session.state import Session

_HELP = (
    "**Things they would like**: likes are hidden at random, as in the paper.\n\n"
    "**What they pick next**: the latest are hidden, and only new items count.\n\n"
    "**Buying again**: the same, but what somebody has had before counts too."
)


def show(session: Session) -> None:
    current = question_of(session.settings)
    lacking = "The last two need a time column." if session.ratings.times is None else ""
    lacking = "Your test file says what is hidden." if session.test else lacking
    if lacking and current == "like":  # the only question that this data can answer
        return

    def changed(question: str) -> None:
        """Methods that somebody chose stay, if they can answer the new question."""
        repeats, split = question == "again", "random" if question == "like" else "ahead"
        stay = repeats == session.settings.repeats and not session.has_searched_methods
        methods = {} if stay else {"methods": None}
        session.change(split=split, split_date=None, repeats=repeats, **methods)

    bound(
        st.selectbox,
        "What are the lists for?",
        "question",
        current,
        changed,
        options=list(QUESTIONS),
        format_func=QUESTIONS.get,
        help=f"{_HELP}\n\n{lacking}".strip(),
    )
