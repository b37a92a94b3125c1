"""One person's lists as HTML: side by side with the reasons, or as a glimpse."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from csi_core.results import tables
from csi_core.results.naming import method_name
from csi_core.sheets.recommending import Lister, Person
from csi_core.words import Terms, counted
from dashboard.charts import look

_GLIMPSED_LIKES, _GLIMPSED_OFFERS = 2, 3


def cards(
    listers: Mapping[Lister, str], person: Person, length: int, hidden: set[str], terms: Terms
) -> str:
    """Each lister comes with a remark for its heading, which may be empty."""
    shown = (_card(each, remark, person, length, hidden, terms) for each, remark in listers.items())
    return f'<div class="lists">{"".join(shown)}</div>'


def _card(
    lister: Lister, remark: str, person: Person, length: int, hidden: set[str], terms: Terms
) -> str:
    listed, spec = lister.top(person, length), lister.choice.spec
    reasons = lister.reasons(person, listed["item"])
    owned = set(lister.network.item_ids[person.liked].tolist())
    entries = "".join(
        _entry(
            row, _why(lister, row, why, row["item"] in owned, terms), row["item"] in hidden, terms
        )
        for row, why in zip(tables.records(listed), reasons, strict=True)
    )
    found = len(hidden.intersection(listed["item"]))
    tally = f"Finds {found} of {counted(len(hidden), f'hidden {terms.like}')}" if hidden else ""
    return (
        f'<section style="--method: {look.colour(spec)}"><header>{escape(method_name(spec))}'
        f"<small>{escape(' · '.join(filter(None, [remark, tally]))) or '&nbsp;'}</small></header>"
        f"<ol>{entries or '<li>Nothing is left to offer.</li>'}</ol></section>"
    )


def _why(
    lister: Lister, row: dict[str, Any], reasons: tables.Table, is_owned: bool, terms: Terms
) -> str:
    if row["filled"]:
        return "Only fills up the list"
    if not lister.personal and lister.choice.method.needs_dates:
        return f"Often {terms.liked} lately"
    if lister.personal and is_owned:
        return f"You have {terms.liked} this before"
    if not lister.personal or reasons["item"][:1] == [row["item"]]:
        fans = counted(row["popularity"], terms.person, terms.people)
        return f"{terms.liked.capitalize()} by {fans}"
    if not reasons["title"] or reasons["contribution"][0] <= 0:
        return terms("None of your likes leads to it")
    return f"Because you {terms.liked} {reasons['title'][0]}"


def _entry(row: dict[str, Any], why: str, is_hit: bool, terms: Terms) -> str:
    kind = "hit" if is_hit else "filled" if row["filled"] else ""
    mark = f'<span class="found">✓ hidden {terms.like}</span>' if is_hit else ""
    return (
        f'<li class="{kind}">{mark}<b>{row["rank"]}. {escape(row["title"])}</b>'
        f"<small>{escape(why)}</small></li>"
    )


def glimpse(lister: Lister, person: Person, hidden: set[str], terms: Terms) -> str:
    """The top of a list, after the likes that do most to put it there."""
    listed, network = lister.top(person, _GLIMPSED_OFFERS), lister.network
    weights = dict.fromkeys(network.item_ids[person.liked].tolist(), 0.0)
    for reasons in lister.reasons(person, listed["item"]) if lister.personal else ():
        for item, contribution in zip(reasons["item"], reasons["contribution"], strict=True):
            if item in weights:
                weights[item] += contribution
    liked = sorted(weights, key=lambda item: -weights[item])[:_GLIMPSED_LIKES]

    def tiles(caption: str, items: Sequence[str], kind: str) -> str:
        shown = "".join(
            f'<li class="{"hit" * (item in hidden)}">{escape(network.titles.get(item, item))}'
            + (f"<small>✓ hidden {terms.like}</small>" if item in hidden else "")
            + "</li>"
            for item in items
        )
        return (
            f'<section class="{kind}" style="flex-grow: {len(items)}">'
            f"<header>{escape(caption)}</header><ul>{shown}</ul></section>"
        )

    return (
        f'<div class="glimpse" style="--method: {look.colour(lister.choice.spec)}">'
        + tiles(f"One {terms.person} {terms.liked}", liked, "liked")
        + tiles("and would be offered", listed["item"], "offered")
        + "</div>"
    )
