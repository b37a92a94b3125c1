import json
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from csi_core import CsiError, Method, compare, load, read_ratings, rerun
from csi_core.methods import METHODS
from csi_core.results.tables import TABLES
from csi_core.saving import comparison_file
from csi_core.saving.schema.formats import LATEST
from csi_core.saving.text_report import comparison_text
from tests.helpers import ratings_frame
from tests.release.pinning import breaches

VERSION_1 = Path(__file__).with_name("saved_v1.json")


def assert_same(first, second):
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(first, name)(), getattr(second, name)())
    assert repr(first) == repr(second)


@pytest.mark.parametrize("settings", [{"tune": "ndcg", "seeds": [4, 2]}, {"split": "last"}])
def test_a_saved_comparison_opens_whole_and_runs_again(tmp_path, ratings_file, settings):
    original = compare(ratings_file, length=5, min_item_likes=3, **settings)
    original.save(tmp_path / "saved.json")
    assert_same(load(tmp_path / "saved.json"), original)
    assert_same(rerun(tmp_path / "saved.json", ratings_file), original)


def test_reading_options_are_repeated(ratings_file):
    original = compare(read_ratings(ratings_file, rating_column="none"), seeds=[0])
    original.save(path := ratings_file.with_name("saved.json"))
    assert rerun(load(path), ratings_file).data == original.data


def test_a_method_of_ones_own_must_be_given_again():
    mine = Method("mine", METHODS["grm"].fit)
    saved = compare(ratings_frame(), methods=mine, seeds=[0])
    with pytest.raises(CsiError, match="own_methods"):
        rerun(saved, ratings_frame())
    assert_same(rerun(saved, ratings_frame(), own_methods=[mine]), saved)


def test_other_data_gets_a_warning():
    with pytest.warns(UserWarning, match="fingerprint"):
        rerun(compare(ratings_frame(), seeds=[0]), ratings_frame(seed=1))


@pytest.mark.filterwarnings("error")
def test_version_1_opens_whole_and_runs_to_the_same_numbers():
    saved = load(VERSION_1)
    stored = json.loads(VERSION_1.read_bytes()) | {"format_version": LATEST}
    assert not list(breaches(stored, json.loads(comparison_file.to_bytes(saved))))
    again = rerun(saved, ratings_frame(14, 12))
    later = saved.per_seed().loc[:, "user_recall":]
    pd.testing.assert_frame_equal(*(c.per_seed().drop(columns=list(later)) for c in (again, saved)))
    assert later.isna().all(axis=None)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:500], "cut short"),
        (lambda text: text.replace('"format_version":1', '"format_version":99'), "newer"),
        (lambda text: text.replace('"results"', '"x"'), "damaged: results is missing"),
        (lambda text: text.replace('"length":3', '"length":"3"'), "damaged: length"),
        (lambda text: text.replace('"seeds":[0,1]', '"seeds":[0]'), "does not fit"),
        (
            lambda text: text.replace('"read_options":{}', '"read_options":{"titles":"a"}'),
            "damaged",
        ),
        (lambda text: "user,item\n", "not a saved comparison"),
        (lambda text: "[" * 100_000, "not a saved comparison"),
    ],
)
def test_a_damaged_or_newer_file_names_the_cause(change, message):
    with pytest.raises(CsiError, match=message):
        comparison_file.from_bytes(change(VERSION_1.read_text()).encode(), "saved.json")


@settings(max_examples=300)
@given(st.data(), st.sampled_from([None, "x", -1, 0, 0.5, True, [], {}, [None], 10**400]))
def test_any_one_changed_value_is_refused_or_usable(data, value):
    document = holder = json.loads(VERSION_1.read_bytes())
    while True:
        key = data.draw(
            st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder)))
        )
        if not (
            isinstance(holder[key], dict | list) and holder[key] and data.draw(st.integers(0, 4))
        ):
            break
        holder = holder[key]
    holder[key] = value
    with suppress(CsiError):
        opened = comparison_file.from_bytes(json.dumps(document).encode(), "saved.json")
        assert "precision" in comparison_text(opened)
        assert all(make(opened) for make in TABLES.values())


@pytest.mark.parametrize("failure", [OSError(28, "No space left"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_earlier_file_alone(tmp_path, monkeypatch, failure):
    def fail(descriptor):
        raise failure

    target = tmp_path / "saved.json"
    target.write_text("earlier")
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises((CsiError, KeyboardInterrupt)):
        load(VERSION_1).save(target)
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "earlier")
