"""Tick boxes for the questions whose columns are items, and for the answers that are likes."""

from collections.abc import Iterable
from functools import partial
from itertools import groupby

import streamlit as st

from csi_core.reading.notes import brief
from csi_core.reading.outline import Outline
from csi_core.reading.rules import list_text
from dashboard import markup
from dashboard.controls.widgets import bound
from dashboard.steering.ratings_job import change_options
from dashboard.visitor.state import Session


def item_columns(visitor: Session, outline: Outline) -> None:
    if outline.layout != "wide" and "--columns" not in (visitor.read_error or ""):
        return
    chosen = set(outline.items)
    with st.container(key="read_columns", gap="xsmall"):
        st.markdown("**Item columns**")
        for place, (question, items) in enumerate(outline.groups):
            first = brief(next(iter(items.values())), 45)
            asked = brief(question, 160) or "Columns with the same answers"
            label = f"{asked} ({first} and {len(items) - 1:,} more)"
            toggled = partial(_toggle_question, visitor, chosen, set(items))
            is_on = not chosen.isdisjoint(items)
            bound(st.checkbox, markup.markdown(label), f"question {place}", is_on, toggled)
        names = dict(enumerate(outline.headings))
        names |= {at: item for _, items in outline.groups for at, item in items.items()}
        with st.popover(f"Pick single columns ({len(chosen):,} picked)"):
            bound(
                st.multiselect,
                "Columns that are items",
                "single columns",
                sorted(chosen & names.keys()),
                lambda picked: _use_columns(visitor, {*picked, *(chosen - names.keys())}),
                options=sorted(names),
                format_func=lambda at: f"{at + 1}. {brief(names[at], 60)}",
                width=600,
            )


def _toggle_question(visitor: Session, chosen: set[int], own: set[int], is_on: bool) -> None:
    _use_columns(visitor, chosen | own if is_on else chosen - own)


def _use_columns(visitor: Session, columns: set[int]) -> None:
    """Other columns have other answers. With none left, the reader guesses again."""
    cleared = dict.fromkeys(("like_values", "layout", "item_column", "rating_column"))
    change_options(visitor, columns=_ranges(columns), **cleared)


def _ranges(columns: Iterable[int]) -> str:
    runs = groupby(enumerate(sorted(columns)), lambda each: each[1] - each[0])
    spans = [[column + 1 for _, column in run] for _, run in runs]
    return ",".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)


def answers_that_are_likes(visitor: Session, outline: Outline, threshold: float | None) -> None:
    """Until some are named, the ticks show what the threshold makes of the answers."""
    if not outline.answers:
        return
    liked = [each.text for each in outline.answers if each.is_named]
    if threshold is not None and "like_values" not in dict(visitor.files_shown.options):
        liked = [each.text for each in outline.answers if each.mark >= threshold]

    def toggle(text: str, is_on: bool) -> None:
        texts = [each.text for each in outline.answers]
        named = [each for each in texts if (is_on if each == text else each in liked)]
        change_options(visitor, like_values=list_text(named), rows_are=None)

    with st.container(key="read_like_values", gap="xsmall"):
        st.markdown("**Answers that are likes**")
        with st.container(horizontal=True):
            for place, answer in enumerate(outline.answers):
                label = markup.markdown(f"{brief(answer.text, 80)} ({answer.count:,})")
                is_on = answer.text in liked
                bound(st.checkbox, label, f"answer {place}", is_on, partial(toggle, answer.text))
