"""One person's lists as HTML, side by side and with the reasons."""

from collections.abc import Collection, Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

from csi_core.results import tables
from csi_core.words import Terms, counted
from csi_core.workflow.sheets import Lister, Person


class Offer(NamedTuple):
    rank: int
    item: str
    title: str
    why: str = ""
    is_filler: bool = False


def offers(
    lister: Lister, person: Person, length: int, terms: Terms, unnamed: Collection[str] = ()
) -> list[Offer]:
    """The `unnamed` items are never given as a reason."""
    listed = lister.top(person, length)
    owned = set(lister.network.item_ids[person.liked].tolist())
    found = []
    for row, why in zip(
        tables.records(listed), lister.reasons(person, listed["item"]), strict=True
    ):
        reasons = [reason for reason in tables.records(why) if reason["item"] not in unnamed]
        told = _why(lister, row, next(iter(reasons), None), row["item"] in owned, terms)
        found.append(Offer(row["rank"], row["item"], row["title"], told, row["filled"]))
    return found


def side_by_side(cards: Iterable[str]) -> str:
    return f'<div class="lists">{"".join(cards)}</div>'


def card(
    name: str,
    colour: str,
    remark: str,
    listed: Sequence[Offer],
    hidden: set[str],
    terms: Terms,
    only_hits_after: int | None = None,
) -> str:
    shown = (o for o in listed if o.item in hidden or o.rank <= (only_hits_after or o.rank))
    entries = "".join(_entry(offer, offer.item in hidden, terms) for offer in shown)
    found = len(hidden.intersection(offer.item for offer in listed))
    tally = f"Finds {found} of {counted(len(hidden), f'hidden {terms.like}')}" if hidden else ""
    return (
        f'<section style="--method: {colour}"><header>{escape(name)}'
        f"<small>{escape(' · '.join(filter(None, [remark, tally]))) or '&nbsp;'}</small></header>"
        f"<ol>{entries or '<li>This list is empty.</li>'}</ol></section>"
    )


def _why(
    lister: Lister, row: dict[str, Any], reason: dict[str, Any] | None, is_owned: bool, terms: Terms
) -> str:
    if row["filled"]:
        return "Only fills up the list"
    if not lister.personal and lister.choice.method.needs_dates:
        return f"Often {terms.liked} lately"
    if lister.personal and is_owned:
        return f"You have {terms.liked} this before"
    if not lister.personal or (reason and reason["item"] == row["item"]):
        fans = counted(row["popularity"], terms.person, terms.people)
        return f"{terms.liked.capitalize()} by {fans}"
    if not reason or reason["contribution"] <= 0:
        return ""
    return f"Because you {terms.liked} {reason['title']}"


def _entry(offer: Offer, is_hit: bool, terms: Terms) -> str:
    kind = "hit" if is_hit else "filled" if offer.is_filler else ""
    mark = f'<span class="found">✓ hidden {terms.like}</span>' if is_hit else ""
    return (
        f'<li class="{kind}">{mark}<b>{offer.rank}. {escape(offer.title)}</b>'
        f"<small>{escape(offer.why)}</small></li>"
    )
