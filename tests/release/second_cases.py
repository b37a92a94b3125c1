"""What release 0.2.0 added: the search, similar items, more methods, keys and exports, format 2."""

import json
import re
import tempfile
from functools import partial
from pathlib import Path

import openpyxl
import pandas as pd
import scipy.sparse

import csi_core
from tests.release.cases import (
    OWN,
    PAIR,
    RATINGS,
    SHORT,
    TABLES,
    TEST,
    TITLES,
    as_csv,
    as_json,
    both_formats,
    frames,
    saved_file,
    words,
)
from tests.release.pinning import columns, printed

ALL_TABLES = [*TABLES, "by_history"]
NEW_METHODS = ["item-knn:neighbours=5", "rp3beta-pruned:neighbours=5", "ials", "recent"]
SEARCH = {"effort": "quick", "length": 5, "seeds": [0, 1]}
SAVED_2 = {
    "random-2": PAIR | {"seeds": [0, 1], "fill": "popular"},
    "time-2": {"methods": ["csi", "recent"], "length": 5, "split_date": "2023-11-28"},
    "last-2": PAIR | {"split": "last", "seeds": [0, 1]},
    "file-2": PAIR | {"test": TEST},
    "tuned-2": {"methods": ["item-knn", "ease"], "length": 5, "seeds": [3, 4], "tune": "recall"},
    "own-2": {"methods": ["csi", OWN], "length": 5, "seeds": [0, 1], "threshold": 4},
    "search-2": SEARCH | {"methods": ["ease", "hybrid", "item-knn"]},
}


def make_saved(name):
    keywords = SAVED_2[name]
    return (csi_core.best if "effort" in keywords else csi_core.compare)(RATINGS, **keywords)


def everything(comparison, names=ALL_TABLES):
    return frames(comparison, names) | {"winner": comparison.winner, "chosen": comparison.chosen}


def opened(path):
    document = json.loads(printed("open", path, "--format", "json"))
    return everything(csi_core.load(path)) | {"json": document}


def compared(data=RATINGS, **keywords):
    return everything(csi_core.compare(data, **keywords), ["table", "per_seed", "by_history"])


def kinds(record):
    return {key: type(value).__name__ for key, value in record.items()}


def searched(line):
    """Which trials a search makes is its own affair, and so is what it then chooses."""
    found = as_json(f"best FILE --effort quick --length 5 {line}")
    results, search = {result["name"]: result for result in found["results"]}, found["search"]
    return {
        "keys": dict.fromkeys(found),
        **{key: found[key] for key in ("data", "fingerprint", "split")},
        "settings": found["settings"] | {"methods": None},
        "always there": {name: results[name] for name in ("grm", "csi")},
        "search": kinds(search),
        "attempt": kinds(search["attempts"][0]),
        "asked for": [search["goal"], search["effort"], search["stopped"]],
        "the chosen is compared": found["chosen"] == search["chosen"] in results,
        "the chosen makes lists": dict.fromkeys(
            as_csv(f"recommend FILE --user u02 --method {found['chosen']}")
        ),
    }


def searched_in_python():
    found = csi_core.best(RATINGS, **SEARCH, methods=["rp3beta:alpha=1", OWN], tune="ndcg")
    table = found.table()
    return {
        "is a comparison": isinstance(found, csi_core.Comparison),
        "columns": dict.fromkeys(table),
        "always there": columns(table.loc[["grm", "csi"]]),
        "methods": sorted({name.partition(":")[0] for name in table.index}),
        "what is given stays": all("alpha=1" in name for name in table.index if "rp3" in name),
        "the chosen is compared": found.chosen in table.index,
    }


def recommender():
    model = csi_core.Recommender(csi_core.read_ratings(RATINGS, titles=TITLES), "item-cosine")
    earlier = csi_core.Recommender(RATINGS, "csi", fill="random", include_rated=True)
    return {
        "similar": columns(model.similar(length=2)),
        "similar to one": columns(model.similar("kettle red")),
        "for_user": columns(model.for_user("u01", length=5)),
        "for_likes": columns(model.for_likes(["red kettle"], length=3)),
        "include_rated": columns(earlier.for_all_users(2)),
    }


def from_matrix():
    frame = pd.read_csv(RATINGS)
    places = [pd.factorize(frame[name], sort=True)[0] for name in ("user", "item")]
    return compared(scipy.sparse.coo_array((frame["rating"], places)), **PAIR, seeds=[0])


def seen_by_own_method():
    seen = {}

    def fit(training):
        seen.update(
            user_ids=list(training.user_ids),
            item_ids=list(training.item_ids),
            seed=int(training.seed),
            times=[float(time) for time in training.times],
        )
        return lambda users: training.matrix[users] @ (training.matrix.T @ training.matrix)

    return compared(methods=[csi_core.Method("sparse", fit)], length=5, seeds=[7]) | {"seen": seen}


def exported():
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"a.{ending}") for ending in ("tex", "txt", "bib", "xlsx")]
        saved = saved_file("random-2")
        printed("open", saved, "--table", "thesis", *(f"--export={path}" for path in files[:3]))
        csi_core.load(saved).export(files[3])
        thesis, protocol, references = (path.read_text(encoding="utf-8") for path in files[:3])
        lists = Path(folder, "lists.xlsx")
        printed(*words("similar FILE --titles TITLES --length 2"), "--export", lists)
        return {
            "label": re.search(r"\\label\{(.*?)\}", thesis)[1],
            "the protocol has the command": "csi compare ratings.csv" in protocol,
            "cited": dict.fromkeys(re.findall(r"@\w+\{(.*?),", references)),
            "sheets": dict.fromkeys(openpyxl.load_workbook(files[3]).sheetnames),
            "similar": dict(
                zip(
                    *openpyxl.load_workbook(lists).active.iter_rows(max_row=2, values_only=True),
                    strict=True,
                )
            ),
        }


_COMMANDS = {
    "compare-date": f"compare FILE {SHORT} --split-date 2023-11-28 --fill random",
    "compare-history": f"compare FILE {SHORT} --split time --table by_history",
    "recommend-filled": "recommend FILE --user u02 --include-rated --fill random --length 20",
    "similar-all": "similar FILE --length 2",
    "similar-item": "similar FILE --titles TITLES --item i02 --method item-knn",
}
SECOND_CASES = {
    **{name: partial(both_formats, line) for name, line in _COMMANDS.items()},
    "inspect-keys": partial(as_json, "inspect FILE --rows-are ratings"),
    "best": partial(searched, "--seeds 0"),
    "best-time": partial(searched, "--split time --method ease --method recent --tune ndcg"),
    "exports-thesis": exported,
    **{f"open-{name}": partial(opened, saved_file(name)) for name in SAVED_2},
    "python-best": searched_in_python,
    "python-new-methods": partial(compared, methods=NEW_METHODS, length=5, seeds=[0]),
    "python-matrix": from_matrix,
    "python-training": seen_by_own_method,
    "python-similar": recommender,
}
