"""Lists on a split small enough to judge by hand.

Training likes: A w x, B w y, C w x. Hidden: A–z, B–x, B–z and, for the newcomer D, y.
"""

import io
import json
import math

import pandas as pd
import pytest

from csi_core import CsiError, compare, load, rerun
from csi_core.results import about, tables
from csi_core.saving import exports
from tests.helpers import likes_frame, ratings_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TRAIN = likes_frame({"A": "w x", "B": "w y", "C": "w x"})
TEST = likes_frame({"A": "z", "B": "x z", "D": "y"})
LISTS = {"A": ["y", "z"], "B": ["z", "x"], "D": ["w", "x", "y"]}
LONG = [(user, item, at) for user, items in LISTS.items() for at, item in enumerate(items, 1)]
FRAME = pd.DataFrame(LONG, columns=["user", "item", "rank"])


def judged(source, length=3, **more):
    source = source.encode() if isinstance(source, str) else source
    return compare(TRAIN, test=TEST, methods="grm", length=length, lists={"mine": source}, **more)


def lines(pattern, rows=LONG):
    return "".join(pattern.format(u=u, i=i, r=r, s=1 / r, p=4 - r) + "\n" for u, i, r in rows)


def workbook():
    out = io.BytesIO()
    with pd.ExcelWriter(out) as book:
        pd.DataFrame({"about": ["My lists", "Made today"]}).to_excel(book, sheet_name="about")
        FRAME.to_excel(book, sheet_name="lists", index=False)
    return out.getvalue()


def test_values_worked_out_on_paper():
    found = judged(FRAME)
    row = found.table().loc["mine"]
    expected = {
        "recall": 1,
        "precision": 4 / (4 * 3),
        "mrr": (1 / 2 + 1 + 1 / 3) / 3,
        "map": (1 / 2 + 1 + 1 / 3) / 3,
        "ndcg": (1 / math.log2(3) + 1 + 1 / 2) / 3,
        "popularity": (1 + 0 + 0 + 2 + 3 + 2 + 1) / 7,
        "hamming": 1 - (2 + 2 + 2) / (4 * 3 * 3),
        "coverage": 1,
    }
    assert row[list(expected)].tolist() == pytest.approx(list(expected.values()))
    assert row[["ranking_score", "auc"]].isna().all()
    assert found.curves().query("method == 'mine'")["recall"].tolist() == [1 / 4, 3 / 4, 1]
    assert found.differences("auc").empty


