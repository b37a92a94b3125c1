"""The dashboard's pieces that need no page."""

import numpy as np
import pytest

from csi_core import CsiError
from csi_core.checks import parse_seeds
from csi_core.methods import METHODS
from dashboard import launch
from dashboard.charts import data_charts, look
from dashboard.session import url
from dashboard.session.background import Gate


def test_the_gate_is_first_come_first_served():
    gate, tickets = Gate(runs=2, memory=10), "abcd"
    assert [gate.runs_ahead(ticket) for ticket in tickets] == [0, 0, 2, 3]
    gate.leave(tickets[1])
    assert [gate.runs_ahead(ticket) for ticket in tickets[2:]] == [0, 2]


def test_the_gate_holds_back_what_would_not_fit_beside_the_others():
    gate = Gate(runs=2, memory=10)
    assert [gate.runs_ahead(object(), memory) for memory in (11, 6)] == [0, 1]


def test_seeds_read_back():
    assert parse_seeds("0 - 2, 7 9") == (0, 1, 2, 7, 9)
    for seeds in ((4,), (3, 4, 5), (9, 1, 5)):
        assert parse_seeds(url.seeds_text(seeds)) == seeds
    for text in ("", "5-1", "-1", "0-100"):
        with pytest.raises(CsiError):
            parse_seeds(text, 100)


def test_every_method_has_a_colour_of_its_own():
    assert len({look.colour(key) for key in [*METHODS, "other"]}) == len(METHODS) + 1
    assert look.colour("ease:l2=3") == look.colour("ease")


@pytest.mark.parametrize(
    ("values", "threshold"),
    [([1, 2, 2, 5], 2), ([4, 5], 1), (np.linspace(-10, 10, 999), 0.3), (np.arange(999) ** 8.0, 1)],
)
def test_the_histogram_counts_every_rating_on_its_side_of_the_threshold(values, threshold):
    values = np.array(values, float)
    left_out, likes = data_charts.rating_histogram(values, threshold).data
    assert (sum(left_out.y), sum(likes.y)) == (
        (values < threshold).sum(),
        (values >= threshold).sum(),
    )


def test_the_launcher_sets_options_that_streamlit_knows():
    from streamlit import config

    defaults = launch.streamlit_defaults()
    assert set(defaults) <= {option.env_var for option in config.get_config_options().values()}
    assert defaults["STREAMLIT_SERVER_SHOW_EMAIL_PROMPT"] == "False"
