"""The methods' lists for one person, side by side, as HTML."""

from collections.abc import Sequence
from html import escape
from typing import Any

from csi_core.results import tables
from csi_core.studies.recommending import Lister, Person
from csi_core.words import counted
from dashboard.charts import look


def cards(
    listers: Sequence[Lister],
    popular: Lister,
    person: Person,
    length: int,
    hidden: set[str],
    verb: str,
) -> str:
    """`verb` is what people did, such as "liked" or "bought"."""
    bestsellers = set(popular.top(person, length)["item"])
    shown = "".join(_card(lister, person, length, hidden, bestsellers, verb) for lister in listers)
    return f'<div class="lists">{shown}</div>'


def _card(
    lister: Lister, person: Person, length: int, hidden: set[str], bestsellers: set[str], verb: str
) -> str:
    listed, method = lister.top(person, length), lister.choice.method
    entries = [
        _entry(
            row,
            _why(lister, row, reasons, verb),
            verb,
            row["item"] in hidden,
            row["item"] in bestsellers,
        )
        for row, reasons in zip(
            tables.records(listed), lister.reasons(person, listed["item"]), strict=True
        )
    ]
    found, own = len(hidden.intersection(listed["item"])), len(set(listed["item"]) - bestsellers)
    label = escape(lister.choice.label)
    tallies = [
        f"Finds {found} of {counted(len(hidden), 'hidden like')}" if hidden else "",
        "The same for everybody" if method.key == "grm" else f"◆ {own} not in Most popular",
    ]
    return (
        f'<section style="--method: {look.colour(lister.choice.spec)}">'
        f'<header>{escape(method.plain)}<small class="method" title="{label}">{label}</small>'
        f"{''.join(f'<small>{tally}</small>' for tally in tallies if tally)}</header>"
        f"<ol>{''.join(entries) or '<li>Every item is already rated.</li>'}</ol></section>"
    )


def _why(lister: Lister, row: dict[str, Any], reasons: tables.Table, verb: str) -> str:
    if row["filled"]:
        return "Only fills up the list: none of your likes leads to it"
    if not lister.personal:
        return "Because it is popular"
    strongest = zip(reasons["title"][:2], reasons["contribution"], strict=False)
    likes = [title for title, contribution in strongest if contribution > 0]
    return (
        f"Because you {verb} {' and '.join(likes)}" if likes else "None of your likes leads to it"
    )


def _entry(row: dict[str, Any], why: str, verb: str, is_hit: bool, is_bestseller: bool) -> str:
    kind = "hit" if is_hit else "filled" if row["filled"] else ""
    mark = "" if is_bestseller else ' <span class="own" title="Not in Most popular">◆</span>'
    return (
        f'<li class="{kind}"><b>{row["rank"]}. {escape(row["title"])}</b>{mark}'
        f"<small>{'✓ A hidden like · ' if is_hit else ''}"
        f"{verb.capitalize()} by {row['popularity']:,}</small>"
        f"<small>{escape(why)}</small></li>"
    )
