import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy.stats import poisson

from csi_core import CsiError, together
from csi_core.compute.rows import Rows
from csi_core.compute.workers import Workers
from csi_core.sheets.chance import link_chances
from csi_core.sheets.pairs import find_pairs
from tests.helpers import likes_frame, matrices, rows_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def chances_of(matrix):
    (users, rows, user_counts), (items, columns, item_counts) = (
        np.unique(matrix.sum(axis).astype(int), return_inverse=True, return_counts=True)
        for axis in (1, 0)
    )
    return link_chances(users, user_counts, items, item_counts, Workers())[rows][:, columns]


def camps(count, fans):
    """Each camp buys its own two items. All degrees are equal, so every p is 1 / count."""
    return likes_frame({f"u{c}-{f}": f"a{c} b{c}" for c in range(count) for f in range(fans)})


@given(matrices())
def test_chances_add_up_to_every_degree_and_have_the_models_form(matrix):
    p = chances_of(matrix)
    assert p.sum(0) == pytest.approx(matrix.sum(0), abs=1e-8)
    assert p.sum(1) == pytest.approx(matrix.sum(1), abs=1e-8)
    odds = np.log(np.divide(p, 1 - p, out=np.full(p.shape, np.nan), where=(p > 0) & (p < 1)))
    ratios = odds[:, None] - odds[None]  # x_u / x_v, whichever the item
    assert not (np.abs(ratios[..., None] - ratios[:, :, None]) > 1e-6).any()


def test_degrees_that_allow_one_network_leave_nothing_to_chance():
    nested = np.tril(np.ones((6, 6)))
    assert chances_of(nested).tolist() == nested.tolist()


@given(matrices(most=25))
def test_agrees_with_the_definition(matrix):
    width, p = matrix.shape[1], chances_of(matrix)
    met, expected = matrix.T @ matrix, p.T @ p
    wanted = {
        (i, j): (met[i, j], met[i, j] / expected[i, j], poisson.sf(met[i, j] - 1, expected[i, j]))
        for i, j in zip(*np.nonzero((met >= 3) & (met > expected + 1e-6)), strict=True)
        if i != j
    }
    found = find_pairs(rows_of(matrix), np.arange(width), np.ones(width, bool), width, threads=2)
    assert set(zip(found.items, found.others, strict=True)) == set(wanted)
    for item, place, other, score, count, lift, sure in zip(*found, strict=True):
        assert (count, lift) == pytest.approx(wanted[item, other][:2])
        assert sure == (wanted[item, other][2] < 0.05 / width)
        better = (found.items == item) & (found.scores > score * (1 + 1e-6))
        assert found.places[better].max(initial=0) < place


def test_a_pair_worked_out_on_paper():
    row = together(camps(4, 8), "a0").iloc[0]  # 32 people, so 32 / 4² = 2 meet by chance
    assert (
        " ".join(row.index) == "item title rank similar_item similar_title score together lift sure"
    )
    assert (row.similar_item, row.together, row.sure) == ("b0", 8, True)
    assert (row.lift, row.score) == pytest.approx((4, 8 * np.log(4) - 8 + 2))


def test_what_everybody_buys_goes_with_nothing():
    frame = camps(4, 8)
    postage = pd.DataFrame({"user": frame.user.unique(), "item": "post"})
    found = together(pd.concat([frame, postage]))
    assert "post" not in {*found.item, *found.similar_item}
    assert found.lift.tolist() == pytest.approx([4] * 8)


def test_it_says_so_when_no_pair_is_sure():
    with pytest.warns(UserWarning, match="No pair is sure: these may all be luck"):
        assert together(camps(2, 3)).sure.tolist() == [False] * 4
    with pytest.warns(UserWarning, match="No pair is sure"):
        assert together(camps(2, 3), sure=True).empty
    assert together(camps(3, 2)).empty


def test_an_excluded_item_leaves_the_table_and_no_figure_moves():
    everything, fewer = together(camps(4, 8)), together(camps(4, 8), exclude="b0")
    others = everything[(everything.item != "b0") & (everything.similar_item != "b0")]
    assert fewer.to_numpy().tolist() == others.to_numpy().tolist()


def test_counting_by_visit():
    """Everybody has all four items, but takes a with b and c with d."""
    rows = [
        (f"u{user}", item, f"2024-01-0{day}")
        for user in range(9)
        for day, items in enumerate(("ab", "cd", "ab", "cd"), 1)
        for item in items
    ]
    frame = pd.DataFrame(rows, columns=["user", "item", "date"])
    assert together(frame).empty
    found = together(frame, by_visit=True)
    assert (found.similar_item.tolist(), set(found.together)) == (list("badc"), {18})
    assert found.lift.tolist() == pytest.approx([2] * 4)
    with pytest.raises(CsiError, match="needs times"):
        together(camps(2, 3), by_visit=True)


