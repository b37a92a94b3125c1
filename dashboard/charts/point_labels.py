"""Where the names in a scatter plot go, so that none covers another, a point or the edge."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

# Pixels, on a phone. What fits there fits on any wider screen.
_WIDTH, _HEIGHT, _LETTER, _LINE, _POINT = 270, 290, 6.3, 15, 6
_VERTICAL = {"top": 1, "bottom": -1, "middle": 0}
_ACROSS = {"center": 0, "left": -1, "right": 1}


class _Box(NamedTuple):
    x: float  # of its middle
    y: float
    width: float
    height: float

    def touches(self, other: "_Box") -> bool:
        return (
            2 * abs(self.x - other.x) < self.width + other.width
            and 2 * abs(self.y - other.y) < self.height + other.height
        )


def positions(points: Sequence[tuple[float, float]], names: Sequence[str]) -> list[str | None]:
    """Plotly's text position for each name, or None where there is no room. The points lie in
    the unit square; the first ones have the names, and the earlier choose first."""
    taken = [_Box(x * _WIDTH, y * _HEIGHT, 2 * _POINT, 2 * _POINT) for x, y in points]
    found: list[str | None] = []
    for point, name in zip(taken[: len(names)], names, strict=True):
        width, gap = _LETTER * len(name), _POINT + 1
        found.append(None)
        for (vertical, up), (across, right) in product(_VERTICAL.items(), _ACROSS.items()):
            x, y = point.x + right * (gap + width / 2), point.y + up * (gap + _LINE / 2)
            box = _Box(x, y, width, _LINE)
            if width / 2 <= x <= _WIDTH - width / 2 and not any(map(box.touches, taken)):
                taken.append(box)
                found[-1] = f"{vertical} {across}"
                break
    return found
