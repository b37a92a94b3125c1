"""Every page, through Streamlit's AppTest."""

import io
import shlex
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from csi_core import Method, Recommender, best, compare, read_ratings
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import PAPER_METHODS
from csi_core.methods import METHODS
from csi_core.saving import storage
from csi_core.saving.text_report import comparison_text
from dashboard.main import PAGES
from tests.helpers import likes_frame, markup_frame, ratings_frame, table_of

APP = str(Path(__file__).parents[2] / "app.py")
RATINGS = ratings_frame().to_csv(index=False).encode()
TINY = b"user,item\n" + b"".join(b"%c,%c\n" % (u, i) for u, i in b"ax ay bx bz cy cz".split())
every_page = pytest.mark.parametrize("page", PAGES)


def start(**query):
    app = AppTest.from_file(APP, default_timeout=120)
    app.query_params.update(query)
    return app.run()


def go(app, page):
    return app.switch_page(f"dashboard/views/{page}.py").run()


def labelled(elements, label):
    [found] = [element for element in elements if element.label == label]
    return found


def upload(app, content, name="mine.csv", label="Drop in your ratings"):
    return labelled(app.file_uploader, label).set_value((name, content, "text/plain")).run()


def click(app, label):
    return labelled(app.button, label).click().run()


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def visitor(app):
    return app.session_state["session"]


def assert_sound(app):
    assert (list(app.exception), said(app.error)) == ([], "")
    assert app.title


@pytest.fixture
def mine():
    return upload(start(length="5"), RATINGS)


@every_page
def test_on_the_demo_data(page):
    assert_sound(go(start(), page))


@every_page
@pytest.mark.parametrize(
    "content",
    [
        TINY,
        markup_frame().to_csv(index=False).encode(),
        b"user,item\n" + b"".join(b"a,%d\n" % n for n in range(9)),
    ],
    ids=["tiny", "markup", "one user"],
)
def test_on_a_tiny_file(page, content):
    app = go(upload(start(), content), page)
    assert_sound(app)
    assert visitor(app).comparison.data.name == "mine.csv"


@every_page
def test_a_refused_file_keeps_the_data_and_the_results(page, mine):
    before = visitor(mine).comparison
    app = go(upload(mine, b"<!DOCTYPE html><html></html>", "page.csv"), page)
    assert len(app.error) == 1
    assert "web page" in said(app.error)
    assert (visitor(app).comparison, visitor(app).is_current) == (before, True)
    assert_sound(click(app, "Dismiss"))


def test_it_opens_on_a_finished_comparison():
    app = start()
    expected = compare(seeds=range(4), fill="popular")
    assert expected.verdict() in said(app.markdown)
    assert "fewer seeds" in said(app.caption)
    assert app.dataframe[0].value.iloc[:, 1].tolist() == expected.table()["recall"].tolist()


@pytest.mark.parametrize("content", [RATINGS, TINY], ids=["ordinary", "tiny"])
@pytest.mark.parametrize(
    ("tab", "picker"),
    [
        ("Across seeds", "seeds_metric"),
        ("Is the difference real?", "pairs_metric"),
        ("People and items", "People metric"),
    ],
)
def test_the_closer_look_with_every_measure(content, tab, picker):
    app = upload(start(), content)
    app.session_state["closer_look"] = tab
    for index in range(len(app.run().selectbox(picker).options)):
        app.session_state["closer_look"] = tab
        assert_sound(app.selectbox(picker).select_index(index).run())


def test_a_failed_run_keeps_the_results_and_marks_them(mine):
    before = visitor(mine).comparison
    app = mine.number_input("threshold").set_value(6).run()
    assert "No rating reaches 6" in said(app.error)
    assert "--threshold" not in said(app.error)
    assert "out of date" in said(app.warning)
    assert visitor(app).comparison is before
    assert_sound(app.number_input("threshold").set_value(4).run())
    assert (visitor(app).comparison.data.name, visitor(app).comparison.data.threshold) == (
        "mine.csv",
        4,
    )


def test_an_unforeseen_error_shows_no_traceback(mine, monkeypatch):
    monkeypatch.setattr("dashboard.charts.comparison_charts.leaderboard", lambda _: 1 / 0)
    assert not mine.run().exception
    assert said(mine.error).startswith("Something went wrong")