FORMS = {
    "rank, shuffled": "rank,item,user\n" + lines("{r},{i},{u}", LONG[::-1]),
    "score": "userID;itemID;prediction\n" + lines("{u};{i};{s}", LONG[::-1]),
    "rows in order": "customer,product\n" + lines("{u},{i}"),
    "no header, rank": lines("{u}\t{i}\t{r}", LONG[::2] + LONG[1::2]),
    "no header, score": lines("{u} {i} {s}", LONG[::-1]),
    "no header, rank first": lines("{u},{r},{i}"),
    "no header, points": lines("{u},{i},{p}"),
    "unknown headings": "qqq,rrr,sss\n" + lines("{u},{i},{s}", LONG[::-1]),
    "trec": lines("{u} Q0 {i} 0 {s} run", LONG[::-1]),
    "a row a person": "A,y,z\nB,z,x\nD,w,x,y\n",
    "a row a person, with spaces": "A y z\nB z x\nD w x y\n",
    "numbered headings": "user,1,2,3\nA,y,z,\nB,z,x,\nD,w,x,y\n",
    "an empty corner": ",0,1,2\nA,y,z,\nB,z,x,\nD,w,x,y\n",
    "one heading for all": "user,items\nA,y,z\nB,z,x\nD,w,x,y\n",
    "all in one cell": "user,items\nA,y z\nB,z x\nD,w x y\n",
    "a title above": "Lists of May\n\nuser,item,rank\n" + lines("{u},{i},{r}"),
    "json": json.dumps(LISTS),
    "json with scores": json.dumps({u: {i: -r for v, i, r in LONG[::-1] if v == u} for u in LISTS}),
    "frame with an index": FRAME.to_csv(),
    "frame of lists": pd.DataFrame({"user": list(LISTS), "items": list(LISTS.values())}),
    "wide frame": FRAME.pivot(index="user", columns="rank", values="item"),
    "parquet": FRAME.to_parquet(),
    "workbook": workbook(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_lists(form):
    result = judged(FORMS[form]).results[-1]
    assert result.mean("map") == pytest.approx((1 / 2 + 1 + 1 / 3) / 3)
    assert result.mean("popularity") == pytest.approx(9 / 7)
    assert (result.outside.unknown_users, result.outside.unknown_items) == (0, 0)


@pytest.mark.parametrize(
    "text",
    ["z\ny\n", "item\nz\ny\n", "z,y\n", "rank,item\n2,y\n1,z\n", "y,0.1\nz,0.7\n", "1,z\n2,y\n"],
)
def test_one_list_for_everybody(text):
    result = judged(text).results[-1]
    assert result.mean("mrr") == pytest.approx((1 + 1 + 1 / 2) / 3)
    assert (result.outside.personal, result.outside.owned) == (False, 1)


def test_names_with_spaces_and_numbers_that_a_program_has_changed():
    train = pd.DataFrame({"user": ["007", "007", "8"], "item": ["whole milk", "=tea", "red wine"]})
    test = pd.DataFrame({"user": ["007", "8"], "item": ["red wine", "=tea"]})
    lists = {"a": b"red wine\nwhole milk\n", "b": b"user,item\n7,red wine\n8.0,'=tea\n"}
    found = compare(train, test=test, methods="grm", length=1, lists=lists)
    assert found.table()["recall"][["a", "b"]].tolist() == [0.5, 1]


def test_nothing_is_mended_and_everything_is_counted():
    # A: unknown, owned, a repeat, and only then the hit. B: short. D: missing. E: unknown.
    found = judged("A,q,w,w,z\nB,x\nE,x,y\n", length=4)
    result = found.results[-1]
    assert result.mean("mrr") == pytest.approx((1 / 4 + 1 + 0) / 3)
    counts = "missing unlisted short unknown_users unknown_items repeats owned"
    assert [getattr(result.outside, what) for what in counts.split()] == [1] * 7
    said = " ".join(about.notes(found))
    for phrase in ("1 person with hidden likes and no list", "1 list shorter than 4", "1 repeat"):
        assert phrase in said
    assert judged("A,q,w,w,z\nB,x\n", length=3).results[-1].mean("recall") == 1 / 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("user,item\nA,nothing\n", 'None of its items, such as "nothing"'),
        ("user,item\n0,x\n1,y\n", 'None of its users, such as "0"'),
        ("user,item,rank\nA,y,1\nA,z,second\n", 'Line 3 has "second" as its rank'),
        ("user,item,score\nA,y,1\nA,z,nan\n", "no number"),
        ("user,item,seed\nA,y,0.5\n", "whole number"),
        ("user,item,seed\nA,y,7\n", "are for the seeds 7"),
        ("", "cannot be read"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(CsiError, match=message):
        judged(text)


def test_seeds():
    def run(**columns):
        lists = pd.DataFrame({"item": ["i1", "i2"], **columns})
        return compare(ratings_frame(), methods="grm", seeds=[4, 5, 6], lists={"mine": lists})

    assert run().run_seeds == (4, 5, 6)
    assert run(user="u1", seed=[6, 5]).run_seeds == (5, 6)
    alone = run(user="u1")
    assert [len(result.values["recall"]) for result in alone.results] == [1, 1]
    assert "on the first seed alone, 4" in " ".join(about.notes(alone))


def test_they_are_saved_and_exported_and_a_rerun_asks_for_them(tmp_path):
    found = judged("A,y,z\nB,z,x\n")
    found.save(tmp_path / "saved.json")
    opened = load(tmp_path / "saved.json")
    assert opened.results[-1].outside == found.results[-1].outside
    assert repr(opened) == repr(found)
    for name in tables.TABLES:
        assert tables.TABLES[name](opened) == tables.TABLES[name](found)
    assert all(exports.comparison_bytes(opened, end) for end in exports.COMPARISON_ENDINGS)
    assert b"--lists" in exports.comparison_bytes(opened, ".txt")
    with pytest.raises(CsiError, match="the lists “mine”"):
        rerun(opened, TRAIN, test=TEST)
    again = rerun(opened, TRAIN, test=TEST, lists={"mine": b"A,y,z\nB,z,x\n"})
    assert again.table().equals(found.table())


def test_the_name_of_a_method_does_not_make_lists_that_method():
    found = compare(TRAIN, test=TEST, methods="grm", lists={"grm": FRAME, "ease": FRAME})
    assert [r.name for r in found.results] == ["grm", "grm (lists)", "ease"]
    assert b"Steck" not in exports.comparison_bytes(found, ".bib")
