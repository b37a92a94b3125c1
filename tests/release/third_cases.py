"""What release 0.3.0 added: looking ahead, the advice, sheets, lists made elsewhere, format 3."""

import tempfile
from functools import partial
from pathlib import Path

import openpyxl

import csi_core
from tests.release.cases import LISTS, ORDERS, OWN, PAIR, RATINGS, as_json, both_formats, saved_file
from tests.release.pinning import columns, csv_columns, printed
from tests.release.second_cases import compared, opened

AHEAD = {"methods": ["grm", "recent", "timely"], "length": 3, "split": "ahead"}
SAVED_3 = {
    "checked-3": (RATINGS, PAIR | {"seeds": [0, 1], "name": "Kitchen"}),
    "own-3": (RATINGS, {"methods": ["grm", OWN], "length": 5, "seeds": [0]}),
    "ahead-3": (ORDERS, AHEAD),
    "again-3": (ORDERS, {"repeats": True, "length": 3, "split": "next"}),
    "lists-3": (ORDERS, AHEAD | {"lists": {"mine": LISTS}}),
    "search-3": (ORDERS, {"effort": "quick", "length": 3, "methods": ["ease", "recent"]}),
}


def make_saved(name):
    data, keywords = SAVED_3[name]
    return (csi_core.best if "effort" in keywords else csi_core.compare)(data, **keywords)


def opened_with_advice(name):
    advice = csi_core.load(saved_file(name)).advice
    said = {key: getattr(advice, key) for key in ("method", "personal", "for_newcomers")}
    return opened(saved_file(name)) | {"advice": said}


def sheets():
    shop = csi_core.Recommender(ORDERS, exclude=["Soap"], only={"category": ["fresh"]})
    again = csi_core.Recommender(ORDERS, csi_core.load(saved_file("again-3")))
    with tempfile.TemporaryDirectory() as folder:
        wide = shop.wide(2, export=Path(folder, "a.xlsx"))
        tabs = openpyxl.load_workbook(Path(folder, "a.xlsx")).sheetnames
    return {
        "wide": columns(wide),
        "has an about": "about" in tabs,
        "for_newcomers": columns(shop.for_newcomers(2)),
        "audience": columns(shop.audience("Bread", 4)),
        "buying again": columns(again.wide()),
        "together": columns(csi_core.together(ORDERS, length=1)),
    }


def split():
    with tempfile.TemporaryDirectory() as folder:
        printed("split", ORDERS, "--split", "next", "--to", folder)
        return {
            "train": dict.fromkeys(csv_columns(Path(folder, "train-0.csv").read_text())),
            "test": csv_columns(Path(folder, "test-0.csv").read_text()),
        }


_COMMANDS = {
    "compare-again": "compare ORDERS --repeats --length 3",
    "compare-lists": "compare ORDERS --split next --length 3 --method grm --lists LISTS",
    "recommend-wide": "recommend ORDERS --wide --length 2 --exclude Milk --advice SAVED-ahead-3",
    "audience": "audience ORDERS --item Tea --length 5",
    "together": "together ORDERS --item Tea",
    "table": "table SAVED-checked-3 SAVED-ahead-3",
}
THIRD_CASES = {
    **{name: partial(both_formats, line) for name, line in _COMMANDS.items()},
    "inspect-orders": partial(as_json, "inspect ORDERS"),
    "split": split,
    **{f"open-{name}": partial(opened_with_advice, name) for name in SAVED_3},
    "python-ahead": partial(compared, ORDERS, **AHEAD),
    "python-sheets": sheets,
}
