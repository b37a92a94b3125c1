import json
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from csi_core import Method, Parameter, compare
from csi_core.evaluation.significance import pairwise
from csi_core.methods import METHODS
from csi_core.results import about
from csi_core.results.standings import BOTH, Standings
from csi_core.results.verdict import judge
from csi_core.words import percents
from tests.core.results.planted import planted
from tests.helpers import ratings_frame


def with_strangers(strangers):
    """Regulars whose taste can be learnt, and later strangers who buy the first bestseller."""
    regulars = ratings_frame(300).drop(columns="rating")
    late = regulars["timestamp"].max()
    new = [(f"new{n}", "i0", late + n) for n in range(strangers)]
    return pd.concat([regulars, pd.DataFrame(new, columns=regulars.columns)])


def test_it_says_first_whether_personalising_is_worth_it():
    comparison = planted([4] * 40, "grm", ("good", [3] * 40), ("fair", [2] * 40))
    judged = judge(comparison)
    assert (judged.winner, judged.headline) == ("good", "Personalising pays: use the method “good”")
    assert judged.paragraphs[0] == (
        "In lists of 10, “good” finds 75% of the hidden likes, and “Most popular” finds 0%.",
    )
    assert judged.paragraphs[1][:2] == (
        "Of the 3 methods run, “good” is the most accurate.",
        "Next comes “fair”, which finds 50% of the hidden likes.",
    )
    assert judged.text.count("Personalising") == 1
    assert Standings(comparison).blind_guess == pytest.approx(0.2885, abs=1e-3)  # 10 of 34 or 35


def test_a_tie_among_personal_methods_still_says_that_personalising_pays():
    comparison = compare(ratings_frame(200), methods=["grm", "csi", "hybrid:mix=0.49"], length=5)
    judged = judge(comparison)
    assert judged.winner is comparison.winner is None
    assert comparison.ahead.outcome == "unconfirmed"
    assert judged.headline.startswith("Personalising probably pays: use ")
    assert "no clear winner" in judged.text
    assert "% more" not in judged.text


def test_when_popularity_is_as_good_it_says_to_show_the_bestsellers():
    rng = np.random.RandomState(0)
    user, item = np.nonzero(rng.rand(400, 40) < 0.9 / (1 + np.arange(40) / 4))
    judged = judge(compare(pd.DataFrame({"user": user, "item": item}), length=5, fill="popular"))
    assert judged.headline == "Personalising shows no gain: use the method “Most popular”"


def test_a_large_lead_on_few_people_is_not_called_no_gain():
    judged = judge(planted([4] * 4, "grm", ("good", [3] * 4)))
    assert judged.headline.startswith("The data is too small")
    assert "signs that personal lists find more" in judged.text


def test_heavy_users_alone_crown_nobody():
    hidden = [10] * 30 + [1] * 70
    comparison = planted(hidden, ("heavy", [10] * 30 + [0] * 70), ("light", [0] * 30 + [1] * 70))
    table = comparison.table()
    assert table["recall"].tolist() == pytest.approx([300 / 370, 70 / 370])
    assert table["user_recall"].tolist() == pytest.approx([0.3, 0.7])
    assert comparison.differences("recall")["significant"].all()
    assert comparison.winner is None
    assert "“light” finds the most for the average person." in comparison.verdict()


def test_many_weak_methods_do_not_hide_the_winner():
    weak = [(f"weak{n}", [1] * (20 + n % 2) + [0] * (20 - n % 2)) for n in range(6)]
    comparison = planted([1] * 40, ("best", [1] * 28 + [0] * 12), *weak)
    pairs = comparison.differences("recall").query("first == 'best'")
    assert not pairs["significant"].any()
    assert comparison.winner == "best"


def test_random_lists_for_strangers_crown_nobody():
    settings = {"methods": ["grm", "csi"], "split": "time", "test_fraction": 0.2, "length": 5}
    unfair = compare(with_strangers(200), fill="random", **settings)
    recall = unfair.table()["recall"]
    assert recall["grm"] > recall["csi"]
    assert unfair.winner is None
    assert "people without history change who leads" in unfair.verdict()
    fair = compare(with_strangers(200), **settings)
    assert fair.winner == "csi"
    strangers = fair.by_history().query("group == 'Without history'")
    assert strangers["recall"].nunique() == 1
    assert strangers["users"].min() >= 200
    assert fair.by_history().groupby("method")["hidden_share"].sum().tolist() == pytest.approx(
        [1, 1]
    )


def test_the_table_of_history_on_paper():
    train = pd.DataFrame({"user": ["a", "b", "b"], "item": ["x", "x", "y"]})
    test = pd.DataFrame({"user": ["a", "c", "c", "c"], "item": ["y", "x", "y", "z"]})
    table = compare(train, test=test, methods="csi", length=1, fill="popular").by_history()
    assert table[["users", "hidden_share", "recall"]].to_numpy().tolist() == [
        [1, 0.25, 1],
        [1, 0.75, 1 / 3],
    ]


def test_it_names_what_the_winner_gives_up():
    comparison = compare(ratings_frame(200), methods=["hybrid:mix=0", "nbi"], length=5)
    assert comparison.winner == "nbi"
    assert (
        "favourites” gives up some variety. “Hits plus niches” gives more personal"
        in comparison.verdict()
    )


