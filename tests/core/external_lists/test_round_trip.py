"""The split goes out, lists come back, and those from another split are doubted."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from csi_core import Recommender, best, compare, read_ratings
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import Settings
from csi_core.external_lists.split_files import split_files, split_zip
from tests.helpers import markup_frame, ratings_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
DATA = ratings_frame(400, 120)


def parts(data=DATA, **given):
    settings = Settings.from_given(given, False)
    files = split_files(Experiment(read_ratings(data), settings.selection), settings)
    return [pd.read_csv(io.BytesIO(text), dtype={"user": str, "item": str}) for _, text in files]


def lists_from(train, method="csi"):
    return Recommender(train[["user", "item"]], method).for_all_users(10)


def judged(lists, methods=("grm", "csi")):
    return compare(DATA, methods=methods, length=10, seeds=[0], lists={"mine": lists})


def test_the_files_are_the_split_that_compare_uses(csi, ratings_file, tmp_path):
    options = "--threshold", 4, "--test-fraction", 0.2, "--seeds", 3, 7, "--method", "csi"
    status, out, _ = csi("split", ratings_file, *options, "--to", tmp_path / "new" / "split")
    assert (status, "--lists" in out) == (0, True)
    folder = tmp_path / "new" / "split"
    assert sorted(path.stem for path in folder.iterdir()) == [
        "test-3",
        "test-7",
        "train-3",
        "train-7",
    ]
    train, test = (pd.read_csv(folder / f"{part}-7.csv") for part in ("train", "test"))
    likes = ratings_frame().query("rating >= 4").rename(columns={"timestamp": "time"})
    assert list(train) == ["user", "item", "rating", "time"]
    assert sorted(pd.concat([train, test]).values.tolist()) == sorted(likes.values.tolist())
    direct = compare(ratings_file, threshold=4, test_fraction=0.2, seeds=[7], length=5)
    assert compare(train, test=test, seeds=[7], length=5).table().equals(direct.table())


def test_split_never_replaces_its_input(csi, tmp_path):
    path = tmp_path / "test-0.csv"
    ratings_frame().to_csv(path, index=False)
    status, _, errors = csi("split", path, "--to", tmp_path)
    assert (status, list(tmp_path.glob("*.csv"))) == (2, [path])
    assert "already an input" in errors


def test_the_zip_keeps_ids_as_they_are():
    settings = Settings(seeds=(0,))
    packed = split_zip(Experiment(read_ratings(markup_frame()), settings.selection), settings)
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        assert b"user, item and rank" in archive.read("README.txt")
        both = pd.concat(pd.read_csv(archive.open(n), dtype=str) for n in archive.namelist()[1:])
    assert sorted(both.values.tolist()) == sorted(markup_frame().astype(str).values.tolist())


def test_with_repeats_every_visit_is_a_row_and_what_one_has_can_hit():
    rows = [("a", "x", 1), ("a", "x", 2), ("a", "x", 3), ("b", "y", 1), ("b", "x", 2)]
    log = pd.DataFrame(rows, columns=["user", "item", "time"])
    train, test = parts(log, split="next", repeats=True)
    assert train.values.tolist() == [["a", "x", 1], ["a", "x", 2], ["b", "y", 1]]
    assert test.values.tolist() == [["a", "x", 3], ["b", "x", 2]]
    lists = {"mine": b"user,item\na,x\nb,y\n"}
    result = compare(log, split="next", repeats=True, length=1, lists=lists).results[-1]
    assert (result.mean("recall"), result.outside.owned) == (0.5, 0)


@pytest.mark.parametrize("export", ["long.csv", "long.xlsx", "wide.csv", "wide.xlsx"])
def test_our_own_exports_score_as_their_method_did(csi, tmp_path, export):
    data, lists = tmp_path / "data.csv", tmp_path / export
    # Everybody and everything keeps a training like, so that the train file has them all.
    ratings_frame(80, 30).query("rating >= 3").groupby("user").filter(
        lambda own: len(own) > 3
    ).to_csv(data, index=False)
    options = "--method", "csi", "--length", 5
    csi("split", data, "--seeds", 0, "--to", tmp_path)
    wide = ["--wide"] if "wide" in export else []
    assert csi("recommend", tmp_path / "train-0.csv", *options, *wide, "--export", lists)[0] == 0
    _, out, _ = csi(
        "compare", data, *options, "--fill=popular", f"--lists=a={lists}", "--format=json"
    )
    method, ours = json.loads(out)["results"]
    for key, metric in METRICS.items():
        expected = method["metrics"][key]["mean"] if metric.uses_length else None
        assert ours["metrics"][key]["mean"] == pytest.approx(expected), key
    assert ours["outside"]["leak"] is None


def test_the_verdict_sets_them_against_the_advice_which_they_never_are():
    train, _ = parts(seeds=[0])
    found = judged(lists_from(train), methods=["grm"])
    assert (found.advice.method, found.winner) == ("grm", "mine")
    assert "ahead of it, beyond chance" in found.verdict()
    assert "behind it, beyond chance" in judged(b"i100\ni101\n").verdict()
    assert "cannot tell the two apart" in judged(lists_from(train)).verdict()
    searched = best(DATA, methods=["grm", "nbi"], effort="quick", lists={"mine": lists_from(train)})
    assert (searched.results[-1].name, searched.run_seeds) == ("mine", (0,))


def leaky_lists():
    train, test = parts(seeds=[0])
    yield "split of seed 5", lists_from(parts(seeds=[5])[0])
    yield "made on another split", lists_from(parts(seeds=[999], test_fraction=0.2)[0])
    yield "made from all the data", lists_from(pd.concat([train, test]))
    yield (
        "learnt from the hidden likes",
        pd.concat([test[::2], lists_from(train)])[["user", "item"]],
    )


def test_lists_from_another_split_are_doubted_with_their_cause_and_cannot_win():
    for cause, lists in leaky_lists():
        found = judged(lists)
        assert cause in found.doubts[-1]
        assert found.winner != "mine"
        assert "That proves nothing" in found.verdict()


def test_honest_lists_are_not_doubted():
    train, _ = parts(seeds=[0])
    lists = {name: lists_from(train, name) for name in ("grm", "cf", "ease", "hybrid:mix=0")}
    lists["with what they have"] = pd.concat([train[::3], lists["cf"]])[["user", "item"]]
    noise = np.random.RandomState(0).permutation(lists["cf"]["item"])
    lists["noise"] = lists["cf"].assign(item=noise)
    named = {f"own {at}": frame for at, frame in enumerate(lists.values())}
    found = compare(DATA, methods="grm", length=10, seeds=[0], lists=named)
    assert [result.outside.leak for result in found.results[1:]] == [None] * 6


def test_row_numbers_in_place_of_ids_are_doubted():
    numbered = DATA.assign(**{c: DATA[c].str[1:].astype(int) + 1 for c in ("user", "item")})
    lists = pd.DataFrame({"user": range(400), "item": 5})
    found = compare(numbered, methods="grm", lists={"mine": lists})
    assert "row and column numbers" in " ".join(found.doubts)
