"""The map of the catalogue: what taste_map.js draws, and the lists that stand beside it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from csi_core.likes.network import Network
from csi_core.results.naming import method_name
from csi_core.words import Terms, counted
from csi_core.workflow.exploring import TasteMap, Tastes, short_title
from dashboard.charts import look

# Of middle lightness, so that they show on both themes.
_COLOURS = (
    *("#3B8FD9", "#E8833A", "#2FA874", "#D9535F", "#9672DB", "#C9A514"),
    *("#1FB0BF", "#DB6FB8", "#86AD2E", "#A9765A", "#6B74E0", "#8795A3"),
)
LIKED = "#C2570C"


@dataclass(frozen=True)
class Mark:
    """A label on an item. `kind` is "chosen", "match" or "rank"."""

    item: str
    text: str
    colour: str
    kind: str


def drawing(
    network: Network,
    drawn: TasteMap,
    terms: Terms,
    liked: Iterable[str] = (),
    marks: Iterable[Mark] = (),
) -> dict[str, Any]:
    """Liked and marked items that are not on the map are left out."""
    tastes, ids = drawn.tastes, network.item_ids[drawn.tastes.items].tolist()
    place = {item: at for at, item in enumerate(ids)}
    titles = [network.titles.get(item, item) for item in ids]
    columns = {
        "item": ids,
        "title": titles,
        "short": map(short_title, titles),
        "fans": network.item_degrees[tastes.items].tolist(),
        "group": tastes.groups.tolist(),
        **dict(zip("xy", drawn.places.round(4).T.tolist(), strict=True)),
    }
    rows = zip(*columns.values(), strict=True)
    return {
        "description": f"A map with these taste groups: {'; '.join(tastes.names)}",
        "fan": terms.fan,
        "items": [dict(zip(columns, row, strict=True)) for row in rows],
        "groups": [
            {"titles": leaders, "colour": colour}
            for leaders, colour in zip(tastes.leaders, _COLOURS, strict=False)
        ],
        "liked": [place[item] for item in liked if item in place],
        "marks": [vars(mark) | {"at": place[mark.item]} for mark in marks if mark.item in place],
    }


def legend(tastes: Tastes, remarks: Sequence[str], terms: Terms) -> str:
    entries = "".join(
        f'<li style="--colour: {colour}">{escape(name)} <small>'
        f"{escape(' · '.join(filter(None, [counted(size, terms.item), remark])))}</small></li>"
        for name, remark, size, colour in zip(
            tastes.names, remarks, np.bincount(tastes.groups).tolist(), _COLOURS, strict=False
        )
    )
    return f'<ul class="tastes">{entries}</ul>'


def offers(spec: str, rows: Iterable[tuple[str, str]], lead: str = "") -> str:
    """One method's list of titles, with a remark on each."""
    entries = "".join(
        f"<li>{escape(title)} <small>{escape(remark)}</small></li>" for title, remark in rows
    )
    return (
        f'<section class="offers" style="--colour: {look.colour(spec)}">'
        f"<header>{escape(f'{lead} {method_name(spec)}')}</header>"
        f"{f'<ol>{entries}</ol>' if entries else 'There are none.'}</section>"
    )
