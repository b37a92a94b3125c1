"""What Explore and How it works share: choosing an item, and the charts that are scripts."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.charts import match_cards
from dashboard.controls import name_lookup
from dashboard.controls.fields import bound, kept
from dashboard.session.state import Session


def chosen_item(session: Session, slot: str) -> str | None:
    """An item of another file is not taken, nor one that the filters have since removed."""
    item = session.control(f"{slot} {session.data_token}")
    return item if item in name_lookup.items(session)[0] else None


def choose_item(session: Session, slot: str, item: str | None) -> None:
    session.set_control(f"{slot} {session.data_token}", item)


def item_menu(session: Session, slot: str, label: str, item: str | None) -> None:
    """It shows `item`. A catalogue that is too large for the browser is searched on the server."""
    names, directory = name_lookup.items(session)
    key, query = f"{slot} {session.data_token}", ""
    if directory.needs_search:
        hint = "Type part of a title, then Enter"
        query = kept(
            st.text_input, "Search titles", f"search {key}", "", placeholder=hint, width=260
        )
    options = directory.options(query)
    bound(
        st.selectbox,
        label,
        key,
        item,
        partial(choose_item, session, slot),
        options=options if item is None or item in options else [*options, item],
        index=None,
        format_func=names.__getitem__,
        placeholder="Type a title" if options else "No title matches that",
        filter_mode="contains",
        width=340,
    )


def scripted(name: str, data: dict[str, Any], clicked: Callable[[str], None] | None = None) -> None:
    """Draws `data` with charts/NAME.js, which may report the ID of an item that was clicked."""

    def heard() -> None:
        if clicked and (item := st.session_state[name].get("clicked")) is not None:
            clicked(item)

    mount = st.components.v2.component(name, js=_script(name), isolate_styles=False)
    mount(key=name, data=data, on_clicked_change=heard)


@cache
def _script(name: str) -> str:
    return Path(match_cards.__file__).with_name(f"{name}.js").read_text(encoding="utf-8")
