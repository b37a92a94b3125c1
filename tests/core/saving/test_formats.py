"""The description of the saved format, and the way from format 1."""

import json
from dataclasses import fields, is_dataclass, replace

import pandas as pd
import pytest

from csi_core import CsiError, compare, load, rerun
from csi_core.evaluation.metrics import REPORTED
from csi_core.saving import comparison_file, exports
from csi_core.saving.schema.formats import FORMATS, LATEST
from tests.helpers import ratings_frame, table_of
from tests.release.cases import OWN, RATINGS, SAVED, saved_file


def reopened(document):
    return comparison_file.from_bytes(json.dumps(document).encode(), "saved.json")


@pytest.fixture(scope="module")
def comparison():
    return compare(ratings_frame(), methods=["grm", "csi"], seeds=[0, 1], length=5)


def test_the_latest_format_has_a_place_for_every_field(comparison):
    need_the_data = {"hidden", "hits"}  # they give items by their place, and no file names items

    def check(value, written):
        if is_dataclass(value):
            assert {field.name for field in fields(value)} - need_the_data == written.keys()
            for key, part in written.items():
                check(getattr(value, key), part)
        elif isinstance(value, tuple) and value:
            check(value[0], written[0])

    check(comparison, FORMATS[LATEST].write(comparison))


def test_a_metric_that_a_file_lacks_is_absent_and_an_unknown_one_is_passed_over(comparison):
    text = comparison_file.to_bytes(comparison).decode().replace('"ndcg"', '"future"')
    opened = reopened(json.loads(text))
    assert table_of(opened)["ndcg"].isna().all()
    assert table_of(opened)["auc"].equals(table_of(comparison)["auc"])
    assert all(exports.comparison_bytes(opened, ending) for ending in exports.ENDINGS)


@pytest.mark.parametrize("name", ["time", "last", "file"])
def test_what_one_split_implies_is_worked_out_from_format_1(name):
    saved = load(saved_file(name))
    again = rerun(saved, RATINGS, test=SAVED[name].get("test"), own_methods=[OWN])
    assert again.settings.fill == "random"
    released = list(REPORTED)[: list(REPORTED).index("user_recall") + 1]
    later = [key + end for key in list(REPORTED)[len(released) :] for end in ("", "_std")]
    assert saved.table()[later].isna().all(axis=None)
    for table in ("table", "by_history"):
        old, new = (
            getattr(c, table)().drop(columns=later, errors="ignore") for c in (saved, again)
        )
        pd.testing.assert_frame_equal(old, new)
    tests = again.differences().query("metric in @released").reset_index(drop=True)
    pd.testing.assert_frame_equal(saved.differences(), tests)
    caveat = " This older file cannot show that the gain comes from taste: run it again."
    assert caveat in saved.verdict()
    undated = replace(again, split=replace(again.split, period=None, newcomer_share=None))
    assert saved.verdict().replace(caveat, "") == undated.verdict()


def test_what_several_seeds_pooled_stays_absent():
    saved = load(saved_file("random"))
    assert saved.table()["user_recall"].isna().all()
    assert any(saved.split.cold_users)
    assert saved.by_history().empty


def test_format_1_says_what_has_been_corrected():
    saved = load(saved_file("last"))
    assert "equal times by item ID" in saved.doubts[0]
    frame = pd.read_csv(RATINGS)
    frame[frame.columns[-1]] = frame.iloc[0, -1]
    with pytest.warns(UserWarning, match="fingerprint|Corrected since") as caught:
        rerun(saved, frame)
    assert "equal times are split by lot" in str(caught[-1].message)


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d["results"][0]["values"].update(popularity=[1e308, -1e308]),
        lambda d: d["results"][0]["recall_curve"].__setitem__(0, 1e308),
        lambda d: d["user_weights"]["auc"].__setitem__(0, 1e308),
        lambda d: d["user_ids"].__setitem__(0, "\ud800"),
        lambda d: d["results"][0].update(label="a\udfff"),
        lambda d: d["refused"].update({"\ud800": "why"}),
    ],
)
def test_a_value_that_would_crash_an_export_is_refused(change):
    document = json.loads(saved_file("own").read_bytes())
    change(document)
    with pytest.raises(CsiError, match="is damaged"):
        reopened(document)


def test_a_file_name_that_is_not_unicode_still_saves_and_opens(comparison):
    odd = replace(comparison, data=replace(comparison.data, name="a\udcff.csv"))
    assert (
        comparison_file.from_bytes(comparison_file.to_bytes(odd), "saved").data.name
        == "a\\udcff.csv"
    )
