"""The rows of a file that count: tick boxes for a column's few values, or a menu of its many."""

from functools import partial

import streamlit as st

from csi_core.reading.outline import Outline
from csi_core.reading.rules import parsed, rule_text
from dashboard.controls.fields import bound, kept, ticks
from dashboard.controls.file_menus import key_for
from dashboard.jobs.ratings_job import change_options
from dashboard.session.state import Session


def rows_to_count(session: Session, outline: Outline) -> None:
    shown = [at for at, values in outline.values.items() if values.matters]
    others = {at: outline.headings[at] for at in outline.values}
    with st.container(key="read_keep", gap="xsmall"):
        if shown:
            st.markdown("**Rows to count**")
        for index in shown:
            _choice(session, outline, index)
        label = "Choose rows by another column" if shown else "Rows to count: choose by"
        more = {"index": None, "format_func": others.get, "placeholder": "Choose a column"}
        offered, key = [at for at in others if at not in shown], key_for(session, "rows by")
        if (
            offered
            and (index := kept(st.selectbox, label, key, None, options=offered, width=300, **more))
            is not None
        ):
            _choice(session, outline, index)


def _choice(session: Session, outline: Outline, index: int) -> None:
    values, key = outline.values[index], outline.keys[index]
    counts = dict.fromkeys(sorted(values.left_out - values.counts.keys()), 0) | dict(values.counts)
    labels = {
        text: (text or "(empty)") + f" ({count:,})" * bool(count) for text, count in counts.items()
    }
    rule = partial(_rule, session, key, index)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(f"{outline.headings[index]}:")
        if values.are_few:
            ticked = labels.keys() - values.left_out
            ticks(
                *(key_for(session, f"tick {key}"), labels, ticked),
                lambda chosen: rule("keep" if chosen else "drop", chosen or list(labels)),
            )
            return
        bound(
            *(st.multiselect, "Values to leave out", key_for(session, f"left out {key}")),
            *(sorted(values.left_out), partial(rule, "drop")),
            options=list(labels),
            format_func=lambda text: labels.get(text, text),
            accept_new_options=True,
            width=500,
        )


def _rule(session: Session, key: str, index: int, option: str, values: list[str]) -> None:
    """It takes the place of any other rule for that column."""
    options, this = dict(session.files_shown.options), {key.casefold(), str(index + 1)}
    rules = {
        name: [rule for rule in options.get(name, ()) if parsed(rule)[0].casefold() not in this]
        for name in ("keep", "drop")
    }
    rules[option] += [rule_text(key, values)] if values else []
    change_options(session, **{name: tuple(each) for name, each in rules.items()})
