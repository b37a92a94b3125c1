"""The advice, and its check on what people picked next."""

import io
import json
import re
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest

from csi_core import Method, best, compare, load, read_ratings
from csi_core.results.advice import Advice, advise
from csi_core.results.findings import Attempt, Search
from csi_core.results.standings import Standings
from csi_core.results.verdict import advice_lines, judge
from csi_core.saving.exports import comparison_bytes
from csi_core.sheets.options import SheetOptions
from tests.core.results.planted import shuffled
from tests.helpers import likes_frame, log_frame, ratings_frame

DAY = 86_400
PERSONAL = Advice("csi", True, "grm")


def without_taste(seed):
    """Every item has 20 fans, so the more of them are seen, the fewer are hidden."""
    return shuffled([{(user + k) % 80 for k in range(20)} for user in range(80)], seed)


def orders(fashion):
    """Two tastes, in ten weekly orders each. With `fashion`, the last is one new item for all."""
    rng, rows = np.random.RandomState(0), []
    for user in range(150):
        items = [f"i{user % 2}-{n}" for n in rng.choice(20, 10, replace=False)]
        days = 7 * np.arange(10) + rng.rand(10)
        if fashion:
            items[-1] = f"new{user % 3}"
            days[-1] -= 6 * (user < 30)
        rows += [(f"u{user}", i, 1_700_000_000 + DAY * d) for i, d in zip(items, days, strict=True)]
    return pd.DataFrame(rows, columns=["user", "item", "timestamp"]).astype({"timestamp": int})


def test_beating_most_popular_is_not_enough():
    found = compare(without_taste(0), length=10)
    recall = found.table()["recall"]
    assert recall.max() > 1.3 * recall["grm"]
    assert found.advice == Advice("grm", False, "grm")
    assert "use the method “Most popular”" in judge(found).headline
    assert "knows anybody's taste: " in found.verdict()


def test_the_same_list_for_everybody_is_never_personal_advice():
    """It finds far more than Most popular, since it knows which item is hidden."""
    train = likes_frame(
        {f"u{n}": " ".join(f"i{(n + k) % 60}" for k in range(9)) for n in range(60)}
    )
    test = likes_frame({f"u{n}": "new" for n in range(60)})
    tip = Method("tip", lambda t: lambda users: np.tile(t.item_ids == "new", (len(users), 1)) * 1.0)
    found = compare(train, test=test, methods=["grm", tip], length=1)
    assert found.table().loc["tip", ["recall", "others_recall"]].tolist() == [1, 1]
    assert (found.winner, found.advice.method) == ("tip", "grm")


def test_without_a_plain_method_there_is_no_advice():
    found = compare(ratings_frame(200), methods=["csi", "hybrid:mix=0"], length=5)
    assert found.advice is None
    assert "Add “Most popular”" in found.verdict()


def test_after_a_search_the_advice_is_its_best_personal_method():
    found = compare(ratings_frame(300), methods=["grm", "csi", "nbi"], length=5)
    recall = found.table()["recall"].drop("grm")
    second = recall.idxmin()
    attempts = Attempt("grm", 0.9), Attempt(second, 0.5), Attempt(recall.idxmax(), 0.4)
    after = replace(found, search=Search("recall", "quick", "grm", False, attempts))
    assert (found.advice.method, advise(after).method) == (recall.idxmax(), second)
    judged = judge(after)
    assert judged.headline.count("(") == 1
    assert f"({second.upper()})" in judged.headline
    assert f"({recall.idxmax().upper()}) found the most" in " ".join(judged.paragraphs[0])
    quoted = re.search(r"finds ([\d.]+)%", judged.paragraphs[0][0])[1]
    assert quoted == f"{100 * recall[second]:.{len(quoted.partition('.')[2])}f}"


def test_long_lists_never_conclude_that_personalising_does_not_pay():
    found = compare(without_taste(1), length=21, seeds=[0, 1])
    assert not found.advice.personal
    assert "no gain" not in judge(found).headline
    assert "shorter ones may show a gain" in found.verdict()
    assert "knows anybody's taste" in found.verdict()  # why the longest bar is not advised


def test_advice_that_is_behind_blind_guessing_is_called_too_small():
    found = compare(without_taste(0), length=10)
    assert found.table().loc["grm", "recall"] < 10 / 62  # of 80 items, a person has seen 18
    assert judge(found).headline.startswith("The data is too small to advise on")
    assert "too small" not in compare(ratings_frame(200), length=5, seeds=[0]).verdict()


def test_blind_guessing_in_a_small_catalogue():
    """All like all six items, so any list of 1 finds one hidden like, if the person has any."""
    everything = likes_frame({f"u{n}": "a b c d e f" for n in range(300)})
    found = compare(everything, methods="grm", length=1)
    assert Standings(found).blind_guess == pytest.approx((1 - 0.9**6) / 0.6)
    assert found.table().loc["grm", "recall"] == pytest.approx((1 - 0.9**6) / 0.6, abs=0.02)


