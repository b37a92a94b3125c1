import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import csi_core
from csi_core.exploring import correction, tastes
from csi_core.likes.network import build_network
from csi_core.likes.selection import Selection
from csi_core.reading.demo import demo_ratings
from csi_core.words import Terms, terms_for
from csi_core.workflow import exploring
from csi_core.workflow.exploring import CSI, NBI
from tests.core.results.planted import shuffled
from tests.helpers import camps_frame, likes_frame, ratings_frame

PAPER = {"u1": "o1", "u2": "o1 o2 o3", "u3": "o2", "u4": "o2", "u5": "o2", "u6": "o2 o3"}


def network_of(source, threshold=None, **options):
    return build_network(csi_core.read_ratings(source, **options), Selection(threshold))


def done(task):
    return task.run(lambda share, seconds: None)


def test_the_papers_example_on_paper():
    matches = exploring.matches_of(network_of(likes_frame(PAPER)), "o1")
    o3, o2 = matches.top(CSI, 5)
    assert (o3.item, o3.fans, o3.common, o2.item, o2.fans, o2.common) == ("o3", 2, 1, "o2", 5, 1)
    assert [o2.forward, o3.forward, o2.backward] == pytest.approx([1 / 6, 1 / 6, 1 / 15])
    assert [o2.csi, o3.csi] == pytest.approx([1 / (3 * 10**0.5), 1 / 6])
    assert matches.top(NBI, 1) == [o2]  # of a tie, the better known


@pytest.mark.parametrize("mix", [0, 0.3, 0.5, 1])
def test_the_slider_is_the_method_hybrid(mix):
    frame = ratings_frame()
    listed = csi_core.Recommender(frame, f"hybrid:mix={mix}").similar("i3", length=8)
    top = exploring.matches_of(network_of(frame), "i3").top(mix, 8)
    scores = [match.forward**mix * match.backward ** (1 - mix) for match in top]
    assert scores == pytest.approx(list(listed["score"]))


def test_a_bestseller_is_everybodys_match_until_the_correction():
    found = done(exploring.correcting(network_of(camps_frame(bestsellers=3))))
    assert (found.items, found.favourite, found.by_nbi, found.by_csi) == (27, "hit0", 26, 2)
    assert found.opening in found.examples
    assert not any(item.startswith("hit") for item in found.examples)
    assert found.overall(terms_for("bought")) == (
        "NBI offers hit0 as the best match for 26 of the 27 products with at least 20 buyers. "
        "CSI offers it for 2."
    )


def test_the_price_counts_matches_that_rest_on_one_fan():
    likes = {f"u{n}": "known" for n in range(20)} | {"u0": "known rare"}
    found = done(exploring.correcting(network_of(likes_frame(likes))))
    assert (found.items, found.fragile_by_csi, found.examples) == (1, 1, ())
    assert "rests on only one or two" in found.price(Terms())


def test_thin_data_says_so():
    network = network_of(likes_frame(PAPER))
    found, drawn = done(exploring.correcting(network)), done(exploring.mapping(network))
    assert "too thin" in found.overall(Terms())
    assert (found.opening, found.price(Terms())) == ("o2", "")
    assert "too thin" in drawn.tastes.verdict(Terms())
    assert csi_core.explore(likes_frame(PAPER)) == {"agreement": None, "map": [], "examples": []}


def test_the_map_finds_the_camps_and_keeps_them_apart():
    found = csi_core.explore(camps_frame())
    rows = pd.DataFrame(found["map"])
    assert list(rows) == ["item", "title", "x", "y", "group"]
    assert found["agreement"] > 0.9
    camps = rows["item"].str[0].to_numpy()
    assert rows["group"].nunique() == 3
    for name, camp in zip(rows["group"], camps, strict=True):
        assert [word[0] for word in name.replace(" and", "").split()] == [camp] * 3
    points = rows[["x", "y"]].to_numpy()
    nearest = np.linalg.norm(points[:, None] - points, axis=2).argsort(axis=1)[:, 1]
    assert (camps[nearest] == camps).all()
    assert csi_core.explore(camps_frame().sample(frac=1, random_state=0)) == found


@pytest.mark.parametrize("items", [6, 12, 100])
def test_no_map_is_drawn_of_noise(items):
    for seed in range(6):
        user, item = np.nonzero(np.random.RandomState(seed).rand(150, items) < 0.3)
        found = tastes.find_tastes(network_of(pd.DataFrame({"user": user, "item": item})))
        assert (found.considered, found.names) == (items, [])
        assert "no taste groups" in found.verdict(Terms())


def test_people_who_all_like_everything_have_no_groups():
    everything = likes_frame({f"u{n}": "a b c d e f g h i" for n in range(30)})
    assert csi_core.explore(everything) == {"agreement": 0, "map": [], "examples": []}


def test_a_map_is_computed_once_for_a_network():
    network = network_of(camps_frame())
    assert exploring.mapping(network).estimate().seconds > 0
    drawn = done(exploring.mapping(network))
    assert done(exploring.mapping(network)) is drawn
    assert done(exploring.grouping(network)) is drawn.tastes
    assert exploring.mapping(network).estimate().seconds == 0


