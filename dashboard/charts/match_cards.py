"""One item's matches by NBI and by CSI as HTML, each with a picture of the two sets of fans."""

import math
from html import escape
from pathlib import Path
from typing import Any

from csi_core.results.naming import method_name, plain_name
from csi_core.words import Terms, counted, percents
from csi_core.workflow.exploring import CSI, FEW_IN_COMMON, NBI, Match, Matches, short_title
from dashboard.charts import look

STYLE = Path(__file__).with_name("exploring.css")
_LISTED, _SLID, _STEPS = 5, 8, 20
_WIDEST = 30  # the largest circle, in per cent of a card's width
_QUESTIONS = {
    "nbi": (NBI, "asks only what the {fan}s of {item} also {liked}."),
    "csi": (CSI, "also asks whether the match's own {fan}s {liked} {item}."),
}


def cards(matches: Matches, terms: Terms) -> str:
    """For an item that has a match."""
    tops = {key: matches.top(mix, _LISTED) for key, (mix, _) in _QUESTIONS.items()}
    largest = max(matches.fans, *(top[0].fans for top in tops.values()))
    shown = (_card(key, matches, top, largest, terms) for key, top in tops.items())
    return f'<div class="matches">{"".join(shown)}</div>'


def slider(matches: Matches, terms: Terms) -> dict[str, Any]:
    """What slider.js draws: the list at every step from NBI to the backward share alone."""
    lists = [matches.top(1 - step / _STEPS, _SLID) for step in range(_STEPS + 1)]
    rows = list(dict.fromkeys(match for listed in lists for match in listed))
    liked = short_title(matches.title)
    return {
        "stops": [
            {"name": plain_name("nbi"), "colour": look.colour("nbi")},
            {"name": plain_name("csi"), "colour": look.colour("csi")},
            {"name": "Backward only", "colour": look.NEUTRAL},
        ],
        "headings": [
            f"Forward: {terms.fan}s of {liked} who {terms.liked} it",
            f"Backward: its {terms.fan}s who {terms.liked} {liked}",
        ],
        "rows": [
            {"title": m.title, "common": m.common, "fans": [matches.fans, m.fans]} for m in rows
        ],
        "lists": [[rows.index(match) for match in listed] for listed in lists],
    }


def in_common(match: Match, terms: Terms) -> str:
    fans = counted(match.common, f"shared {terms.fan}")
    return f"only {fans}" if match.common < FEW_IN_COMMON else fans


def _card(key: str, matches: Matches, top: list[Match], largest: int, terms: Terms) -> str:
    best, *others = top
    liked, offered = escape(short_title(matches.title)), escape(short_title(best.title))
    forward, backward = percents(best.common / matches.fans), percents(best.common / best.fans)
    rest = "".join(
        f"<li>{escape(match.title)} <small>{in_common(match, terms)}</small></li>"
        for match in others
    )
    question = _QUESTIONS[key][1].format(item=liked, liked=terms.liked, fan=terms.fan)
    return (
        f'<section style="--method: {look.colour(key)}">'
        f"<header><span><b>{method_name(key)}</b> {question}</span>"
        f"<strong>It offers {offered}</strong></header>"
        + _circles((liked, matches.fans), (offered, best.fans), best.common, largest, terms)
        + f"<p><b>{forward[0]}</b> of {_who(liked, offered, terms)}.</p>"
        f"<p><b>{backward[0]}</b> of {_who(offered, liked, terms)}.</p>"
        f'<ol start="2">{rest}</ol></section>'
    )


def _who(first: str, second: str, terms: Terms) -> str:
    if terms.person == "basket":
        return f"the baskets with {first} also had {second}"
    return f"those who {terms.liked} {first} also {terms.liked} {second}"


def _circles(
    liked: tuple[str, int], offered: tuple[str, int], common: int, largest: int, terms: Terms
) -> str:
    """Areas stand for numbers of fans, on the same scale in both cards."""
    scale = _WIDEST / 2 / math.sqrt(largest)
    left, right = (scale * math.sqrt(fans) for _, fans in (liked, offered))
    overlap = left + right - _distance(left, right, math.pi * scale**2 * common)
    labels = [
        f"<span>{title}<small>{counted(fans, terms.person, terms.people)}</small></span>"
        for title, fans in (liked, offered)
    ]
    both = f"<em>{common:,}<small>both</small></em>" if overlap > 9 else ""
    sizes = f"--left: {2 * left:.2f}cqw; --right: {2 * right:.2f}cqw; --both: {overlap:.2f}cqw"
    return (
        f'<div class="circles"><figure style="{sizes}; min-height: {_WIDEST}cqw">{labels[0]}'
        f"<div><i></i><i></i>{both}</div>{labels[1]}</figure></div>"
    )


def _distance(first: float, second: float, area: float) -> float:
    """Between the centres of circles with these radii that have `area` in common."""
    near, far = abs(first - second), first + second
    for _ in range(20):
        apart, lens = (near + far) / 2, 0.0
        for own, other in ((first, second), (second, first)):
            angle = math.acos(min(1, max(-1, (apart**2 + own**2 - other**2) / (2 * apart * own))))
            lens += own**2 * (angle - math.sin(2 * angle) / 2)
        near, far = (apart, far) if lens > area else (near, apart)
    return far
