"""Times in their usual spellings, as seconds since 1970."""

import contextlib
import math
import re
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from csi_core.reading.cells import arrays
from csi_core.reading.cells.numbers import is_number, plain_numbers

MONTH_NAMES = """jan|ene|gen feb|fév|fev mar|mär|mrz apr|avr|abr may|mai|mag|mei jun|juin|giu
jul|juil|lug aug|aoû|ago sep|set oct|okt|ott|out nov dec|dez|déc|dic"""
MONTHS = [re.compile(rf"(?<![^\W\d])({names})") for names in MONTH_NAMES.split()]
ZONES = {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
ZONES |= {"cet": 1, "cest": 2, "bst": 1, "jst": 9}
AFTER_HOUR = (
    r"(\d\d)(?::(\d\d(?:[.,]\d+)?))?"
    "[ \u202f\xa0]*"
    r"([ap]\.?m\.?)?"
    rf"\s*(z|utc|gmt|{'|'.join(ZONES)})?\s*([-+]\d\d?:?(?:\d\d)?)?"
)
CLOCK = re.compile(rf"(?i)(\d\d?):{AFTER_HOUR}")
CLOCK_ONLY = re.compile(r"(?i)\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m|z|[-+]\d\d:?\d\d)?")
COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d{6})?")
DAY = 86400.0
EXCEL_EPOCH_DAY, JULIAN_EPOCH_DAY = 25_569, 2_440_587.5
EPOCH_DAY = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Times:
    seconds: np.ndarray  # NaN where unknown
    are_dates: bool = True  # or else numbers that only give an order, such as 1, 2, 3
    order: str | None = None  # of day and month, where the spelling leaves it open
    if_other_order: np.ndarray | None = None  # when no date in the file settles the order
    unreadable: np.ndarray = field(default_factory=lambda: np.arange(0))  # rows


@lru_cache(maxsize=4096)
def is_date(text: str) -> bool:
    if not 5 < len(text) <= 60 or is_number(text):
        return False
    day = CLOCK.sub(" ", text)
    return not (math.isnan(_day(day, True)) and math.isnan(_day(day, False)))


def is_epoch(text: str) -> bool:
    """Whether a number reads as a time since 1973: seconds or finer, or a date such as 20240131."""
    if COMPACT_DATE.fullmatch(text):
        return True
    value = float(text.replace(",", ".").replace("−", "-")) if is_number(text) else 0
    return any(1e8 <= value / unit < 4.2e9 for unit in (1, 1e3, 1e6, 1e9))


def to_times(column: pa.Array, order: str | None, is_dated: bool = False) -> Times:
    """`is_dated` if the heading says "date", under which 45300 is a spreadsheet's day number."""
    if (numbers := plain_numbers(column)) is not None:
        if is_dated and not ((numbers < 30_000) | (numbers > 60_000)).any():
            numbers = ((numbers - EXCEL_EPOCH_DAY) * DAY).round()
        return _of_numbers(_in_seconds(numbers))
    if (found := _standard(column)) is not None:
        return Times(found)
    column = pc.utf8_trim_whitespace(column)
    seconds = np.full(len(column), np.nan)
    numeric = arrays.matches(column, r"^[-+]?\d+([.,]\d+)?([eE][-+]?\d+)?$")
    numbers = pc.replace_substring(column.filter(arrays.to_arrow(numeric)), ",", ".")
    seconds[numeric] = _in_seconds(plain_numbers(numbers))
    if not (spelled := ~numeric & arrays.filled(column)).any():
        return _of_numbers(seconds)
    # Beside real dates, a number of this size is a date whose cell lost its format in Excel.
    serial = (seconds > 20_000) & (seconds < 70_000)
    seconds[serial] = (seconds[serial] - EXCEL_EPOCH_DAY) * DAY
    times = _spelled(column.filter(arrays.to_arrow(spelled)), order, seconds, spelled)
    unreadable = spelled & np.isnan(times.seconds)
    are_dates = (spelled & ~unreadable).any() or _of_numbers(seconds).are_dates
    return replace(times, are_dates=bool(are_dates), unreadable=np.flatnonzero(unreadable))


def _of_numbers(seconds: np.ndarray) -> Times:
    """Numbers are dates if most lie between 1973 and 2103."""
    plausible = np.count_nonzero((seconds >= 1e8) & (seconds < 4.2e9))
    return Times(seconds, bool(plausible > np.count_nonzero(~np.isnan(seconds)) / 2))


def _in_seconds(numbers: np.ndarray | None) -> np.ndarray:
    """Milli-, micro- and nanoseconds are told by their size, so that they can be mixed."""
    assert numbers is not None
    if not ((numbers < JULIAN_EPOCH_DAY) | (numbers > JULIAN_EPOCH_DAY + 48_000)).any():
        return ((numbers - JULIAN_EPOCH_DAY) * DAY).round()  # as SQLite's julianday() gives them
    for scale in (1, 10**6):
        _read_compact_dates(numbers, (numbers > 19e6 * scale) & (numbers < 21e6 * scale), scale)
    for _ in range(3):
        finer = numbers > 1e11
        if not finer.any():
            break
        numbers[finer] /= 1000
    return numbers


