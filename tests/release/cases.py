"""The commands and calls of release 0.1.0, by public names only. A case gives a plain value."""

import json
import re
import tempfile
from functools import partial
from pathlib import Path

import openpyxl
import pandas as pd

import csi_core
from tests.release.pinning import HERE, columns, csv_columns, printed

RATINGS, TEST, TITLES, UNTIDY = (
    HERE / "data" / f"{name}.csv" for name in ("ratings", "test", "titles", "untidy")
)
ORDERS, LISTS = HERE / "data/orders.csv", HERE / "data/lists.csv"
TABLES = "table per_seed per_user curves differences by_user_activity by_item_popularity".split()  # noqa: SIM905
METHODS = "grm cf nbi ic-nbi csi csi-product cf-normalized hybrid rp3beta item-cosine ease".split()  # noqa: SIM905
PAIR = {"methods": ["grm", "csi"], "length": 5}
SHORT = "--method grm --method csi --length 5"


def shared_fans(training, power):
    likes = training.matrix
    shared = (likes.T @ likes).toarray() / (1 + training.item_degrees) ** power
    return lambda users: (likes[users] @ shared) * (1 + training.user_degrees[users, None])


OWN = csi_core.Method(
    "shared-fans", shared_fans, parameters=(csi_core.Parameter("power", 1, 0, 2, grid=(0, 1, 2)),)
)
SAVED = {
    "random": PAIR | {"seeds": [0, 1, 2], "test_fraction": 0.2},
    "time": PAIR | {"split": "time", "test_fraction": 0.2},
    "last": PAIR | {"split": "last", "last_n": 2},
    "file": PAIR | {"test": TEST},
    "tuned": {"methods": ["hybrid", "ease"], "length": 5, "seeds": [3, 4], "tune": "ndcg"},
    "own": {"methods": ["csi", OWN], "length": 5, "seeds": [0, 1], "threshold": 4},
}


def saved_file(name):
    return HERE / "saved" / f"{name}.json"


def frames(comparison, names=TABLES):
    tables = {name: columns(getattr(comparison, name)()) for name in names}
    return tables | {"verdict": comparison.verdict(), "refused": dict(comparison.refused)}


def words(line):
    files = {"FILE": RATINGS, "TEST": TEST, "TITLES": TITLES, "UNTIDY": UNTIDY}
    files |= {"ORDERS": ORDERS, "LISTS": LISTS}
    files |= {f"SAVED-{path.stem}": path for path in (HERE / "saved").iterdir()}
    return [files.get(word, word) for word in line.split()]


def as_json(line):
    return json.loads(printed(*words(line), "--format", "json"))


def as_csv(line):
    return csv_columns(printed(*words(line), "--format", "csv"))


def both_formats(line):
    return {"json": as_json(line), "headings": dict.fromkeys(as_csv(line))}


def opened(name):
    return frames(csi_core.load(saved_file(name))) | {"json": as_json(f"open SAVED-{name}")}


def compared(**keywords):
    return frames(csi_core.compare(RATINGS, **keywords), ["table", "per_seed"])


def each_table():
    line = f"compare FILE {SHORT} --seeds 0 1 --table"
    found = {name: as_csv(f"{line} {name}") for name in TABLES}
    for name in TABLES[1:]:
        found[f"first record of {name}"] = as_json(f"{line} {name}")[name][0]
    return found


def tabular(text):
    rows = [line.removesuffix(r" \\").split(" & ") for line in text.splitlines() if " & " in line]
    cells = {name: list(values) for name, *values in zip(*rows, strict=True)}
    return {"start": re.match(r"\\begin\{\w+\}", text)[0], "cells": cells}


def exported():
    with tempfile.TemporaryDirectory() as folder:
        book, sheet, latex = (Path(folder, name) for name in ("a.xlsx", "a.csv", "a.tex"))
        line = words(f"compare FILE {SHORT} --seeds 0 1")
        printed(*line, "--export", book, "--export", latex, "--save", Path(folder, "a.json"))
        csi_core.load(Path(folder, "a.json")).export(sheet, table="per_seed")
        return {
            "first rows": {
                page.title: dict(zip(*page.iter_rows(max_row=2, values_only=True), strict=True))
                for page in openpyxl.load_workbook(book)
                if page.title != "about"
            },
            "sheets": dict.fromkeys(openpyxl.load_workbook(book).sheetnames, ""),
            "csv": csv_columns(sheet.read_text()),
            "tex": tabular(latex.read_text()),
            "printed": tabular(printed(*line, "--format", "latex")),
        }


def recommender():
    ratings = csi_core.read_ratings(RATINGS, user_column="user", titles={"i00": "Red Kettle"})
    model = csi_core.Recommender(ratings, "csi", threshold=3)
    top, new = model.for_user("u01", length=5), model.for_likes(["Red Kettle", "i02"])
    return {
        "for_user": columns(top),
        "explain user": columns(model.explain(top["item"][0], user="u01")),
        "for_likes": columns(new),
        "explain liked": columns(model.explain(new["item"][0], liked=["Red Kettle", "i02"])),
        "for_all_users": columns(model.for_all_users(2)),
    }


def from_frame():
    given = {"min_user_likes": 3, "min_item_likes": 2, "sample_users": 15, "sample_seed": 1}
    comparison = csi_core.compare(pd.read_csv(RATINGS), **PAIR, **given, seeds=range(2), workers=1)
    return frames(comparison, ["table"]) | {"ndcg": columns(comparison.differences("ndcg"))}


def swept():
    return columns(csi_core.sweep(RATINGS, "mix", [0, 0.5, 1], methods="hybrid", length=5))


_COMMANDS = {
    "compare-default": "compare FILE --threshold 4 --length 10 --seeds 0 1 2",
    "compare-demo": "compare --method csi --sample-users 40 --seeds 0",
    "compare-tuned": "compare FILE --method ease --method rp3beta:alpha=1 --tune ndcg "
    "--length 5 --seeds 0 1",
    "compare-time": f"compare FILE {SHORT} --split time --test-fraction 0.2",
    "compare-last": f"compare FILE {SHORT} --split last --last-n 2 --min-user-likes 5",
    "compare-file": f"compare FILE {SHORT} --test-file TEST",
    "rerun-command": "rerun SAVED-file FILE --test-file TEST",
    "sweep-parameter": "sweep FILE --method ic-nbi --parameter beta --values -1 -0.5 0 --length 5",
    "sweep-threshold": f"sweep FILE {SHORT} --parameter threshold --values 3 4 --seeds 0 1",
    "sweep-length": f"sweep FILE {SHORT} --parameter length --values 1 5 --seeds 0 1",
    "recommend-all": "recommend FILE --length 2",
    "recommend-user": "recommend FILE --titles TITLES --user u02",
    "recommend-explain": "recommend FILE --titles TITLES --user u02 --explain --length 3",
    "recommend-likes": "recommend FILE --like i00 --like i02 --method ease",
    "paper": "paper FILE --seeds 0 1",
}
CASES = {
    **{name: partial(both_formats, line) for name, line in _COMMANDS.items()},
    "inspect": partial(as_json, "inspect FILE --titles TITLES --test-file TEST"),
    "inspect-untidy": partial(as_json, "inspect UNTIDY"),
    "compare-tables": each_table,
    "exports": exported,
    **{f"open-{name}": partial(opened, name) for name in SAVED},
    **{f"python-{name}": partial(compared, **keywords) for name, keywords in SAVED.items()},
    "python-methods": partial(compared, methods=METHODS, length=5, seeds=[0]),
    "python-frame": from_frame,
    "python-sweep": swept,
    "python-recommender": recommender,
}
