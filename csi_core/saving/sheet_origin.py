"""What a workbook of lists says of its data, so that it can be judged on what came later."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np

from csi_core.reading.ratings import Ratings

# Topics of the sheet `about`. Workbooks are kept, so these and their values never change.
_UNTIL, _QUESTION, _AGAIN = "Data until", "Question", "buying again"
LEFT_OUT = "Left out"


class Origin(NamedTuple):
    split_date: str | None = None  # from which on its data knew nothing
    repeats: bool | None = None
    restricted: bool = False  # items or people were left out


def origin_lines(ratings: Ratings, repeats: bool) -> list[tuple[str, str]]:
    lines = [(_QUESTION, _AGAIN if repeats else "new items")]
    is_of_a_split = re.fullmatch(r"train-\d+\.csv", ratings.report.name)  # judged on its test file
    if ratings.has_dates and ratings.times is not None and not is_of_a_split:
        times = np.r_[ratings.times, ratings.visits.times if ratings.visits else ()]
        with suppress(OverflowError, OSError, ValueError):  # none of them is a date
            latest = datetime.fromtimestamp(times[np.isfinite(times)].max() // 1, UTC)
            lines.append((_UNTIL, _text(latest)))
    return lines


def origin_in(about: Mapping[str, str]) -> Origin:
    """Data that ends on a day without a time is taken to hold all of that day."""
    repeats, date = about[_QUESTION] == _AGAIN if _QUESTION in about else None, None
    with suppress(KeyError, OverflowError, ValueError):
        latest = datetime.fromisoformat(about[_UNTIL])
        is_day = latest.time() == datetime.min.time()
        date = _text(latest + timedelta(days=is_day, seconds=not is_day))
    return Origin(date, repeats, LEFT_OUT in about)


def _text(moment: datetime) -> str:
    return moment.replace(tzinfo=None).isoformat().removesuffix("T00:00:00")
