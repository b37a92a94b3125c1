"""The browser's address follows the settings, and the settings follow Back and Forward.

The query that comes with a request is read only on arrival: later, the request may have left before
the browser had the latest address. Of Back and Forward, address.js tells in so many words.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qs, urlencode
from uuid import uuid4

import streamlit as st

from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from dashboard.session import state, url
from dashboard.session.state import DEMO_SETTINGS, Address, Session

_SCRIPT = Path(__file__).with_name("address.js").read_text(encoding="utf-8")
_KEY = "address"
MEMORY = "address memory"  # of this connection


def follow(session: Session, page: str) -> None:
    """Before anything reads the settings. Back overtakes an edit that is still unanswered."""
    memory = st.session_state.setdefault(MEMORY, {})
    travel = st.session_state.get(_KEY, {}).get("travel") or {}
    shown, memory["shown"] = memory.pop("overruled", None), session.settings
    if "arrival" not in memory:
        memory.update(arrival=uuid4().hex, heard=0)
        if session.address and (asked := state.query()):
            _take(session, asked)
    elif travel.get("arrival") == memory["arrival"] and travel["number"] > memory["heard"]:
        # The settings of an entry that was made for another file may make no sense for this one.
        if travel["data"] in (None, session.data_token):
            _take(session, parse_qs(travel["query"].removeprefix("?"), keep_blank_values=True))
        memory["heard"] = travel["number"]
    elif shown and session.address and session.address.page != page:
        _undo_echoes(session, shown, session.address.settings)


def write(session: Session, page: str) -> None:
    """Before the controls are drawn, so that their echoes are known however soon a click comes.

    In the same place on every page, or the browser would miss a Back meanwhile.
    """
    memory, query = st.session_state[MEMORY], url.to_query(session.settings, DEMO_SETTINGS)
    # In a browser, before address.js is there, this would add an entry to the history.
    if query != state.query() and (_KEY in st.session_state or not st.context.url):
        st.query_params.from_dict(query)
    if session.settings != memory["shown"]:
        memory["overruled"] = memory["shown"]
    session.address = Address(page, session.settings)
    _mount(
        page=page,
        query=urlencode(query, doseq=True),
        data=session.data_token,
        edits=session.edits,
        arrival=memory["arrival"],
        heard=memory["heard"],
    )


@st.fragment  # so that its news alone draws no page
def _mount(**data: object) -> None:
    mount = st.components.v2.component(_KEY, js=_SCRIPT, isolate_styles=False)
    mount(key=_KEY, data=data, on_travel_change=lambda: None)


def _take(session: Session, query: Mapping[str, Sequence[str]]) -> None:
    if query != url.to_query(session.settings, DEMO_SETTINGS):
        settings, session.notices = url.from_query(query, DEMO_SETTINGS)
        session.settings = (
            replace(settings, split="file", repeats=False) if session.test else settings
        )
        session.travelled = True


def _undo_echoes(session: Session, shown: Settings, written: Settings) -> None:
    """A click on a link sends the controls as shown, though the server has just set them."""
    echoes = [name for name, value in vars(shown).items() if value == vars(session.settings)[name]]
    with suppress(CsiError):
        session.settings = replace(session.settings, **{e: vars(written)[e] for e in echoes})