def test_only_what_is_new_is_scored(mine, monkeypatch):
    trials, carry_out = [], Experiment.carry_out

    def counting(experiment, work, progress):
        trials.extend(trial for task in work.tasks for trial in task.trials)
        return carry_out(experiment, work, progress)

    monkeypatch.setattr(Experiment, "carry_out", counting)
    mine.number_input("length").set_value(100).run()
    go(go(mine, "trade_offs"), "compare")
    assert (visitor(mine).comparison.settings.length, trials) == (100, [])
    mine.multiselect("methods").select("ease").run()
    assert [trial.choice.method.key for trial in trials] == ["ease"] * 10
    mine.text_input("seeds").set_value("0-10").run()
    assert [trial.plan.seed for trial in trials[10:]] == [10] * 6


def test_settings_travel_in_the_address():
    app = start(method=["csi", "ic-nbi:beta=-1"], seeds="3", length="7", threshold="4.5")
    labelled(app.number_input, "IC-NBI: beta").set_value(0.5).run()
    app.selectbox("split").select("last").run()
    settings = visitor(app).settings
    assert (settings.methods, settings.length) == (("csi", "ic-nbi:beta=0.5"), 7)
    assert visitor(start(**app.query_params)).comparison.settings == settings


def test_bad_values_in_the_address_fall_back_with_a_notice():
    app = start(
        length="x",
        method="svd",
        seeds="0-999999999",
        threshold="9",
        file="/etc/passwd",
        split="file",
    )
    assert_sound(app)
    assert len(app.warning) == 6
    assert visitor(app).comparison.settings == visitor(start()).settings


def test_a_bad_control_falls_back_with_a_notice(mine):
    mine.multiselect("methods").set_value([]).run()
    assert "at least one method" in said(mine.warning)
    assert len(mine.multiselect("methods").value) == 5
    assert "numbers or ranges" in said(mine.text_input("seeds").set_value("many").run().warning)


def test_a_file_on_another_scale_gets_its_own_threshold(mine):
    mine.number_input("threshold").set_value(4).run()
    assert upload(mine, RATINGS, "again.csv").number_input("threshold").value == 4
    doubled = ratings_frame().eval("rating = rating * 2").to_csv(index=False).encode()
    assert upload(mine, doubled).number_input("threshold").value == 5
    assert visitor(click(mine, "Back to the demo data")).comparison.data.users == 671


def test_an_override_mends_a_refused_file():
    app = go(upload(start(), RATINGS.replace(b",", b"~")), "data")
    assert app.error
    labelled(app.text_input, "Separator").set_value("~")
    assert_sound(click(app, "Read again"))
    assert labelled(app.metric, "Users").value == "60"
    assert "--separator '~'" in go(app, "compare").code[0].value


def test_titles_a_test_file_and_filters():
    app = go(upload(start(), TINY), "data")
    upload(app, b"item,title\nx,Alien\nz,Zorro\n", "titles.csv", "Titles file")
    assert visitor(app).is_current
    assert not visitor(app).experiment().plan(visitor(app).settings).tasks
    upload(app, likes_frame({"a": "z x"}).to_csv(index=False).encode(), "test.csv", "Test file")
    assert "2 of 3 items have a title" in said(app.caption)
    assert "adds 1 like; 1 more is among the training likes" in said(app.caption)
    assert visitor(go(app, "compare")).comparison.split.test_links == 1
    lists = (
        go(app, "recommendations")
        .main.selectbox[0]
        .select("a")
        .run()
        .main.get("html")[-1]
        .proto.body
    )
    assert 'class="hit"><b>1. Zorro' in lists
    assert "Because you liked Alien" in lists
    assert "No likes are left" in said(
        go(app, "data").number_input("min_user_likes").set_value(9).run().error
    )


def test_picking_titles_and_searching_a_large_catalogue(mine, monkeypatch):
    monkeypatch.setattr("dashboard.controls.search.MOST_IN_BROWSER", 10)
    app = go(mine, "recommendations").radio("for").set_value("Pick titles yourself").run()
    labelled(app.text_input, "Search titles").set_value("I2").run()
    assert app.main.multiselect[0].options[0] == "i2"
    assert all("i2" in option for option in app.main.multiselect[0].options)
    app.main.multiselect[0].select("i2").run()
    labelled(app.text_input, "Search titles").set_value("i3").run()
    assert "Because you liked i2" in app.main.get("html")[-1].proto.body


