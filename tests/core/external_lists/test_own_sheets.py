"""A sheet of ours, judged on what came after the data that it was made from."""

import json

import pytest

from csi_core import Recommender, compare
from tests.shop import shop_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NEWER = shop_frame()
OLDER = NEWER[NEWER.date < "2024-08-01"]
LAST_DAY, NEXT_DAY = "2024-07-31", "2024-08-01"


def sheet(folder, name, data=OLDER, **how):
    Recommender(data, **how).wide(3, export=folder / name)
    return folder / name


def judged(path, data=NEWER, **asked):
    return compare(data, **{"methods": ["grm", "csi"]} | asked, lists={"sent": path})


@pytest.mark.parametrize("method", ["csi", "again"])
def test_a_workbook_brings_its_date_length_and_question(tmp_path, method):
    assert OLDER.date.max() == LAST_DAY
    path = sheet(tmp_path, "sent.xlsx", method=method, repeats=method == "again")
    found = judged(path, methods=["grm", method])
    settings, (_, own, sent) = found.settings, found.results
    assert (settings.split_date, settings.length) == (NEXT_DAY, 3)
    assert (settings.repeats, sent.doubted) == (method == "again", None)
    with_history = [result.history_values["recall"][0] for result in (sent, own)]
    assert with_history[0] == pytest.approx(with_history[1], abs=0.02)  # ties fall differently


def test_opt_outs_do_not_put_a_workbook_behind_its_own_method(tmp_path):
    half = {"not_to": {"user": [f"C{number:03}" for number in range(60)]}}
    said = {
        name: judged(sheet(tmp_path, name, **half), split_date=NEXT_DAY).verdict()
        for name in ("sent.xlsx", "sent.csv")
    }
    assert "behind it, beyond chance" in said["sent.csv"]  # which does not know why
    assert "behind it" not in said["sent.xlsx"]
    assert "made with exclusions or opt-outs" in said["sent.xlsx"]


def test_data_with_times_of_day_is_cut_after_its_last_second(tmp_path):
    older, newer = (frame.assign(date=frame.date + " 14:30:00") for frame in (OLDER, NEWER))
    found = judged(sheet(tmp_path, "sent.xlsx", older), newer)
    assert found.settings.split_date == f"{LAST_DAY}T14:30:01"


def test_a_csv_file_needs_the_date(csi, tmp_path):
    NEWER.to_csv(data := tmp_path / "newer.csv", index=False)
    command = "compare", data, "--method", "csi", "--lists", sheet(tmp_path, "sent.csv")
    for split in "random", "time":
        assert "do not say when their data ended" in "".join(csi(*command, "--split", split)[1:])
    found = json.loads(csi(*command, "--split-date", NEXT_DAY, "--format", "json")[1])
    assert (found["settings"]["length"], found["results"][-1]["outside"]["leak"]) == (3, None)


@pytest.mark.parametrize(
    ("data", "asked", "doubt"),
    [
        (OLDER, {}, "Nothing in this data came after"),
        (NEWER, {"split": "random"}, f"(--split-date) to {NEXT_DAY}"),
        (NEWER, {"split_date": "2024-07-01"}, f"(--split-date) to {NEXT_DAY}"),
        (NEWER, {"repeats": True, "methods": "again"}, "made for new items"),
    ],
    ids=range(4),
)
def test_on_any_other_split_a_workbook_proves_nothing(tmp_path, data, asked, doubt):
    found = judged(sheet(tmp_path, "sent.xlsx"), data, seeds=[0], **asked)
    assert found.results[-1].doubted
    assert doubt in " ".join(found.doubts)


def test_a_later_date_may_be_asked_for(tmp_path):
    found = judged(sheet(tmp_path, "sent.xlsx"), split_date="2024-09-01")
    assert (found.settings.split_date, found.results[-1].doubted) == ("2024-09-01", None)
