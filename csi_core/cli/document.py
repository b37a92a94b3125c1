"""A comparison as the JSON that the commands print. New keys go after the released ones."""

from dataclasses import asdict, replace
from typing import Any

from csi_core.results import about, tables, verdict
from csi_core.results.advice import advise
from csi_core.results.findings import Findings


def document(comparison: Findings) -> dict[str, Any]:
    data, judged = comparison.data, verdict.judge(comparison)
    return {
        "data": {"users": data.users, "items": data.items, "links": data.links},
        "fingerprint": data.fingerprint,
        "settings": asdict(replace(comparison.repeat_settings, seeds=comparison.run_seeds)),
        "split": asdict(comparison.split),
        "results": [
            {
                "method": result.method,
                "name": result.name,
                "parameters": result.parameters,
                "metrics": {
                    key: {"mean": result.mean(key), "std": result.std(key), "values": values}
                    for key, values in result.values.items()
                },
                "outside": asdict(result.outside) if result.outside else None,
            }
            for result in comparison.results
        ],
        "refused": comparison.refused,
        "verdict": judged.text,
        "notes": about.notes(comparison),
        **{
            name: tables.records(tables.TABLES[name](comparison))
            for name in ("differences", "by_user_activity", "by_item_popularity")
        },
        "winner": judged.winner,
        "headline": judged.headline,
        "doubts": comparison.doubts,
        "by_history": tables.records(tables.by_history(comparison)),
        "chosen": comparison.search.chosen if comparison.search else None,
        "search": asdict(comparison.search) if comparison.search else None,
        "advice": asdict(advice) if (advice := advise(comparison)) else None,
        "ahead": asdict(comparison.ahead) if comparison.ahead else None,
    }
