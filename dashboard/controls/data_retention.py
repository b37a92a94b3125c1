"""Telling the visitor what the server keeps, and what it no longer has."""

import streamlit as st

from dashboard.controls import uploads
from dashboard.markup import say
from dashboard.session import tab
from dashboard.session.state import Session
from dashboard.session.store import store


def offer_to_forget(session: Session) -> None:
    if not (session.uploaded or session.found.opened):
        return
    st.button(
        "Forget my data",
        on_click=_forget,
        args=[session],
        type="tertiary",
        icon=":material/delete:",
        help=f"Your files and results stay in the server's memory until {_hours()} after this tab "
        "is closed. This removes them now.",
    )
    if not tab.survives_reload():
        st.caption("This browser blocks site storage, so reloading the page loses your file.")


def show_what_is_lost(session: Session) -> None:
    """In place of any page, so that nobody takes the demo's results for their own."""
    st.title("Your data is no longer here", anchor=False)
    say(
        st.warning,
        f"The server no longer has {session.found.lost} or its results. That happens when it "
        f"restarts or runs short of memory, {_hours()} after a tab is closed, and after "
        "“Forget my data”.",
    )
    st.markdown(
        "Drop the file in again to carry on with the same settings. Titles, a test file and "
        "corrections to how it is read have to be given again too."
    )
    uploads.ratings_uploader(session)
    st.button("Show the demo data instead", on_click=_start_afresh, args=[session])


def _forget(session: Session) -> None:
    name = session.file_name or session.uploaded[0].name
    _start_afresh(session)
    session.tell(f"The server has forgotten {name} and its results. This is the demo data.")


def _start_afresh(session: Session) -> None:
    store().forget(session)
    session.choose(asked={})


def _hours() -> str:
    hours = store().idle_seconds / 3600
    return "an hour" if hours == 1 else f"{hours:g} hours"
