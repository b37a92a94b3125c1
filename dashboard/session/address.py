"""The browser's address follows the settings, and the settings follow Back and Forward.

The query that comes with a request is read only on arrival: later, the request may have left before
the browser had the latest address. Of Back and Forward, address.js tells in so many words.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import parse_qs, urlencode
from uuid import uuid4

import streamlit as st

from dashboard.session import state, url
from dashboard.session.state import Address, Session

_SCRIPT = Path(__file__).with_name("address.js").read_text(encoding="utf-8")
_KEY = "address"
MEMORY = "address memory"  # of this connection


def follow(session: Session) -> None:
    """Before anything reads the settings. Back overtakes an edit that is still unanswered."""
    memory = st.session_state.setdefault(MEMORY, {})
    travel = st.session_state.get(_KEY, {}).get("travel") or {}
    if "arrival" not in memory:
        memory.update(arrival=uuid4().hex, heard=0)
        if session.found.address and (asked := state.query()):
            _take(session, asked)
    elif travel.get("arrival") == memory["arrival"] and travel["number"] > memory["heard"]:
        # The settings of an entry that was made for another file may make no sense for this one.
        if travel["data"] in (None, session.data_token):
            _take(session, parse_qs(travel["query"].removeprefix("?"), keep_blank_values=True))
        memory["heard"] = travel["number"]


def write(session: Session, page: str) -> None:
    """In the same place on every page, or the browser would miss a Back meanwhile."""
    memory, query = st.session_state[MEMORY], url.to_query(session.chosen.asked, session.settings)
    # In a browser, before address.js is there, this would add an entry to the history.
    if query != state.query() and (_KEY in st.session_state or not st.context.url):
        st.query_params.from_dict(query)
    session.record(address=Address(page, session.settings))
    _mount(
        page=page,
        query=urlencode(query, doseq=True),
        data=session.data_token,
        edits=session.chosen.edits,
        arrival=memory["arrival"],
        heard=memory["heard"],
        drawing=uuid4().hex,  # so that the script hears of every one
    )


@st.fragment  # so that its news alone draws no page
def _mount(**data: object) -> None:
    mount = st.components.v2.component(_KEY, js=_SCRIPT, isolate_styles=False)
    mount(key=_KEY, data=data, on_travel_change=lambda: None)


def _take(session: Session, query: Mapping[str, Sequence[str]]) -> None:
    if query != url.to_query(session.chosen.asked, session.settings):
        asked, notices = url.from_query(query)
        session.choose(asked=asked, travelled=True)
        session.record(notices=notices)
