"""Each join as two menus of columns, with the rows that match and one of them as an example."""

from functools import partial

import streamlit as st

from csi_core.reading.options import ROLES
from csi_core.reading.outline import Outline, ShownJoin
from dashboard.controls.fields import bound, shown
from dashboard.controls.file_menus import key_for, menu
from dashboard.jobs.ratings_job import change_options
from dashboard.markup import say
from dashboard.session.state import Session


def tables_joined(session: Session, outline: Outline) -> None:
    options = dict(session.files_shown.options)
    is_on = options.get("join") is not False or "key" in options

    def toggled(is_on: bool) -> None:
        """The columns of the other tables come or go, and with them what was said about them."""
        about = ["key", "keep", "drop", *(f"{role}_column" for role in ROLES)]
        change_options(session, join=None if is_on else False, **dict.fromkeys(about))

    if outline.joins or not is_on:
        bound(st.checkbox, "**Join tables**", key_for(session, "join"), is_on, toggled)
    with st.container(key="read_key", gap="xsmall"):
        for join in outline.joins:
            _join(session, outline, join)
        in_use = {*list(outline.columns)[:1], *(join.tables[1] for join in outline.joins)}
        if outline.columns.keys() - in_use:
            with st.popover("Join another table", type="tertiary", icon=":material/add_link:"):
                for side, label in enumerate(("A column in use", "holds the same as")):
                    key = key_for(session, f"new {side} {len(outline.joins)}")
                    tables = [each for each in outline.columns if (each in in_use) != side]
                    st.selectbox(
                        *(label, _columns(outline, *tables), None),
                        key=key,
                        on_change=_add,
                        args=[session, outline],
                        width=300,
                    )


def _join(session: Session, outline: Outline, join: ShownJoin) -> None:
    edited, other = partial(_state, session, outline, join), join.tables[1]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for side, label in enumerate(("Column", f"Key of {other}")):
            in_use = f"{join.tables[side]}.{join.pairs[0][side]}"
            names = {name: name for name in (*_columns(outline, join.tables[side]), in_use)}
            menu(session, label, f"{other} {side}", in_use, edited, names, 280)
        if pairs := _second_columns(join):
            second = next(iter(join.pairs[1:]), None)
            menu(session, "And the same", f"{other} 2", second, edited, pairs, 160, "None")
        if not join.is_sure:
            st.button("This key is right", f"confirm {other}", on_click=edited, args=[None])
    if join.example:
        (found, rows), (row, its) = join.matched, join.example
        say(st.caption, f"{found:,} of {rows:,} rows match. For example: {row} → {its}")


def _columns(outline: Outline, *tables: str) -> list[str]:
    return [f"{table}.{name}" for table in tables for name in outline.columns.get(table, ())]


def _second_columns(join: ShownJoin) -> dict[tuple[str, str], str]:
    return {pair: " = ".join(dict.fromkeys(pair)) for pair in (*join.pairs[1:2], *join.shared)}


def _key(session: Session, join: ShownJoin) -> str | None:
    """From the menus, which may be ahead of the page. Emptying one of the two ends the join."""
    own, its, second = (shown(key_for(session, f"{join.tables[1]} {side}")) for side in range(3))
    if not (own and its):
        return None
    for pair in (second, *join.pairs[2:]) if second in _second_columns(join) else ():
        own, its = f"{own}+{pair[0]}", f"{its}+{pair[1]}"
    return f"{own}={its}"


def _state(session: Session, outline: Outline, edited: ShownJoin, _: object) -> None:
    """A key that is in doubt is stated only by its own menus or its button."""
    keys = {join: _key(session, join) for join in outline.joins}
    is_ended = None in keys.values()
    stated = [
        key
        for join, key in keys.items()
        if key
        and (join is edited or join.is_stated or key != join.key or (is_ended and join.is_sure))
    ]
    change_options(session, key=tuple(stated), **({"join": False} if is_ended else {}))


def _add(session: Session, outline: Outline) -> None:
    keys = [key_for(session, f"new {side} {len(outline.joins)}") for side in range(2)]
    if all(sides := [st.session_state.get(key) for key in keys]):
        stated = dict(session.files_shown.options).get("key", ())
        change_options(session, key=(*stated, "{}={}".format(*sides)))
