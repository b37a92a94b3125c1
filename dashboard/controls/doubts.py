"""Doubts about a file, each with a link to the control that it names, and where they lead."""

import time
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path

import streamlit as st

from csi_core.notices import LABELS, as_notice
from csi_core.reading import ReadOptions
from dashboard.markup import say
from dashboard.session import state
from dashboard.session.state import Session

VIEWS = Path(__file__).parents[1] / "views"
IN_SIDEBAR = ("threshold", "length")
# The options that a link can lead to, with the keys of their widgets.
CONTROLS = {
    **{option.name: f"read_{option.name}" for option in fields(ReadOptions)},
    **{name: name for name in ("min_user_likes", "min_item_likes", *IN_SIDEBAR)},
    "drop": "read_keep",
}
_WANTED, _SEEN, _SENT = "wanted control", "uploads seen", "sent to the data"
_POINT = """<script data-at="%s">
(function point(tries) {
  const key = "st-key-%s", control = document.querySelector(`.${key}, [class*="${key}--"]`);
  if (!control?.checkVisibility()) return tries && setTimeout(point, 200, tries - 1);
  control.scrollIntoView({block: "center"});
  control.querySelector("input, textarea")?.focus({preventScroll: true});
  const ring = {outline: "3px solid #e69f00", outlineOffset: "4px", borderRadius: "4px"};
  control.animate([ring, ring], 4000);
})(25);
</script>"""


def follow_upload(session: Session, page: str) -> None:
    """Once a new file is read or refused: to the Data page if it needs a look, and from there back
    to the verdict if the next one does not. `page` is the address of the present page."""
    upload = session.files_shown.ratings
    is_waiting = session.chosen.unread is not None and not session.found.read_error
    if upload is None or is_waiting or upload.token in session.control(_SEEN, ()):
        return
    # The file in use is seen too: dismissing a refused one is no new upload.
    session.set_control(_SEEN, (upload.token, session.data_token))
    was_sent = session.control(_SENT)
    session.set_control(_SENT, False)
    if session.found.read_error or (session.ratings.report.warnings and not session.found.opened):
        session.set_control(_SENT, True)
        if page != "data":
            st.switch_page(VIEWS / "data.py")
    elif was_sent and page == "data":
        st.switch_page(VIEWS / "compare.py")


def show_doubts(messages: Iterable[str], *, is_error: bool = False) -> None:
    for message in dict.fromkeys(messages):
        with st.container(gap="xxsmall"):
            say(st.error if is_error else st.warning, message)
            if options := [each for each in as_notice(message).options if each in CONTROLS]:
                with st.container(horizontal=True):
                    for option in options:
                        _link(option, f"{option} {is_error} {message}")


def _link(option: str, key: str) -> None:
    icon = ":material/arrow_forward:"
    if not st.button(f"Go to “{LABELS[option]}”", key=key, type="tertiary", icon=icon):
        return
    session = state.current()
    if option in IN_SIDEBAR:
        point_at(option)
        return
    session.set_control(_WANTED, option)
    if not (session.found.address and session.found.address.page == "data"):
        st.switch_page(VIEWS / "data.py")


def wanted_control(session: Session) -> str | None:
    """The option whose control a link has just led to."""
    wanted = session.control(_WANTED)
    session.set_control(_WANTED, None)
    return wanted


def point_at(option: str) -> None:
    """The time makes each script a new one, so that a second click works too."""
    st.html(_POINT % (time.monotonic(), CONTROLS[option]), unsafe_allow_javascript=True)