def searched(found, plain_value, personal_value, goal="recall", **more):
    attempts = Attempt("grm", plain_value), Attempt("csi", personal_value)
    return replace(found, search=Search(goal, "quick", "csi", False, attempts, **more))


def with_hits(plain, personal, others=0.1):
    """Of 150 people with one hidden like each, these are found."""
    found = compare(orders(False), methods=["grm", "csi"], length=2, split="next")

    def planted(result, hits):
        own = np.isin(np.arange(150), hits) * 1.0
        expected = dict.fromkeys(["others_recall", "others_user_recall"], np.full(150, others))
        values = dict.fromkeys(["recall", "user_recall", "hit_rate"], own) | expected
        return replace(result, user_values=result.user_values | values)

    return replace(found, results=tuple(map(planted, found.results, (plain, personal))))


def test_the_better_bet_needs_taste_and_a_lead_on_two_sets_of_likes():
    close = with_hits(range(60), range(60, 124))
    assert not advise(close).personal
    bet = searched(close, 0.3, 0.4)
    assert advise(bet) == Advice("csi", True, "grm")
    assert "probably" in judge(bet).headline
    assert "could be luck" in judge(bet).text
    for unsupported in (
        searched(close, 0.4, 0.3),
        searched(close, None, 0.4),
        searched(close, 0.3, 0.4, goal="coverage"),
        searched(with_hits(range(60), range(60, 119)), 0.3, 0.4),
        searched(with_hits(range(60), range(60, 124), others=0.4), 0.3, 0.4),
    ):
        assert advise(unsupported) == Advice("grm", False, "grm")
        assert "probably" not in judge(unsupported).headline
    assert "probably" not in judge(searched(with_hits([], range(99)), 0.3, 0.4)).headline


def test_newcomers_get_the_method_that_the_search_tuned_for_them():
    found = searched(with_hits([], range(99)), 0.3, 0.4, for_newcomers="recent:half_life=2")
    assert advise(found) == Advice("csi", True, "recent:half_life=2")
    assert "Newcomers get “Popular lately”, tuned" in judge(found).text


def test_what_comes_next_is_told_in_people_and_dates():
    data = orders(False)
    found = compare(data, methods=["grm", "csi"], length=5, split_date="2024-01-09")
    days = pd.to_datetime(data["timestamp"], unit="s").dt.day[data["timestamp"] >= 1_704_758_400]
    plain, personal = (round(100 * rate) for rate in found.table()["hit_rate"])
    told = advice_lines(found)[1]
    assert told.startswith(
        f"Of 100 people who came back between {days.min()} and {days.max()} January 2024, "
        f"{personal} liked something on their list of 5 from “Two-way match”. "
        f"With the bestsellers (“Most popular”), {plain} did."
    )
    assert (days.min(), days.max(), "judged over 8 days" in told) == (9, 17, True)
    assert found.verdict().count("not extra sales") == 1
    about = pd.read_excel(io.BytesIO(comparison_bytes(found, ".xlsx")), "about", engine="openpyxl")[
        "about"
    ]
    for text in found.verdict(), " ".join(about):
        assert told in text


def test_picks_that_no_personal_list_could_find_are_named():
    log = log_frame({"a": "xy - - n", "b": "xz - - ny", "c": "- - - n", "d": "- - - nx"})
    few = compare(log, methods=["grm", "csi"], length=1, split_date="2024-01-03").verdict()
    assert "Of the 2 people who came back on 4 January 2024" in few
    assert "judged over 1 day;" in few
    assert "67% of the newest likes went to items that did not yet exist" in few
    assert "came from newcomers" not in few  # they hold just half


@pytest.mark.parametrize(("fashion", "outcome"), [(False, "held"), (True, "failed")])
def test_advice_from_a_random_split_is_checked_by_looking_ahead(fashion, outcome, tmp_path):
    found = compare(orders(fashion), methods=["grm", "csi"], length=5, seeds=[0, 1])
    assert found.ahead.outcome == outcome
    assert found.advice == (Advice("grm", False, "grm") if fashion else PERSONAL)
    not_in_the_table = replace(found, ahead=replace(found.ahead, rival="recent"))
    assert SheetOptions.advised(not_in_the_table).method == ("recent" if fashion else "csi")
    later = compare(orders(fashion), methods=["csi", "grm", "recent"], length=5, split="time")
    recall = later.table()["recall"]
    assert found.ahead.found == pytest.approx(recall["csi"])
    assert found.ahead.rival_found == pytest.approx(max(recall["grm"], recall["recent"]))
    judged = judge(found)
    assert ("Most popular" in judged.headline) == ("did not hold" in judged.text) == fashion
    assert ("still ahead" in " ".join(judged.paragraphs[0])) != fashion
    assert f"finds {found.table().loc['csi', 'recall']:.0%} of the hidden" in judged.text
    found.save(tmp_path / "saved.json")
    assert load(tmp_path / "saved.json").verdict() == found.verdict()
    assert later.ahead is None
    older = json.loads((tmp_path / "saved.json").read_text()) | {"format_version": 3}
    (tmp_path / "saved.json").write_text(json.dumps(older))
    opened = load(tmp_path / "saved.json")
    assert (opened.advice, opened.ahead.period) == (found.advice, None)
    assert judge(opened).headline == judged.headline


