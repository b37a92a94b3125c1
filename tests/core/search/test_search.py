import json
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from csi_core import CsiError, Method, Parameter, best, compare, load, read_ratings, rerun
from csi_core.comparing.newcomers import method_for_newcomers
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import Settings
from csi_core.likes.network import build_network
from csi_core.likes.selection import Selection
from csi_core.likes.splits import make_split
from csi_core.likes.validation import validation_splits
from csi_core.methods import METHODS, Choice, family_of, parse_method
from csi_core.search import efforts
from csi_core.search.climbing import value_at
from csi_core.search.entrants import Entrants
from csi_core.search.racing import Race
from csi_core.search.searching import Searcher
from tests.helpers import pairs_of, ratings_frame

AT_RANDOM = set(METHODS) - {"again", "timely"}
QUICK = {"effort": "quick", "length": 5, "seeds": [0, 1]}


@pytest.fixture(scope="module")
def found():
    return best(ratings_frame(150), **QUICK)


def race_on(value, allowances, effort="normal", sizes=(10**6,), order=list, **more):
    """`value(split, choice)` stands for the data. The values come in in the given `order`."""
    race = Race(Entrants(allowances, **more), METRICS["recall"], efforts.EFFORTS[effort], sizes)
    race.run(lambda entries, keep: [keep(e, value(*e)) for e in order(entries)], lambda: None)
    return race


def raced(surfaces, effort="normal"):
    """Methods whose value is a known function of their parameters."""
    knobs = tuple(Parameter(key, 2, -100, 100, (1, 2, 2.5)) for key in "xy")
    allowances = {Choice(Method(name, print, parameters=knobs)): 200 for name in surfaces}
    return race_on(lambda _, c: surfaces[c.method.key](**c.values), allowances, effort)


def test_it_tries_every_method_and_compares_the_best_of_each_family(found):
    assert {attempt.name.partition(":")[0] for attempt in found.search.attempts} == AT_RANDOM
    families = [family_of(result.method) for result in found.results]
    assert sorted(families) == sorted(set(map(family_of, AT_RANDOM)))
    assert {"grm", "csi", found.chosen} <= set(found.table().index)
    values = {attempt.name: attempt.value for attempt in found.search.attempts}
    assert values[found.chosen] == max(values.values())
    assert "none of which saw the hidden likes" in found.verdict()


def test_the_result_is_an_ordinary_comparison(found, tmp_path):
    names = found.table().index
    plain = compare(ratings_frame(150), methods=names, length=5, seeds=[0, 1], fill="popular")
    pd.testing.assert_frame_equal(found.table(), plain.table())
    found.save(tmp_path / "best.json")
    opened = load(tmp_path / "best.json")
    assert (opened.search, opened.verdict()) == (found.search, found.verdict())
    pd.testing.assert_frame_equal(rerun(opened, ratings_frame(150)).table(), found.table())


def test_the_same_data_seed_and_effort_give_the_same_answer(found):
    again = best(ratings_frame(150).sample(frac=1, random_state=0), workers=1, **QUICK)
    assert again.search == found.search


def test_changing_the_hidden_likes_changes_no_choice():
    frame = ratings_frame(120).query("rating >= 3")
    train, test = frame[frame.index % 5 > 0], frame[frame.index % 5 == 0]
    other = test.assign(item=test["item"].to_numpy()[::-1] + "x", user="new" + test["user"])[:90]
    first, second = (best(train, test=hidden, **QUICK) for hidden in (test, other))
    assert first.search == second.search
    assert not first.table().equals(second.table())


def test_no_seeds_hidden_like_is_a_validation_like():
    network = build_network(read_ratings(ratings_frame(200)), Selection())
    plans = Settings().split_plans

    def named(split, rows):
        return {(split.ids[0][user], split.ids[1][item]) for user, item in pairs_of(rows)}

    hidden = [named(split, split.test) for split in (make_split(network, plan) for plan in plans)]
    folds = validation_splits(network, plans, 10**6, 3)
    validation = [named(fold, fold.test) for fold in folds]
    assert len(set().union(*validation)) == 3 * len(validation[0])
    assert not set().union(*validation) & set().union(*hidden)
    assert not any(named(fold, fold.train) & hidden[0] for fold in folds)


