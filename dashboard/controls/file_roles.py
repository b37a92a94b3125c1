"""A file's first rows, with menus for its columns."""

from functools import partial
from typing import Any

import streamlit as st

from csi_core.reading.outline import Outline
from csi_core.reading.tables.joins import JOINED
from dashboard.controls.fields import bound, shown
from dashboard.controls.file_answers import answers_that_are_likes, item_columns
from dashboard.controls.file_rows import rows_to_count
from dashboard.controls.widgets import grid
from dashboard.jobs.ratings_job import change_options
from dashboard.markup import say
from dashboard.session.state import Session

NONE = -1
# For each role: its label, and what having no such column means.
ROLES = {
    "user": ("Who: User column", "Each row"),
    "item": ("What: Item column", None),
    "rating": ("How much: Rating column", "None"),
    "time": ("When: Time column", "None"),
    "title": ("Title column", "None"),
}
LAYOUTS = {
    "long": "One row for each person and item",
    "wide": "One column for each item",
    "lists": "A list of items for each person",
    "baskets": "One basket on each line",
}
ROWS_ARE = {
    "ratings": "Ratings: the high ones are likes",
    "amounts": "Amounts: they add up",
    "events": "Events: each is a like",
    "pairs": "Plain pairs: each is a like",
}
PARTS = {"member": "File in archive", "sheet": "Sheet"}
MENU_WIDTH = 195


def show_file(session: Session, outline: Outline, threshold: float | None) -> None:
    upload = session.files_shown.ratings
    with st.container(horizontal=True):
        for option, (offered, in_use) in outline.parts.items():
            pick = partial(_pick_part, session, option)
            names = dict(zip(offered, offered, strict=True))
            is_dropped = option == "member" and bool(upload and upload.parts)
            label = "File" if is_dropped else PARTS[option]
            _menu(label, option, in_use or None, pick, names, 300, "All parts")
    _tables_together(session, outline)
    if not outline.headings:
        return
    with st.container(horizontal=True):
        for role in ROLES:
            _role_menu(session, outline, role)
    item_columns(session, outline)
    answers_that_are_likes(session, outline, threshold)
    rows_to_count(session, outline)
    # Keyed by position, since headings may repeat.
    table = {str(at): list(cells) for at, cells in enumerate(zip(*outline.rows, strict=True))}
    grid(table, column_config={str(at): name for at, name in enumerate(outline.headings)})
    options, report = dict(session.files_shown.options), session.ratings.report
    rows_are = options.get("rows_are", None if session.chosen.unread else report.rows_are)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _menu("Layout", "layout", outline.layout, partial(_pick_layout, session), LAYOUTS, 300)
        _menu("Rows are", "rows_are", rows_are, partial(_pick_kind, session), ROWS_ARE, 300)
        if _can_confirm(session, outline):
            confirm = partial(_confirm, session, outline, options)
            st.button("These columns are right", on_click=confirm)
        if options:
            reset = partial(change_options, session, **dict.fromkeys(options))
            st.button("Back to the guesses", on_click=reset, type="tertiary")


def _tables_together(session: Session, outline: Outline) -> None:
    is_on = dict(session.files_shown.options).get("join") is not False

    def toggled(is_on: bool) -> None:
        """The columns of the other tables come or go, and with them what was said about them."""
        about = ["keep", "drop", *(f"{role}_column" for role in ROLES)]
        change_options(session, join=None if is_on else False, **dict.fromkeys(about))

    if outline.together or not is_on:
        with st.container(key="read_join", gap="xxsmall"):
            if not is_on or any(about.startswith(JOINED) for about in outline.together):
                bound(st.checkbox, "Join tables", "join tables", is_on, toggled)
            say(st.caption, *(f"{about}: {text}." for about, text in outline.together.items()))


def _menu(
    label: str,
    option: str,
    value: Any,
    picked: Any,
    names: dict[Any, str],
    width: int = MENU_WIDTH,
    placeholder: str = "Choose",
) -> None:
    # Without an index a menu may be empty, and clearing it goes back to the guess.
    more = {"options": list(names), "index": None, "format_func": names.get, "width": width}
    bound(st.selectbox, label, f"read_{option}", value, picked, placeholder=placeholder, **more)


def _role_menu(session: Session, outline: Outline, role: str) -> None:
    label, none = ROLES[role]
    names = dict(enumerate(outline.headings))
    for at, heading in list(names.items()):
        if outline.headings.count(heading) > 1:
            names[at] = f"{heading} (column {at + 1})"
    names |= {NONE: none} if none else {}
    is_spread = outline.layout != "long" and "item" not in outline.roles
    value = outline.roles.get(role)
    if value is None and none and (role in outline.roles or (is_spread and role != "rating")):
        value = NONE
    elsewhere = "The cells" if role == "rating" else "The other columns"
    placeholder = elsewhere if is_spread else "Choose a column"
    if is_spread and role == "rating" and outline.layout != "wide":
        value = NONE
    picked = partial(_pick_column, session, outline, role)
    _menu(label, f"{role}_column", value, picked, names, placeholder=placeholder)


def _pick_column(session: Session, outline: Outline, role: str, index: int | None) -> None:
    key = None if index is None else "none" if index == NONE else outline.keys[index]
    changes: dict[str, Any] = {f"{role}_column": key}
    if role != "title" and index not in (None, NONE):  # a column has one role
        for other in ROLES.keys() - {role, "title"}:
            # The menu, and not the outline, which a choice just before this one has outdated.
            if shown(f"read_{other}_column") == index:
                changes[f"{other}_column"] = None
    if role == "rating":
        changes["rows_are"] = None
    if role in ("item", "rating"):
        changes |= {"columns": None, "like_values": None}
    change_options(session, **changes)


def _pick_layout(session: Session, layout: str) -> None:
    change_options(
        session,
        layout=layout,
        columns=None,
        like_values=None,
        **{f"{role}_column": None for role in ROLES},
    )


def _pick_kind(session: Session, kind: str) -> None:
    has_values = dict(session.files_shown.options).get("rating_column", "none") != "none"
    clashes = has_values == (kind in ("events", "pairs")) and kind != "amounts"
    change_options(
        session, rows_are=kind, like_values=None, **({"rating_column": None} if clashes else {})
    )


def _pick_part(session: Session, option: str, name: str) -> None:
    """Another table has other columns, so the earlier corrections go."""
    given = dict(session.files_shown.options)
    change_options(session, **dict.fromkeys(given) | {"member": given.get("member"), option: name})


def _can_confirm(session: Session, outline: Outline) -> bool:
    doubts = (
        [session.found.read_error or ""]
        if session.chosen.unread
        else session.ratings.report.warnings
    )
    about_columns = any(f"--{role}-column" in doubt for doubt in doubts for role in ROLES)
    options = dict(session.files_shown.options)
    return about_columns and "item" in outline.roles and bool(_pinned(outline).keys() - options)


def _pinned(outline: Outline) -> dict[str, str]:
    return {
        f"{role}_column": "none" if at is None else outline.keys[at]
        for role, at in outline.roles.items()
        if role in ("user", "item", "rating")
    }


def _confirm(session: Session, outline: Outline, options: dict[str, Any]) -> None:
    if options == dict(session.files_shown.options):  # or older guesses would undo a choice
        change_options(session, **_pinned(outline))