def test_sweeping_and_tuning(mine):
    app = go(mine, "trade_offs")
    for knob in ("EASE: l2", "Like threshold"):
        assert len(app.selectbox("knob").select(knob).run().get("plotly_chart")) == 2
        assert len(click(app, "Sweep").get("plotly_chart")) == 3
    expected = compare(
        ratings_frame(), methods="ic-nbi", tune="recall", length=5, fill="popular"
    ).per_seed()
    assert (
        click(app, "Tune fairly").dataframe[0].value["IC-NBI: beta"].tolist()
        == expected["beta"].tolist()
    )
    assert "IC-NBI beta=" in go(app, "recommendations").main.get("html")[-1].proto.body


def test_the_small_example_is_live():
    app = go(start(), "how_it_works")
    assert "cannot choose between o2 and o3" in said(app.info)
    assert "**CSI** picks o3 (o2 0.105, o3 0.167)" in said(app.info)
    assert "**NBI** picks o2" in said(app.toggle("u2 o3").set_value(False).run().info)
    for toggle in app.toggle:
        toggle.set_value(False)
    assert_sound(app.run())


def test_the_paper_page_says_when_the_data_is_other(mine):
    app = go(mine, "paper")
    assert "Fetch ml-100k.zip" in said(click(app, "Accept the terms, download and measure").error)
    click(app, "Run the paper's experiment on the data in use")
    assert "not MovieLens 100K" in said(app.warning)
    assert app.dataframe[1].value["Source"].tolist()[:3] == ["published", "measured: grm", "gap"]


@every_page
def test_a_saved_comparison_opens_without_its_data(page):
    own = Method("<b>mine", METHODS["grm"].fit)
    saved = compare(ratings_frame(), methods=[own, "ease"], split="last", length=4)
    app = upload(start(), storage.to_bytes(saved), "saved.json")
    assert saved.verdict() in said(app.markdown)
    assert_sound(go(app, page))
    assert visitor(app).comparison.data == saved.data


@pytest.mark.parametrize("same_data", [True, False])
def test_a_saved_comparison_runs_again_with_data(ratings_file, same_data):
    saved = compare(ratings_file, threshold=4, seeds=[7, 8], length=5)
    app = upload(start(), storage.to_bytes(saved), "saved.json", "Open a saved comparison")
    changed = RATINGS.replace(b"u1,", b"v1,")
    upload(app, *((RATINGS, "renamed.csv") if same_data else (changed, "ratings.csv")))
    assert visitor(app).is_current
    assert ("fingerprint" not in said(app.warning)) == same_data
    assert table_of(visitor(app).comparison).equals(table_of(saved)) == same_data


def test_a_damaged_saved_file_keeps_the_results(mine):
    before = visitor(mine).comparison
    upload(mine, storage.to_bytes(before)[:900], "saved.json")
    assert "cut short" in said(mine.warning)
    assert visitor(mine).comparison is before


def test_the_offered_command_repeats_the_run(csi, tmp_path, monkeypatch):
    app = start(threshold="4", method="hybrid:mix=0.3", min_item_likes="2", tune="auc", length="5")
    upload(app, RATINGS, "-my file.csv")
    monkeypatch.chdir(tmp_path)
    Path("-my file.csv").write_bytes(RATINGS)
    _, *arguments = shlex.split(app.code[0].value)
    assert csi(*arguments)[1] == f"{comparison_text(visitor(app).comparison)}\n"


def test_a_visitors_networks_are_bounded(mine):
    for minimum in range(1, 7):
        visitor(mine).experiment(replace(visitor(mine).settings.selection, min_item_likes=minimum))
    assert len(visitor(mine).experiments) == 3


def test_a_saved_comparison_waits_for_its_test_file_and_keeps_its_reading_options():
    train, test = TINY.replace(b",", b"~"), b"user~item\na~z\nb~y\n"
    files = [read_ratings(content, separator="~") for content in (train, test)]
    saved = compare(files[0], test=files[1], length=1)
    app = upload(upload(start(), storage.to_bytes(saved), "saved.json"), train, "train.txt")
    assert (visitor(app).opened, said(app.warning)) == ("saved.json", " ".join(saved.doubts))
    assert "as the test file" in said(app.info)
    go(upload(go(app, "data"), test, "test.txt", "Test file"), "compare")
    assert visitor(app).is_current
    assert table_of(visitor(app).comparison).equals(table_of(saved))
    assert "fingerprint" not in said(app.warning)