def _read_compact_dates(numbers: np.ndarray, rows: np.ndarray, scale: int) -> None:
    """20240131 and 20240131235959 are dates if every number of that size is one."""
    day, clock = np.divmod(numbers[rows].astype(np.int64), scale)
    year, month, day = day // 10_000, day // 100 % 100, day % 100
    if ((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all():
        months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        days = months.astype("datetime64[D]").astype(np.int64) + day - 1
        numbers[rows] = days * DAY + clock // 10_000 * 3600 + clock // 100 % 100 * 60 + clock % 100


def _standard(column: pa.Array) -> np.ndarray | None:
    """The quick way, for ISO 8601 dates that all have a zone or all have none."""
    for kind in (pa.timestamp("us"), pa.timestamp("us", "UTC")):
        with contextlib.suppress(pa.ArrowInvalid):
            column[:100].cast(kind)
            return arrays.to_numpy(column.cast(kind).cast(pa.int64())) / 1e6
    return None


def _spelled(column: pa.Array, order: str | None, seconds: np.ndarray, rows: np.ndarray) -> Times:
    if (found := _standard(column)) is not None:
        seconds[rows] = found
        return Times(seconds)
    days, clocks = _days_and_clocks(column)
    time_of_day = np.array([_clock(text) for text in clocks.texts.to_pylist()])[clocks.codes]
    texts = days.texts.to_pylist()
    readings = {}
    for name in ("day-first", "month-first"):
        midnights = np.array([_day(text, name == "day-first") for text in texts])
        readings[name] = seconds.copy()
        readings[name][rows] = midnights[days.codes] + time_of_day
    if np.array_equal(readings["day-first"], readings["month-first"], equal_nan=True):
        return Times(readings["day-first"])
    if order:
        return Times(readings[order], order=order)
    unread = {name: np.isnan(reading).sum() for name, reading in readings.items()}
    dotted = any(re.search(r"\d\.\d", text) for text in texts)  # 1.2.2024 is day first everywhere
    best, other = sorted(readings, key=lambda name: (unread[name], (name == "day-first") != dotted))
    unsettled = unread[best] == unread[other] and not dotted
    return Times(readings[best], order=best, if_other_order=readings[other] if unsettled else None)


def _days_and_clocks(column: pa.Array) -> tuple[arrays.Coded, arrays.Coded]:
    """Days and clock times are read apart, since each has few distinct values.

    So have the two sides of the first colon, which spares every row a slow regular expression.
    """
    nothing, space, mark = arrays.from_texts(["", " ", "\0"])
    marked = pc.replace_substring(column, ":", ":\0", max_replacements=1)
    sides = pc.split_pattern(pc.binary_join_element_wise(marked, nothing, mark), "\0")
    starts = arrays.to_numpy(sides.offsets)[:-1]
    left, right = (arrays.Coded.of(arrays.take(sides.values, starts + side)) for side in (0, 1))
    before, hour = _two_parts(left, r"^(?P<day>.*?)(?P<clock>\d\d?:)?$")
    uncaptured = re.sub(r"\((?!\?)", "(?:", AFTER_HOUR)
    minutes, after = _two_parts(right, rf"^(?P<clock>{uncaptured})?(?P<day>.*)$")
    return (
        arrays.Coded.of(pc.binary_join_element_wise(before, after, space)),
        arrays.Coded.of(pc.binary_join_element_wise(hour, minutes, nothing)),
    )


def _two_parts(column: arrays.Coded, pattern: str) -> list[pa.Array]:
    parts = pc.extract_regex(column.texts, f"(?is){pattern}").flatten()
    return [arrays.take(part, column.codes) for part in parts]


def _clock(text: str) -> float:
    """Seconds from midnight UTC of the same date."""
    found = CLOCK.match(text.lower())
    if not found:
        return 0.0
    hour, minute, second, half, zone, offset = found.groups("")
    hours = int(hour) % 12 + 12 * half.startswith("p") if half else int(hour)
    minutes = 60 * (hours - ZONES.get(zone, 0)) + int(minute)
    if offset:
        digits = offset[1:].replace(":", "")
        ahead = 60 * int(digits) if len(digits) < 3 else 60 * int(digits[:-2]) + int(digits[-2:])
        minutes -= ahead if offset[0] == "+" else -ahead
    return 60 * minutes + float((second or "0").replace(",", "."))


def _day(text: str, day_first: bool) -> float:
    text = text[:60].lower()
    digits = re.findall(r"[0-9]+", text)
    named = [
        (found.start(), month)
        for month, name in enumerate(MONTHS, 1)
        if (found := name.search(text))
    ]
    if len(digits) == 1 and len(digits[0]) == 8:
        digits = [digits[0][:4], digits[0][4:6], digits[0][6:]]
    if named and len(digits) == 2:
        month = max(named)[1]  # a weekday such as "mardi" stands before the month
        year, day = digits if len(digits[0]) == 4 else reversed(digits)
    elif named and len(digits) == 1 and re.fullmatch(r"\w+\.?[ -]\d{4}\s*", text):
        year, month, day = digits[0], named[0][1], "1"
    elif re.fullmatch(r"\d{4}[-/]\d\d\s*", text):
        year, month, day = digits[0], int(digits[1]), "1"
    elif len(digits) != 3 or re.search(r"\d[a-z]+\d", text):
        return math.nan
    elif len(digits[0]) == 4:
        year, month, day = digits[0], int(digits[1]), digits[2]
    else:
        year, month, day = digits[2], int(digits[day_first]), digits[not day_first]
    century = 0 if len(year) > 2 else 1900 if int(year) > 68 else 2000
    try:
        return (date(century + int(year), month, int(day)).toordinal() - EPOCH_DAY) * DAY
    except (ValueError, OverflowError):
        return math.nan
