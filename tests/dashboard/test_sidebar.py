"""The sidebar's controls, and the address that carries them."""

from csi_core.methods import METHODS
from tests.dashboard.pages import (
    RATINGS,
    assert_sound,
    click,
    command,
    labelled,
    said,
    start,
    upload,
    visitor,
)
from tests.helpers import ratings_frame


def test_settings_travel_in_the_address():
    app = start(method=["csi", "ic-nbi:beta=-1"], seeds="3", length="7", threshold="4.5")
    labelled(app.number_input, "Rare likes first: beta").set_value(0.5).run()
    app.selectbox("split").select("last").run()
    settings = visitor(app).settings
    assert (settings.methods, settings.length) == (("csi", "ic-nbi:beta=0.5"), 7)
    assert visitor(start(**app.query_params)).comparison.settings == settings


def test_a_request_from_a_page_that_is_out_of_date_is_no_edit_but_an_edit_on_it_is():
    """A file brings ten seeds, and the click comes from a browser that still shows four."""
    app = start()
    app.number_input("threshold").set_value(4)
    late_request = app._tree.get_widget_states()
    app.number_input("threshold").set_value(3)
    assert visitor(upload(app, RATINGS)).settings.seeds == tuple(range(10))
    settings = visitor(app._run(late_request)).settings
    assert (settings.seeds, settings.threshold) == (tuple(range(10)), 4)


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


def test_the_fill_and_the_date_are_controls_and_query_keys():
    app = start(split="time", split_date="2015-01-01", fill="random", method="csi")
    assert "those from 2015-01-01 on hidden" in said(app.caption)
    assert "--fill random" in command(app)
    app.selectbox("fill").select("popular").run()
    assert "fill" not in app.query_params
    assert "Write the date" in said(app.text_input("split_date").set_value("June").run().warning)


def test_the_sidebar_shows_the_tuned_value():
    app = upload(start(method="hybrid", tune="popularity", seeds="1", length="5"), RATINGS)
    [values] = visitor(app).comparison.results[0].parameters
    assert values["mix"] != METHODS["hybrid"].parameters[0].default
    assert app.number_input("hybrid 0 mix").value == values["mix"]


def test_seeds_are_offered_only_where_they_hide_other_likes(mine):
    for question, is_offered in (("next", False), ("like", True)):
        fields = mine.selectbox("question").select(question).run().sidebar.text_input
        assert ("Split seeds" in [field.label for field in fields]) == is_offered
