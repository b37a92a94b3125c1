"""What the menus about a file share. Each belongs to one upload, and goes with it."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from csi_core.notices import as_notice
from dashboard.controls.fields import bound
from dashboard.markup import markdown
from dashboard.session.state import Session


def key_for(session: Session, subject: str) -> str:
    upload = session.files_shown.ratings
    return f"read_{subject}--{upload and upload.token}"


def asked_for(session: Session) -> set[str]:
    """The options that would settle the refusal, or else the doubts."""
    refusal = [session.found.read_error or ""]
    said = refusal if session.chosen.unread else session.ratings.report.warnings
    return {option for each in said for option in as_notice(each).options}


def menu(
    session: Session,
    label: str,
    subject: str,
    value: Any,
    picked: Callable[[Any], object],
    names: Mapping[Any, str],
    width: int = 195,
    placeholder: str = "Choose",
) -> None:
    """It may be empty, and emptying it goes back to the guess."""
    more = {"options": list(names), "index": None, "format_func": names.get, "width": width}
    key = key_for(session, subject)
    bound(st.selectbox, markdown(label), key, value, picked, placeholder=placeholder, **more)
