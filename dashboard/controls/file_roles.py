"""A file's first rows, with menus for its columns."""

from functools import partial
from typing import Any

import streamlit as st

from csi_core.notices import as_notice
from csi_core.reading.outline import Outline
from dashboard.controls.fields import shown
from dashboard.controls.file_answers import answers_that_are_likes, item_columns
from dashboard.controls.file_joins import tables_joined
from dashboard.controls.file_menus import asked_for, key_for, menu
from dashboard.controls.file_rows import rows_to_count
from dashboard.controls.widgets import grid
from dashboard.jobs.ratings_job import change_options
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


def show_file(session: Session, outline: Outline, threshold: float | None) -> None:
    upload, options = session.files_shown.ratings, dict(session.files_shown.options)
    with st.container(horizontal=True):
        for option, (offered, in_use) in outline.parts.items():
            label = "File" if option == "member" and upload and upload.parts else PARTS[option]
            names = {name: name.replace("+", " + ") for name in offered}
            value = None if _is_open(session, option, "several-tables") else in_use
            menu(session, label, option, value, partial(_pick_part, session, option), names, 300)
    tables_joined(session, outline)
    if outline.headings:
        with st.container(horizontal=True):
            for role in ROLES:
                _role_menu(session, outline, role)
        item_columns(session, outline)
        answers_that_are_likes(session, outline, threshold)
        rows_to_count(session, outline)
        # Keyed by position, since headings may repeat.
        table = {str(at): list(cells) for at, cells in enumerate(zip(*outline.rows, strict=True))}
        grid(table, column_config={str(at): name for at, name in enumerate(outline.headings)})
    read_as = None if session.chosen.unread else session.ratings.report.rows_are
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if outline.headings:
            pick = partial(_pick_layout, session)
            menu(session, "Layout", "layout", outline.layout, pick, LAYOUTS, 300)
            kind, pick = options.get("rows_are", read_as), partial(_pick_kind, session)
            menu(session, "Rows are", "rows_are", kind, pick, ROWS_ARE, 300)
        if guesses := _in_doubt(session, outline):
            what = "tables" if guesses.keys() <= PARTS.keys() else "columns"
            st.button(
                f"These {what} are right", on_click=_confirm, args=[session, options, guesses]
            )
        if options:
            reset = partial(change_options, session, **dict.fromkeys(options))
            st.button("Back to the guesses", on_click=reset, type="tertiary")


def _is_open(session: Session, option: str, *codes: str) -> bool:
    """A refusal asks for it, so its menu shows no guess: picking that would change nothing."""
    error = as_notice(session.found.read_error or "")
    is_asked = option in error.options and error.code in (codes or [error.code])
    return is_asked and option not in dict(session.files_shown.options)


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
    source = not session.chosen.unread and session.ratings.report.assumed.get("Titles")
    if role == "title" and value == NONE and source:
        value, placeholder = None, f"From {source}"
        del names[NONE]
    if _is_open(session, f"{role}_column"):
        value, placeholder = None, "Choose a column"
    picked = partial(_pick_column, session, outline, role)
    menu(session, label, f"{role}_column", value, picked, names, placeholder=placeholder)


def _pick_column(session: Session, outline: Outline, role: str, index: int | None) -> None:
    key = None if index is None else "none" if index == NONE else outline.keys[index]
    changes: dict[str, Any] = {f"{role}_column": key}
    if role != "title" and index not in (None, NONE):  # a column has one role
        for other in ROLES.keys() - {role, "title"}:
            # The menu, and not the outline, which a choice just before this one has outdated.
            if shown(key_for(session, f"{other}_column")) == index:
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


def _in_doubt(session: Session, outline: Outline) -> dict[str, Any]:
    """The part of the plan that settles the doubts if it is stated."""
    if session.chosen.unread:
        return {}
    plan = {**session.ratings.report.plan, "titles_id_column": outline.titles_key}
    asked = asked_for(session) & {*PARTS, "titles_id_column", *(f"{role}_column" for role in ROLES)}
    if asked & {"user_column", "item_column"}:  # another guess must not follow from one of them
        asked |= {"user_column", "item_column", "rating_column"}
    asked -= dict(session.files_shown.options).keys()
    return {option: value for option, value in plan.items() if option in asked}


def _confirm(session: Session, options: dict[str, Any], guesses: dict[str, Any]) -> None:
    if options == dict(session.files_shown.options):  # or older guesses would undo a choice
        change_options(session, **guesses)
