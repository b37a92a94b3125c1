"""Holds every later version to what the releases gave. record.py says how to correct a case."""

import json
import warnings

import pytest

import csi_core
from csi_core import best, compare
from tests.helpers import ratings_frame
from tests.release.cases import OWN, RATINGS, SAVED, frames, saved_file
from tests.release.pinning import HERE, breaches, recorded
from tests.release.record import ALL_CASES
from tests.release.second_cases import SAVED_2, everything, opened
from tests.release.surface import SURFACES
from tests.release.third_cases import SAVED_3

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the data is small


def released_frames(name):
    return {
        key: value
        for key, value in recorded(f"open-{name}").items()
        if key not in ("json", "advice")
    }


@pytest.mark.parametrize("case", ALL_CASES)
def test_keys_columns_and_numbers_stay(case):
    assert list(breaches(recorded(case), ALL_CASES[case]())) == []


@pytest.mark.parametrize("surface", SURFACES)
def test_nothing_on_offer_is_withdrawn(surface):
    assert set(recorded(surface)) - set(SURFACES[surface]()) == set()


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_comparison_reruns_to_the_same_numbers(name):
    assert json.loads(saved_file(name).read_bytes())["format_version"] == 1
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*fingerprint")
        again = csi_core.rerun(
            saved_file(name), RATINGS, test=SAVED[name].get("test"), own_methods=[OWN]
        )
    assert list(breaches(released_frames(name), frames(again))) == []


@pytest.mark.parametrize("name", SAVED)
def test_saving_an_opened_comparison_loses_nothing(name, tmp_path):
    csi_core.load(saved_file(name)).save(tmp_path / "again.json")
    reopened = csi_core.load(tmp_path / "again.json")
    assert list(breaches(released_frames(name), frames(reopened))) == []


@pytest.mark.parametrize("name", SAVED_2)
def test_a_comparison_of_format_2_reruns_to_the_same_numbers(name):
    assert json.loads(saved_file(name).read_bytes())["format_version"] == 2
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*fingerprint")
        again = csi_core.rerun(
            saved_file(name), RATINGS, test=SAVED_2[name].get("test"), own_methods=[OWN]
        )
    released = released_frames(name) | {"chosen": None}  # nothing is searched again
    assert list(breaches(released, everything(again))) == []


@pytest.mark.parametrize("name", SAVED_3)
def test_a_comparison_of_format_3_reruns_to_the_same_numbers(name):
    assert json.loads(saved_file(name).read_bytes())["format_version"] == 3
    data, keywords = SAVED_3[name]
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*fingerprint")
        again = csi_core.rerun(
            saved_file(name), data, own_methods=[OWN], lists=keywords.get("lists")
        )
    assert list(breaches(released_frames(name) | {"chosen": None}, everything(again))) == []


@pytest.mark.parametrize("name", [*SAVED_2, *SAVED_3])
def test_saving_a_comparison_of_a_later_format_loses_nothing(name, tmp_path):
    csi_core.load(saved_file(name)).save(tmp_path / "again.json")
    released = {key: value for key, value in recorded(f"open-{name}").items() if key != "advice"}
    assert list(breaches(released, opened(tmp_path / "again.json"))) == []
    doubts = json.loads(saved_file(name).read_bytes())["doubts"]
    assert set(doubts) <= set(csi_core.load(tmp_path / "again.json").doubts)


def test_the_upgrade_notes_name_the_rows_that_differences_gained():
    now = csi_core.compare(RATINGS, **SAVED["random"]).differences()["metric"]
    gained = set(now) - set(recorded("open-random")["differences"]["metric"])
    notes = (HERE.parents[1] / "docs/upgrading.md").read_text(encoding="utf-8").splitlines()
    said = " ".join(line.partition("`differences`")[2] for line in notes)
    assert gained
    assert {metric for metric in gained if f"`{metric}`" not in said} == set()


@pytest.mark.parametrize(
    ("change", "allowed"),
    [
        ({"added": 1}, True),
        ({"verdict": "Reworded."}, True),
        ({"differences": [1, 2]}, True),
        ({"row": {"a": 1.0 + 1e-12, "b": [1], "c": 0}}, True),
        ({"verdict": None}, False),
        ({"differences": [2, 1]}, False),
        ({"differences": []}, False),
        ({"row": {"a": 1.0 + 1e-8, "b": [1]}}, False),
        ({"row": {"a": 1.0, "c": 0, "b": [1]}}, False),
        ({"row": {"a": 1.0, "b": [1, 2]}}, False),
        ({"row": {"a": None, "b": [1]}}, False),
        ({"row": {"a": 1.0}}, False),
    ],
)
def test_the_rule(change, allowed):
    old = {"verdict": "Words.", "differences": [1], "row": {"a": 1.0, "b": [1]}}
    assert (not list(breaches(old, old | change))) == allowed


def test_the_chosen_result_of_the_second_release_is_still_on_offer():
    found = best(ratings_frame(), methods="nbi", effort="quick", length=5, seeds=[0])
    assert found.chosen_result.name == found.chosen
    assert compare(ratings_frame(), methods="grm", seeds=[0]).chosen_result is None
