"""Finding a tab's session again after a reload, a sleep or a lost connection.

The tab keeps a secret in its sessionStorage, which no link carries, and hands it in through a
component. That takes a round trip, so a first page waits for it only if a cookie, which holds
nothing else, says that this browser has given a file.
"""

import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.session import address, state
from dashboard.session.state import Session
from dashboard.session.store import store

COOKIE = "csi-lab-has-file"
# Any timer makes the browser ask for the page again when it reconnects. Without one it would go
# on showing buttons that the server no longer knows.
_PULSE_SECONDS = 20
_SCRIPT = Path(__file__).with_name("tab.js").read_text(encoding="utf-8")


def session() -> Session | None:
    """None until the tab has said who it is."""
    st.session_state["connected"] = _connection().is_set
    st.session_state.setdefault("first query", state.query())
    if "session" not in st.session_state and st.context.cookies.get(COOKIE) != "1":
        _seat(state.newcomer(), None)
    found = st.session_state.get("session")
    if found:
        store().keep(found, st.session_state["connected"])
        st.session_state["drawn for"] = _held(found)
    with st.container(key="tab"):
        _keep_in_touch()
    return found


def survives_reload() -> bool:
    return st.session_state.get("storage works", True)


def end_page(found: Session) -> None:
    store().keep(found, st.session_state["connected"])  # it may have grown
    _redraw_if_overtaken()


def _held(found: Session) -> tuple[int, int]:
    return found.emptied, found.chosen.uploads


def _redraw_if_overtaken() -> None:
    """The store may take the data away while a page is being drawn or looked at, and an upload may
    arrive with a fragment's request, which draws no page."""
    found = st.session_state.get("session")
    if found and st.session_state.get("drawn for", _held(found)) != _held(found):
        st.rerun()


@st.fragment(run_every=_PULSE_SECONDS)
def _keep_in_touch() -> None:
    found, replaces = st.session_state.get("session"), st.session_state.get("replaces")
    data = {
        "secret": found and found.secret,
        "name": found and found.file_name,
        "replaces": replaces,
        "heard": "storage works" in st.session_state,
        "cookie": COOKIE,
    }
    mount = st.components.v2.component("tab", js=_SCRIPT, isolate_styles=False)
    claim = mount(key="tab claim", data=data, on_claim_change=lambda: None).get("claim")
    if isinstance(claim, Mapping):
        worked, st.session_state["storage works"] = survives_reload(), bool(claim.get("kept"))
        if not found or claim.get("secret") not in (None, found.secret, replaces):
            if state.query() != st.session_state["first query"]:  # a stand-in has rewritten it
                st.query_params.from_dict(st.session_state["first query"])
            _seat(_claimed(claim), claim.get("secret"))
            st.rerun()
        if worked != survives_reload() and found.file_name:
            st.rerun()
    _redraw_if_overtaken()


def _claimed(claim: Mapping[str, Any]) -> Session:
    found = store().find(str(claim.get("secret")))
    if found is None:
        return state.newcomer(lost=str(claim["name"])[:300] if claim.get("name") else None)
    return found.copy() if claim.get("copy") else found


def _seat(found: Session, replaces: str | None) -> None:
    if stand_in := st.session_state.get("session"):
        store().forget(stand_in)
    st.session_state.pop(address.MEMORY, None)  # so that it is read anew
    st.session_state.update({"session": found, "replaces": replaces, "drawn for": _held(found)})


@st.cache_resource(scope="session", on_release=threading.Event.clear, show_spinner=False)
def _connection() -> threading.Event:
    """Set until the tab disconnects, which is when Streamlit releases a session's resources."""
    connected = threading.Event()
    connected.set()
    return connected