def test_each_search_for_a_user_starts_afresh(mine, monkeypatch):
    monkeypatch.setattr("dashboard.controls.search.MOST_IN_BROWSER", 10)
    app = go(mine, "recommendations")
    assert " 0 hidden" not in app.main.expander[0].label
    for query, expected in (("u12", "u12"), ("zzz", None), ("u12", "u12"), ("u1", "u1")):
        labelled(app.text_input, "Search users").set_value(query).run()
        assert app.main.selectbox[0].value == expected


def test_picked_titles_and_filters_do_not_pass_to_another_file(mine):
    go(mine, "data").number_input("sample_users").set_value(30).run()
    assert "filtered to a sample of 30 users" in said(mine.sidebar.caption)
    app = go(mine, "recommendations").radio("for").set_value("Pick titles yourself").run()
    app.main.multiselect[0].select("i2").run()
    upload(app, RATINGS, "other.csv")
    assert (app.main.multiselect[0].value, visitor(app).settings.sample_users) == ([], None)


def test_find_the_best_becomes_the_comparison_of_every_page(mine):
    assert "Stronger methods have not been tried" in said(mine.markdown)
    assert "Finding the best should take" in said(mine.info)
    mine.text_input("seeds").set_value("3").run()
    click(mine.radio("effort").set_value("quick").run(), "Find the best")
    expected = best(read_ratings(RATINGS, name="mine.csv"), length=5, seeds=[3], effort="quick")
    assert expected.verdict() in said(mine.markdown)
    assert "Stronger methods" not in said(mine.markdown)
    assert "csi best mine.csv" in mine.code[0].value
    click(click(mine, "Make all lists"), "Make the table")
    lists = pd.read_csv(io.BytesIO(visitor(mine).downloads["recommendations.csv"]()))
    own = Recommender(ratings_frame(), expected.chosen).for_all_users(5)
    assert lists["item"].tolist() == own["item"].tolist()
    assert b"similar_title" in visitor(mine).downloads["also_liked.csv"]()
    for page in PAGES:
        assert_sound(go(mine, page))
        assert visitor(mine).comparison.search == expected.search
    assert visitor(upload(mine, RATINGS, "other.csv")).settings.methods == PAPER_METHODS


def test_the_fill_and_the_date_are_controls_and_query_keys():
    app = start(split="time", split_date="2015-01-01", fill="random", method="csi")
    assert "those from 2015-01-01 on hidden" in said(app.caption)
    assert "--fill random" in app.code[0].value
    app.selectbox("fill").select("popular").run()
    assert "fill" not in app.query_params
    assert "Write the date" in said(app.text_input("split_date").set_value("June").run().warning)


def test_the_sidebar_shows_the_tuned_value():
    app = upload(start(method="hybrid", tune="popularity", seeds="1", length="5"), RATINGS)
    [values] = visitor(app).comparison.results[0].parameters
    assert values["mix"] != METHODS["hybrid"].parameters[0].default
    assert app.number_input("hybrid 0 mix").value == values["mix"]


def test_title_search_ignores_case_accents_and_word_order():
    app = go(start(), "recommendations").radio("for").set_value("Pick titles yourself").run()
    labelled(app.text_input, "Search titles").set_value("les miserables").run()
    assert app.main.multiselect[0].options[0].startswith("Misérables, Les")
    labelled(app.text_input, "Search titles").set_value("The Matrix").run()
    assert app.main.multiselect[0].options[0] == "Matrix, The (1999)"
    app.main.button[0].click().run()
    cards = app.main.get("html")[-1].proto.body
    assert "Because you liked Matrix, The (1999)" in cards
    assert 0 < cards.count('class="own"') < 40


def test_recommendations_open_on_a_person_with_history():
    once = likes_frame({f"a{n}": f"i{n % 9}" for n in range(300)})
    content = pd.concat([once, ratings_frame()[["user", "item"]]]).to_csv(index=False).encode()
    label = go(upload(start(), content), "recommendations").main.expander[0].label
    assert " 0 known" not in label
    assert " 0 hidden" not in label


def test_a_failed_comparison_is_not_followed_by_the_offer_of_a_search(mine):
    app = mine.number_input("threshold").set_value(6).run()
    assert len(app.error) == 1
    assert "Find the best" not in [button.label for button in app.button]


def test_a_shops_lists_say_bought():
    orders = ratings_frame().rename(columns={"user": "customer", "rating": "quantity"})
    app = go(upload(start(), orders.to_csv(index=False).encode()), "recommendations")
    assert "Because you bought" in app.main.get("html")[-1].proto.body
