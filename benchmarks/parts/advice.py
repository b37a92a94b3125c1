"""Search the first 80% of a log, and see how the advice does on the rest."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.parts.buying_again import write_complete_journey
from benchmarks.rows import MOVIETWEETINGS, Row, external
from csi_core import best, compare
from csi_core.results.advice import Case
from csi_core.results.verdict import judge


def rows(folder: Path) -> Iterator[Row]:
    warnings.simplefilter("ignore")
    names = ["user", "movie", "rating", "timestamp"]
    films = pd.read_csv(external(MOVIETWEETINGS), sep="::", names=names, engine="python")
    films["timestamp"] = pd.to_datetime(films["timestamp"], unit="s")
    cars = pd.read_csv(external("data/model-cars/orders.csv"), parse_dates=["ORDERDATE"])
    shop = pd.read_csv(write_complete_journey(folder), parse_dates=["timestamp"])
    yield on_the_rest("MovieTweetings", films, "timestamp")
    yield on_the_rest("MovieTweetings, `--split ahead`", films, "timestamp", split="ahead")
    yield on_the_rest("model-cars", cars, "ORDERDATE")
    yield on_the_rest("Complete Journey, `--repeats`", shop, "timestamp", repeats=True)
    yield on_the_rest("Complete Journey", shop, "timestamp")


def on_the_rest(name: str, log: pd.DataFrame, time: str, **question: Any) -> Row:
    cut = log[time].quantile(0.8, interpolation="higher")
    found = best(log[log[time] < cut], length=10, **question)
    before = Case(found)
    assert before.advised is not None
    assert before.personal is not None
    methods = list(dict.fromkeys([before.advised.name, before.personal.name, "grm", "recent"]))
    later = compare(log, methods=methods, length=10, split_date=cut, repeats=found.settings.repeats)
    after = Case(later).standings
    figures = ", ".join(f"`{result.name}` {after.found(result):.1%}" for result in later.results)
    told = f"“{judge(found).headline}”, at {before.standings.found(before.advised):.1%}"
    return name, f"{told}; on the rest, among people with history: {figures}", "", ""
