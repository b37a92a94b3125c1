"""Which way the order of a file runs, and which method a row is of."""

import json

import pytest

from csi_core import CsiError
from tests.core.external_lists.test_judging import LONG, judged, lines

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
AS_MEANT, REVERSED = (1 / 2 + 1 + 1 / 3) / 3, 1  # MRR: reversed, every list begins with a hit


@pytest.mark.parametrize(
    ("text", "mrr", "doubt"),
    [
        (lines("{u} 1 {i} {r} {s} run"), AS_MEANT, None),
        (lines("{u} Q0 {i} {r} {s} my best run"), AS_MEANT, None),
        (lines("{u}\tQ0 {i}\t{r}  {s} run"), AS_MEANT, None),
        (lines("{u} Q0 {i} {r} 1.0 run", LONG[::-1]), AS_MEANT, None),
        (lines("{u} Q0 {i} {r} 0.{r} run"), REVERSED, "followed the scores"),
        ("user,item,rank,score\n" + lines("{u},{i},{r},{s}"), AS_MEANT, None),
        ("user,item,rank,score\n" + lines("{u},{i},{r},"), AS_MEANT, None),
        ("user,item,rank,score\n" + lines("{u},{i},{r},0.{r}"), AS_MEANT, "followed the ranks"),
        (
            "user,item,distance\n" + lines("{u},{i},0.{r}"),
            AS_MEANT,
            'lowest value of the column "d',
        ),
        ("user,item,energy\n" + lines("{u},{i},0.{r}"), REVERSED, 'highest value of the column "e'),
        ("user,item,energy\n" + lines("{u},{i},{s}"), AS_MEANT, None),
        (lines("{u},{i},0.{r}"), REVERSED, "their column of numbers"),
    ],
)
def test_the_order_and_the_doubt_about_it(text, mrr, doubt):
    found = judged(text)
    result, said = found.results[-1], [each for each in found.doubts if "“mine”" in each]
    assert result.mean("mrr") == pytest.approx(mrr)
    assert (bool(result.doubted), len(said)) == (bool(doubt), bool(doubt))
    assert not doubt or (doubt in said[0] and found.winner != "mine")


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("model,user,item,rank\n", "good,{u},{i},{r}", "bad,{u},w,{r}"),
        ("user,item,score,variant\n", "{u},{i},{s},good", "{u},{i},-{s},bad"),
        ("", "{u} Q0 {i} {r} {s} good", "{u} Q0 w {r} {s} bad"),
    ],
)
def test_a_column_that_tells_two_methods_apart(header, good, bad):
    table = judged(header + lines(good) + lines(bad)).table()
    assert sorted(table.index) == ["grm", "mine bad", "mine good"]
    assert table.loc["mine good", "mrr"] == pytest.approx(AS_MEANT)


def test_ranks_that_all_stand_twice_are_refused_and_a_tie_is_not():
    with pytest.raises(CsiError, match="no column tells the methods apart"):
        judged("user,item,rank\n" + lines("{u},{i},{r}") + lines("{u},w,{r}"))
    tied = "user,item,rank,shelf\nA,y,1,a\nA,z,1,b\nB,z,1,b\nB,x,2,b\nD,y,1,a\n"
    assert list(judged(tied).table().index) == ["grm", "mine"]


def test_the_shared_lists(shared, csi, monkeypatch):
    monkeypatch.chdir(shared / "inputs/lists")
    with open("expected.json") as file:
        cases = json.load(file)
    for case in cases:
        more = "--lists", f"mine={case['lists']}", "--method", "grm", "--format", "json"
        found = json.loads(csi("compare", *case["args"], *more)[1])
        metric = "recall" if "recall" in case else "user_recall"
        values = [result["metrics"][metric]["mean"] for result in found["results"][1:]]
        is_right = sorted(values) == pytest.approx(sorted(case[metric]), abs=1e-4)
        is_doubted = any("Do not trust" in doubt for doubt in found["doubts"])
        assert is_right or (is_doubted and case.get("or_doubts")), case
        assert is_doubted == case["lists"].startswith(("distance", "rank-against")), case
