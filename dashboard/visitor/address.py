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
from dashboard.visitor import state, url
from dashboard.visitor.state import DEMO_SETTINGS, Address, Session

_SCRIPT = Path(__file__).with_name("address.js").read_text(encoding="utf-8")
_KEY = "address"
MEMORY = "address memory"  # of this connection


def follow(visitor: Session, page: str) -> None:
    """Before anything reads the settings. Back overtakes an edit that is still unanswered."""
    memory = st.session_state.setdefault(MEMORY, {})
    travel = st.session_state.get(_KEY, {}).get("travel") or {}
    shown, memory["shown"] = memory.pop("overruled", None), visitor.settings
    if "arrival" not in memory:
        memory.update(arrival=uuid4().hex, heard=0)
        if visitor.address and (asked := state.query()):
            _take(visitor, asked)
    elif travel.get("arrival") == memory["arrival"] and travel["number"] > memory["heard"]:
        # The settings of an entry that was made for another file may make no sense for this one.
        if travel["data"] in (None, visitor.data_token):
            _take(visitor, parse_qs(travel["query"].removeprefix("?"), keep_blank_values=True))
        memory["heard"] = travel["number"]
    elif shown and visitor.address and visitor.address.page != page:
        _undo_echoes(visitor, shown, visitor.address.settings)


def write(visitor: Session, page: str) -> None:
    """Before the controls are drawn, so that their echoes are known however soon a click comes.

    In the same place on every page, or the browser would miss a Back meanwhile.
    """
    memory, query = st.session_state[MEMORY], url.to_query(visitor.settings, DEMO_SETTINGS)
    # In a browser, before address.js is there, this would add an entry to the history.
    if query != state.query() and (_KEY in st.session_state or not st.context.url):
        st.query_params.from_dict(query)
    if visitor.settings != memory["shown"]:
        memory["overruled"] = memory["shown"]
    visitor.address = Address(page, visitor.settings)
    _mount(
        page=page,
        query=urlencode(query, doseq=True),
        data=visitor.data_token,
        edits=visitor.edits,
        arrival=memory["arrival"],
        heard=memory["heard"],
    )


@st.fragment  # so that its news alone draws no page
def _mount(**data: object) -> None:
    mount = st.components.v2.component(_KEY, js=_SCRIPT, isolate_styles=False)
    mount(key=_KEY, data=data, on_travel_change=lambda: None)


def _take(visitor: Session, query: Mapping[str, Sequence[str]]) -> None:
    if query != url.to_query(visitor.settings, DEMO_SETTINGS):
        settings, visitor.notices = url.from_query(query, DEMO_SETTINGS)
        visitor.settings = (
            replace(settings, split="file", repeats=False) if visitor.test else settings
        )
        visitor.travelled = True


def _undo_echoes(visitor: Session, shown: Settings, written: Settings) -> None:
    """A click on a link sends the controls as shown, though the server has just set them."""
    echoes = [name for name, value in vars(shown).items() if value == vars(visitor.settings)[name]]
    with suppress(CsiError):
        visitor.settings = replace(visitor.settings, **{e: vars(written)[e] for e in echoes})
