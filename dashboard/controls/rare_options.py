"""The corrections that few files need, folded away."""

from dataclasses import fields
from functools import partial
from typing import Any

import streamlit as st

from csi_core.reading import ReadOptions
from csi_core.reading.outline import Outline
from dashboard.controls.fields import bound
from dashboard.controls.file_menus import asked_for, key_for, menu
from dashboard.jobs.ratings_job import change_options
from dashboard.session.state import Session

RARE = ("header", "separator", "encoding", "unrated", "decimal", "date_order")
ABOUT = {option.name: option.metadata for option in fields(ReadOptions)}


def show(session: Session, wanted: str | None, outline: Outline) -> None:
    """`wanted` is an option whose control must be in view."""
    options = dict(session.files_shown.options)
    is_wrong = session.found.read_error and asked_for(session) & options.keys() & {*RARE}
    is_needed = wanted in RARE or bool(is_wrong) or len(outline.headings) < 2
    if is_needed or "rare options" not in st.session_state:
        st.session_state["rare options"] = is_needed
    folder = st.expander("More ways to correct the reading", key="rare options", on_change="rerun")
    with folder, st.container(horizontal=True):
        for name in RARE:
            _field(session, name, options.get(name))
        if (item := outline.roles.get("item")) is not None and outline.layout == "long":
            first, _, second = outline.keys[item].partition("+")
            names = dict(zip(outline.keys, outline.headings, strict=True))
            if first in names:
                picked = partial(_name_items, session, first)
                menu(session, "Second item column", "second", second, picked, names, 190, "None")


def _name_items(session: Session, first: str, second: str | None) -> None:
    change_options(session, item_column=f"{first}+{second}" if second else first)


def _field(session: Session, name: str, value: Any) -> None:
    def changed(new: Any) -> None:
        change_options(session, **{name: new})

    about = ABOUT[name]
    if choices := {True: "yes", False: "no"} if name == "header" else about.get("choices"):
        names = choices if isinstance(choices, dict) else dict(zip(choices, choices, strict=True))
        menu(session, about["label"], name, value, changed, names, 190, "Guess")
    else:
        more = {"help": about["help"], "placeholder": "Guess", "width": 190}
        text = "" if value is None else str(value)
        bound(st.text_input, about["label"], key_for(session, name), text, changed, **more)
