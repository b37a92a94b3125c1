"""Keeping users' text as text in Markdown and in Plotly."""

import html
import re
from collections.abc import Callable
from typing import Any

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes emoji, icons, links and arrows after it has removed the backslashes, so these
# are broken up by an invisible word joiner.
_AFTER_PARSING = re.compile(
    r"(?i):(?=[\w+/-]+:|//|material)|www(?=\.)|(?<=\w)@|<(?=[-=])|[->~](?=[>=])|-(?=-(?:\s|$))"
)
_FLAG = re.compile(r'(?<=["”\w]) \(--[a-z/ -]+\)')


def markdown(text: str) -> str:
    broken_up = _AFTER_PARSING.sub("\\g<0>\u2060", " ".join(text.split()))
    return _PUNCTUATION.sub(r"\\\g<0>", broken_up)


def without_flags(message: str) -> str:
    """Messages name a control and then its flag; a page has only the control."""
    return _FLAG.sub("", message)


def plotly(text: str) -> str:
    """Plotly reads a subset of HTML, %{...} in templates, and $...$ as mathematics."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def say(show: Callable[..., Any], *messages: str, **more: Any) -> None:
    """Show plain text, which may hold users' words, through an element that reads Markdown."""
    for message in messages:
        show(markdown(without_flags(message)), **more)
