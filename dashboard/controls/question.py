"""The one control that says what the lists are for."""

from dataclasses import replace

import streamlit as st

from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.workflow.questions import QUESTIONS, asking, question_of
from dashboard.controls.widgets import bound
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

    def changed(question: str) -> None:
        settings = session.settings
        if settings.methods == session.found_methods:  # they were tuned for another question
            settings = replace(settings, methods=PAPER_METHODS)
        session.change(**vars(asking(settings, question, session.ratings.has_dates)))

    bound(
        st.selectbox,
        "What are the lists for?",
        "question",
        current,
        changed,
        options=list(QUESTIONS),
        format_func=QUESTIONS.get,
        disabled=bool(lacking) and current == "like",
        help=f"{_HELP}\n\n{lacking}".strip(),
    )
