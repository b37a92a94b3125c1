"""The parts of a saved comparison must fit one another, in any format."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from csi_core.evaluation.metrics import METRICS, WEIGHED_AS
from csi_core.reading import ReadOptions

Document = dict[str, Any]


def misfits(document: Document) -> Iterator[str]:
    """The names of the parts that do not fit."""
    data, split, weights = document["data"], document["split"], document["user_weights"]
    users, runs = data["users"], len(split["cold_users"])
    names = {result["name"] for result in document["results"]}
    history, search = document.get("history"), document.get("search")
    has_history = document.get("user_has_history")
    seeds, kind = len(document["settings"]["seeds"]), document["settings"]["split"]
    checks = {
        "data": min(users, data["items"], data["links"], split["test_links"]) > 0,
        "read_options": {*data["read_options"], *data.get("read_plan", ())}
        <= set(ReadOptions.__dataclass_fields__),
        "results": 0 < len(names) == len(document["results"]),
        "split": runs == len(split["cold_items"])
        and runs in ((seeds,) if kind == "random" else (1, seeds)),
        "user_ids": len(document["user_ids"]) == users,
        "user_likes": len(document["user_likes"]) == users and document["user_likes"].all(),
        "user_weights": "recall" in weights
        and weights["recall"].any()
        and all(_complete(part, users) and (part >= 0).all() for part in weights.values()),
        "user_has_history": has_history is None or len(has_history) == users,
        "settings": kind != "ahead",
        "history": history is None or len(history) == 2,
        "search": search is None or (search["chosen"] in names and search["goal"] in METRICS),
    }
    yield from (part for part, holds in checks.items() if not holds)
    for result in document["results"]:
        spread, by_history = result["recall_spread"], result.get("history_values")
        recall = result["values"].get("recall", [None])
        # Lists made elsewhere have a curve as long as they are, and lack some metrics.
        outside, longest = result.get("outside"), data["items"]
        points = min(max(len(result["recall_curve"]), 1), longest) if outside else longest
        lacks = {key for key, own in result["values"].items() if outside and set(own) == {None}}
        if set(result["values"].get("others_recall", ())) == {None}:
            lacks |= {key for key, weight in WEIGHED_AS.items() if key != weight}
        weighed = {key: WEIGHED_AS.get(key, key) for key in result["user_values"]}
        checks = {
            "values": _sized(result["values"], runs) and None not in recall,
            "parameters": len(result["parameters"]) == runs
            and all(set(result["tuned"]) <= set(values) for values in result["parameters"]),
            "recall_curve": _complete(result["recall_curve"], points),
            "recall_spread": spread is None or _complete(spread, points),
            "user_values": weights.keys() == set(weighed.values()) <= weighed.keys()
            and all(
                np.array_equal(np.isnan(values), (weights[weighed[key]] == 0) | (key in lacks))
                for key, values in result["user_values"].items()
            ),
            "item_band_values": _sized(result["item_band_values"], len(document["item_bands"])),
            "history_values": (by_history is None) == (history is None)
            and _sized(by_history or {}, 2),
        }
        yield from (part for part, holds in checks.items() if not holds)


def _sized(columns: Mapping[str, Any], size: int) -> bool:
    return all(len(part) == size for part in columns.values())


def _complete(values: np.ndarray, size: int) -> bool:
    return len(values) == size and not np.isnan(values).any()