def test_a_search_is_checked_too_and_dated_purchases_start_by_looking_ahead():
    search = {"methods": ["csi"], "effort": "quick", "length": 5, "seeds": [0]}
    assert best(orders(True), **search).settings.split == "time"
    assert best(orders(True), split="random", **search).ahead.outcome == "failed"
    assert best(orders(True).assign(rating=[4, 5] * 750), **search).settings.split == "random"
    assert best(orders(True).assign(timestamp="2024-01-31"), **search).ahead.outcome == "untested"


def test_newcomers_do_not_count_and_get_the_latest_bestsellers():
    regulars = orders(False)
    late = 1_700_000_000 + DAY * np.repeat([59, 62], [20, 280])
    new = pd.DataFrame({"user": [f"n{n}" for n in range(300)], "item": "hit", "timestamp": late})
    data = pd.concat([regulars, new])
    found = compare(data, methods=["csi", "recent"], length=5, split_date="2024-01-14")
    assert found.table()["recall"].idxmax() == "recent"
    assert found.advice == Advice("csi", True, "recent")
    assert "Newcomers get “Popular lately”" in found.verdict()
    assert "came from newcomers" in found.verdict()
    later = pd.concat([regulars, new.assign(timestamp=late + 30 * DAY)])
    assert "came from newcomers" in compare(later, methods="grm", split="next").verdict()
    assert "Counting newcomers too, “Popular lately” finds the most" in found.verdict()


def test_many_repeats_point_to_buying_again():
    once = orders(False)
    last = once.groupby("user")["timestamp"].transform("max")
    again = once.assign(timestamp=last).groupby("user").head(1)
    settings = {"methods": ["grm", "csi"], "length": 5, "split": "next"}
    verdict = compare(pd.concat([once, again]), **settings).verdict()
    assert "50% of the next picks are items that the person had before" in verdict
    assert "--repeats" in verdict
    assert "repeats" not in compare(once, **settings).verdict()


def test_the_default_length_shrinks_only_if_it_would_hold_every_item():
    def length(items, **given):
        return compare(ratings_frame(200, items), methods="grm", seeds=[0], **given).settings.length

    assert [length(12), length(48), length(60), length(12, length=50)] == [3, 10, 50, 50]


def test_json_and_the_terminal_carry_the_advice(csi, tmp_path):
    orders(False).to_csv(path := tmp_path / "orders.csv", index=False)
    line = ["compare", path, "--method", "grm", "--method", "csi", "--length", 5, "--seeds", 0]
    document = json.loads(csi(*line, "--format", "json")[1])
    assert document["advice"] == asdict(Advice("csi", True, "grm"))
    ending = [f"{document['headline']}.", "The advice is --method csi, and grm for newcomers."]
    assert csi(*line)[1].splitlines()[-2:] == ending


def test_a_search_prints_one_short_table_unless_asked_for_all(csi, tmp_path):
    orders(False).to_csv(path := tmp_path / "orders.csv", index=False)
    line = ["best", path, "--method", "csi", "--effort", "quick", "--length", 5]
    short, whole = csi(*line)[1], csi(*line, "--all")[1]
    assert (short.count("\nmethod "), "auc" in short, "auc" in whole) == (1, False, True)
    assert short.splitlines()[-3:] == whole.splitlines()[-3:]


def test_the_files_made_for_the_advice(shared):
    assert not compare(shared / "inputs/advice/no-taste.csv", length=10).advice.personal
    menu = compare(shared / "inputs/advice/small-menu.csv")
    assert (menu.settings.length, menu.advice.personal) == (3, True)


@pytest.mark.slow
def test_real_taste_is_advised(shared):
    assert compare(shared / "data/model-cars/orders.csv", length=10).advice.personal
    assert compare(shared / "data/ml-100k/u.data", length=10, seeds=[0, 1]).advice.personal


@pytest.mark.slow
def test_few_shuffled_shops_get_personal_advice(shared):
    ratings = read_ratings(shared / "inputs/advice/no-taste.csv")
    rows = [set(ratings.items[ratings.users == user]) for user in range(len(ratings.user_ids))]
    shops, settings = [shuffled(rows, seed) for seed in range(40)], {"length": 10, "workers": 1}
    compared = [compare(shop, **settings).advice for shop in shops]
    found = [best(shop, effort="quick", **settings).advice for shop in shops[:20]]
    for advices in compared, found:
        personal = sum(advice.personal for advice in advices)
        print(f"{personal} of {len(advices)}")
        assert personal <= 0.05 * len(advices)
