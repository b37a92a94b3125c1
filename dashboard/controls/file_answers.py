"""Tick boxes for the questions whose columns are items, and for the answers that are likes."""

import streamlit as st

from csi_core.reading.notes import brief
from csi_core.reading.outline import Outline
from csi_core.reading.plan import ranges
from csi_core.reading.rules import list_text
from dashboard.controls.fields import bound, ticks
from dashboard.controls.file_menus import asked_for, key_for
from dashboard.jobs.ratings_job import change_options
from dashboard.session.state import Session


def item_columns(session: Session, outline: Outline) -> None:
    if outline.layout != "wide" and "columns" not in asked_for(session):
        return
    chosen, labels = set(outline.items), {}
    for question, items in outline.groups:
        first = brief(next(iter(items.values())), 45)
        asked = brief(question, 160) or "Columns with the same answers"
        labels[frozenset(items)] = f"{asked} ({first} and {len(items) - 1:,} more)"
    in_use = {group for group in labels if group & chosen}

    def toggled(ticked: list[frozenset[int]]) -> None:
        added, removed = set(ticked) - in_use, in_use - set(ticked)
        _use_columns(session, chosen.union(*added).difference(*removed))

    with st.container(key="read_columns", gap="xsmall"):
        st.markdown("**Item columns**")
        ticks(key_for(session, "question"), labels, in_use, toggled)
        names = dict(enumerate(outline.headings))
        names |= {at: item for _, items in outline.groups for at, item in items.items()}
        with st.popover(f"Pick single columns ({len(chosen):,} picked)"):
            bound(
                st.multiselect,
                "Columns that are items",
                key_for(session, "single columns"),
                sorted(chosen & names.keys()),
                lambda picked: _use_columns(session, {*picked, *(chosen - names.keys())}),
                options=sorted(names),
                format_func=lambda at: f"{at + 1}. {brief(names[at], 60)}",
                width=600,
            )


def _use_columns(session: Session, columns: set[int]) -> None:
    """Other columns have other answers. With none left, the reader guesses again."""
    cleared = dict.fromkeys(("like_values", "layout", "item_column", "rating_column"))
    change_options(session, columns=ranges(columns), **cleared)


def answers_that_are_likes(session: Session, outline: Outline, threshold: float | None) -> None:
    """Until some are named, the ticks show what the threshold makes of the answers."""
    if not outline.answers:
        return
    liked = [each.text for each in outline.answers if each.is_named]
    if threshold is not None and "like_values" not in dict(session.files_shown.options):
        liked = [each.text for each in outline.answers if each.mark >= threshold]

    def toggled(named: list[str]) -> None:
        change_options(session, like_values=list_text(named), rows_are=None)

    labels = {each.text: f"{brief(each.text, 80)} ({each.count:,})" for each in outline.answers}
    with st.container(key="read_like_values", gap="xsmall"):
        st.markdown("**Answers that are likes**")
        with st.container(horizontal=True):
            ticks(key_for(session, "answer"), labels, liked, toggled)