def test_a_best_value_is_followed_past_the_edge_and_along_a_ridge():
    race = raced({"ridge": lambda x, y: 100 - (x + y - 14) ** 2 / 20 - 3 * abs(x - y)}, "thorough")
    assert race.best_of_families()[0].values == pytest.approx({"x": 7, "y": 7}, abs=0.3)


def test_the_effort_goes_to_the_promising_methods():
    surfaces = {f"m{n}": lambda x, y, n=n: 10 * n - abs(x - 4) / 10 - abs(y) / 10 for n in range(8)}
    names = [attempt.name.partition(":")[0] for attempt in raced(surfaces).attempts()]
    assert names.count("m0") == 5
    assert names.count("m7") > 15


@pytest.mark.parametrize(("level", "later"), [(0.2, []), (0.47, [(1, 2)])])
def test_a_poor_method_gets_one_round_and_further_splits_only_if_they_could_save_it(level, later):
    seen, knob = [], Parameter("x", 1, -9, 9, (0, 1, 2))

    def value(split, choice):
        seen.append((choice.method.key, split, choice.values["x"]))
        return {"good": 0.5, "poor": level}[choice.method.key] + choice.values["x"] / 1000

    methods = {Choice(Method(name, print, parameters=(knob,))): 99 for name in ("good", "poor")}
    race_on(value, methods, sizes=(5000, 5000))
    poor = [entry[1:] for entry in seen if entry[0] == "poor"]
    assert poor == [(0, 1), (0, 2), (0, 0), *later]


@pytest.mark.parametrize(
    ("start", "effort", "is_tuned"),
    [(0.41, "normal", True), (0.39, "normal", False), (0.39, "thorough", True)],
)
def test_a_slow_method_that_starts_a_fifth_behind_is_not_tuned(start, effort, is_tuned):
    grm, ease = Choice(METHODS["grm"]), Choice(METHODS["ease"])
    methods = {grm: 99, ease: 99}
    race = race_on(lambda _, c: 0.5 if c == grm else start, methods, effort, slow=[ease])
    assert (len(race.attempts()) > 2) == is_tuned


@pytest.mark.parametrize(
    ("values", "tried", "tuned"),
    [
        ((0.5, 0.502, 0.9), 2, [2000]),  # twice the items gain under 1%
        ((0.4, 0.5, 0.502), 3, [4000]),
        ((0.3, 0.4, 0.5), 3, [0]),
        ((0.3, 0.35, 0.4), 3, [0]),  # though still behind, since l2 can gain a quarter
        ((0.2, 0.9, 0.9), 1, [2000]),  # with half of the links, 0.2 cannot become 0.45
    ],
)
def test_ease_learns_from_more_items_while_that_pays(values, tried, tuned):
    forms = list(map(parse_method, ["ease:items=2000", "ease:items=4000", "ease"]))
    by_limit = dict(zip((2000, 4000, 0), values, strict=True))
    race = race_on(
        lambda _, c: by_limit[c.item_limit] if c.method.key == "ease" else 0.45,
        dict.fromkeys([parse_method("csi"), *forms], 9),
        wider=dict(pairwise(forms)),
        covered=dict.fromkeys(forms, 0.5),
    )
    limits = [parse_method(a.name).item_limit for a in race.attempts() if "ease" in a.name]
    assert limits == [2000, 4000, 0][:tried] + tuned * 2


