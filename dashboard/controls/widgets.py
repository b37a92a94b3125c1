"""Small pieces that several pages use."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st

from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import declared
from csi_core.likes.threshold import terms_of
from csi_core.results import tables
from csi_core.words import Terms
from dashboard.charts.look import CHART_CONFIG
from dashboard.markup import markdown
from dashboard.session import state, streamlit_internals
from dashboard.session.state import Session

T = TypeVar("T")


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    changed: Callable[[Any], None],
    /,
    **more: Any,
) -> None:
    """A widget that shows `value` and reports edits, so the session stays the one truth.

    Not for use inside a fragment.
    """
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def edited() -> None:
        # A timer's request is no edit: it left before the browser had been given `value`.
        if streamlit_internals.is_fragment_run():
            st.session_state[key] = value
        else:
            changed(st.session_state[key])

    widget(label, key=key, on_change=edited, **more)


def ticks(
    key: str, labels: Mapping[T, str], ticked: Collection[T], changed: Callable[[list[T]], None]
) -> None:
    """Each tick box reports them all, since a second click may come before the page is redrawn."""
    keys = {value: f"{key} {place}" for place, value in enumerate(labels)}

    def toggled(_: bool) -> None:
        changed([each for each in labels if st.session_state.get(keys[each], each in ticked)])

    for value, label in labels.items():
        bound(st.checkbox, markdown(label), keys[value], value in ticked, toggled)


def setting(session: Session, name: str, **more: Any) -> None:
    """The control that follows from a setting's declaration."""
    each, value = declared(Settings)[name], getattr(session.settings, name)
    may_be_empty = {"placeholder": each.empty} if each.empty else {}
    widget: Callable[..., Any] = st.number_input
    how: dict[str, Any]
    if each.choices:
        widget = st.selectbox
        how = {"options": list(each.choices), "format_func": each.choices.get}
        how |= {"index": None} if may_be_empty else {}
    elif each.kind is int:
        how = dict(zip(("min_value", "max_value"), each.bounds, strict=False))
        how |= {"value": None} if may_be_empty else {}
    elif each.kind is float:
        how = {"step": 0.05, "format": "%g"}
    elif each.kind is bool:
        widget, how = st.toggle, {}
    else:
        widget, how, value = st.text_input, {}, value or ""

    def changed(new: Any) -> None:
        session.change(**{name: (new.strip() or None) if isinstance(new, str) else new})

    bound(
        widget, each.label, name, value, changed, **{"help": each.help} | may_be_empty | how | more
    )


def settings_in(place: str) -> list[str]:
    return [name for name, each in declared(Settings).items() if each.place == place]


def kept(key: str) -> dict[str, Any]:
    """Arguments for a page's own control, which then outlasts a change of page and a reload."""
    session = state.current()
    if key in session.choices and key not in st.session_state:
        st.session_state[key] = session.choices[key]

    def changed() -> None:
        session.choices[key] = st.session_state[key]

    return {"key": key, "on_change": changed, "persist_state": "session"}


def section(title: str, explanation: str) -> None:
    st.subheader(title, anchor=False)
    st.caption(explanation)


def metric_name(key: str, say: Callable[[str], str] = str) -> str:
    return f"{say(METRICS[key].plain)} ({METRICS[key].label})"


def pick_metric(label: str, keys: Iterable[str], key: str, first: str = "recall") -> str:
    options, terms = list(keys), terms_of(state.current().ratings)
    # The browser knows a choice by its words, so other words need a menu of their own.
    key = key if terms.person == Terms.person else f"{key} {terms.person}"
    named = partial(metric_name, say=terms)
    return str(st.selectbox(label, options, options.index(first), named, width=340, **kept(key)))


def chart(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=key, config=CHART_CONFIG)


def grid(table: Mapping[str, list[Any]], **more: Any) -> None:
    """A data frame shows its cells as plain text."""
    st.dataframe(tables.frame(dict(table)), hide_index=True, placeholder="–", **more)


def download(label: str, make: Callable[[], bytes | str], file_name: str, **more: Any) -> None:
    """The file is made only when the button is pressed."""
    session, icon = state.current(), ":material/download:"
    session.downloads[file_name] = make  # here, and not with Streamlit, it goes when the data does
    st.download_button(
        label,
        lambda: session.downloads[file_name](),
        file_name,
        icon=icon,
        on_click="ignore",
        **more,
    )
