import json

import numpy as np
import pytest

from csi_core.cli import main
from csi_core.errors import ReadError
from csi_core.likes.threshold import propose_threshold
from csi_core.reading import read_ratings, read_titles

CAUSES = {
    "inputs/empty.csv": "is empty",
    "inputs/header-only.csv": "no ratings under the header",
    "inputs/one-column.csv": "user column and an item column are needed",
    "inputs/web-page.csv": "web page",
}


@pytest.fixture
def cases(shared):
    return json.loads((shared / "inputs/expected.json").read_text())


def test_every_readable_example_gives_its_links(shared, cases):
    expected, found = {}, {}
    for case in cases:
        if "data" in case:
            ratings = read_ratings(shared / case["file"])
            threshold = float(case["args"][1]) if case["args"] else propose_threshold(ratings).value
            liked = slice(None) if threshold is None else ratings.values >= threshold
            users, items = ratings.users[liked], ratings.items[liked]
            expected[case["file"]] = case["data"]
            found[case["file"]] = {
                "users": len(np.unique(users)),
                "items": len(np.unique(items)),
                "links": len(users),
            }
    assert found
    assert found == expected


@pytest.mark.parametrize("kind", ["activity", "tables", "shops"])
def test_every_example_is_right_or_names_its_flag(shared, capsys, kind):
    cases = json.loads((shared / "inputs" / kind / "expected.json").read_text())
    wrong = []
    for case in cases:
        status = main(["inspect", str(shared / case["file"]), *case["args"], "--format", "json"])
        out, errors = capsys.readouterr()
        found = json.loads(out) if status == 0 else {}
        if {"titles", "emails"} & case.keys():
            ratings = read_ratings(shared / case["file"])
            found |= {"titles": ratings.titles, "emails": ratings.user_details.get("email", {})}
        stated = case.keys() & {"data", "titles", "emails", "assumed"}
        is_right = all(case[key].items() <= found.get(key, {}).items() for key in stated)
        is_right &= bool(stated) == bool(found) and not ("warnings" in case and found["warnings"])
        if not is_right and case.get("or_asks", "\0") not in errors:
            wrong.append((case["file"], found.get("data"), errors))
    assert cases
    assert wrong == []


def test_every_unreadable_example_names_its_cause(shared, cases):
    refused = [case["file"] for case in cases if case.get("refused") and not case["args"]]
    assert refused
    for file in refused:
        with pytest.raises(ReadError, match=CAUSES[file]):
            read_ratings(shared / file)


def test_published_titles(shared):
    assert read_titles(shared / "data/ml-100k/u.item")["543"] == "Misérables, Les (1995)"
    assert (
        read_titles(shared / "data/movietweetings-100k/movies.dat")["0004936"] == "The Bank (1915)"
    )


@pytest.mark.parametrize(
    "file",
    [
        *("data/ml-100k/u.item", "data/ml-100k/README", "data/movietweetings-100k/movies.dat"),
        *("data/movietweetings-100k/LICENSE", "paper.tex", "reference.py", "inputs/expected.json"),
    ],
)
def test_the_files_beside_the_ratings_are_refused(shared, file):
    with pytest.raises(ReadError):
        read_ratings(shared / file)