def test_where_the_table_of_ease_does_not_fit_the_search_takes_the_best_known_items(monkeypatch):
    monkeypatch.setenv("CSI_MAX_MEMORY_GB", "0.15")
    rng = np.random.RandomState(0)
    pairs = pd.DataFrame({"user": np.arange(15_000) // 3, "item": rng.randint(0, 6000, 15_000)})
    asked = {"methods": ["ease:l2=50", "grm"], "length": 5, "seeds": [0]}
    with pytest.warns(UserWarning, match="it needs about"):
        assert "ease:l2=50" in compare(pairs, **asked).refused
    found = best(pairs, effort="quick", **asked)
    assert (found.refused, "ease:l2=50,items=2000" in found.table().index) == ({}, True)


def test_a_dear_variant_is_tried_only_if_its_family_ends_near_the_top():
    csi, nbi, product = map(parse_method, ["csi", "nbi", "csi-product"])

    def tried(level):
        methods = dict.fromkeys([csi, nbi, product], 9)
        race = race_on(lambda _, c: 0.5 if c == csi else level, methods, reserves=[product])
        return len(race.attempts())

    assert (tried(0.4), tried(0.499)) == (2, 3)


def test_by_time_each_further_validation_split_hides_the_stretch_before():
    network = build_network(read_ratings(ratings_frame(200)), Selection())
    plans = Settings(split="time").split_plans
    splits = [make_split(network, plans[0]), *validation_splits(network, plans, 1, 3)]
    ends = [split.times.max() for split in splits]
    assert (len(splits), ends) == (4, sorted(set(ends), reverse=True))


@pytest.mark.parametrize("days", [6, 6000])
def test_half_lives_follow_the_span_of_the_log(days):
    """Two cuts leave 81% of the log, and the last tenth of that stands for the usual 30 days."""
    frame = ratings_frame(150)
    share = frame.pop("timestamp").rank(pct=True)
    frame["date"] = pd.Timestamp("2000-01-01") + pd.to_timedelta(share * days, "D").dt.round("s")
    found = best(frame, methods="recent", split="time", **QUICK)
    first = next(parse_method(a.name) for a in found.search.attempts if "recent" in a.name)
    assert first.values["half_life"] == pytest.approx(14 / 30 * 0.081 * days, rel=0.25)


@pytest.mark.parametrize(("newcomers_buy", "expected"), [("craze", "recent"), ("staple", "grm")])
def test_the_newcomers_method_is_tuned_on_what_newcomers_picked(newcomers_buy, expected):
    """A staple sold best at first, and a craze lately. The regulars now buy the other of the two,
    and outnumber the newcomers."""
    regulars_buy = {"craze": "staple", "staple": "craze"}[newcomers_buy]
    rows = [(f"early{n}", "staple", 0) for n in range(2000)]
    rows += [(f"regular{n}", f"own{n}", 0) for n in range(600)]
    rows += [(f"early{220 * day + n}", "craze", day) for day in range(1, 5) for n in range(220)]
    rows += [(f"regular{n}", regulars_buy, 5) for n in range(600)]
    rows += [(f"new{n}", newcomers_buy, 5) for n in range(400)]
    rows += [(f"hidden{n}", regulars_buy, 6) for n in range(500)]
    frame = pd.DataFrame(rows, columns=["user", "item", "date"])
    frame["date"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(frame["date"], "D")
    network = build_network(read_ratings(frame), Selection())
    plan = Settings(split="time").split_plans[0]
    assert method_for_newcomers(network, plan, 1).partition(":")[0] == expected


def test_with_repeats_each_family_is_compared_once():
    frame = ratings_frame().drop(columns="rating")
    again = pd.concat([frame, frame.assign(timestamp=frame["timestamp"] + 10**7)])
    found = best(again, repeats=True, **QUICK)
    assert sorted(result.method for result in found.results) == ["again", "grm", "recent"]


@pytest.mark.parametrize("walk", [0.3, 0.499])
def test_a_pruned_walk_is_tuned_only_if_the_unpruned_is_close_and_starts_from_that(walk):
    def value(_, choice):
        if choice.method.key == "csi":
            return 0.5
        return walk - abs(choice.values["alpha"] - 0.7) / 10

    race = race_on(value, {Choice(METHODS[k]): 99 for k in ("csi", "rp3beta", "rp3beta-pruned")})
    pruned = [attempt.name for attempt in race.attempts() if "pruned" in attempt.name]
    expected = ["rp3beta-pruned:alpha=0.7,beta=0.6,neighbours=300,normalize=0"] * (walk > 0.4)
    assert pruned[1:2] == expected


@given(st.integers(0, 10**6))
@settings(max_examples=10)
def test_the_order_in_which_values_come_in_changes_nothing(seed):
    def value(split, choice):
        return 0.3 + random.Random(f"{seed} {split} {choice.spec}").random() / 50

    methods = {Choice(method): 30 for method in METHODS.values()}
    first, second = (race_on(value, methods, sizes=(900,) * 3, order=o) for o in (list, reversed))
    assert first.attempts() == second.attempts()
    assert first.best_of_families() == second.best_of_families()
    values = [first.attempt(choice).value for choice in first.best_of_families()]
    assert values == sorted(values, reverse=True)


@pytest.mark.parametrize(
    ("grid", "rung", "value"),
    [
        ((1, 10, 100), 3, 1000),
        ((1, 10, 100), -1, 0.1),
        ((1, 10, 100), 0.5, 3.16),
        ((1, 10, 100), 9, 5000),
        ((-0.2, 0, 0.2), -1, -0.4),
        ((0, 10, 50), -1, -1),
    ],
)
def test_the_ladder_on_paper(grid, rung, value):
    assert value_at(Parameter("p", 1, -1, 5000, grid), rung) == value


@pytest.mark.parametrize("by", ["asking", "ctrl-c"])
def test_stopping_keeps_the_best_so_far(by):
    settings, standings = Settings(length=5), []
    searcher = Searcher(Experiment(read_ratings(ratings_frame()), Selection()), settings)

    def watch(now):
        standings.append(now)
        if by == "ctrl-c" and len(standings) == 4:
            raise KeyboardInterrupt

    stopped = searcher.run(watch=watch, stop_asked=lambda: len(standings) >= 4)
    assert (stopped.search.stopped, stopped.run_seeds) == (True, (0,))
    assert stopped.search.chosen == standings[-1][0].name
    assert len(stopped.search.attempts) == 4


def test_a_simpler_method_that_is_as_good_is_named():
    twin = best(ratings_frame(600), methods="hybrid:mix=0.51", length=5, tune="auc", seeds=[1])
    first = [replace(a, value=1.0) if "hybrid" in a.name else a for a in twin.search.attempts]
    search = replace(twin.search, chosen="hybrid:mix=0.51", attempts=tuple(first))
    forced = replace(twin, search=search)
    assert "“Two-way match” is simpler, and not clearly less accurate." in forced.verdict()
    assert "“Most popular” is simpler" not in forced.verdict()


def test_a_method_of_ones_own_is_searched_beside_the_two_that_always_are():
    def fit(training, sign):
        model = METHODS["rp3beta"].fit(training, alpha=1, beta=0.3)
        return lambda users: sign * model(users)

    mine = Method("mine", fit, parameters=(Parameter("sign", -1, -1, 1, (-1, 1)),))
    names = set(best(ratings_frame(150), methods=mine, **QUICK).table().index)
    assert names == {"grm", "csi", "mine:sign=1"}


def test_a_method_too_slow_for_the_effort_is_named(monkeypatch):
    hasty = replace(efforts.EFFORTS["quick"], seconds=0, patience=3)
    monkeypatch.setitem(efforts.EFFORTS, "quick", hasty)
    with pytest.warns(UserWarning, match="was not tried.*--effort"):
        assert "ials" in best(ratings_frame(), **QUICK).refused


def test_from_the_command_line(csi, ratings_file):
    line = "--effort quick --length 5 --seeds 0 --tune ndcg --split time --format json"
    status, out, err = csi("best", ratings_file, *line.split())
    document = json.loads(out)
    assert (status, document["search"]["goal"]) == (0, "ndcg")
    assert document["chosen"] in [result["name"] for result in document["results"]]
    assert err.index("This should take") < err.index("Best so far")


def test_an_unknown_effort_names_the_choices():
    with pytest.raises(CsiError, match="quick, normal, thorough"):
        best(ratings_frame(), effort="max")


@pytest.mark.parametrize(("gain", "chosen"), [(0.001, 2), (0.1, 4)])
def test_a_costly_parameter_rises_last_and_only_if_it_pays(gain, chosen):
    knobs = Parameter("size", 2, 1, 64, (1, 2, 4), costly=True), Parameter("x", 1, 0, 9, (0, 1, 2))
    race = race_on(
        lambda _, c: 9 + gain * c.values["size"] - abs(c.values["x"] - 3),
        {Choice(Method("m", print, parameters=knobs)): 99},
    )
    assert [a.name for a in race.attempts() if "size=4" in a.name] == [race.attempts()[-1].name]
    assert race.best_of_families()[0].values == {"size": chosen, "x": 3}
