"""The corrections that few files need, folded away."""

from dataclasses import fields
from typing import Any

import streamlit as st

from csi_core.reading import ReadOptions
from csi_core.reading.options import control
from csi_core.reading.outline import Outline
from dashboard.controls.file_rows import rows_to_leave_out
from dashboard.jobs.ratings_job import change_options
from dashboard.session.state import Session

RARE = ("header", "separator", "encoding", "unrated", "decimal", "date_order", "drop")
ABOUT = {option.name: option.metadata for option in fields(ReadOptions)}


def show(session: Session, wanted: str | None, outline: Outline | None) -> None:
    """`wanted` is the key of a control that must be in view."""
    files = session.files_shown
    assert files.ratings is not None
    current, version = dict(files.options), f"{files.ratings.token} {hash(files.options)}"

    def apply() -> None:
        given = {name: st.session_state[f"{name} {version}"] for name in RARE}
        rules = tuple(filter(None, map(str.strip, given.pop("drop").splitlines())))
        change_options(session, drop=rules, **given)

    has_table = outline is None or len(outline.headings) > 1
    is_named = any(
        control(name) in (session.found.read_error or "") for name in RARE if name in current
    )
    is_needed = any(wanted == f"read_{name}" for name in RARE) or is_named or not has_table
    if is_needed or "rare options" not in st.session_state:
        st.session_state["rare options"] = is_needed
    folder = st.expander("More ways to correct the reading", key="rare options", on_change="rerun")
    with folder, st.form("overrides", border=False):
        with st.container(horizontal=True):
            for name in RARE:
                with st.container(key=f"read_{name}", width=400 if name == "drop" else 190):
                    _field(name, f"{name} {version}", current.get(name))
        st.form_submit_button("Read again", on_click=apply, type="primary")
    if outline and outline.headings:
        with folder:
            rows_to_leave_out(session, outline)


def _field(name: str, key: str, value: Any) -> None:
    about = ABOUT[name]
    common = {"key": key, "help": about["help"], "placeholder": "Guess"}
    if name == "drop":
        common["placeholder"] = "COLUMN=A,B, one column a line"
        st.text_area(about["label"], "\n".join(value or ()), height=68, **common)
    elif choices := (True, False) if name == "header" else about.get("choices"):
        options, words = [None, *choices], {None: "Guess", True: "yes", False: "no"}
        st.selectbox(
            about["label"], options, options.index(value), lambda c: words.get(c, c), **common
        )
    else:
        st.text_input(about["label"], "" if value is None else str(value), **common)
