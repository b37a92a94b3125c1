"""Search the start of a log, and score the advice on what follows, beside a release's advice.

The release takes about ten minutes, so its advice is kept for the next run.
"""

import statistics
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks import release
from benchmarks.parts.buying_again import write_complete_journey
from benchmarks.rows import MOVIETWEETINGS, Row, external, met
from benchmarks.timing import run
from csi_core import best, compare
from csi_core.results.advice import Case
from csi_core.results.findings import Findings
from csi_core.results.standings import found_among

CUTS = {80: 100, 64: 80}  # the percent of the rows that is searched, and where the scored ones end


def _shared(name: str, _: Path) -> pd.DataFrame:
    return pd.read_csv(external(f"data/logs/{name}.csv.gz"), parse_dates=["time"])


def _complete_journey(folder: Path) -> pd.DataFrame:
    lines = pd.read_csv(write_complete_journey(folder), parse_dates=["timestamp"])
    bought = lines.query("quantity > 0").drop(columns="quantity")
    return bought.set_axis(["user", "item", "time"], axis="columns")


def _ratings(_: Path) -> pd.DataFrame:
    names = ["user", "item", "rating", "time"]
    films = pd.read_csv(external(MOVIETWEETINGS), sep="::", names=names, engine="python")
    return films.assign(time=pd.to_datetime(films["time"], unit="s"))


LOGS: dict[str, Callable[[Path], pd.DataFrame]] = {
    **{name: partial(_shared, name) for name in ("amazon", "journey", "lastfm", "yoochoose")},
    "complete-journey": _complete_journey,
    "movietweetings-events": lambda _: _ratings(_).query("rating >= 6").drop(columns="rating"),
    "movietweetings-ratings": _ratings,
}


def rows(folder: Path) -> Iterator[Row]:
    warnings.simplefilter("ignore")
    ratios = {}
    for name, read in LOGS.items():
        log = read(folder)
        for percent, end in CUTS.items():
            early, until = (_first(log, share) for share in (percent, end))
            found = best(early, length=10, seeds=[0])
            ours, theirs = _advised(found), _released_advice(f"{name}-{percent}", early, folder)
            cut = until["time"].drop(early.index).min()
            recalls = _later_recalls(found, until, cut, ours, theirs)
            ratios[name, percent] = ratio = recalls[ours] / recalls[theirs]
            measured = (
                f"`{ours}` {recalls[ours]:.2%}; "
                f"{release.RELEASE} `{theirs}` {recalls[theirs]:.2%}: **{ratio:.2f}×**"
            )
            yield f"later recall, {name} cut at {percent}%", measured, "0.9×", met(ratio >= 0.9)
    of_events = [ratio for (name, _), ratio in ratios.items() if not name.endswith("ratings")]
    for work, some in ("the logs of events", of_events), ("all", list(ratios.values())):
        mean = statistics.geometric_mean(some)
        yield f"the geometric mean of {work}", f"**{mean:.3f}×**", "1.1×", met(mean >= 1.1)


def _later_recalls(
    found: Findings, log: pd.DataFrame, cut: pd.Timestamp, *specs: str
) -> dict[str, float]:
    """Among people with history, of lists that are made once at the cut."""
    threshold, methods = found.data.threshold, list(dict.fromkeys(specs))
    later = compare(log, methods=methods, length=10, split_date=cut, threshold=threshold)
    return {spec: found_among(r)[0] or 0 for spec, r in zip(methods, later.results, strict=True)}


def _first(log: pd.DataFrame, percent: int) -> pd.DataFrame:
    cut = log["time"].quantile(percent / 100, interpolation="higher")
    return log if percent == 100 else log[log["time"] < cut]


def _advised(found: Findings) -> str:
    advice = Case(found).to_run
    assert advice is not None
    return advice.method


def _released_advice(name: str, early: pd.DataFrame, folder: Path) -> str:
    kept = release.released() / f"advice-{name}.txt"
    if not kept.exists():
        early.to_parquet(path := folder / "early.parquet", index=False)
        told = run(release.best(release.released(), path, "--seeds", 0)).output
        kept.write_text(told["advice"]["method"])
    return kept.read_text()