def visits_frame(visits):
    """From (person, items) for each visit."""
    days = (np.datetime64("2020-01-01") + np.arange(len(visits))).astype(str)
    rows = [(u, item, day) for (u, items), day in zip(visits, days, strict=True) for item in items]
    return pd.DataFrame(rows, columns=["user", "item", "date"])


def habits(rng, people, visits):
    """Everybody has favourites of their own, and takes each item independently."""
    for person in range(people):
        liking = np.full(60, 0.01)
        liking[rng.choice(60, 5, replace=False)] = rng.uniform(0.2, 0.9, 5)
        for _ in range(visits):
            taken = rng.rand(60) < liking * rng.uniform(0.3, 1.5)
            yield f"u{person}", [f"i{item}" for item in np.flatnonzero(taken)]


@pytest.mark.parametrize(("people", "visits"), [(80, 15), (400, 3), (1200, 1)])
def test_by_visit_a_habit_is_no_evidence_and_a_real_pair_is_sure(people, visits):
    rng = np.random.RandomState(0)
    extras = [["pasta", "sauce"], ["pasta"], ["sauce"], []]
    made = [
        (person, [*items, *extras[rng.choice(4, p=[0.08, 0.03, 0.03, 0.86])]])
        for person, items in habits(rng, people, visits)
    ]
    found = together(visits_frame(made), by_visit=True, sure=True)
    assert {"pasta", "sauce"} <= set(found.item)
    assert found.item.nunique() <= 2 + 0.05 * 62


def test_by_visit_a_standing_order_counts_once():
    once = [(f"u{c}-{f}", [f"a{c}", f"b{c}"]) for c in range(4) for f in range(8)]
    monthly = together(visits_frame(once * 5), by_visit=True)
    assert monthly.equals(together(visits_frame(once), by_visit=True))
    assert (set(monthly.together), monthly.sure.all()) == ({8}, True)


def test_by_visit_chance_is_the_model_fitted_to_each_persons_visits():
    rng = np.random.RandomState(1)
    people = [(rng.rand(12, 7) < rng.uniform(0.3, 0.6, 7)).astype(float) for _ in range(4)]
    expected = sum((p := chances_of(own)).T @ p for own in people)
    owners, everything = np.repeat(np.arange(4), 12), np.arange(7)
    found = find_pairs(rows_of(np.vstack(people)), everything, everything >= 0, 7, people=owners)
    assert len(found.items) > 5
    assert found.together / found.lifts == pytest.approx(expected[found.items, found.others])


def test_independent_favourites_have_hardly_a_sure_partner(shared):
    found = together(shared / "inputs/shops/habits.csv", by_visit=True, sure=True)
    assert found.item.nunique() <= 5


def test_a_catalogue_too_large_for_a_table_of_all_pairs():
    width = 300_000
    people = np.arange(3 * width) // 2
    items = people // 3 * 2 + np.arange(3 * width) % 2
    baskets = Rows.from_pairs(people, items, (people[-1] + 1, width))
    found = find_pairs(baskets, np.arange(width), np.ones(width, bool), 10)
    assert found.others.tolist() == (np.arange(width) ^ 1).tolist()


@pytest.mark.parametrize(
    ("file", "item", "first", "count", "lift", "sure"),
    [
        ("groceries/groceries.csv", "flour", "sugar", 49, 4.67, 56),
        ("ml-100k/u.data", "50", "181", 450, 1.37, 3846),  # Star Wars, Return of the Jedi
    ],
)
def test_the_published_table(csi, shared, file, item, first, count, lift, sure):
    command = "together", shared / "data" / file, "--format", "json"
    row = json.loads(csi(*command, "--item", item)[1])["together"][0]
    assert (row["similar_item"], row["together"], round(row["lift"], 2)) == (first, count, lift)
    both_ways = json.loads(csi(*command, "--sure", "--length", 10_000)[1])["together"]
    assert len(both_ways) == 2 * sure


@pytest.mark.slow
def test_once_the_baskets_are_shuffled_at_most_one_item_in_twenty_has_a_sure_partner(shared):
    lines = (shared / "data/groceries/groceries.csv").read_text().splitlines()
    links = [
        (basket, item) for basket, line in enumerate(lines) for item in line.split(",") if item
    ]
    present, rng = set(links), np.random.RandomState(0)
    for first, second in rng.randint(len(links), size=(5 * len(links), 2)).tolist():
        (u, i), (v, j) = links[first], links[second]
        if (u, j) not in present and (v, i) not in present:
            present ^= {(u, i), (v, j), (u, j), (v, i)}
            links[first], links[second] = (u, j), (v, i)
    found = together(pd.DataFrame(links, columns=["user", "item"]), length=200)
    assert len(found) > 1000
    assert found[found.sure].item.nunique() <= 0.05 * 169
