"""Widgets that show what the session holds, and report only what a person edits.

A browser sends the value of every widget with each request, also of those that the server has just
changed, and it may draw a widget long after it was first told of it. So the server never changes a
widget's value. It draws a new widget in its place, which has that value as its default.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar
from uuid import uuid4

import streamlit as st

from dashboard.markup import markdown
from dashboard.session import state

T = TypeVar("T")

_ONE_OF, _SOME_OF = ("selectbox", "radio"), ("multiselect",)


@dataclass
class _Widget:
    name: str
    value: Any  # as the browser has it
    words: list[str] | None  # of the chosen options, by which the browser knows them
    serial: str = field(default_factory=lambda: uuid4().hex[:8])

    @property
    def key(self) -> str:
        return f"{self.name}--{self.serial}"

    def report(self, changed: Callable[[Any], object]) -> bool:
        new = st.session_state.get(self.key, self.value)
        if is_edit := new != self.value:
            self.value, self.words = new, None
            changed(new)
        return is_edit


def bound(
    draw: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    changed: Callable[[Any], object],
    /,
    **more: Any,
) -> Any:
    """Draw a widget that shows `value` and tells `changed` of each edit. Returns what it shows.

    `key` says what it is about, never where it stands. `more` goes to Streamlit, where `index=None`
    or `value=None` lets a person empty the widget. Not for use inside a form or a fragment.
    """
    options, picked = list(more.get("options", ())), []
    if draw.__name__ in _ONE_OF:
        picked = [value] if value in options else []
        value = picked[0] if picked else None
        name, default = "index", options.index(value) if picked else None
    elif draw.__name__ in _SOME_OF:
        value = picked = list(filter(set(options).__contains__, value))
        name, default = "default", value
    else:
        name, default = "value", value
    words = list(map(more.get("format_func", str), picked))
    widgets = st.session_state.setdefault("widgets", {})
    widget = widgets.get(key)
    if widget and widget.report(changed):  # the next request had cut its callback short
        st.rerun()
    if not widget or widget.value != value or widget.words not in (None, words):
        widget = widgets[key] = _Widget(key, value, words)
    widget.words = words
    if name in more:  # only a widget without a default can be emptied, so it is told every time
        st.session_state[widget.key] = value
    draw(label, key=widget.key, on_change=widget.report, args=[changed], **{name: default} | more)
    return value


def shown(key: str) -> Any:
    """What a bound widget holds now, with any edit that no drawing of the page has followed yet."""
    widget = st.session_state.get("widgets", {}).get(key)
    return widget and st.session_state.get(widget.key, widget.value)


def kept(draw: Callable[..., Any], label: str, key: str, default: Any, /, **more: Any) -> Any:
    """A page's own control, whose value is `session.control(key)`. It outlasts a change of page,
    a reload and an upload, so one that is about the data has `session.data_token` in its key."""
    session = state.current()
    value = session.control(key, default)
    if draw.__name__ in _ONE_OF and value not in more["options"] and "index" not in more:
        value = default
    return bound(draw, label, key, value, partial(session.set_control, key), **more)


def ticks(
    key: str, labels: Mapping[T, str], ticked: Collection[T], changed: Callable[[list[T]], None]
) -> None:
    """Each tick box reports them all, since a second click may come before the page is redrawn."""

    def toggled(_: bool) -> None:
        changed([each for each in labels if shown(f"{key} {each}")])

    for value, label in labels.items():
        bound(st.checkbox, markdown(label), f"{key} {value}", value in ticked, toggled)


def open_tab(key: str, labels: Collection[str]) -> tuple[str, Any]:
    """Draw tabs, and return the label and the container of the open one, which is kept."""
    session = state.current()
    if key not in st.session_state and session.control(key) in labels:
        st.session_state[key] = session.control(key)
    keep = partial(session.set_control, key)
    tabs = st.tabs(list(labels), key=key, on_change=lambda: keep(st.session_state[key]))
    return next(pair for pair in zip(labels, tabs, strict=True) if pair[1].open)
