"""Sheets of this program that come back with newer data, and are judged on what came since."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.external_lists.cells import ListsFile
from csi_core.external_lists.entries import lists_in
from csi_core.likes.network import Network
from csi_core.notices import control
from csi_core.saving.sheet_origin import Origin, origin_in

_NAMES_A_SPLIT = {"split", "test_fraction", "last_n"}


def origin_of(file: ListsFile) -> Origin | None:
    """None for lists made elsewhere. A CSV file has no page that tells its date."""
    sheets = [sheet for sheet in file.sheets if len(sheet)]
    about = (sheet for sheet in sheets if sheet.row(0) == ["topic", "about"])
    rows = (sheet.row(at) for sheet in about for at in range(len(sheet)))
    origin = origin_in({row[0]: row[1] for row in rows if len(row) > 1})
    is_ours = origin.split_date or any("reason_1" in sheet.row(0) for sheet in sheets)
    return origin if is_ours else None


def fitted_to_sheets(
    asked: Mapping[str, Any], files: Iterable[ListsFile], network: Network
) -> dict[str, Any]:
    """What was asked, and where that is silent, the date, question and length of the latest sheet.
    A date that was asked for serves for a sheet that does not know its own."""
    named = {name for name, value in asked.items() if value is not None}
    dated = [
        (date, origin.repeats, file)
        for file in files
        if (origin := origin_of(file))
        if (date := asked.get("split_date") or origin.split_date) and _goes_past(network, date)
    ]
    if not dated or network.held_out is not None:
        return dict(asked)
    if named & _NAMES_A_SPLIT and "split_date" not in named:
        return dict(asked)
    date, repeats, file = max(dated, key=lambda each: str(each[0]))
    usual = {"split_date": date} | ({} if repeats is None else {"repeats": repeats})
    with suppress(CsiError):  # judging will say why
        usual["length"] = int(lists_in(file, network)[0].of_seed(0).places.max())
    return {**asked, **{name: value for name, value in usual.items() if name not in named}}


def misdated(file: ListsFile, settings: Settings, network: Network, owned: int) -> str | None:
    """Why a sheet of ours cannot be judged on this split. `owned` of its items are training likes,
    of which a sheet made from a file of `csi split` has none."""
    if not network.has_dates or (origin := origin_of(file)) is None:
        return None
    if origin.split_date is None:
        if settings.cut is not None or not (settings.splits_by_time or owned):
            return None
        return (
            "They do not say when their data ended, so they may know the hidden likes. "
            f"Set {control('split_date')} to the day after it ended."
        )
    if not _goes_past(network, origin.split_date):
        return "Nothing in this data came after the data that they were made from. Use newer data."
    if settings.cut is None or settings.cut < _moment(origin.split_date):
        return (
            "They were made from data that holds some of the hidden likes. "
            f"Set {control('split_date')} to {origin.split_date}."
        )
    if origin.repeats not in (None, settings.repeats):
        return f"They were made for {'buying again' if origin.repeats else 'new items'}."
    return None


def _moment(date: Any) -> float:
    return Settings(split="time", split_date=date).cut or 0


def _goes_past(network: Network, date: Any) -> bool:
    times = network.by_visit.times
    return network.has_dates and times is not None and bool(np.any(times >= _moment(date)))
