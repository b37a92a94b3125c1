"""Tick boxes for the rows of a file that count."""

from functools import partial

import streamlit as st

from csi_core.reading.outline import Outline, usable_options
from csi_core.reading.rules import parsed, rule_text
from dashboard.controls.fields import bound, ticks
from dashboard.jobs.ratings_job import change_options, outline_of
from dashboard.session.state import Session


def rows_to_count(session: Session, outline: Outline) -> None:
    if not outline.kinds:
        return
    shown = [at for at, kinds in outline.kinds.items() if kinds.matters and len(kinds.counts) > 1]
    others = {at: outline.headings[at] for at in outline.kinds if at not in shown}
    with st.container(key="read_keep", gap="xsmall"):
        if shown:
            st.markdown("**Rows to count**")
        for index in shown:
            _tick_boxes(session, outline, index)
        if others:
            label = "Choose rows by another column" if shown else "Rows to count: choose by"
            key = f"rows by {hash(outline.headings)}"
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
                _tick_boxes(session, outline, extra)


def _tick_boxes(session: Session, outline: Outline, index: int) -> None:
    kinds = outline.kinds[index]
    labels = {value: f"{value or '(empty)'} ({count:,})" for value, count in kinds.counts.items()}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(f"{outline.headings[index]}:")
        ticks(
            f"tick {outline.keys[index]}",
            labels,
            kinds.chosen,
            partial(_count_only, session, outline, index),
        )


def _count_only(session: Session, outline: Outline, index: int, chosen: list[str]) -> None:
    kinds, key = outline.kinds[index], outline.keys[index]
    keep, drop = (_split_rules(session, outline, index, option)[1] for option in ("keep", "drop"))
    (keep if chosen else drop).append(rule_text(key, chosen or list(kinds.counts)))
    change_options(session, keep=tuple(keep), drop=tuple(drop))


def _split_rules(
    session: Session, outline: Outline, index: int, option: str
) -> tuple[list[str], list[str]]:
    """The values that the option names for this column, and its rules for other columns."""
    rules = getattr(usable_options(dict(session.files_shown.options)), option) or ()
    this = {outline.keys[index].casefold(), str(index + 1)}
    own = [rule for rule in rules if parsed(rule)[0].casefold() in this]
    values = [value for rule in own for value in parsed(rule)[1]]
    return list(dict.fromkeys(values)), [rule for rule in rules if rule not in own]


def rows_to_leave_out(session: Session, outline: Outline) -> None:
    """Any column's values, however many, such as the code for postage among the products."""
    columns = dict(enumerate(outline.headings))
    with st.container(horizontal=True):
        key = f"leave out by {hash(outline.keys[:8])}"
        label = "Leave out rows by"
        index = st.selectbox(
            label, columns, None, columns.__getitem__, key, placeholder="Choose a column", width=300
        )
        if index is None or (listing := outline_of(session, values_of=index)) is None:
            return
        left_out, counts = _split_rules(session, outline, index, "drop")[0], listing.values

        def picked(values: list[str]) -> None:
            own = [rule_text(outline.keys[index], values)] if values else []
            change_options(session, drop=(*_split_rules(session, outline, index, "drop")[1], *own))

        def shown(value: str) -> str:
            return (value or "(empty)") + (f" ({counts[value]:,})" if value in counts else "")

        offered = list(dict.fromkeys([*counts, *left_out]))
        bound(
            st.multiselect,
            "Values to leave out",
            f"left out {outline.keys[index]}",
            left_out,
            picked,
            options=offered,
            format_func=shown,
            width=500,
        )
