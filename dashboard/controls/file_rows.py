"""Tick boxes for the rows of a file that count."""

from functools import partial

import streamlit as st

from csi_core.reading import ReadOptions
from csi_core.reading.outline import Outline
from csi_core.reading.rules import parsed, rule_text
from dashboard import markup
from dashboard.controls.widgets import bound
from dashboard.steering.ratings_job import change_options
from dashboard.visitor.state import Session


def rows_to_count(visitor: Session, outline: Outline) -> None:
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
    given = ReadOptions(**dict(visitor.files_shown.options))
    this = {key.casefold(), str(index + 1)}
    keep, drop = (
        [rule for rule in rules or () if parsed(rule)[0].casefold() not in this]
        for rules in (given.keep, given.drop)
    )
    (keep if chosen else drop).append(rule_text(key, chosen or list(kinds.counts)))
    change_options(visitor, keep=tuple(keep), drop=tuple(drop))
