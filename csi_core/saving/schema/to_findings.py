"""From a document of the latest format to findings. A metric that it lacks is absent."""

from typing import Any

import numpy as np

from csi_core.evaluation.groups import Band
from csi_core.evaluation.metrics import ACCURACY, BY_HISTORY, BY_USER, PER_LINK, REPORTED
from csi_core.evaluation.settings import Settings
from csi_core.results.findings import (
    AheadCheck,
    Attempt,
    DataSummary,
    Findings,
    HistoryGroup,
    Outside,
    Period,
    Result,
    Search,
    SplitSummary,
)
from csi_core.saving.schema.consistency import Document


def findings_of(document: Document) -> Findings:
    users, runs = len(document["user_ids"]), len(document["split"]["cold_users"])
    history, search = document["history"], document["search"]

    def result(saved: Document) -> Result:
        by_history, no_bands = saved["history_values"], (None,) * len(document["item_bands"])
        completed: Document = {
            "values": _for(REPORTED, saved["values"], (None,) * runs),
            "user_values": _for(BY_USER, saved["user_values"], np.full(users, np.nan)),
            "item_band_values": _for(PER_LINK, saved["item_band_values"], no_bands),
            "history_values": history and _for(BY_HISTORY, by_history, (None, None)),
            "outside": saved["outside"] and Outside(**saved["outside"]),
        }
        return Result(**saved | completed)

    if search is not None:
        search = Search(**search | {"attempts": tuple(Attempt(**a) for a in search["attempts"])})
    built = {
        "settings": Settings(**document["settings"]),
        "data": DataSummary(**document["data"]),
        "split": SplitSummary(**_dated(document["split"])),
        "results": tuple(map(result, document["results"])),
        "user_weights": _for(ACCURACY, document["user_weights"], np.zeros(users)),
        "item_bands": tuple(Band(**band) for band in document["item_bands"]),
        "history": history and tuple(HistoryGroup(**group) for group in history),
        "search": search,
        "ahead": document["ahead"] and AheadCheck(**_dated(document["ahead"])),
    }
    return Findings(**document | built)


def _dated(saved: Document) -> Document:
    return saved | {"period": saved["period"] and Period(**saved["period"])}


def _for(metrics: Any, saved: dict[str, Any], absent: Any) -> dict[str, Any]:
    return {key: saved.get(key, absent) for key in metrics}