def test_every_method_has_a_plain_name_of_its_own():
    assert len({method.plain for method in METHODS.values()} - {""}) == len(METHODS)


@pytest.mark.parametrize(
    ("shares", "texts"),
    [
        ((0.42, 0.18), ["42%", "18%"]),
        ((0.2681, 0.2659), ["26.8%", "26.6%"]),
        ((0.0004, 0), ["0.04%", "0.00%"]),
        ((0.37141, 0.37139, 0.0004), ["37.1%", "37.1%", "0.0%"]),
        ((0.998, 1), ["99.8%", "100.0%"]),
    ],
)
def test_shares_get_the_decimals_that_tell_them_apart(shares, texts):
    assert percents(*shares) == texts


def test_json_has_the_winner_and_the_doubts(csi, ratings_file):
    ratings_file.write_text(ratings_file.read_text() + "u1,,3,1600000000\n")
    saved = ratings_file.with_name("saved.json")
    line = ["compare", ratings_file, "--method", "grm", "--method", "csi", "--length", 5]
    document = json.loads(csi(*line, "--format", "json", "--save", saved)[1])
    assert document["winner"] == "csi"
    assert ["skipped" in document["doubts"][0], "luck" in document["doubts"][1]] == [True, True]
    assert json.loads(csi("open", saved, "--format", "json")[1]) == document


def test_tuning_says_when_it_lands_on_the_edge():
    def notes(l2_of_best):
        def fit(training, l2):
            return METHODS["csi" if l2 == l2_of_best else "grm"].fit(training)

        method = Method("mine", fit, parameters=(Parameter("l2", 2, 1, 100, (1, 2, 3)),))
        return " ".join(
            about.notes(compare(ratings_frame(200), methods=method, tune="hamming", length=5))
        )

    assert ["edge" in notes(value) for value in (1, 2, 3)] == [False, False, True]


@pytest.mark.parametrize(
    ("path", "settings", "fill", "recalls"),
    [
        ("ml-100k/u.data", {"seeds": [0, 1]}, "popular", [0.3054, 0.4055, 0.4427]),
        ("ml-100k/u.data", {"split": "time"}, "random", [0.1845, 0.0767, 0.0779]),
        ("ml-100k/u.data", {"split": "time"}, "popular", [0.1845, 0.1911, 0.1923]),
        ("movietweetings-100k/ratings.dat", {"seeds": [0, 1]}, "random", [0.3225, 0.3215, 0.3053]),
        ("movietweetings-100k/ratings.dat", {"seeds": [0, 1]}, "popular", [0.3225, 0.3552, 0.3391]),
    ],
)
def test_the_table_of_fills(shared, path, settings, fill, recalls):
    found = compare(shared / "data" / path, methods=["grm", "nbi", "csi"], fill=fill, **settings)
    assert found.table()["recall"].round(4).tolist() == recalls
    assert found.winner != "grm"


def test_wikilens_does_not_crown_csi(shared):
    comparison = compare(shared / "data/wikilens/out.wikilens-ratings", length=10)
    assert comparison.table()["recall"].idxmax() == "csi"
    assert comparison.winner is None


def test_the_verdict_says_when_other_measures_disagree():
    def fit(training):
        """CSI's top five, and then the rest in reverse."""
        model = METHODS["csi"].fit(training)
        liked = training.matrix.toarray() > 0

        def score(users):
            scores = np.where(liked[users], 0, model(users))
            return np.where(scores >= np.sort(scores)[:, [-5]], scores, -scores)

        return score

    comparison = compare(ratings_frame(200), methods=["grm", Method("top", fit)], length=5)
    judged = judge(comparison)
    assert judged.winner == "top"
    assert re.search(r"Most popular” is clearly better on [^.]*\(AUC\)", judged.text)


@pytest.mark.parametrize("path", ["filmtrust/ratings.txt", "wikilens/out.wikilens-ratings"])
def test_real_differences_without_a_true_lead_give_few_winners(shared, path):
    """Users are drawn again from the real NBI − CSI gaps, less each measure's mean gap."""
    comparison = compare(shared / "data" / path, methods=["nbi", "csi"], length=20)
    nbi, csi = (result.user_values for result in comparison.results)
    tested = np.flatnonzero(comparison.user_weights["recall"])
    rng, trials, fired = np.random.RandomState(0), 2000, Counter()
    for _ in range(trials):
        users, leads = rng.choice(tested, len(tested)), []
        for key in BOTH:
            gaps, weights = nbi[key] - csi[key], comparison.user_weights[key]
            centred = gaps[users] - gaps[tested] @ weights[tested]
            [test] = pairwise(
                {"a": centred, "b": 0 * centred}, weights[users] / weights[users].sum()
            )
            leads.append(np.sign(test.difference) * (test.p < 0.05))
            fired[key] += test.p < 0.05
        fired["both"] += leads[0] == leads[1] != 0
    print(path, {key: count / trials for key, count in fired.items()})
    assert fired["both"] / trials <= 0.05


def test_a_small_sure_gain_is_called_small(shared):
    comparison = compare(
        shared / "data/groceries/groceries.csv", methods=["grm", "nbi"], fill="popular"
    )
    assert judge(comparison).headline.startswith("Personalising helps a little")
    assert "(in the basket)" in about.protocol(comparison)
    assert "Try 10" in comparison.doubts[-1]
