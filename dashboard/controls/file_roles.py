"""A file's first rows, with menus for its columns and tick boxes for its rows."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from csi_core.reading import ReadOptions, guarded
from csi_core.reading.outline import Outline, read_outline
from csi_core.reading.rules import parsed, rule_text
from csi_core.studies.estimates import of_reading
from dashboard import markup
from dashboard.controls import runs, uploads
from dashboard.controls.widgets import bound, grid
from dashboard.visitor.run import Run
from dashboard.visitor.state import Files, Session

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


def files_shown(visitor: Session) -> Files:
    return visitor.unread or visitor.files


def change(visitor: Session, **changes: Any) -> None:
    """Read the file again with these options changed; None leaves one to the reader."""
    files = files_shown(visitor)
    options = dict(files.options) | changes
    given = tuple(pair for pair in options.items() if pair[1] not in (None, "", ()))
    uploads.ask_to_read(visitor, replace(files, options=given))


def outline_of(visitor: Session) -> Outline | None:
    files = files_shown(visitor)
    assert files.ratings is not None
    content, options = files.ratings.content, dict(files.options)

    def work(run: Run) -> Outline:
        return guarded(partial(read_outline, content, **options), [content], run.pulse)

    key, needs = (files.ratings.token, files.options), partial(of_reading, [content])
    job = runs.Job("outline", key, "Looking into the file", work, needs, spare=True)
    return runs.result(visitor, job)


def show_file(visitor: Session, outline: Outline) -> None:
    with st.container(horizontal=True):
        for option, (offered, shown) in outline.parts.items():
            pick = partial(_pick_part, visitor, option)
            _menu(PARTS[option], option, shown, pick, dict(zip(offered, offered, strict=True)))
    if not outline.headings:
        return
    with st.container(horizontal=True):
        for role in ROLES:
            _role_menu(visitor, outline, role)
    _rows_to_count(visitor, outline)
    # Keyed by position, since headings may repeat.
    table = {str(at): list(cells) for at, cells in enumerate(zip(*outline.rows, strict=True))}
    grid(table, column_config={str(at): name for at, name in enumerate(outline.headings)})
    options, report = dict(files_shown(visitor).options), visitor.ratings.report
    rows_are = options.get("rows_are", None if visitor.unread else report.rows_are)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _menu("Layout", "layout", outline.layout, partial(_pick_layout, visitor), LAYOUTS, 300)
        _menu("Rows are", "rows_are", rows_are, partial(_pick_kind, visitor), ROWS_ARE, 300)
        if _can_confirm(visitor, outline):
            st.button("These columns are right", on_click=_confirm, args=[visitor, outline])
        if options:
            reset = partial(change, visitor, **dict.fromkeys(options))
            st.button("Back to the guesses", on_click=reset, type="tertiary")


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


def _role_menu(visitor: Session, outline: Outline, role: str) -> None:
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
    picked = partial(_pick_column, visitor, outline, role)
    _menu(label, f"{role}_column", value, picked, names, placeholder=placeholder)


def _pick_column(visitor: Session, outline: Outline, role: str, index: int | None) -> None:
    key = None if index is None else "none" if index == NONE else outline.keys[index]
    changes: dict[str, Any] = {f"{role}_column": key}
    for other, position in outline.roles.items():
        if (
            index is not None
            and position == index
            and other != role
            and "title" not in (role, other)
        ):
            changes[f"{other}_column"] = None  # a column has one role
    if role == "rating":
        changes["rows_are"] = None
    change(visitor, **changes)


def _pick_layout(visitor: Session, layout: str) -> None:
    change(visitor, layout=layout, **{f"{role}_column": None for role in ROLES})


def _pick_kind(visitor: Session, kind: str) -> None:
    has_values = dict(files_shown(visitor).options).get("rating_column", "none") != "none"
    clashes = has_values == (kind in ("events", "pairs")) and kind != "amounts"
    change(visitor, rows_are=kind, **({"rating_column": None} if clashes else {}))


def _pick_part(visitor: Session, option: str, name: str) -> None:
    """Another table has other columns, so the earlier corrections go."""
    given = dict(files_shown(visitor).options)
    change(visitor, **dict.fromkeys(given) | {"member": given.get("member"), option: name})


def _can_confirm(visitor: Session, outline: Outline) -> bool:
    doubts = [visitor.read_error or ""] if visitor.unread else visitor.ratings.report.warnings
    about_columns = any(f"--{role}-column" in doubt for doubt in doubts for role in ROLES)
    options = dict(files_shown(visitor).options)
    return about_columns and "item" in outline.roles and bool(_pinned(outline).keys() - options)


def _pinned(outline: Outline) -> dict[str, str]:
    return {
        f"{role}_column": "none" if at is None else outline.keys[at]
        for role, at in outline.roles.items()
        if role in ("user", "item", "rating")
    }


def _confirm(visitor: Session, outline: Outline) -> None:
    change(visitor, **_pinned(outline))


def _rows_to_count(visitor: Session, outline: Outline) -> None:
    if not outline.kinds:
        return
    shown = [at for at, kinds in outline.kinds.items() if kinds.matters and len(kinds.counts) > 1]
    others = {at: outline.headings[at] for at in outline.kinds if at not in shown}
    with st.container(key="read_keep", gap="xsmall"):
        if shown:
            st.markdown("**Rows to count**")
        for index in shown:
            _tick_boxes(visitor, outline, index)
        if others:
            label = "Choose rows by another column" if shown else "Rows to count: choose by"
            key = f"rows by {files_shown(visitor).ratings.token}"  # type: ignore[union-attr]
            extra = st.selectbox(
                label,
                others,
                None,
                others.__getitem__,
                key,
                placeholder="All rows count",
                width=300,
            )
            if extra is not None:
                _tick_boxes(visitor, outline, extra)


def _tick_boxes(visitor: Session, outline: Outline, index: int) -> None:
    kinds = outline.kinds[index]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(f"{outline.headings[index]}:")
        for place, (value, count) in enumerate(kinds.counts.items()):
            label = markup.markdown(f"{value or '(empty)'} ({count:,})")
            toggled = partial(_toggle, visitor, outline, index, value)
            bound(st.checkbox, label, f"tick {index} {place}", value in kinds.chosen, toggled)


def _toggle(visitor: Session, outline: Outline, index: int, value: str, is_on: bool) -> None:
    kinds, key = outline.kinds[index], outline.keys[index]
    chosen = [each for each in kinds.counts if (is_on if each == value else each in kinds.chosen)]
    given = ReadOptions(**dict(files_shown(visitor).options))
    this = {key.casefold(), str(index + 1)}
    keep, drop = (
        [rule for rule in rules or () if parsed(rule)[0].casefold() not in this]
        for rules in (given.keep, given.drop)
    )
    (keep if chosen else drop).append(rule_text(key, chosen or list(kinds.counts)))
    change(visitor, keep=tuple(keep), drop=tuple(drop))
