"""From each format to the next. A step adds what can be worked out, and leaves the rest absent."""

import numpy as np

from csi_core.saving.schema.consistency import Document

_CORRECTED_SINCE_1 = {
    "time": "dated a repeated pair by its latest time",
    "last": "broke equal times by item ID and dated a repeated pair by its latest time",
}


def _from_1(document: Document) -> None:
    document["settings"] |= {"fill": "random", "split_date": None}
    document["data"] |= {"like_text": None}
    document |= {"doubts": (), "history": None, "search": None}
    for result in document["results"]:
        result |= {"history_values": None, "at_edge": ()}
    if fault := _CORRECTED_SINCE_1.get(document["settings"]["split"]):
        document["doubts"] = (
            f"The CSI Lab that saved this {fault}, which has been corrected. If the data has "
            "such rows, run it again.",
        )
    if len(document["split"]["cold_users"]) == 1:  # several seeds are pooled beyond recovery
        _add_user_recall(document)
    _add_history(document)


def _add_user_recall(document: Document) -> None:
    tested = document["user_weights"]["recall"] > 0
    document["user_weights"]["user_recall"] = tested / tested.sum()
    for result in document["results"]:
        own = result["user_values"]["user_recall"] = result["user_values"]["recall"]
        result["values"]["user_recall"] = (float(own[tested].mean()),)


def _has_history(document: Document) -> np.ndarray | None:
    """Known if nobody lacked history, and for one split, which hides all likes of those who do."""
    split = document["split"]
    if len(split["cold_users"]) > 1:
        return None if any(split["cold_users"]) else np.ones(len(document["user_likes"]), bool)
    return _hidden(document) < document["user_likes"]


def _hidden(document: Document) -> np.ndarray:
    return np.round(document["user_weights"]["recall"] * document["split"]["test_links"])


def _add_history(document: Document) -> None:
    weights, runs = document["user_weights"], len(document["split"]["cold_users"])
    if (has_history := _has_history(document)) is None:
        return
    hidden, without = _hidden(document), ~has_history
    groups = ~without, without
    document["history"] = tuple(
        {
            "users": float(np.count_nonzero(hidden[group])) if runs == 1 else None,
            "share": float(weights["recall"][group].sum()),
        }
        for group in groups
    )

    def mean(values: np.ndarray, weight: np.ndarray, group: np.ndarray) -> float | None:
        counted = group & (weight > 0)
        return (
            float(np.average(values[counted], weights=weight[counted])) if counted.any() else None
        )

    for result in document["results"]:
        result["history_values"] = {
            key: tuple(mean(values, weights[key], group) for group in groups)
            for key, values in result["user_values"].items()
        }


def _from_2(document: Document) -> None:
    document["settings"] |= {"repeats": False}
    document["data"] |= {"verb": "", "title": None, "files": ()}
    document["split"] |= {"repeat_share": None}
    document |= {"user_has_history": _has_history(document), "ahead": None}
    for result in document["results"]:
        result |= {"outside": None}


def _from_3(document: Document) -> None:
    document["data"] |= {"read_plan": {}}
    document["split"] |= {"period": None, "newcomer_share": None, "new_item_share": None}
    if document["search"]:
        document["search"] |= {"for_newcomers": None}
    if document["ahead"]:
        document["ahead"] |= {"hit_rate": None, "rival_hit_rate": None, "period": None}
    for result in document["results"]:
        if result["outside"]:
            result["outside"] |= {"unclear": None, "restricted": False}


STEPS = {1: _from_1, 2: _from_2, 3: _from_3}  # each changes a checked document in place
