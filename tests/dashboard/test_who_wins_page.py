"""The page Who wins where."""

import re

import pandas as pd
import pytest

from csi_core import compare, read_ratings
from csi_core.evaluation.settings import Settings
from csi_core.external_lists.cells import read_lists
from csi_core.saving.comparison_file import to_bytes
from csi_core.workflow.comparisons import Experiment, comparing
from csi_core.workflow.head_to_head import lists_as_judged
from tests.browser import EVERYTHING
from tests.dashboard.pages import RATINGS, TINY, assert_sound, go, labelled, said, start, upload
from tests.shop import shop_frame


def tallies(app):
    return [int(n) for n in re.findall(r"Finds (\d+) of", app.main.get("html")[-1].proto.body)]


def test_the_counts_are_those_of_python_and_each_persons_lists_hold_their_hits():
    app = go(upload(start(length="5", seeds="0"), RATINGS), "who_wins")
    labelled(app.selectbox, "Method").select("csi").run()
    labelled(app.selectbox, "Against").select("grm").run()
    found = compare(read_ratings(RATINGS, name="mine.csv"), length=5, seeds=[0], fill="popular")
    people = found.head_to_head("csi", "grm").set_index("user")
    leads = people["hits"] - people["rival_hits"]
    wins, losses, ties = (leads > 0).sum(), (leads < 0).sum(), (leads == 0).sum()
    assert f"for {wins} people, fewer for {losses}, and as many for {ties}." in said(app.markdown)
    assert "blind guessing" not in said(app.markdown)
    for place, (count, lead) in {0: (wins, leads.max()), 2: (losses, leads.min())}.items():
        table = labelled(app.selectbox, "Show").select_index(place).run().dataframe[0].value
        first = table.iloc[0, 0]
        assert (len(table), leads[first]) == (count, lead)
        assert tallies(app) == table.iloc[0, 2:].tolist() == people.loc[first].tolist()


def test_a_shop_has_its_categories_and_its_customers_names():
    orders = shop_frame().query("category != 'Fees'").to_csv(index=False).encode()
    app = go(upload(start(length="3", seeds="0-2", split="random"), orders), "who_wins")
    labelled(app.text_input, "Find a customer").set_value("emile oak").run()
    assert app.dataframe[0].value["Customer"].tolist() == ["Émile Oak"]
    assert "The lists of Émile Oak on seed" in said(app.markdown)
    products = labelled(app.selectbox, "Show").select("Category: Tea").run().dataframe[0].value
    assert set(products["Product"]) == set(shop_frame().query("category == 'Tea'")["product_name"])


@pytest.mark.parametrize("opened", [False, True], ids=["tiny", "saved"])
def test_every_bar_can_be_shown(opened):
    saved = to_bytes(compare(read_ratings(RATINGS, name="other.csv"), length=5, seeds=[0]))
    app = go(upload(start(seeds="0"), saved if opened else TINY), "who_wins")
    for place in range(len(labelled(app.selectbox, "Show").options)):
        assert_sound(labelled(app.selectbox, "Show").select_index(place).run())
    assert ("again on its data" in said(app.caption)) == opened
    assert ("blind guessing" in said(app.markdown)) != opened


def test_lists_made_elsewhere_are_shown_as_they_were_given():
    settings = Settings(methods=("csi",), length=3, seeds=(0,))
    experiment = Experiment(read_ratings(RATINGS, name="mine.csv"), settings.selection)
    users = experiment.network.user_ids
    given = [(u, i, n) for u in users for n, i in enumerate([f"i{len(u)}", "gone", "i7"], 1)]
    files = [read_lists("csi", pd.DataFrame(given, columns=["user", "item", "rank"]))]
    found = comparing(experiment, settings, files).run(lambda *_: None)
    _, lists = lists_as_judged(experiment, found, found.results, 0, files).run(lambda *_: None)
    assert lists.of(list(users).index("u12"), 2) == [(1, "i3"), (2, "gone")]


def test_lists_made_elsewhere_can_be_the_rival(mine):
    upload(go(mine, "your_study"), b"u1,i0,i1\nu2,i1,i2\n", "ours.csv", "Drop in your lists")
    labelled(go(mine, "who_wins").selectbox, "Against").select("ours").run()
    assert "than “ours” for" in said(mine.markdown)
    assert tallies(mine) == mine.dataframe[0].value.iloc[0, 2:].tolist()


@pytest.mark.slow
def test_a_click_on_a_bar_lists_its_people_and_a_click_on_one_shows_their_lists(visit):
    visitor = visit("who-wins?method=csi&method=nbi&seeds=0&length=10", draws=EVERYTHING)
    page, table = visitor.page, visitor.main.get_by_test_id("stDataFrame")
    bar = page.locator(".st-key-outcomes .point").nth(2)
    losses = page.locator(".st-key-outcomes .bartext").nth(2).text_content()
    bar.click(force=True)  # Plotly's own layer lies over the bars, and takes the click
    visitor.sees(f"{losses} people, with the largest difference first")
    visitor.settle()
    second = table.get_by_test_id("glide-cell-0-1").text_content()
    visitor.misses(f"The lists of person {second}.")
    table.click(position={"x": 60, "y": 88})
    visitor.sees(f"The lists of person {second}.")
