"""Bars in plain HTML, which show with the verdict while the browser still loads Plotly."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from csi_core.evaluation.metrics import METRICS
from csi_core.results.findings import Findings
from csi_core.results.naming import full_name
from csi_core.results.standings import DECIDING_METRIC
from csi_core.results.tables import why_unranked
from csi_core.words import percents
from dashboard.charts import look
from dashboard.charts.palette import Palette

_EM_A_LETTER, _WIDEST_NAME = 0.47, 13


class Bar(NamedTuple):
    name: str
    colour: str
    value: float
    is_bold: bool = False


def leaderboard(comparison: Findings) -> str:
    palette = Palette(comparison)
    standings, terms = palette.case.standings, comparison.terms
    found = [
        Bar(
            full_name(comparison, result),
            look.FAINT if result.doubted else palette.colour(result),
            standings.found(result),
            result is palette.case.advised,
        )
        for result in standings.ranked
    ]
    place = sum(bar.value >= standings.blind_guess for bar in found)
    found.insert(place, Bar("Blind guessing", look.FAINT, standings.blind_guess))
    whose = ", among people with history" if standings.leaves_some_out else ""
    how = ", when they are hidden at random" if palette.case.replacement else ""
    caption = terms(METRICS[DECIDING_METRIC].plain + whose + how)
    return bars(caption, found, "", " ".join(why_unranked(comparison)))


def bars(caption: str, shown: Sequence[Bar], form: str = "", remark: str = "") -> str:
    """Without a format, the values are shares. Where it is narrow, a name stands above its bar."""
    longest = max(bar.value for bar in shown) or 1
    form = form or _percent_form([bar.value for bar in shown])
    names = min(_EM_A_LETTER * max(len(bar.name) for bar in shown), _WIDEST_NAME)
    # The figure hangs outside its bar, in the row's padding, so that it cannot squeeze the bar.
    rows = "".join(
        '<div style="display: flex; flex-wrap: wrap; align-items: center; gap: 0 0.5em; '
        f'margin-top: 0.45em; line-height: 1.3; font-weight: {600 if bar.is_bold else 400}">'
        f'<span style="flex: 0 1 {names}em; overflow-wrap: anywhere">{escape(bar.name)}</span>'
        '<span style="flex: 1 1 10em; padding-right: 3.6em">'
        f'<span class="bar" style="display: block; position: relative; height: 1.3em; '
        f'width: {100 * bar.value / longest:.2f}%; border-radius: 3px; background: {bar.colour}">'
        f'<span style="position: absolute; left: calc(100% + 0.4em)">{bar.value:{form}}</span>'
        "</span></span></div>"
        for bar in shown
    )
    if remark:
        rows += (
            f'<div style="margin-top: 0.6em; opacity: 0.75; font-size: 80%">{escape(remark)}</div>'
        )
    return (
        '<figure class="leaderboard" style="margin: 0; max-width: 40rem">'
        f'<figcaption style="opacity: 0.75">{escape(caption)}</figcaption>{rows}</figure>'
    )


def _percent_form(shares: Sequence[float]) -> str:
    """A tenth of a per cent, unless even the longest bar needs more to show."""
    decimals = len(percents(max(shares))[0].removesuffix("%").partition(".")[2])
    return f".{max(decimals, 1)}%"