def test_the_portrait_in_names_categories_and_weeks():
    rows = [("1", "x", "2024-01-07"), ("1", "x", "2024-01-08"), ("2", "x", "2024-01-14")]
    rows += [("1", "y", "2024-06-03"), ("1", "z", "2024-06-03"), ("3", "w", "2024-06-03")]
    ratings = replace(
        csi_core.read_ratings(pd.DataFrame(rows, columns=["user", "item", "date"])),
        titles={"x": "Tea"},
        user_details={"mail": {"1": "a@example.org"}, "name": {"1": "Shop A"}},
        item_details={"kind": {"x": "Hot|Drink", "y": "Drink", "gone": "Cold"}},
    )
    portrait = exploring.portray(ratings, build_network(ratings, Selection()))
    assert portrait.lines(terms_for("bought")) == [
        "Most bought: Tea; w; y.",
        "Largest categories: Drink; Hot.",
        "Customers with most purchases: Shop A; Customer 2; Customer 3.",
        "The purchases are from 7 January 2024 to 3 June 2024.",
    ]
    assert portrait.categories == [("Drink", 3), ("Hot", 2)]
    assert (portrait.most_liked[0], portrait.most_active[0]) == (("Tea", 2), ("Shop A", 3))
    activity = portrait.activity
    assert (activity.period, activity.starts[0][:10]) == ("week", "2024-01-01")
    assert activity.counts == [1, 2, *[0] * 20, 3]


def test_the_command(csi, tmp_path):
    path = tmp_path / "camps.csv"
    camps_frame(bestsellers=3).to_csv(path, index=False)
    status, out, _ = csi("explore", path, "--item", "a0", "--format", "json")
    found = json.loads(out)
    assert (status, list(found)) == (0, ["agreement", "map", "examples", "matches"])
    assert list(found["matches"][0]) == ["item", "title", "common", "forward", "backward", "csi"]
    assert found == csi_core.explore(path, item="a0")
    assert "hit0 as the best match for 26" in csi("explore", path)[1]
    assert "backward" in csi("explore", path, "--item", "a0")[1]
    status, _, error = csi("explore", path, "--item", "nothing")
    assert (status, "no item 'nothing'" in error) == (2, True)


def test_scikit_learn_is_imported_only_for_the_map():
    check = "import sys, csi_core.workflow.exploring; sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def figures(found):
    return found.items, found.favourite, found.by_nbi, found.by_csi, found.fragile_by_csi


def test_the_demos_figures():
    network = build_network(demo_ratings(), Selection())
    assert figures(correction.survey(network)) == (1074, "Forrest Gump (1994)", 102, 1, 639)
    assert tastes.find_tastes(network).agreement == pytest.approx(0.47, abs=0.03)


@pytest.mark.slow
def test_movielens(shared):
    network = network_of(shared / "data/ml-100k/u.data", titles=shared / "data/ml-100k/u.item")
    surveyed = correction.survey(network)
    assert figures(surveyed) == (811, "Star Wars (1977)", 203, 6, 91)
    matches = exploring.matches_of(network, "Cinderella")
    [star_wars], [dumbo] = matches.top(NBI, 1), matches.top(CSI, 1)
    assert (matches.fans, star_wars.title, dumbo.title) == (119, "Star Wars (1977)", "Dumbo (1941)")
    for match, expected in (
        (star_wars, [558, 112, 0.006594, 0.001406, 0.003045]),
        (dumbo, [106, 73, 0.004371, 0.004907, 0.004631]),
    ):
        found = [match.fans, match.common, match.forward, match.backward, match.csi]
        assert found == pytest.approx(expected, abs=1e-6)
    examples = {exploring.short_title(network.titles[item]) for item in surveyed.examples[:6]}
    assert {"Star Trek: The Wrath of Khan", "Rear Window", "Aladdin"} < examples
    assert network.titles[surveyed.opening] == matches.title

    drawn = done(exploring.mapping(network))
    assert drawn.tastes.agreement == pytest.approx(0.60, abs=0.03)
    assert any(name.startswith("Cape Fear, Carrie") for name in drawn.tastes.names)
    likes = network.rows().to_scipy(np.arange(network.shape[0])).toarray()
    spread = (likes / np.sqrt(likes.sum(1))[:, None] / np.sqrt(likes.sum(0)))[:, drawn.tastes.items]
    best = np.argsort(np.diag(np.full(spread.shape[1], np.inf)) - spread.T @ spread)[:, :5]
    nearness = np.linalg.norm(drawn.places[:, None] - drawn.places, axis=2).argsort().argsort()
    assert (np.take_along_axis(nearness, best, 1) <= len(best) / 20).mean() > 0.65


@pytest.mark.parametrize(
    ("file", "expected", "agreement"),
    [
        ("data/groceries/groceries.csv", (147, "whole milk", 86, 26, 18), 0.14),
        ("data/movietweetings-100k/ratings.dat", (718, "1300854", 112, 4, 637), 0.22),
        ("data/model-cars/orders.csv", None, 0.54),
        ("inputs/advice/small-menu.csv", None, 1),  # its three tastes share no customer
        ("inputs/advice/no-taste.csv", None, 0),
    ],
)
def test_other_data(shared, file, expected, agreement):
    network = network_of(shared / file)
    found = tastes.find_tastes(network)
    assert found.agreement == pytest.approx(agreement, abs=0.03)
    assert bool(found.names) == bool(agreement)
    if expected:
        surveyed = correction.survey(network)
        assert figures(surveyed) == expected
        if "groceries" in file:
            assert {"pet care", "vinegar"} <= {*surveyed.examples}
        else:
            assert not surveyed.examples


def test_a_shop_loses_its_groups_when_it_is_shuffled(shared):
    ratings = csi_core.read_ratings(shared / "data/model-cars/orders.csv")
    baskets = [set(ratings.items[ratings.users == user]) for user in range(len(ratings.user_ids))]
    assert tastes.find_tastes(network_of(shuffled(baskets, 0))).agreement < 0.02
