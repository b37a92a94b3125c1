"""Small pieces that several pages use."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import declared
from csi_core.likes.threshold import terms_of
from csi_core.results import tables
from dashboard.charts.look import CHART_CONFIG
from dashboard.controls.fields import bound, kept
from dashboard.session import state
from dashboard.session.state import Session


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


def section(title: str, explanation: str) -> None:
    st.subheader(title, anchor=False)
    st.caption(explanation)


def metric_name(key: str, say: Callable[[str], str] = str) -> str:
    return f"{say(METRICS[key].plain)} ({METRICS[key].label})"


def pick_metric(label: str, keys: Iterable[str], key: str, first: str = "recall") -> str:
    options, named = list(keys), partial(metric_name, say=terms_of(state.current().ratings))
    return str(kept(st.selectbox, label, key, first, options=options, format_func=named, width=340))


def chart(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=key, config=CHART_CONFIG)


def grid(table: Mapping[str, list[Any]], **more: Any) -> None:
    """A data frame shows its cells as plain text."""
    st.dataframe(tables.frame(dict(table)), hide_index=True, placeholder="–", **more)
